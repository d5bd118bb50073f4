"""Recording screens as casts, GIFs and SVGs, and playing casts."""
