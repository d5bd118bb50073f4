"""What an epoch does in each habitat."""
