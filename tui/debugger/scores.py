"""A program's score and species, in one line."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from soupscope.tui.drawing.line import Line
from soupscope.tui.drawing.palette import Palette
from soupscope.tui.drawing.tapes import GUTTER

if TYPE_CHECKING:
    from soupscope.core.findings.profiles import Profile


@dataclass(frozen=True)
class ScoreLine:
    profiles: "tuple[Profile, Profile] | None"
    """None while they are being worked out."""
    half: int

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        line = Line(palette).add(f"{'score':>{GUTTER}}  ", "faint")
        if self.profiles is None:
            return [line.add("…", "faint")]
        profile = self.profiles[self.half]
        style = "life" if profile.is_replicator else "text"
        line.add(f"{'AB'[self.half]} {profile.score} of {len(profile.program)}, ", style)
        line.add("a replicator" if profile.is_replicator else "no replicator", style)
        line.add("   species ", "faint").add(profile.species or "none", style)
        return [line]
