"""Recording with no terminal: scripts, the stage that they run on, and acting them out."""
