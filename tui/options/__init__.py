"""Options, declared once for the command line, for scripts and for the viewer's prompts.

Importing these is quick. Whatever needs numpy is imported only when an option is read.
"""
