"""The table of languages."""

from functools import cache

from soupscope.core.support.errors import InputError, unknown_name

from .base import AnyLanguage
from .bff import language as bff
from .bff import long as bff_long
from .cpu import language as cpu
from .forth import language as forth
from .forth import long as forth_long
from .subleq import language as subleq

_FAMILIES = (bff, forth, subleq, cpu, forth_long, bff_long)
LANGUAGES: dict[str, AnyLanguage] = {
    language.name: language for family in _FAMILIES for language in family.VARIANTS
}
DEFAULT_LANGUAGE = "bff_noheads"


def get_language(name: str) -> AnyLanguage:
    """`name:N` sets the one parameter of a language that has one."""
    base, colon, parameter = str(name).partition(":")
    if base not in LANGUAGES:
        raise unknown_name("language", name, LANGUAGES)
    if colon and not (parameter.isascii() and parameter.isdecimal() and len(parameter) < 10):
        raise InputError(f"language {name!r} needs a whole number after its colon")
    return _with_parameter(base, int(parameter)) if colon else LANGUAGES[base]


@cache
def _with_parameter(name: str, value: int) -> AnyLanguage:
    return LANGUAGES[name].with_parameter(value)
