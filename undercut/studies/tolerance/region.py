"""All cases under a limit, as a unit cube in which a search can move freely."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from undercut._arrays import Floats, Mask
from undercut.designs.variable import Variable
from undercut.studies.limit import TOLERANCE
from undercut.studies.tolerance.cases import Cases, CaseSpace, Scores
from undercut.studies.verification.budget import Budget
from undercut.studies.verification.cube import Cube, Objective
from undercut.studies.verification.solves import Solved

# The cube's first sides. The others are the axes of the case space.
POSITION, HEIGHT = 0, 1
# The worst case nearly always lies at the limit, so all but this share of a sample does.
_BELOW_LIMIT = 0.25


@dataclass(frozen=True)
class Region:
    """The cases with a station from `start` to `end`, and a reading from `floor` to `limit`."""

    space: CaseSpace
    start: float
    end: float
    floor: float
    limit: Callable[[Floats], Floats]

    @cached_property
    def cube(self) -> Cube:
        cube = Cube.of([Variable("", 0, 1)] * 2 + self.space.axes)
        held = np.zeros(len(cube.levels), bool)
        held[[POSITION, HEIGHT]] = self.start == self.end, not self.space.sets_measure
        return cube.holding(held)

    def cases(self, points: Floats) -> Cases:
        """At points (point, side) of the cube. They have yet to be moved onto the constraints."""
        along, height = points[:, POSITION], points[:, HEIGHT]
        stations = np.where(along < 1, self.start * (self.end / self.start) ** along, self.end)
        top = np.maximum(self.limit(stations), self.floor)
        below = self._unscaled(self._scaled(self.floor) * (1 - height) + self._scaled(top) * height)
        readings = np.where(height < 1, np.clip(below, self.floor, top), top)
        return Cases(stations, readings, points[:, HEIGHT + 1 :])

    def points(self, cases: Cases) -> Floats:
        """The inverse of `cases`. A case outside the region gets the nearest point."""
        width = np.log(self.end / self.start)
        along = np.log(cases.stations / self.start) / width if width else np.ones(len(cases))
        top = self.limit(np.clip(cases.stations, self.start, self.end))
        rise, room = self._scaled(np.array([cases.readings, top])) - self._scaled(self.floor)
        height = np.divide(rise, room, out=np.ones(len(cases)), where=(rise < room) & (room > 0))
        height = height if self.space.sets_measure else np.ones(len(cases))
        return self.cube.centred(np.column_stack([along, height, cases.settings]))

    def at_limit(self, cases: Cases) -> Floats:
        """The points with the stations and settings of these cases, at the limit."""
        return self.points(cases.at(np.inf))

    def placed(self, points: Floats) -> Cases:
        """The cases that are really scored at these points."""
        return self.space.place(self.cases(points))[0]

    def admits(self, cases: Cases) -> Mask:
        within = (cases.stations >= self.start) & (cases.stations <= self.end)
        top = self.limit(np.clip(cases.stations, self.start, self.end))
        return np.asarray(within & (cases.readings <= top + TOLERANCE * abs(top)))

    def among(self, solved: Solved) -> Solved:
        """Those of the designs that lie in the region. Nothing may be drawn."""
        admitted = self.admits(self.space.cases_of(solved.designs))
        return solved[admitted & self.space.problem.covers(solved.designs)]

    def objective(self, scores: Scores) -> Objective:
        return lambda points: scores(self.cases(points))

    def sample(self, random: np.random.Generator, count: int, overhang: float) -> Floats:
        points = self.cube.sample(random, count, overhang)
        points[:, HEIGHT] = np.minimum(points[:, HEIGHT] / _BELOW_LIMIT, 1)
        return points

    def probes(self, random: np.random.Generator, count: int, budget: Budget) -> Floats:
        """A sample in which points that are no case give way to others, as far as there are any."""
        points = self.sample(random, count, budget.overhang)
        exist = self.space.place(self.cases(points))[1]
        if exist.all():
            return points
        spare = self.sample(random, budget.spare_probes, budget.overhang)
        return np.vstack([points[exist], spare[self.space.place(self.cases(spare))[1]]])[:count]

    @property
    def _logarithmic(self) -> bool:
        variable = self.space.problem.variable
        return self.floor > 0 and (variable is None or variable.log)

    def _scaled(self, readings: Floats | float) -> Floats:
        return np.log(np.maximum(readings, self.floor)) if self._logarithmic else np.array(readings)

    def _unscaled(self, values: Floats) -> Floats:
        return np.exp(values) if self._logarithmic else values
