"""Programs as people have them: reading every form, and writing one that reads back."""
