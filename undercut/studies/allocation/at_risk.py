"""A stated risk: in the worst setting that the limits admit, few draws miss any requirement.

The limits come from a surrogate of the exact solves so far. They hold only if an audit by exact
solves bounds the risk, and each audit refines the surrogate.
"""

import math
from collections import defaultdict

import numpy as np
from scipy.special import ndtr, ndtri
from scipy.stats import qmc

from undercut._arrays import Columns, Floats, Ints, Mask
from undercut.designs.methods import rows
from undercut.designs.wording import number
from undercut.studies.allocation.basis import Basis, Verdict
from undercut.studies.allocation.cases import Case
from undercut.studies.allocation.counterexamples import CounterexampleSearch
from undercut.studies.allocation.problem import AllocationProblem, Limits, held
from undercut.studies.optimization.surrogate import Surrogate
from undercut.studies.tolerance.draws import take
from undercut.studies.tolerance.quantiles import Predicted
from undercut.studies.verification.audit import (
    ERRORS,
    Audit,
    audit,
    largest_share,
    plain_draws,
    unseen_regions,
    upper_bound,
)
from undercut.studies.verification.budget import BUDGET
from undercut.studies.verification.cube import local_minima
from undercut.studies.verification.solves import ExactSolves, OutOfSolvesError

# Weighted draws that rank settings, that place the limits, and that an audit samples from.
_RANKING_DRAWS, _PLACING_DRAWS, _ALL_DRAWS = 128, 1024, 2**15
# A quantile of so few draws is smoothed over these shares of its level each way.
_BANDS = {_RANKING_DRAWS: 0.5, _PLACING_DRAWS: 0.15, _ALL_DRAWS: 0.01}
# The limits aim at this share of the misses that the risk allows. If new solves show that they fall
# short of it, they are placed again: at most so often, until they move by less than the last share.
_AIM, _PLACINGS, _SETTLED = 0.98, 8, 0.005
# An audit starts with so many solves, and a check first learns from so many for each case.
_AUDITED, _LEARNED = 40, 12
# Those it learns from lie within this share of the limits.
_AROUND = 0.3
# Settings whose risk is within this factor of the aim are audited, up to so many.
_RIVAL, _MOST_AUDITS = 2.0, 3
# What a draw beyond the study's ranges scores at most.
_BEYOND = -1.0


