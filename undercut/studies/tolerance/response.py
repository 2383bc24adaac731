"""How well designs meet one required value: by exact solves, and by the surrogate.

A design's score is the asinh of its margin. That is the margin itself near 0, and grows only like a
logarithm on a tall peak. A design that failed scores FAILED, and one that cannot exist +inf.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from undercut._arrays import Columns, Floats
from undercut.studies.tolerance.problem import Problem
from undercut.studies.verification.budget import Budget
from undercut.studies.verification.descent import FAILED
from undercut.studies.verification.refined import RefinedSurrogate
from undercut.studies.verification.solves import ExactSolves, Solved


@dataclass(frozen=True)
class Response:
    """All required values of a table share the study's `design`, the solves and the surrogate.

    A margin is a share of the required value. If that is 0, it is one of the `typical` output.
    `bounds` is the unfavourable end of a shipped surrogate's interval, NaN where it has none.
    """

    problem: Problem
    required: float
    typical: float
    design: Columns
    solves: ExactSolves
    surrogate: RefinedSurrogate
    budget: Budget
    bounds: Callable[[Columns], Floats] | None = None

    def exact(self, designs: Columns) -> Floats:
        return self.scores(self.solves.solve(designs))

    def estimate(self, designs: Columns) -> Floats:
        return self.score(self.surrogate.estimate(designs).mean, designs)

    def interval(self, designs: Columns) -> Floats:
        """Two rows: the estimated score, and half its 95 % interval."""
        estimate = self.surrogate.estimate(designs, intervals=True)
        mean, low, high = (
            self.score(values, designs) for values in (estimate.mean, estimate.low, estimate.high)
        )
        return np.array([mean, abs(high - low) / 2])

    def scores(self, solved: Solved) -> Floats:
        scores = self.score(solved.values(self.problem.target), solved.designs)
        return np.where(solved.invalid, np.inf, np.nan_to_num(scores, nan=FAILED))

    def score(self, values: Floats, designs: Columns) -> Floats:
        """Of values of the target. A run-out counts as a margin of 100 %."""
        demand = self.problem.demand(designs, self.required)
        unit = abs(demand) if self.required else self.typical
        margins = self.problem.sign * (values - demand) / unit
        return np.maximum(np.arcsinh(np.where(np.isinf(margins), np.sign(margins), margins)), -40)

    @cached_property
    def spread(self) -> float:
        """The scores' mean absolute deviation over the study's design, between 1e-6 and 1."""
        scores = self.estimate(self.design)
        return float(np.clip(np.mean(abs(scores - np.median(scores))), 1e-6, 1))

    @property
    def tolerance(self) -> float:
        """A change of the score that is too small to matter."""
        return self.budget.tolerance * self.spread
