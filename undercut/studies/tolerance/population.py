"""The basis `population`: the risk of any design that the rule accepts, and the share repaired."""

from collections.abc import Sequence

import numpy as np

from undercut._arrays import Columns, Floats, Mask
from undercut.studies.limit import Band, limits
from undercut.studies.scatter import GAUGE_ERROR, Scatter
from undercut.studies.tolerance.cases import READING, Cases
from undercut.studies.tolerance.draws import Draws
from undercut.studies.tolerance.problem import Problem
from undercut.studies.tolerance.span import Span
from undercut.studies.verification.budget import BUDGET
from undercut.studies.verification.cube import Cube

# A rule must accept this share of the population.
_LEAST_ACCEPTED = 0.01
# Where free variables bear on the readings, the population mixes so many settings of them
# in a sample of so many readings.
_SETTINGS, _READINGS = 16, 4096
# The share repaired is a mean over the middles of so many parts of the range of `over`.
_AVERAGED = 200


class Population(Draws):
    """The measure is drawn too. A case's reading is the limit, and a draw above it is repaired."""

    def span(self, stations: Floats) -> Span:
        variable, ends = self.problem.variable, np.full((2, len(stations)), np.nan)
        for index, station in enumerate(stations.tolist()):
            readings, shares = self.readings(station)
            if len(readings):
                least = readings[np.searchsorted(shares, _LEAST_ACCEPTED)]
                ends[:, index] = least, variable.high if variable else readings[-1]
        return Span.of(stations, *(ends.clip(variable.low, variable.high) if variable else ends))

    def readings(self, station: float) -> tuple[Floats, Floats]:
        """What the gauge shows before any repair, in rising order, and the share up to each."""
        names = [axis.name for axis in self.space.axes]
        count = _SETTINGS if self.problem.space.constraints or self.tied & {*names} else 1
        settings = Cube.of(self.space.axes).sample(np.random.default_rng(0), count, 0.0)
        # A reading that is only a lower bound is never accepted.
        settings[:, [name not in self.problem.space.variables for name in names]] = 1
        unlimited = Cases(np.full(count, station), np.full(count, np.inf), settings)
        cases, exist = self.space.place(unlimited)
        sample = self.of(self.space.columns(cases[exist]), _READINGS // count)
        if not sample.exists.any():
            return np.empty(0), np.empty(0)
        order = np.argsort(readings := self._shown(sample.designs))
        return readings[order], np.cumsum(sample.weights.ravel()[order]) / len(sample.weights)

    def _drawn_of(self, names: set[str]) -> set[str]:
        return names

    def _selecting(self) -> set[str]:
        return {*self.problem.measure.names}

    def _completed(self, designs: Columns) -> tuple[Columns, Mask | bool]:
        return designs, ~(self._shown(designs) > designs[READING])

    def _shown(self, designs: Columns) -> Floats:
        if GAUGE_ERROR in designs:
            gauged = self.problem.gauged
            designs = designs | {gauged: designs[gauged] + designs[GAUGE_ERROR]}
        return self.problem.readings(designs)


class Repairs:
    """The share of a population that a limit sends to repair."""

    def __init__(self, population: Population) -> None:
        stations = population.problem.stations(population.budget.stations).tolist()
        shown = {station: population.readings(station) for station in stations}
        self._shown = {station: pair for station, pair in shown.items() if len(pair[0])}

    @classmethod
    def of(cls, problem: Problem, scatter: Scatter) -> "Repairs | None":
        """None unless [scatter] gives a distribution of what the rule limits."""
        if not problem.measure.names & {*scatter.names}:
            return None
        repairs = cls(Population(problem, scatter, problem.study.settings.seed, BUDGET))
        return repairs if repairs._shown else None

    def rejected(self, stations: Floats, largest: Floats) -> Floats:
        """At each station, the share of readings above the `largest` that is accepted there."""
        nearest = abs(np.log(stations[:, None] / np.array([*self._shown]))).argmin(axis=1)
        accepted = np.empty(len(stations))
        for index, (readings, shares) in enumerate(self._shown.values()):
            here = nearest == index
            ranks = np.searchsorted(readings, largest[here], side="right")
            accepted[here] = np.append(0, shares)[ranks]
        return np.maximum(1 - accepted, 0)

    def rate(self, bands: Sequence[Band], first: float, last: float) -> float:
        """The share that a rule rejects, with all stations from `first` to `last` as common."""
        evenly = np.linspace(first, last, 2 * _AVERAGED + 1)[1::2]
        return float(self.rejected(evenly, limits(bands, evenly)).mean())
