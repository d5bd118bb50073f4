"""Writing a program: a screen on which keys type, and the answers follow them."""
