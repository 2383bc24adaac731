"""The record of a reading: what became of each part of a user's file."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import asdict, dataclass
from typing import Literal

from undercut.errors import InputError, advice
from undercut.tables.headers import readings, squash

Kind = Literal["column", "line"]
Standing = Literal["read", "no bearing", "ignored", "unknown"]
# A message lists this many parts by name, and counts the rest.
_MOST_NAMED = 12
_LONGEST_TEXT = 80
# A worksheet's name counts as a title, on the line before the first.
SHEET_LINE = 0
_UNMATCHED: ContextVar[set[str] | None] = ContextVar("unmatched_names", default=None)
_log = logging.getLogger(__name__)


@contextmanager
def naming_unmatched(ignore: Iterable[str]) -> Iterator[None]:
    """Warn afterwards of each name in `ignore` that meant no part of any file read meanwhile."""
    token = _UNMATCHED.set(unmatched := set(ignore))
    try:
        yield
    finally:
        _UNMATCHED.reset(token)
    for name in sorted(unmatched):
        _log.warning("%r was to be ignored, but no column or line has that name", name)


@dataclass(frozen=True)
class Part:
    """A column, or a line that is no row: a title, a comment or a footnote.

    `number` counts columns or lines from 1, and `text` is the header or the line's words.
    A part is "ignored" when the user has confirmed that it has no bearing.
    `quantity` is what it was read as, in `unit`; or, if it is unknown, what it may be.
    `threat` says how an unknown part could change the answer, as in "holds numbers". With no
    threat, it is named but blocks nothing.
    """

    kind: Kind
    number: int
    text: str
    standing: Standing = "unknown"
    quantity: str = ""
    unit: str = ""
    threat: str = ""

    @property
    def name(self) -> str:
        """What `ignore` takes for this part."""
        if (self.kind, self.number) == ("line", SHEET_LINE):
            return "sheet name"
        return self.text if self.kind == "column" and self.text else f"{self.kind} {self.number}"

    @property
    def label(self) -> str:
        """How a message calls it."""
        text = repr(self.text[:_LONGEST_TEXT])
        if self.kind == "line":
            return f"{self.name} ({text})"
        return text if self.text else self.name

    def is_among(self, names: Iterable[str]) -> bool:
        """Whether a name means this part: by its place, or its text with or without the unit."""
        spellings = {squash(f"{self.kind} {self.number}"), *(s for s, _ in readings(self.text))}
        meant = {n for n in names if n.strip() == self.name or squash(n) in spellings - {""}}
        if unmatched := _UNMATCHED.get():
            unmatched -= meant
        return bool(meant)

    def objection(self) -> str:
        """Why this part blocks an answer, with both cures."""
        if self.kind == "line":
            return f"{self.label} {self.threat}. " + advice(
                "If it applies, state it in the headers, by a flag or in a column (see --column); "
                f"if not, pass --ignore {self.name!r}",
                "If it applies, state it in the headers or in a column; if not, confirm that it "
                "has no bearing",
            )
        return f"the column {self.label} is unknown and {self.threat}. " + advice(
            f"If it is an input, rename it or pass --column {self.quantity or 'NAME'}="
            f"{self.name!r}; if it has no bearing, pass --ignore {self.name!r}",
            "Say what it holds, or confirm that it has no bearing",
        )


class UnknownPartsError(InputError):
    """A file is refused, because some of its unknown `parts` could change the answer."""

    def __init__(self, message: str, parts: tuple[Part, ...] = ()) -> None:
        super().__init__(message)
        self.parts = parts


@dataclass(frozen=True)
class Account:
    """Every part of one file. Empty columns and lines are no parts."""

    file: str
    parts: tuple[Part, ...] = ()

    @property
    def unknown(self) -> tuple[Part, ...]:
        return tuple(part for part in self.parts if part.standing == "unknown")

    @property
    def blocking(self) -> tuple[Part, ...]:
        """The unknown parts that could change the answer."""
        return tuple(part for part in self.unknown if part.threat)

    def refuse_blocking(self) -> None:
        """Raise InputError if an unknown part could change the answer."""
        if blocking := self.blocking:
            first, *others = blocking
            rest = f". The same goes for {_listed(p.label for p in others)}" if others else ""
            raise UnknownPartsError(f"{self.file}: {first.objection()}{rest}", self.unknown)

    def warning(self) -> str:
        """A sentence that names the unknown parts; empty if there are none."""
        labels = _listed(
            part.label + (f" (is it {part.quantity}?)" if part.quantity else "")
            for part in self.unknown
        )
        return f"Not recognised, so not used: {labels}." if labels else ""

    def summary(self) -> str:
        """Which columns were read as what, and which parts were not used."""
        columns = [part for part in self.parts if part.kind == "column"]
        read = ", ".join(
            (p.quantity if p.text == p.quantity else f"{p.label} as {p.quantity}")
            + (f" [{p.unit}]" if p.unit else "")
            for p in columns
            if p.standing == "read"
        )
        spare = _listed(p.label for p in columns if p.standing in ("no bearing", "ignored"))
        sentences = (read and f"Read {read}.", spare and f"Not used: {spare}.", self.warning())
        return " ".join(filter(None, sentences))

    def as_records(self) -> list[dict[str, object]]:
        """Each part as plain data, for JSON."""
        return [asdict(part) | {"name": part.name} for part in self.parts]


def _listed(labels: Iterable[str]) -> str:
    every = list(labels)
    more = len(every) - _MOST_NAMED
    return ", ".join(every[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
