"""The one writer of a run, and the ways to start and stop it."""
