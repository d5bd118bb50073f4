"""A world's settings, its soup, and what an epoch does to the soup in each habitat."""
