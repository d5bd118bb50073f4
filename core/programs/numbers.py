"""Programs written as numbers: hex in any spacing, or signed decimals."""

import re

from soupscope.core.support.errors import InputError

_SEPARATORS = re.compile(r"[\s,;]+")
_PREFIXED = re.compile(r"(?:(?:0x|\\x)[0-9a-f]+?)+")
_HEX = re.compile(r"[0-9a-f]+")
_DECIMAL = re.compile(r"[-+]?[0-9]{1,9}")
_LIST = re.compile(r"\[(.*)\]|\((.*)\)|\{(.*)\}", re.DOTALL)


def split_numbers(text: str) -> list[str]:
    """The words of a list of numbers, without the brackets that a pasted list has."""
    text = text.strip().lower().replace("−", "-")
    if listed := _LIST.fullmatch(text):
        text = listed[listed.lastindex or 0]
    return [word for word in _SEPARATORS.split(text) if word]


def reads_as_numbers(words: list[str]) -> bool:
    forms = (_PREFIXED, _HEX, _DECIMAL)
    return bool(words) and all(any(form.fullmatch(word) for form in forms) for word in words)


def read_numbers(words: list[str]) -> bytes:
    """Hex or decimal, whichever the words show themselves to be."""
    bare = [word for word in words if not _PREFIXED.fullmatch(word)]
    if any(len(word) > 4 or re.search("[a-f]", word) for word in bare):
        return read_hex(words)
    if any(len(word) % 2 or word[0] in "+-" for word in bare):
        return read_decimal(words)
    # What is left has two or four digits a word. Decimals are not written with leading zeros.
    if not bare or any(len(word) == 4 or word[0] == "0" for word in bare):
        return read_hex(words)
    raise InputError(
        f"{bare[0]} could be hex or decimal; start the program with hex: or dec: to say which"
    )


def read_hex(words: list[str]) -> bytes:
    return b"".join(map(_hex_word, words))


def read_decimal(words: list[str]) -> bytes:
    return b"".join(_hex_word(w) if _PREFIXED.fullmatch(w) else _decimal_word(w) for w in words)


def _hex_word(word: str) -> bytes:
    groups = re.split(r"0x|\\x", word)[1:] if _PREFIXED.fullmatch(word) else [word]
    for digits in groups:
        if not _HEX.fullmatch(digits):
            raise InputError(f"{word[:20]!r} is not hex; use the digits 0-9 and a-f")
        if len(digits) % 2 and len(digits) > 1:
            raise InputError(
                f"{word[:20]!r} has {len(digits)} hex digits, and a byte takes two; "
                "add the missing one, or start the program with dec: or text: if it is not hex"
            )
    return b"".join(bytes.fromhex(digits.zfill(2)) for digits in groups)


def _decimal_word(word: str) -> bytes:
    if not _DECIMAL.fullmatch(word) or not -128 <= int(word) <= 255:
        raise InputError(f"{word[:20]!r} is not a byte; give whole numbers from -128 to 255")
    return bytes([int(word) % 256])
