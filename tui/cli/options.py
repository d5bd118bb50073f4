"""The groups of options, and what they mean."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from soupscope.core.errors import InputError
from soupscope.core.units import parse_size

if TYPE_CHECKING:
    from ..launch import Display
    from ..recording.stage import Production

RunName = Annotated[str, Argument(metavar="RUN", help="A run's directory, or its name in `list`.")]
Lang = Annotated[str | None, Option(metavar="NAME", help="The language.  [default: bff_noheads]")]
Steps = Annotated[int | None, Option(metavar="N", help="The most steps a pair runs for.")]
Pad = Annotated[
    str, Option(metavar="WITH", help="Fill short programs with zeros, spaces, random or a byte.")
]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Force = Annotated[bool, Option("--force", help="Replace the file if it exists.")]
Threads = Annotated[int | None, Option(metavar="N", help="Threads.  [default: one for each core]")]
CastVersion = Annotated[int, Option(metavar="2|3", min=2, max=3, help="The asciicast version.")]
Theme = Annotated[
    str | None, Option(metavar="dark|light", envvar="SOUPSCOPE_THEME", help="The colours.")
]


def _text(metavar: str, help_text: str) -> Any:
    return Option(metavar=metavar, help=help_text)


@dataclass(frozen=True)
class WorldChoices:
    """None means not given, which matters when a run is resumed or forked."""

    preset: Annotated[str | None, _text("NAME", "Start from a preset; see `presets`.")] = None
    lang: Lang = None
    num: Annotated[int | None, _text("N", "Programs in the soup.  [default: 131072]")] = None
    seed: Annotated[int | None, _text("N", "The seed.  [default: 0]")] = None
    mutation_prob: Annotated[
        str | None, _text("P", "For each byte and epoch: 0.001, 0.1% or 1/4096, the default.")
    ] = None
    pairing: Annotated[str | None, _text("HOW", "random, fixed or cyclic.")] = None
    grid: Annotated[str | None, _text("WxH", "Pair only neighbours on a grid.")] = None
    pattern: Annotated[Path | None, _text("FILE", "Pair by a cubff pattern file.")] = None
    plant: Annotated[str | None, _text("PROGRAM", "Put this in as program 0.")] = None
    zero_init: Annotated[bool, Option("--zero-init", help="Start from zeros, not noise.")] = False
    steps: Steps = None
    head_gap: Annotated[int | None, _text("N", "In bff_long, how far ahead head1 starts.")] = None
    fixed_shuffle: Annotated[bool, Option("--fixed-shuffle", hidden=True)] = False
    nopermute_programs: Annotated[bool, Option("--nopermute-programs", hidden=True)] = False

    def options(self, default_lang: str | None = None) -> dict[str, Any]:
        """Keyword arguments for `World`: the preset's, overridden by those given."""
        from soupscope.core.languages import DEFAULT_LANGUAGE, get_language
        from soupscope.core.patterns import read_pattern
        from soupscope.core.presets import get_preset
        from soupscope.core.programs.arguments import read_program
        from soupscope.core.world import MAX_NUM

        options = dict(get_preset(self.preset).options) if self.preset is not None else {}
        if self.grid or self.pattern:
            options = {k: v for k, v in options.items() if k not in ("num", "grid")}
        given = {
            "lang": self.lang,
            "num": self.num,
            "seed": self.seed,
            "mutation_prob": _parsed(read_probability, self.mutation_prob),
            "pairing": self._pairing(),
            "grid": _parsed(read_grid, self.grid),
            "pattern": self.pattern and read_pattern(self.pattern, self.num or MAX_NUM),
            "zero_init": self.zero_init or None,
            "steps": self.steps,
        }
        options.update({name: value for name, value in given.items() if value is not None})
        language = get_language(options.get("lang") or default_lang or DEFAULT_LANGUAGE)
        if self.head_gap is not None:
            options["lang"] = get_language(f"{language.name}:{self.head_gap}").name
        if self.plant is not None:
            options["plant"] = read_program(self.plant, language, "the program to plant")
        return options

    def _pairing(self) -> str | None:
        flags = {
            f"--pairing {self.pairing}": self.pairing,
            "--fixed_shuffle": "fixed" if self.fixed_shuffle else None,
            "--nopermute_programs": "cyclic" if self.nopermute_programs else None,
        }
        given = {flag: pairing for flag, pairing in flags.items() if pairing is not None}
        if len(set(given.values())) > 1:
            raise InputError(f"{' contradicts '.join(list(given)[:2])}; drop one")
        return next(iter(given.values()), None)


