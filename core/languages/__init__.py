"""The table of languages."""

from ..errors import unknown_name
from . import bff
from .base import AnyLanguage

LANGUAGES: dict[str, AnyLanguage] = {language.name: language for language in bff.VARIANTS}
DEFAULT_LANGUAGE = "bff_noheads"


def get_language(name: str) -> AnyLanguage:
    if not isinstance(name, str) or name not in LANGUAGES:
        raise unknown_name("language", name, LANGUAGES)
    return LANGUAGES[name]
