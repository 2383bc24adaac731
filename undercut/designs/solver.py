"""What the rest of the pipeline knows of a solver."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeAlias

from undercut.designs.notes import Message
from undercut.designs.quantity import Checked, Inputs, Quantity, Value
from undercut.designs.wording import html_table
from undercut.errors import InputError

# A solver's own frozen description of one case. The toolkit only hands it on.
Design: TypeAlias = Any
STATUS_COLUMNS = ("source", "status", "message")
BRANCHES = "_branches"


@dataclass(frozen=True)
class Answer:
    """The outputs for one design, by name or as attributes. The message explains any None.

    `status` is ok, invalid or failed. `source` is exact or surrogate.
    """

    values: Mapping[str, Value] = field(default_factory=dict)
    status: str = "ok"
    message: str = ""
    source: str = "exact"
    # For training alone: the two smooth values of which an output is the lesser.
    _branches: Mapping[str, Sequence[float]] = field(
        default_factory=dict, compare=False, repr=False
    )

    def __getattr__(self, name: str) -> Any:
        if name in vars(self).get("values", ()):
            return self.values[name]
        raise AttributeError(f"this answer has no output {name!r}")

    @classmethod
    def rounded(cls, outputs: Mapping[str, Any], source: str = "exact") -> "Answer":
        """From outputs and their message. Further digits are noise, and differ between machines."""
        form = ".9g" if source == "exact" else ".6g"
        values = {
            k: float(format(v, form)) if isinstance(v, float) else v for k, v in outputs.items()
        }
        message, pairs = values.pop("message", ""), outputs.get(BRANCHES, {})
        values.pop(BRANCHES, None)
        branches = {name: [float(format(v, form)) for v in pair] for name, pair in pairs.items()}
        text = message if isinstance(message, str) else str(message)
        return cls(values, message=text, source=source, _branches=branches)

    def worded(self, lines: Sequence[Sequence[str]] = (), caption: str = "") -> "Answer":
        """An equal answer that a notebook shows by these lines: a name, a value and its meaning."""
        copy = replace(self)
        vars(copy).update(_lines=lines, _caption=caption)
        return copy

    def _repr_html_(self) -> str:
        plain = [[name, value, ""] for name, value in self.values.items() if value is not None]
        lines = vars(self).get("_lines") or [*plain, ["status", self.status, ""]]
        note = Message.of(vars(self).get("_caption", ""), self.message)
        return html_table("", [["output", "value", ""], *lines], note)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.values]

    def as_dict(self) -> dict[str, Value]:
        """Every output by name, then `source`, `status` and `message`."""
        return {**self.values, **{name: getattr(self, name) for name in STATUS_COLUMNS}}


@dataclass(frozen=True)
class Solver:
    """`build` checks parsed inputs and makes a design. `solve` gives the outputs and a message.

    An output that is the lesser of two smooth values may name them under `_branches` in the result.
    A study then learns each, and not the kink between them.

    `version` changes whenever the results do. A study learns the `headline` outputs unless it
    names others. Designs with the same `geometry` share the costly part of the work, so they go
    to the same process. `files` are the inputs that may name a file, with the endings that show it.
    In a study, `amend` adds outputs to each good answer as it is read from the journal.
    """

    name: str
    version: str
    inputs: tuple[Quantity, ...]
    outputs: tuple[Quantity, ...]
    headline: tuple[str, ...]
    build: Callable[[Checked], Design]
    solve: Callable[[Design], object]
    geometry: Callable[[Design], Hashable] = id
    assumptions: tuple[str, ...] = ()
    describe: Callable[[Design], Mapping[str, Value]] = vars
    files: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    amend: Callable[[Design, Answer], Answer] | None = None

    @cached_property
    def _inputs(self) -> Inputs:
        return Inputs(self.inputs)

    def design(self, given: Mapping[str, object]) -> Design:
        return self.build(self._inputs.parse(given))

    def design_from_checked(self, checked: Mapping[str, Value]) -> Design:
        return self.build(self._inputs.complete(checked))

    def names_file(self, name: str, value: object) -> bool:
        return isinstance(value, str) and value.lower().endswith(self.files.get(name, ()))

    def quantity(self, name: str) -> Quantity:
        return next(q for q in (*self.inputs, *self.outputs) if q.name == name)


def attempt(solve: Callable[[Design], object], design: Design) -> Answer:
    """Solve, and turn anything but finite outputs into a row that says what happened."""
    try:
        result = solve(design)
    except InputError as error:
        return Answer(status="invalid", message=str(error))
    except Exception as error:  # one design's fault must not end the others
        return Answer(status="failed", message=f"{type(error).__name__}: {error}")
    outputs = result if isinstance(result, Mapping) else vars(result)
    for name, value in outputs.items():
        if isinstance(value, float) and not math.isfinite(value):
            return Answer(status="failed", message=f"the solver gave {value} for {name}")
    return Answer.rounded(outputs)


def branches_of(answer: Answer, name: str) -> Sequence[float]:
    """The two values of which this output is the lesser, or NaN."""
    return answer._branches.get(name, (math.nan, math.nan))
