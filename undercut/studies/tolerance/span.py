"""The smallest and the largest reading that the study covers, at each station."""

from dataclasses import dataclass

import numpy as np

from undercut._arrays import Floats, Mask
from undercut._roots import bisect
from undercut.studies.tolerance.cases import Cases, CaseSpace
from undercut.studies.tolerance.forms import interpolated
from undercut.studies.verification.budget import Budget
from undercut.studies.verification.cube import Cube

# A variable's range is tried at so many readings, and each end then halved to seven digits.
_RUNGS, _HALVINGS = 17, 24
# A formula's extreme is pushed outward by each of these factors.
_PUSHES = np.array([1.0, 1.02, 1.2, 2.0, 10.0, 1e3])
# A corner of a curve is sought at so many places between two stations.
_BETWEEN = 14


@dataclass(frozen=True)
class Span:
    """Of the stations at which the constraints leave a case."""

    stations: Floats
    floors: Floats
    ceilings: Floats

    @classmethod
    def of(cls, stations: Floats, floors: Floats, ceilings: Floats) -> "Span":
        exist = floors <= ceilings
        return cls(stations[exist], floors[exist], ceilings[exist])

    def floor(self, stations: Floats) -> Floats:
        return interpolated(stations, self.stations, self.floors)

    def ceiling(self, stations: Floats) -> Floats:
        return interpolated(stations, self.stations, self.ceilings)


def between(stations: Floats, left: int) -> Floats:
    """The places between a station and the next at which a corner is sought."""
    return np.geomspace(stations[left], stations[left + 1], _BETWEEN + 2)[1:-1]


def span(space: CaseSpace, stations: Floats, budget: Budget) -> Span:
    """Where the cases set the measure. It needs no solve.

    It adds stations at the corner where a constraint meets the top of the range.
    """
    rough, variable = _span_at(space, stations, budget), space.problem.variable
    if not variable:
        return rough
    corners, free = [], rough.ceilings >= variable.high
    for left in np.flatnonzero(free[:-1] != free[1:]).tolist():
        inner = _span_at(space, between(rough.stations, left), budget)
        alike = int(np.sum((inner.ceilings >= variable.high) == free[left]))
        corners += inner.stations[max(alike - 1, 0) : alike + 1].tolist()
    return _span_at(space, np.union1d(stations, corners), budget) if corners else rough


def _span_at(space: CaseSpace, stations: Floats, budget: Budget) -> Span:
    cube, random = Cube.of(space.axes), np.random.default_rng(0)
    constraints = space.problem.space.constraints
    # A setting that is continuous is moved onto the constraints, so few of them are enough.
    count = budget.sample if space.ties_levels or (cube.levels.any() and constraints) else 16
    cases = Cases(np.ones(count), np.ones(count), cube.sample(random, count, budget.overhang))
    ends = _of_variable if space.problem.variable else _of_formula
    return Span.of(stations, *ends(space, cases.at_each(stations), len(stations)))


def _of_variable(space: CaseSpace, cases: Cases, stations: int) -> Floats:
    variable = space.problem.variable
    assert variable

    def exist(readings: Floats) -> Mask:
        placed = space.place(cases.at(np.repeat(readings, len(cases) // stations)))[1]
        return np.asarray(placed.reshape(stations, -1).any(axis=1))

    spacing = np.geomspace if variable.log else np.linspace
    rungs = spacing(variable.low, variable.high, _RUNGS)
    reached = np.array([exist(np.full(stations, rung)) for rung in rungs])
    first, last = reached.argmax(axis=0), _RUNGS - 1 - reached[::-1].argmax(axis=0)
    ends = []
    for inner, outer in ((first, first - 1), (last, last + 1)):
        good, bad = rungs[inner], rungs[np.clip(outer, 0, _RUNGS - 1)]
        edges = bisect(exist, good, bad, _HALVINGS) if (good != bad).any() else good
        # A halving ends a hair inside a constraint, which must not cost a gauge's step.
        rounded = np.array([float(f"{edge:.6g}") for edge in edges])
        ends.append(np.where(exist(rounded), rounded, edges))
    return np.where(reached.any(axis=0), ends, np.nan)


def _of_formula(space: CaseSpace, cases: Cases, stations: int) -> Floats:
    drawn = cases.at(np.nan_to_num(space.problem.readings(space.columns(cases))))
    ends = []
    for sign in (-1, 1):
        tried = drawn + drawn.at(2 * abs(drawn.readings))
        owner = np.tile(np.repeat(np.arange(stations), len(cases) // stations), 2)
        for _ in range(len(_PUSHES)):
            placed, exist = space.place(tried)
            reach = np.where(exist, sign * placed.readings, -np.inf)
            best = [int(np.where(owner == i, reach, -np.inf).argmax()) for i in range(stations)]
            found = np.where(owner[best] == np.arange(stations), reach[best], -np.inf)
            tried = placed[np.repeat(best, len(_PUSHES))]
            factors = np.tile(_PUSHES, stations) ** (sign * np.sign(tried.readings))
            tried, owner = tried.at(tried.readings * factors), np.repeat(owner[best], len(_PUSHES))
        ends.append(np.where(found > -np.inf, sign * found, np.nan))
    return np.array(ends)
