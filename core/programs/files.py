"""Programs in files: text in any common encoding, or raw bytes."""

import re
from contextlib import suppress
from pathlib import Path

from soupscope.core.languages.base import AnyLanguage
from soupscope.core.support.errors import InputError, blaming, reading_input

from .characters import is_whole
from .instructions import has_listing
from .text import MAX_INPUT, ParsedProgram, is_assembly, reading_of, write_text

RAW_SUFFIXES = (".bin", ".raw")
_SOURCE_SUFFIXES = (".asm", ".s", ".z80")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1a\x1c-\x1f\x7f-\x9f]|\x1b(?![\[\]\\])")
_PROGRAM_TEXT = re.compile("[\ufeff\x1b\t\r\n -~\xa0·\u0100-\u01ff\u2000-\u206f−␀│]+")


def read_file(
    path: Path, language: AnyLanguage, dots_are_zeros: bool = False, origin: int = 0
) -> ParsedProgram:
    with reading_input(path), path.open("rb") as stream:
        data = stream.read(MAX_INPUT + 1)
    suffix = path.suffix.lower()
    try:
        if suffix in _SOURCE_SUFFIXES and (source := _source_in(data, language)):
            return reading_of(source, language, is_source=True, origin=origin)
        return read_data(data, language, dots_are_zeros, suffix in RAW_SUFFIXES, origin)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_data(
    data: bytes, language: AnyLanguage, dots_are_zeros: bool, raw: bool, origin: int = 0
) -> ParsedProgram:
    if len(data) > MAX_INPUT:
        raise InputError(f"it is over {MAX_INPUT:,} bytes long; give one program or a pair")
    text = None if raw else _decode(data, is_whole(len(data), language))
    if text is None:
        return ParsedProgram(data, "raw bytes")
    return reading_of(text, language, dots_are_zeros=dots_are_zeros, origin=origin)


def save_file(path: Path, program: bytes, language: AnyLanguage) -> None:
    """Write a new file: raw if its name says so, else text."""
    raw = path.suffix.lower() in RAW_SUFFIXES
    with blaming("write", path), path.open("xb") as stream:
        stream.write(program if raw else f"{write_text(program, language)}\n".encode())


def _source_in(data: bytes, language: AnyLanguage) -> str | None:
    """The text of a file that is named as assembly. Its comments may have any letters."""
    if not has_listing(language) or len(data) > MAX_INPUT:
        return None
    if text := _decode(data, is_whole(len(data), language)):
        return text
    is_wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    text = data.decode("utf-16" if is_wide else "cp1252", "replace")
    return text if is_assembly(text, language) else None


def _decode(data: bytes, fits_exactly: bool) -> str | None:
    """The text in `data`, or None if it is raw bytes."""
    with suppress(UnicodeError):
        if not _CONTROL.search(text := data.decode()):
            return text
    # Raw bytes can pass for these encodings by chance, so ask for a further sign of text.
    is_marked = data.startswith((b"\xff\xfe", b"\xfe\xff", b"\0\0\xfe\xff"))
    for encoding in ("utf-32", "utf-16", "utf-16-be", "cp1252"):
        text = data.decode(encoding, "replace")
        is_too_long_for_raw = len(data) > max(128, len(text))
        has_sign = is_marked or is_too_long_for_raw or (text.endswith("\n") and not fits_exactly)
        if has_sign and _PROGRAM_TEXT.fullmatch(text) and not _CONTROL.search(text):
            return text
    return None
