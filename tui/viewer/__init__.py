"""The viewer: a run, live or at any past epoch."""
