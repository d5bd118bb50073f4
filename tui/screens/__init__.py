"""Screens that are shared: the base of all, help and prompts."""
