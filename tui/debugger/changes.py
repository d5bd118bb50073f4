"""What `explain` prints on mending and shrinking a program."""

from soupscope.core.api.changes import why_not_shrunk
from soupscope.core.debugging.pair import Pair
from soupscope.core.findings.change_wording import byte_name, mends_sentence, shrunk_sentence
from soupscope.core.findings.mends import UNNOTICED_SECONDS, quick_mends_of
from soupscope.core.findings.profiles import Profile, profile_of
from soupscope.core.findings.shrink import shrink
from soupscope.tui.drawing.line import Line
from soupscope.tui.drawing.palette import Palette
from soupscope.tui.drawing.sheets import Paragraph, Sheet

from .marks import ProgramFrame


def mend_paragraphs(named: list[tuple[Profile, str]]) -> list[Paragraph]:
    """For A if it is no replicator, and then for such a B too, as they may be a birth's parents."""
    paragraphs: list[Paragraph] = []
    for half, (profile, name) in enumerate(named):
        if profile.is_replicator:
            break
        language = profile.language
        mends = quick_mends_of(language, profile.program, profile.budget, UNNOTICED_SECONDS)
        if mends is None:
            slow = f"Trying every change to {name} is slow, and left to the debugger's Landscape."
            return [*paragraphs, Paragraph(slow)]
        start = half * language.program_size
        paragraphs.append(Paragraph(mends_sentence(language, mends, name, start)))
    return paragraphs


def shrunk_lines(palette: Palette, pair: Pair, width: int) -> list[Line]:
    if why := why_not_shrunk(pair):
        return Paragraph(f"Not shrunk: {why}.", "strong").draw(palette, width, 0)
    language = pair.language
    shrunk = shrink(language, pair.half(0), pair.trial_budget)
    parts = (
        Paragraph(f"{shrunk_sentence(shrunk, 'A')}.", "strong"),
        Paragraph(f"A working byte is any but {byte_name(language, language.inert_byte)}."),
        ProgramFrame.of(profile_of(language, shrunk.program, pair.trial_budget), "A"),
    )
    whole = Line(palette).add(f" hex:{shrunk.program.hex()}")  # in one piece, to be copied
    return [*Sheet(parts).draw(palette, width, 0), whole]
