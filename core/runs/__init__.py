"""Runs on disk: the engine that writes them, and the ways to read them. See docs/formats.md."""