class AtRisk(Basis):
    def __init__(self, problem: AllocationProblem, solves: ExactSolves, first: Columns) -> None:
        super().__init__(problem, solves, first)
        assert problem.settings.risk
        self._risk, sources = problem.settings.risk, len(problem.drawn.sources)
        cube = qmc.Sobol(sources, rng=self.random).random(_ALL_DRAWS) + 2.0**-31
        # The draws are wider than the scatter, by about as much as the misses are.
        widening = math.sqrt(1 + (ndtri(self._risk) ** 2 + 1) / max(sources, 2))
        draws = problem.drawn.from_normal(widening * ndtri(cube))
        self._weights = np.exp((1 - widening**2) * (ndtri(cube) ** 2).sum(axis=1) / 2)
        ranges = {
            name: (problem.variables[name].low, problem.variables[name].high) for name in draws
        }
        self._draws = {n: np.nan_to_num(draws[n], nan=ranges[n][0]).clip(*ranges[n]) for n in draws}
        self._beyond = np.any([self._draws[name] != draws[name] for name in draws], axis=0)
        self._surrogate = Surrogate(problem.variables, problem.outputs, "matern")
        self._level, self._audited = _AIM * self._risk, _AUDITED
        self._placed: list[list[float]] = []
        # For each case: what all draws add to the quantile of a few, and what its audits took off.
        self._offsets: dict[Case, float] = {}
        self._cuts = defaultdict[Case, float](lambda: 1.0)
        self._learn()

    def excesses(self, cases: list[Case], limits: Limits) -> Floats:
        quantiles = [self._quantile(case, limits, _PLACING_DRAWS) for case in cases]
        offsets = np.array([self._offsets.get(case, 0.0) for case in cases])
        return np.where(np.isinf(quantiles), np.nan, -np.sinh(quantiles + offsets))

    def affordable(self, cases: list[Case]) -> int:
        return BUDGET.solves

    def check(self, limits: Limits, cases: list[Case]) -> Verdict:
        if not self._learn():
            return Verdict(
                refusal=f"No solve gave a result: {self.solves.known.answers[0].message}"
            )
        if not (suspects := self._suspects(limits, cases)):
            return Verdict(refusal="No design within the limits meets the study's constraints.")
        for case in dict.fromkeys([*suspects, *cases[-_MOST_AUDITS:]]):
            self._solve_around(case, limits)
        shares = self._calibrated([*suspects, *cases], limits)
        missing = [case for case in shares if shares[case] > self._level * self._cuts[case] / _AIM]
        if missing:
            return Verdict(counterexamples=[max(missing, key=shares.__getitem__)])
        if cases and max(shares.values()) < _AIM**2 * self._level and self._has_moved(limits):
            return Verdict()
        ranked = sorted(shares, key=shares.__getitem__, reverse=True)
        rivals = [c for c in ranked[1:_MOST_AUDITS] if shares[c] > self._level / _RIVAL]
        audits = []
        for case in dict.fromkeys([ranked[0], *rivals, *self._worse_exactly(ranked[0], limits)]):
            share, error, trials = self._audit(case, limits, self._audited)
            audits.append((upper_bound(share, trials) + ERRORS * error, share))
            if audits[-1][0] > self._risk:
                self._correct(case, limits, share, error)
                return Verdict(counterexamples=[case])
        # However small the risk, these draws still meet a region that is far likelier.
        if not (plain := plain_draws(self._risk, self.solves.remaining - 1, least_hits=0)):
            raise OutOfSolvesError
        if refusal := self._unforeseen_misses(ranked[0], limits, plain):
            return Verdict(refusal=refusal)
        return Verdict(holds=True, risk=max(audits)[::-1], note=unseen_regions(self._risk, plain))

    def doubts_a_miss(self, cases: list[Case], limits: Limits) -> bool:
        audits = [self._audit(case, limits, _AUDITED) for case in cases if self._learn()]
        if not audits or any(share - ERRORS * error > self._risk for share, error, _ in audits):
            return False
        self._calibrated(cases, limits)
        return True

    def _has_moved(self, limits: Limits) -> bool:
        """Whether these limits are new, so that placing them again may still raise them."""
        tops = list(limits.values())
        new = not any(np.allclose(tops, earlier, _SETTLED, 0) for earlier in self._placed)
        self._placed.append(tops)
        return new and len(self._placed) <= _PLACINGS

    def _learn(self) -> bool:
        """Fit the surrogate to the solves so far. Gives False if none has a result."""
        values = self.scores.values(self.solves.known)
        if np.isnan([values[name] for name in self.problem.outputs]).any(axis=0).all():
            return False
        self._surrogate.learn(values)
        return True

    def _predicted(self, settings: Columns, count: int, doubts: bool = False) -> Predicted:
        """The first `count` draws at each setting, as the surrogate sees them."""
        size = len(next(iter(settings.values())))
        designs = {name: np.repeat(column, count) for name, column in settings.items()}
        designs |= {name: np.tile(column[:count], size) for name, column in self._draws.items()}
        outputs, beyond = (
            self._surrogate.predict(designs, doubts),
            np.tile(self._beyond[:count], size),
        )
        means = designs | {name: rows[0] for name, rows in outputs.items()}
        each = self.scores.estimated(means)
        scores, unsure = each.min(axis=1), np.zeros(len(beyond))
        if doubts:
            ends = (means | {name: end} for name in outputs for end in outputs[name][1:])
            squares = sum((self.scores.estimated(end) - each) ** 2 for end in ends) / 2
            unsure = 1 - ndtr(each / np.sqrt(squares + 1e-24)).prod(axis=1)
        if (solvable := self._surrogate.solvable(designs)) is not None:
            scores = np.minimum(scores, np.arcsinh(solvable))
            # The classifier's margin is taken as one standard deviation.
            unsure = 1 - (1 - unsure) * ndtr(solvable)
        unsure = np.where(beyond, np.nan, np.minimum(np.where(scores < 0, 1 - unsure, unsure), 0.5))
        scores = np.where(beyond, np.minimum(scores, _BEYOND), scores)
        weights = self._weights[:count] * self.problem.study.space.feasible(designs).reshape(
            size, -1
        )
        exists = weights.any(axis=1)
        weights = weights[exists] / weights[exists].sum(axis=1, keepdims=True)
        scores, beyond, unsure = (a.reshape(size, -1)[exists] for a in (scores, beyond, unsure))
        return Predicted(designs, exists, weights, scores, beyond, beyond, unsure, scores)

    def _sample(
        self, case: Case, limits: Limits, count: int, doubts: bool = False
    ) -> Predicted | None:
        setting = self.cases.placed(case, limits)
        sample = self._predicted(setting, count, doubts) if setting else None
        return sample if sample and sample.exists[0] else None

    def _quantile(self, case: Case, limits: Limits, count: int) -> float:
        sample, level = self._sample(case, limits, count), self._level * self._cuts[case]
        return float(sample.quantiles(level, _BANDS[count] * level)[0]) if sample else math.inf

    def _suspects(self, limits: Limits, cases: list[Case]) -> list[Case]:
        """The worst settings on the surrogate, the very worst first."""
        box, level = self.cases.problem(limits), self._level

        def quantiles(points: Floats) -> Floats:
            designs = box.designs(points)
            sample = self._predicted(designs, _RANKING_DRAWS)
            values = sample.quantiles(level, _BANDS[_RANKING_DRAWS] * level)
            return np.where(box.holds(designs), values, np.inf)

        earlier = [box.points(d) for case in cases if (d := self.cases.placed(case, limits))]
        sample = box.cube.sample(self.random, 4 * BUDGET.sample_at_risk, BUDGET.overhang)
        starts = np.vstack([sample, *earlier])
        points = local_minima(quantiles, box.cube, starts, _MOST_AUDITS, BUDGET)
        return [self.cases.of(box.designs(point[None]), 0, limits) for point in points]

    def _calibrated(self, cases: list[Case], limits: Limits) -> dict[Case, float]:
        """Each case's share of misses among all draws, by which its offset is set too."""
        self._learn()
        samples = {case: self._sample(case, limits, _ALL_DRAWS) for case in cases}
        shares: dict[Case, float] = {}
        for case, sample in samples.items():
            if sample and not shares:
                most = largest_share(self._risk, self._trials(sample))
                self._level = min(self._level, _AIM * most) if most else self._level
            if sample:
                level, shares[case] = self._level * self._cuts[case], float(sample.shares[0])
                fine = float(sample.quantiles(level, _BANDS[_ALL_DRAWS] * level)[0])
                rough = self._quantile(case, limits, _PLACING_DRAWS)
                self._offsets[case] = fine - rough if rough < math.inf else 0.0
        return shares

    def _trials(self, sample: Predicted) -> float:
        """What the weighted draws in the tail, and any measurements, are worth as plain trials."""
        ranked = sample.weights[0, np.argsort(sample.scores[0], kind="stable")]
        tail = ranked[: np.searchsorted(np.cumsum(ranked), self._risk) + 1]
        return float(1 / (tail @ tail / tail.sum() + 1 / self.problem.measurements))

    def _audit(self, case: Case, limits: Limits, count: int) -> tuple[float, float, float]:
        """The share of misses by about so many exact solves, its standard error, and its trials."""
        if not (sample := self._sample(case, limits, _ALL_DRAWS, doubts=True)):
            return 0.0, 0.0, math.inf
        result = self._audit_of(sample, count, 0)
        return result.share, result.error, self._trials(sample)

    def _audit_of(self, sample: Predicted, count: int, plain: int) -> Audit:
        def misses(chosen: Ints) -> Mask:
            solved = self.solves.solve(take(sample.designs, chosen))
            return np.asarray(self.scores.exact(solved).min(axis=1) < 0)

        weights, scores = sample.weights[0], sample.scores[0]
        doubts = np.where(weights > 0, sample.doubts[0], np.nan)
        return audit(weights, scores, doubts, self._risk, count, misses, self.random, plain)

    def _unforeseen_misses(self, case: Case, limits: Limits, plain: int) -> str:
        """A refusal if any of so many plain draws misses where the surrogate is sure, else ""."""
        if not (sample := self._sample(case, limits, _ALL_DRAWS)):
            return ""
        if not len(missed := self._audit_of(sample, 0, plain).unforeseen):
            return ""
        design = next(rows(take(sample.designs, missed)))
        where = ", ".join(f"{name} = {number(value)}" for name, value in design.items())
        return (
            f"The risk cannot be bounded: {len(missed)} of about {plain} random draws missed where "
            f"the surrogate expected no miss, such as at {where}."
        )

    def _solve_around(self, case: Case, limits: Limits) -> None:
        """Solve draws near the case's quantile, under limits near these, which show the slopes."""
        if not (sample := self._sample(case, limits, _PLACING_DRAWS)):
            return
        gaps = abs(sample.scores[0] - sample.quantiles(self._level, self._level / 2)[0])
        near = np.argsort(gaps, kind="stable")[: _PLACING_DRAWS // 4]
        designs = take(sample.designs, self.random.choice(near, _LEARNED, replace=False))
        for name in limits:
            variable = self.problem.variables[name]
            if not variable.levels:
                shares = self.random.uniform(1 - _AROUND, 1 + _AROUND, _LEARNED)
                moved = variable.low + shares * (designs[name] - variable.low)
                designs[name] = np.minimum(moved, variable.high)
        self.solves.solve(take(designs, self.problem.study.space.feasible(designs)))

    def _worse_exactly(self, case: Case, limits: Limits) -> list[Case]:
        """Settings that exact solves of one draw show to be worse. That draw decides this case."""
        sample = self._sample(case, limits, _ALL_DRAWS)
        assert sample
        near = abs(sample.scores[0] - sample.quantiles(self._level, self._level / 2)[0])
        near[sample.beyond[0] | (sample.weights[0] == 0)] = np.inf
        nearest = np.argsort(near, kind="stable")[:_RANKING_DRAWS]
        # Of the draws at the quantile, the likeliest that is expected to meet the requirements.
        likeliest = (sample.weights[0, nearest] * (1e-9 + (sample.scores[0, nearest] > 0))).argmax()
        solved = self.solves.solve(take(sample.designs, nearest[[likeliest]]))
        box = self.problem.box(limits)
        box |= {name: held(box[name], float(solved.designs[name][0])) for name in self._draws}
        search = CounterexampleSearch(self.problem, box, self.solves, self.scores, self.random)
        search.quickly([])
        search.thoroughly([])
        known = search.known()[0]
        scores, here = self.scores.exact(known), self.scores.exact(solved)[0]
        worse = scores.min(axis=0, initial=np.inf) < here - BUDGET.roughly * BUDGET.tolerance
        rows = [int(scores[:, index].argmin()) for index in np.flatnonzero(worse)]
        self._learn()
        return [self.cases.of(known[[row]].designs, 0, limits) for row in dict.fromkeys(rows)]

    def _correct(self, case: Case, limits: Limits, share: float, error: float) -> None:
        """After a failed audit: learn from it, and aim lower by what the surrogate still misses."""
        expected = self._calibrated([case], limits)[case]
        room = 1 - ERRORS * error / self._level
        self._cuts[case] *= float(np.clip(room * expected / max(share, 1e-300), 0.7, _AIM))
        self._calibrated([case], limits)
        if error > BUDGET.audit_error * self._risk / 4:
            self._audited = min(2 * self._audited, BUDGET.most_audited)
