"""The debugger: one pair, a step at a time."""
