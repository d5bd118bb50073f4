"""The board: all runs and sweeps on one live screen."""
