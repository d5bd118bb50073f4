"""The views that take turns in the middle of the viewer."""

from ..session import Session
from .base import Tab
from .soup import SoupTab
from .tape import TapeTab


def make_tabs(session: Session) -> list[Tab]:
    return [SoupTab(session), TapeTab(session)]
