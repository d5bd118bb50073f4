"""Copying through tmux, which by default ignores what programs inside it send to the clipboard."""

import os
import subprocess
from contextlib import suppress

_PATIENCE = 2.0


def copy_with_tmux(text: str) -> bool:
    """Whether we are in tmux, and it now has the text in its buffer."""
    if not os.environ.get("TMUX"):
        return False
    for options in (["-w"], []):  # -w passes it on to the clipboard too, and came in tmux 3.2
        command = ["tmux", "load-buffer", *options, "-"]
        with suppress(OSError, subprocess.SubprocessError):
            subprocess.run(
                command, input=text.encode(), capture_output=True, timeout=_PATIENCE, check=True
            )
            return True
    return False