@dataclass(frozen=True)
class RunChoices:
    edit: Annotated[
        list[str] | None, _text("SLOT=PROGRAM", "Replace a program in a loaded soup.")
    ] = None
    measure_every: Annotated[int | None, _text("N", "Epochs between measures.  [default: 64]")] = (
        None
    )
    disk_budget: Annotated[str | None, _text("SIZE", "Room for keyframes.  [default: 512MB]")] = (
        None
    )
    tracers: Annotated[bool, Option("--tracers", help="Follow each byte's origin as it runs.")] = (
        False
    )

    def options(self) -> dict[str, Any]:
        given = {
            "tracers": self.tracers or None,
            "measure_every": self.measure_every,
            "disk_budget": _parsed(
                lambda t: parse_size(t, "--disk-budget", 10**6), self.disk_budget
            ),
        }
        return {name: value for name, value in given.items() if value is not None}

    def edits(self, lang: str) -> dict[int, bytes]:
        from soupscope.core.languages import get_language
        from soupscope.core.programs.arguments import read_program

        edits = {}
        for edit in self.edit or ():
            if not (found := re.fullmatch(r"([0-9]{1,9})=(.+)", edit, re.DOTALL)):
                raise InputError(f"--edit is {edit[:20]!r}; give SLOT=PROGRAM, such as 0=paper")
            edits[int(found[1])] = read_program(found[2], get_language(lang))
        return edits


@dataclass(frozen=True)
class DisplayChoices:
    theme: Theme = None
    ascii_only: Annotated[bool, Option("--ascii", help="Draw without Unicode.")] = False
    max_bandwidth: Annotated[
        str | None, _text("RATE", "Send at most this a second, from 4kB.  [over SSH: 32kB]")
    ] = None
    record: Annotated[Path | None, _text("FILE.cast", "Record from the start.")] = None
    cast_version: CastVersion = 2
    force: Force = False

    def display(self, instead: str) -> "Display":
        from ..launch import prepare_display

        return prepare_display(instead, **vars(self))


@dataclass(frozen=True)
class ProductionChoices:
    size: Annotated[str | None, _text("WxH", "The recorded screen.  [default: 80x24]")] = None
    speed: Annotated[float | None, _text("FACTOR", "How much faster it plays.")] = None
    theme: Theme = None
    cast_version: CastVersion = 2
    force: Force = False

    def production(self, output: Path, **defaults: Any) -> "Production":
        from ..launch import checked_theme
        from ..recording.cast import read_size
        from ..recording.stage import Production

        given = {
            "size": _parsed(read_size, self.size),
            "theme": _parsed(checked_theme, self.theme),
            "speed": self.speed,
        }
        chosen = {**defaults, **{name: value for name, value in given.items() if value is not None}}
        return Production(output, cast_version=self.cast_version, force=self.force, **chosen)


def read_probability(text: str) -> float:
    top, slash, bottom = text.removesuffix("%").partition("/")
    try:
        return float(top) / (float(bottom) if slash else 1) / (100 if text.endswith("%") else 1)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"--mutation-prob is {text!r}; give a probability from 0 to 1") from None


def read_grid(text: str) -> tuple[int, int]:
    if not (found := re.fullmatch(r"([0-9]{1,12})[xX×]([0-9]{1,12})", text.strip())):
        raise InputError(f"--grid is {text!r}; give a width and height, such as 240x135")
    return int(found[1]), int(found[2])


def _parsed(parse: Any, text: str | None) -> Any:
    return None if text is None else parse(text)
