"""The two lines that the paper draws between life and noise."""

TRANSITION_ENTROPY = 1.0
REPLICATOR_SCORE = 5
