"""Active learning of a limit state, and the exact solves that check it.

Three kinds of solve share the budget. Most go where the surrogate is unsure and the probability
is large, as in AK-MCS. Probes go where it expects no failure, to find the regions that it cannot
foresee. Last, an audit measures its mistakes on a random sample, and corrects the probability
for them.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from undercut._arrays import Columns, Floats, Ints, Mask
from undercut.errors import InputError
from undercut.studies.findings.reliability import SMALLEST, Step
from undercut.studies.reliability.limit_state import SURE, LimitState
from undercut.studies.reliability.normal_space import NormalSpace
from undercut.studies.reliability.sampler import (
    Draws,
    Sampler,
    farthest_first,
    resample,
    sobol_normal,
)
from undercut.studies.verification.audit import Audit, audit, plain_draws

# Learning ends when the draws of which the surrogate is unsure hold this share of the probability.
_SETTLED = 0.15
# The first design and the probes each take a number of solves, and so many more for each axis.
_FIRST, _PROBES = (10, 3), (20, 4)
# Probes take at least this share of the budget, so a larger budget searches more closely.
_PROBE_SHARE = 0.2
# Probes scatter by these multiples of the reliability index. At 1, a sixth of them lie in any
# half-space that is as likely as the failures known. The others seek regions that are bounded.
_PROBE_SPREADS = (1.1, 0.6, 1.1, 0.35)
# They go so many deviations past the index along an axis, and take it to be at least this.
_PROBE_OVERSHOOT, _LEAST_INDEX = 2.0, 2.0
# One that is expected to fail comes back by this factor, up to so many times.
_RETREAT, _RETREATS = 0.8, 8
# Each solve is chosen from at least so many candidates. The first design has these deviations.
_CANDIDATES, _FIRST_SPREADS = 8, (1.0, 2.0, 3.0)
# A batch adds this share to the solves so far, and at least so many. Once the surrogate has
# settled, the probes come in so many batches at once.
_GROWTH, _LEAST_BATCH, _PROBE_BATCHES = 0.1, 6, 4
# An audit takes so many solves. If learning never settles, it takes this share of the budget.
_AUDIT, _AUDIT_SHARE = 24, 0.3
# Draws for each batch and for an audit. If their own error exceeds this share of the
# probability, an audit takes the last number.
_DRAWS, _AUDIT_DRAWS, _DRAW_ERROR, _MOST_DRAWS = 3000, 40_000, 0.05, 160_000
# So many of the weakest combinations of levels are also solved at these shares of the way from
# the origin. Their neighbours are safe, so the surrogate would not look there by itself.
_WEAKEST, _RAY = 3, (0.85, 0.7, 0.55, 0.4, 0.2, 0.0)
# Rounds in a row that may find no new design, as when all variables have few levels.
_IDLE_ROUNDS = 3


@dataclass(frozen=True)
class Outcome:
    """The last `audit` and its `draws`, after a `history` of batches.

    The search is `complete` if the budget covered its probes, the levels and an audit. It is
    `surprised` if that audit met a failure which the surrogate had ruled out. The surrogate has
    `settled` if its own bounds are narrow.
    """

    draws: Draws
    audit: Audit
    complete: bool
    surprised: bool
    settled: bool
    history: list[Step]


class Search:
    """One run. `normal` (row, axis) and `margins` hold the distinct designs that it has solved.

    Args:
        space: the variables.
        solve: gives the margins of designs: negative for a failure, and NaN for no result.
        zero: the margin of an output of 0.
        budget: the most designs to solve.
        seed: of all random choices.
    """

    def __init__(
        self,
        space: NormalSpace,
        solve: Callable[[Columns], Floats],
        zero: float,
        budget: int,
        seed: int,
    ) -> None:
        self._space, self._solve, self._budget = space, solve, budget
        self._random = np.random.default_rng(seed)
        self._surrogate, self._sampler = LimitState(space, zero), Sampler(space, self._random)
        self.normal: Floats = np.empty((0, space.dimension))
        self.margins: Floats = np.empty(0)
        self._seen: set[tuple[object, ...]] = set()
        self._probes_due = max(_sized(_PROBES, space), round(_PROBE_SHARE * budget))
        self._history: list[Step] = []
        self._levels_tried = False

    def run(self) -> Outcome:
        """Learn and audit, and again while the audit is imprecise or shows the surrogate wrong."""
        self._add(self._first_design())
        while True:
            before, settled = self._left, self._learn()
            draws = self._ample_draws()
            # Systematic sampling may take one solve more than it is asked for.
            count = min(_AUDIT, self._left - 1) if settled else self._left - 1
            checked, surprised = self._audit(draws, count)
            progressed = self._left < before
            precise = checked.error <= _SETTLED * max(checked.share, SMALLEST)
            if (precise and not surprised) or self._left <= 2 * _AUDIT or not progressed:
                if plain := plain_draws(max(checked.share, SMALLEST), self._left - _AUDIT - 1):
                    checked, surprised = self._audit(draws, _AUDIT, plain)
                complete = self._levels_tried and count >= _AUDIT // 2
                return Outcome(draws, checked, complete, surprised, settled, self._history)

    @property
    def _left(self) -> int:
        return self._budget - len(self.margins)

    def _learn(self) -> bool:
        """Solve batches until the surrogate has settled, or only the audit's share is left."""
        reserve, idle = min(round(_AUDIT_SHARE * self._budget), self._left // 2), 0
        while True:
            draws, solved = self._draw(_DRAWS), len(self.margins)
            low, high = draws.share(-SURE), draws.share(SURE)
            step = Step(solves=solved, probability=draws.share(), low=low, high=high)
            at_stake = max(high - low, 2 * float(draws.weights @ draws.doubts))
            settled = at_stake <= _SETTLED * max(step.probability, SMALLEST)
            self._history.append(step)
            room, batch = self._left - reserve, max(round(_GROWTH * solved), _LEAST_BATCH)
            if self._probes_due <= 0 and not self._levels_tried and self._try_levels(room // 2):
                continue
            if (settled and self._probes_due <= 0) or idle >= _IDLE_ROUNDS:
                return True
            if room <= 0:
                return False
            # Probes keep pace with the learning, so that there are solves left to follow them.
            pace = math.ceil(2 * batch * self._probes_due / room)
            probes = min(_PROBE_BATCHES * batch if settled else pace, self._probes_due, room)
            unsure = 0 if settled else min(batch, room - probes)
            self._add(np.vstack([self._probed(step, probes), self._unsure(draws, unsure)]))
            self._probes_due -= probes
            idle = idle + 1 if len(self.margins) == solved and self._probes_due <= 0 else 0

    def _try_levels(self, most: int) -> bool:
        """Solve the likeliest failure in every combination of levels. True if that was news.

        One combination may be weaker than all others, and a probe would meet it only by luck.
        """
        lengths, solved = np.linalg.norm(self.normal, axis=1), len(self.margins)
        # Without a failure, the lowest margin is the nearest to one.
        worst = np.lexsort((lengths, np.fmax(self.margins, 0)))[0]
        points = self._space.at_each_level(self.normal[worst], max(most, 1))
        self._levels_tried = points is not None
        if points is not None and len(points) > 1:
            weakest = points[np.nan_to_num(self._add(points), nan=-np.inf).argsort()[:_WEAKEST]]
            shares = np.where(np.ptp(points, axis=0) > 0, 1, np.array(_RAY)[:, None])
            rays = (weakest[:, None] * shares).reshape(-1, self._space.dimension)
            self._add(self._space.solvable(rays)[: most // 2])
        return len(self.margins) > solved

    def _first_design(self) -> Floats:
        count = min(_sized(_FIRST, self._space), self._budget // 2)
        for drawn in (2 * count, _AUDIT_DRAWS):
            points = self._scattered(np.resize(_FIRST_SPREADS, drawn))
            points = self._space.solvable(np.vstack([np.zeros(self._space.dimension), points]))
            if len(points) >= count:
                break
        if len(points) < count:
            raise InputError(
                "reliability: hardly any design from the scatter meets the constraints"
            )
        return points[:count]

    def _probed(self, step: Step, count: int) -> Floats:
        """Points that fill the part of space which the surrogate takes for safe."""
        index = max(-float(ndtri(np.clip(step.probability, SMALLEST, 0.5))), _LEAST_INDEX)
        reach, probes = index + _PROBE_OVERSHOOT, self.normal[:0]
        spreads = np.take(_PROBE_SPREADS, self._probes_due + np.arange(count), mode="wrap")
        for spread, wanted in zip(*np.unique(spreads, return_counts=True), strict=True):
            points = self._scattered(np.full(2 * _CANDIDATES * wanted, spread * index))
            points = self._space.solvable(np.clip(points, -reach, reach))
            for _ in range(_RETREATS):
                points[self._surrogate.fails(points)] *= _RETREAT
            points = self._space.solvable(points)
            chosen = farthest_first(points, np.vstack([self.normal, probes]), wanted)
            probes = np.vstack([probes, points[chosen]])
        return probes

    def _unsure(self, draws: Draws, count: int) -> Floats:
        """Draws that lie apart, from where the expected probability of a mistake is."""
        masses = draws.weights * draws.doubts
        if not count or not masses.any():
            return self.normal[:0]
        points = draws.normal[resample(masses, _CANDIDATES * count, self._random)]
        return points[farthest_first(points, self.normal, count)]

    def _ample_draws(self) -> Draws:
        draws = self._draw(_AUDIT_DRAWS)
        noisy = draws.error > _DRAW_ERROR * max(draws.share(), SMALLEST)
        return self._draw(_MOST_DRAWS) if noisy else draws

    def _audit(self, draws: Draws, count: int, plain: int = 0) -> tuple[Audit, bool]:
        """The audit, and whether it met a failure that the surrogate had ruled out."""
        surprises: list[bool] = []

        def misses(chosen: Ints) -> Mask:
            failed = ~(self._add(draws.normal[chosen]) >= 0)
            surprises.extend(failed & (draws.safety[chosen] > 2 * SURE))
            return failed

        doubts = np.where(draws.beyond, np.nan, draws.doubts)
        risk = max(draws.share(), SMALLEST)
        checked = audit(
            draws.weights, draws.safety, doubts, risk, count, misses, self._random, plain
        )
        return checked, any(surprises)

    def _scattered(self, deviations: Floats) -> Floats:
        noise = sobol_normal(self._space.dimension, len(deviations), self._random)
        return deviations[:, None] * noise

    def _draw(self, count: int) -> Draws:
        return self._sampler.draw(self._surrogate, self.normal[~(self.margins >= 0)], count)

    def _add(self, normal: Floats) -> Floats:
        """Solve the points, and give their margins."""
        designs = self._space.place(normal).designs
        margins = self._solve(designs) if len(normal) else np.empty(0)
        keys = zip(*(column.tolist() for column in designs.values()), strict=True)
        fresh = {key: row for row, key in enumerate(keys) if key not in self._seen}
        self._seen |= fresh.keys()
        self.normal = np.vstack([self.normal, normal[[*fresh.values()]]])
        self.margins = np.append(self.margins, margins[[*fresh.values()]])
        if fresh:
            self._surrogate.learn(self.normal, self.margins)
        return margins


def _sized(counts: tuple[int, int], space: NormalSpace) -> int:
    return counts[0] + counts[1] * space.dimension
