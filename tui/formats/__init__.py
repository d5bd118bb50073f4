"""Files of what a screen or a soup looks like: casts, GIF, SVG and PNG."""
