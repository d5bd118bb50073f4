"""The lines that are drawn between life and noise. The first two are the paper's."""

TRANSITION_ENTROPY = 1.0
REPLICATOR_SCORE = 5
LEAST_COPIED = 5
"""Bytes. A program that copies fewer has no species."""
PATIENCE = 48
"""Epochs. Early lines flicker, so a line or a soup is lifeless only after so long with none."""
