"""The views that take turns in the middle of the viewer."""
