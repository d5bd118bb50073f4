"""Between Textual and the terminal: Textual draws a picture, and we send what changed in it.

No code outside this package may touch Textual's private names.
"""
