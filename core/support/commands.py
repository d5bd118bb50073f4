"""Command lines that we print for the user to run. Each must run just as it is printed."""

import os
import shlex
import sys
from pathlib import Path


def command_line(*words: object) -> str:
    """SOUPSCOPE_COMMAND is for launchers, such as `make run`, that leave soupscope off the path."""
    return shell_line(os.environ.get("SOUPSCOPE_COMMAND") or "soupscope", *words)


def shell_line(*words: object) -> str:
    return " ".join(_shell_word(str(word)) for word in words)


def path_argument(path: Path | str) -> str:
    """A relative path that starts with - would be taken for an option."""
    return f"./{path}" if str(path).startswith("-") else str(path)


def flag_of(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _shell_word(word: str) -> str:
    """What cannot be shown safely is spelt out byte by byte, as bash and zsh read it."""
    if word.isprintable() and (word.isascii() or locale_has_unicode()):
        return shlex.quote(word)
    spelt = (
        chr(byte) if 32 <= byte < 127 and chr(byte) not in "\\'" else f"\\{byte:03o}"
        for byte in os.fsencode(word)
    )
    return f"$'{''.join(spelt)}'"


def locale_has_unicode() -> bool:
    ctype = os.environ.get("LC_CTYPE")
    if sys.flags.utf8_mode and ctype == "C.UTF-8":  # Python's own replacement for the C locale
        ctype = None
    locale = os.environ.get("LC_ALL") or ctype or os.environ.get("LANG")
    return not locale or "utf" in locale.lower()
