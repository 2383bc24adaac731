"""The cases that a rule admits.

A case is whatever must be taken at its worst: a station, which is a value of `over`, a reading of
the limited measure, and a setting of the free variables. Without scatter a case is one design. With
scatter it is a population of designs.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from undercut._arrays import Columns, Floats, Mask, Rows
from undercut.designs.variable import Variable
from undercut.studies.limit import TOLERANCE, Band, limits
from undercut.studies.tolerance.problem import Problem

# The column of a case's reading. Brackets keep it apart from any variable's name.
READING = "(reading)"
# Newton's method ends this far inside a constraint, so that ten digits of a design still meet it.
_INSIDE, _DIFFERENCE, _NEWTON_STEPS = 1e-7, 1e-6, 10
# A formula is compared with its reading on a logarithmic scale, down to this share of the reading.
_LINEAR_BELOW = 1e-3


@dataclass(frozen=True)
class Cases:
    """Some cases. `settings` (case, axis) are fractions of the ranges of the free variables."""

    stations: Floats
    readings: Floats
    settings: Floats

    def __len__(self) -> int:
        return len(self.stations)

    def __getitem__(self, chosen: Rows) -> "Cases":
        return Cases(self.stations[chosen], self.readings[chosen], self.settings[chosen])

    def __add__(self, other: "Cases") -> "Cases":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Cases(*(np.concatenate(pair) for pair in pairs))

    def at(self, readings: Floats | float) -> "Cases":
        """The same at other readings."""
        return replace(self, readings=np.zeros(len(self)) + readings)

    def at_each(self, stations: Floats) -> "Cases":
        """All of them at the first of the stations, then at the second, and so on."""
        again = self[np.tile(np.arange(len(self)), len(stations))]
        return replace(again, stations=np.repeat(stations, len(self)))

    def under(self, bands: Sequence[Band]) -> Mask:
        """Which of them a rule admits."""
        return np.asarray(self.readings <= limits(bands, self.stations) * (1 + TOLERANCE))


# The scores of cases, which are negative for a miss and +inf for a case that does not exist.
Scores = Callable[[Cases], Floats]


class CaseSpace:
    """The cases of a problem, given the names that are `drawn` and so no part of a case.

    `unknowns` are further axes to take at their worst, which are no inputs of the solver.
    """

    def __init__(
        self, problem: Problem, drawn: Collection[str] = (), unknowns: Sequence[Variable] = ()
    ) -> None:
        self.problem, taken = problem, (problem.over, problem.variable)
        free = [v for v in problem.space.variables.values() if v not in taken]
        self.axes = [*(v for v in free if v.name not in drawn), *unknowns]
        self._constraints = [c for c in problem.space.constraints if not c.names & {*drawn}]
        # Where the measure is drawn, a case's reading is only the limit that sorts the draws.
        self.sets_measure = not problem.measure.names & {*drawn}
        self._by_formula = self.sets_measure and problem.variable is None
        named = {name for constraint in self._constraints for name in constraint.names}
        named |= problem.measure.names if self._by_formula else set()
        self._movable = [i for i, v in enumerate(self.axes) if v.name in named and not v.levels]
        # Whether a constraint or the formula ties the levels of a free variable to other values.
        tied = problem.measure.names.union(*(c.names for c in problem.space.constraints))
        self.ties_levels = any(v.name in tied and v.levels for v in self.axes)

    def columns(self, cases: Cases) -> Columns:
        """The values of all that the cases settle, with the reading under READING."""
        problem = self.problem
        columns = {v.name: v.at(side) for v, side in zip(self.axes, cases.settings.T, strict=True)}
        if problem.over:
            columns[problem.over.name] = cases.stations
        if problem.variable and self.sets_measure:
            columns[problem.limit] = cases.readings
        return columns | {READING: cases.readings}

    def cases_of(self, designs: Columns) -> Cases:
        """The inverse of `columns`, where nothing is drawn."""
        problem, readings = self.problem, self.problem.readings(designs)
        stations = designs[problem.over.name] if problem.over else np.ones(len(readings))
        sides = [axis.fraction(designs[axis.name]) for axis in self.axes]
        return Cases(stations, readings, np.array(sides).reshape(len(sides), len(readings)).T)

    def scoring(self, score: Callable[[Columns], Floats]) -> Scores:
        """`score` as a function of any cases, which are first moved onto the constraints."""

        def scores(cases: Cases) -> Floats:
            placed, exist = self.place(cases)
            values = np.full(len(cases), np.inf)
            if exist.any():
                values[exist] = score(self.columns(placed[exist]))
            return values

        return scores

    def place(self, cases: Cases) -> tuple[Cases, Mask]:
        """The nearest cases that meet the constraints, and for which of them that succeeded.

        The settings also move until a limited formula has the case's reading. Where they cannot
        raise it that far, the case gets the lower reading. So a search needs no constraints.
        """
        placed = replace(cases, settings=self._projected(cases)) if self._movable else cases
        if not self._constraints and not self._by_formula:
            return placed, np.ones(len(cases), bool)
        columns = self.columns(placed)
        exist = self.problem.space.feasible(columns, self._constraints)
        if self._by_formula:
            placed = placed.at(self.problem.readings(columns))
            exist &= placed.readings <= cases.readings + TOLERANCE * abs(cases.readings)
        return placed, exist

    def _slacks(self, cases: Cases) -> Floats:
        """(case, condition): how far each is from failing. The formula's reading comes last."""
        values = self.problem.space.fixed | (columns := self.columns(cases))
        slacks = [np.broadcast_to(c.slack(values), len(cases)) for c in self._constraints]
        if self._by_formula:
            scale = _LINEAR_BELOW * abs(cases.readings) + 1e-30
            wanted, actual = np.arcsinh([cases.readings, self.problem.readings(columns)] / scale)
            slacks.append(wanted - actual)
        return np.nan_to_num(np.array(slacks).T, nan=0, posinf=1, neginf=0)

    def _projected(self, cases: Cases) -> Floats:
        """Newton's method with steps of least length, on each condition that has failed so far."""
        settings, movable = cases.settings.copy(), np.array(self._movable)
        left = np.arange(len(cases))
        binding = np.zeros((len(cases), len(self._constraints) + self._by_formula), bool)
        for _ in range(_NEWTON_STEPS):
            current = replace(cases[left], settings=settings[left])
            slacks = self._slacks(current)
            unmet = slacks < 0
            if self._by_formula:
                unmet[:, -1] = (slacks[:, -1] < -TOLERANCE / 2) | (slacks[:, -1] > 10 * _INSIDE)
            binding[left] |= unmet
            if not (moving := np.asarray(unmet.any(axis=1))).any():
                break
            left, current, slacks = left[moving], current[moving], slacks[moving]
            before = current.settings[:, movable]
            nudges = np.where(before > 0.5, -_DIFFERENCE, _DIFFERENCE)
            nudged = current[np.repeat(np.arange(len(left)), len(movable))]
            nudged.settings[np.arange(len(nudged)), np.tile(movable, len(left))] += nudges.ravel()
            changes = self._slacks(nudged).reshape(*nudges.shape, -1) - slacks[:, None]
            slopes = changes / nudges[:, :, None] * binding[left, None]
            wanted = (_INSIDE - slacks) * binding[left]
            step = _shortest_step(slopes, wanted)
            blocked = ((before <= 0) & (step < 0)) | ((before >= 1) & (step > 0))
            step = _shortest_step(slopes * ~blocked[:, :, None], wanted)
            settings[np.ix_(left, movable)] = after = np.clip(before + step, 0, 1)
            if not len(left := left[(after != before).any(axis=1)]):
                break
        return settings


def _shortest_step(slopes: Floats, changes: Floats) -> Floats:
    """(case, axis), from the `slopes` (case, axis, condition) and the `changes` that are wanted."""
    lengths = np.linalg.norm(slopes, axis=1)
    lengths[lengths == 0] = np.inf
    normals = slopes / lengths[:, None]
    products = normals.transpose(0, 2, 1) @ normals + 1e-10 * np.eye(changes.shape[1])
    return np.asarray(normals @ np.linalg.solve(products, (changes / lengths)[:, :, None]))[..., 0]
