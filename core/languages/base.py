"""What every language provides.

A language is a readable definition of one step, as a pure function of the tape and an immutable
machine state, plus what is needed to show it: a class and a glyph for each byte, a description of
the state and a sentence for each step. Its compiled interpreter is loaded only when asked for.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

if TYPE_CHECKING:
    from ..kernel.interpreter import Interpreter

StateT = TypeVar("StateT")


class Halt(StrEnum):
    """Why a run ended. Compiled interpreters report these by position."""

    OUT_OF_STEPS = "out_of_steps"
    LEFT_TAPE = "left_tape"
    UNMATCHED_BRACKET = "unmatched_bracket"


class ByteClass(Enum):
    """What a byte does, as far as colouring and counting care."""

    INERT = auto()
    ZERO = auto()
    CONTROL = auto()
    MOVE = auto()
    ARITHMETIC = auto()
    COPY = auto()


class Role(Enum):
    """What a place on the tape is to the machine."""

    POINTER = auto()
    READ = auto()
    WRITE = auto()
    MATCH = auto()


class Marker(NamedTuple):
    name: str
    role: Role
    position: int


class StateView(NamedTuple):
    """A machine state as a debugger shows it. The pointer is the first marker."""

    markers: tuple[Marker, ...]
    stack: tuple[int, ...] | None = None
    registers: tuple[tuple[str, int], ...] = ()


class Write(NamedTuple):
    """A byte stored. `source` is the position that the value came from, if it came from one."""

    position: int
    value: int
    source: int | None


class Step(NamedTuple, Generic[StateT]):
    """What one instruction did. The tape is left to the caller to update."""

    state: StateT
    is_op: bool = True
    writes: tuple[Write, ...] = ()
    halt: Halt | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Language(ABC, Generic[StateT]):
    name: str
    summary: str
    program_size: int = 64
    step_budget: int = 8192

    @property
    @abstractmethod
    def manual(self) -> str:
        """The instructions, in a paragraph."""

    @property
    def tape_size(self) -> int:
        return 2 * self.program_size

    @abstractmethod
    def start(self, tape: bytes) -> StateT:
        """The state before the first step."""

    @abstractmethod
    def step(self, tape: bytes, state: StateT) -> Step[StateT]:
        """Execute one instruction. This is the definition that the interpreter is held to."""

    @abstractmethod
    def pointer(self, state: StateT) -> int:
        """Where the next instruction is."""

    @abstractmethod
    def view(self, tape: bytes, state: StateT) -> StateView: ...

    @abstractmethod
    def explain(self, tape: bytes, state: StateT) -> str:
        """One plain sentence on what the next step does."""

    @abstractmethod
    def byte_class(self, byte: int) -> ByteClass: ...

    @abstractmethod
    def interpreter(self) -> "Interpreter":
        """The compiled form of `step`. The first call imports numba and may compile."""

    def instruction(self, byte: int) -> str | None:
        """The name of the instruction that `byte` is, or None if it does nothing."""
        return None if self.byte_class(byte) is ByteClass.INERT else f"{byte:02X}"

    def glyph(self, byte: int) -> str:
        """How a byte is drawn. All of a language's glyphs are equally wide."""
        return f"{byte:02X}"

    def to_text(self, program: bytes) -> str:
        """The lossless text that cubff writes for these bytes."""
        return program.hex().upper()

    @property
    def alphabet(self) -> Mapping[str, int]:
        """The byte that each character of program text means; empty if programs are numbers."""
        return {}

    @property
    def examples(self) -> Mapping[str, bytes]:
        """Programs known by name. The first is the one that a bare debugger opens."""
        return {}

    @cached_property
    def instructions(self) -> Mapping[str, tuple[int, ...]]:
        """Each instruction's name, with the bytes that mean it."""
        found: dict[str, tuple[int, ...]] = {}
        for byte in range(256):
            if name := self.instruction(byte):
                found[name] = (*found.get(name, ()), byte)
        return found

    @property
    def cell_width(self) -> int:
        return len(self.glyph(0))


AnyLanguage = Language[Any]
