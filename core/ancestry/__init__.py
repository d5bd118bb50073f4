"""Where things in a run came from, found by replay: its replicators, and each of its bytes."""
