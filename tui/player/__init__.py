"""The player: a cast on the screen, with pause, seek and markers."""
