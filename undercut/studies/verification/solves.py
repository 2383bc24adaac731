"""Exact solves within a budget. Each design is solved once, or twice if it fails."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from undercut._arrays import Columns, Floats, Mask, Rows
from undercut.designs.methods import rows
from undercut.designs.quantity import Value
from undercut.designs.solver import Answer
from undercut.studies.verification.screening import Screen

Row = dict[str, Value]


class OutOfSolvesError(Exception):
    """The budget ran out before the analysis had converged, so it may claim nothing."""


@dataclass(frozen=True)
class Solved:
    """Designs and their answers. An `invalid` one cannot exist; one that `failed` did so twice."""

    designs: Columns
    answers: Sequence[Answer]

    def __len__(self) -> int:
        return len(self.answers)

    def __getitem__(self, chosen: Rows) -> "Solved":
        answers = [self.answers[index] for index in np.arange(len(self))[chosen]]
        return Solved({name: column[chosen] for name, column in self.designs.items()}, answers)

    @cached_property
    def invalid(self) -> Mask:
        return np.array([answer.status == "invalid" for answer in self.answers], bool)

    def failed(self, output: str) -> Mask:
        """Which designs can exist, and yet gave no value of the output."""
        return np.asarray(np.isnan(self.values(output)) & ~self.invalid)

    def values(self, output: str) -> Floats:
        """An output of each design: NaN where there is none, and infinite for a run-out."""
        values = np.array([answer.values.get(output) for answer in self.answers], float)
        runout = np.array([bool(answer.values.get("runout")) for answer in self.answers], bool)
        return np.where(np.isnan(values) & runout, np.inf, values)


class ExactSolves:
    """All that one analysis has had solved, of the variables `names`.

    `complete` turns their values into the solver's row. `solve` answers such rows under a label for
    its progress, as a campaign's `solve` and `solve_twice` do. A design counts against `budget`
    even if the journal holds it, so that a resumed run ends as an unbroken one does. The `screens`
    turn values that are no results, such as failure codes, into failed solves.
    """

    def __init__(
        self,
        solve: Callable[[Sequence[Row], str], list[Answer]],
        names: Sequence[str],
        budget: int,
        complete: Callable[[Row], Row] = dict,
        screens: Sequence[Screen] = (),
    ) -> None:
        self._solve, self._names, self.complete, self._screens = solve, names, complete, screens
        self._answers: dict[tuple[Value, ...], Answer] = {}
        self.budget, self.recalled = budget, 0

    @property
    def remaining(self) -> int:
        return self.budget + self.recalled - len(self._answers)

    @property
    def known(self) -> Solved:
        """Every design so far, in order. The first `recalled` are those of the study's design."""
        return self._solved(list(self._answers))

    def recall(self, designs: Columns) -> None:
        """Take over the study's own designs, free of charge. Call it before any `solve`."""
        self._run(self._keys(designs))
        self.recalled = len(self._answers)

    def solve(self, designs: Columns) -> Solved:
        """The answers for these designs. Raises OutOfSolvesError if the budget has no room."""
        keys = self._keys(designs)
        new = [key for key in dict.fromkeys(keys) if key not in self._answers]
        if len(new) > self.remaining:
            raise OutOfSolvesError
        if new:
            self._run(new)
        return self._solved(keys)

    def _keys(self, designs: Columns) -> list[tuple[Value, ...]]:
        """Ten digits, as in the study's own designs, so that a CSV file holds what was solved."""
        return [
            tuple(float(f"{v:.10g}") if isinstance(v, float) else v for v in row.values())
            for row in rows({name: designs[name] for name in self._names})
        ]

    def _run(self, keys: Sequence[tuple[Value, ...]]) -> None:
        designs = [self.complete(dict(zip(self._names, key, strict=True))) for key in keys]
        answers = self._solve(designs, "verifying")
        for screen in self._screens:
            answers = screen(self._columns(keys), answers)
        self._answers.update(zip(keys, answers, strict=True))

    def _solved(self, keys: Sequence[tuple[Value, ...]]) -> Solved:
        return Solved(self._columns(keys), [self._answers[key] for key in keys])

    def _columns(self, keys: Sequence[tuple[Value, ...]]) -> Columns:
        return {n: np.array([key[side] for key in keys]) for side, n in enumerate(self._names)}
