"""Runs on disk: their files, replay from them, the engine that writes them, and planning one."""
