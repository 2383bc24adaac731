"""A rule at a stated risk, for the draws of `AtLimit` or of `Population`.

The limits come from the refined surrogate. A rule holds only if an audit by exact solves bounds the
risk of its worst case. Each audit refines the surrogate, and corrects the share that limits aim at.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from undercut._arrays import Columns, Floats, Ints, Mask
from undercut.studies.scatter import Scatter
from undercut.studies.tolerance import wording
from undercut.studies.tolerance.basis import Check, Risk
from undercut.studies.tolerance.cases import READING, Cases, Scores
from undercut.studies.tolerance.crossing import crossing, estimated_limits, lowest_crossings
from undercut.studies.tolerance.draws import Draws, take
from undercut.studies.tolerance.exploration import explore
from undercut.studies.tolerance.failing_regions import FailingRegions
from undercut.studies.tolerance.focus import focus
from undercut.studies.tolerance.forms import Piece
from undercut.studies.tolerance.levels import lowest_by_leaps, worst_solved
from undercut.studies.tolerance.pool import Cause, Limits, Pool
from undercut.studies.tolerance.quantiles import Predicted, predicted
from undercut.studies.tolerance.region import HEIGHT, POSITION, Region
from undercut.studies.tolerance.response import Response
from undercut.studies.verification.aim import Aim
from undercut.studies.verification.audit import ERRORS, audit, fewest, plain_draws, upper_bound
from undercut.studies.verification.cube import Cube, Objective, local_minima, lowest_apart
from undercut.studies.verification.descent import FAILED, descend
from undercut.studies.verification.solves import Solved

# A quantile is smoothed over this share of its level each way: more where there are few draws.
_SKETCH_BAND, _LIMIT_BAND = 0.6, 0.15
# At a rare risk, ranking cases takes this many times more draws, since each case needs its own.
_RARE_SKETCH = 4


class AtRisk:
    """The `Basis` for draws of that `kind`."""

    def __init__(self, kind: type[Draws], scatter: Scatter, response: Response) -> None:
        problem, budget, seed = response.problem, response.budget, response.problem.seed
        self.response, self.jitter, self._budget = response, budget.jitter, budget
        self._settings, self._random = problem.settings, np.random.default_rng(seed)
        self.draws = kind(problem, scatter, seed, budget)
        # The audit's draws have no part in the search.
        ample = replace(budget, pool_draws=4 * budget.pool_draws, rarest=0.0)
        self._fresh = kind(problem, scatter, seed + 2**31, ample)
        self._space = self.draws.space
        # Where there are several cases, the worst must be searched for.
        self._allowance = budget.allowance if problem.over or self._space.axes else 0.0
        self._count = self.draws.enough(budget.limit_draws)
        self._audited = self._settings.samples * (2 if self.draws.tied else 1)
        trials = self.draws.trials(self._audited)
        outside = sum(self.draws.shares_outside().values())
        self.aim = Aim.of(self._settings.risk, outside, trials, self._settings.checks, budget)
        sketch = budget.sketch_draws * (_RARE_SKETCH if self.draws.rare else 1)
        self._sketch = self._quantiles(sketch, _SKETCH_BAND)
        self._failing = FailingRegions(self.draws, response)
        self._fine = self._quantiles(self._count, _LIMIT_BAND)
        # The plain draws of the last audit that was due some, its case, and those that all take.
        self.plain: int | None = None
        self._cleared: Cases | None = None
        self._plain_always = 0
        self._learn()

    def first_limits(self) -> Pool:
        response, budget = self.response, self._budget
        span = self.draws.span(response.problem.stations(budget.stations_at_risk))
        pool = estimated_limits(self._space, span, self._sketch, self._minima, response)
        region = pool.region(self._space)
        if self.draws.rare:
            # Other settings may miss in other directions, and the search must see those too.
            others = region.sample(self._random, budget.starts, budget.overhang)
            points = region.at_limit(pool.limits.cases + region.placed(others))
            focus(self.draws, response, self._space.columns(region.placed(points)), self._random)
            pool = estimated_limits(self._space, span, self._sketch, self._minima, response)
            region = pool.region(self._space)
        cases = region.placed(region.at_limit(pool.limits.cases))
        starts = region.at_limit(self.draws.revived(cases))
        scores = region.objective(self._fine)(starts)
        if scores.min() == np.inf:
            return self.find_limits(pool, pool.counterexamples)
        start = starts[scores.argmin()]
        cube, designs = self._deciding(region, start)

        def sample(count: int) -> Floats:
            return np.where(cube.moves, region.sample(self._random, count, budget.overhang), start)

        points, clearance = explore(
            self._exactly(region, designs),
            lambda points: response.interval(designs(self._space.columns(region.placed(points)))),
            cube,
            sample,
            start[None],
            response,
            with_scatter=True,
        )
        self._failing.follow(pool)
        self._learn()
        return self.find_limits(replace(pool, clearance=clearance), region.placed(points))

    def find_limits(self, pool: Pool, counterexamples: Cases) -> Pool:
        """A limit too low for any rule is audited, and audited again with what that shows."""
        pool = self._placed(pool.adding(counterexamples), counterexamples)
        for _ in range(self._budget.rounds):
            if not self._dispelled(pool):
                break
            pool = self._placed(pool, counterexamples[:0])
        for _ in range(self._budget.passes):
            cases, least = pool.limits.cases, pool.curve(self._settings).smallest_limit
            lowest = cases[[int(np.nan_to_num(cases.readings).argmin())]]
            if lowest.readings[0] >= least:
                break
            ends = pool.span.floor(lowest.stations), pool.span.ceiling(lowest.stations)
            risk = self.check_case(lowest.at(np.clip(least, *ends))).risk
            pool = self._placed(pool, lowest[:0])
            if not risk or risk.share - ERRORS * risk.error > self._settings.risk:
                break
        return pool

    def check(self, piece: Piece, pool: Pool, implied: bool) -> Check:
        def raised(stations: Floats) -> Floats:
            limits = piece.limits(stations)
            room = np.maximum(limits, pool.span.ceiling(stations))
            return np.asarray(np.minimum(limits * (1 + self._allowance), room))

        region = Region(self._space, piece.start, piece.end, pool.least, raised)
        earlier = region.at_limit(pool.counterexamples[: self._budget.starts])
        known = region.cases(np.vstack([earlier, region.at_limit(pool.limits.cases)]))
        seeds = region.at_limit(self.draws.revived(known))
        finds = self._minima(region, region.objective(self._sketch), seeds)
        if len(finds) and self._space.ties_levels:
            finds = np.vstack([self._among_tied(region, finds), finds])
        fine = region.objective(self._fine)
        if len(finds) and self.draws.tied & {axis.name for axis in self._space.axes}:
            # Where a free variable selects the draws, the risk has cusps that a sketch blurs.
            finds = np.vstack([local_minima(fine, region.cube, finds, 1, self._budget), finds])
        if (scores := fine(finds)).min(initial=np.inf) == np.inf:
            return Check(pool.counterexamples[:0], self._nothing)
        worst = region.placed(finds[[scores.argmin()]])
        if scores.min() < 0 and self.shares(worst)[0] > self.aim.level / self._budget.aim**2:
            # No audit would pass. The limits retreat by half as much as if one had failed.
            self.aim = self.aim.retreated(0.5)
            return Check(worst, self._nothing)
        suspects = self._worst_exactly(region, finds[scores.argmin()], np.vstack([finds, earlier]))
        checks = [self.check_case(region.placed(suspects[:1]))]
        if checks[0].holds and np.diff(fine(suspects))[0] < -self.response.tolerance:
            checks.append(self.check_case(region.placed(suspects[1:])))
        tips, caps = self._failing.tips, self._failing.caps
        if not tips and self._failing.follow(pool):
            return Check(sum(caps[1:], caps[0]).cases, self._nothing)
        if tips or not implied:
            ends = self._ends(region, suspects[0])
            for index in range(len(ends)):
                if all(check.holds for check in checks):
                    checks.append(self.check_case(ends[[index]]))
        if all(check.holds for check in checks):
            checks += self._with_plain_draws(region.placed(suspects[:1]), region)
        return max(checks, key=lambda c: (not c.holds, c.risk.bound if c.risk else 0))

    def _ends(self, region: Region, point: Floats) -> Cases:
        """Further cases to audit: the point at both ends of each side that selects the draws.

        No single draw can rank cases along such a side, and the surrogate has learned only near the
        point. A population's station is one, and there it may reach past a failing region's tip.
        """
        selects = [axis.name in self.draws.tied for axis in self._space.axes]
        population, tips = not self._space.sets_measure, self._failing.tips
        cube = region.cube.holding(~np.array([population, False, *selects]))
        ends = region.placed(cube.neighbours(point, 1.0)[0])
        if population and tips:
            stations = np.unique([region.start, region.end])
            ends += region.placed(region.at_limit(sum(tips[1:], tips[0]).cases.at_each(stations)))
        ends, exist = self._space.place(self.draws.revived(ends))
        new = abs(region.points(ends) - point).max(axis=1) > self._budget.first_stride
        return ends[exist & new]

    @property
    def predicts_failures(self) -> bool:
        """Whether free variables lead to failures, which the surrogate may expect too early."""
        return bool(self._failing.tips)

    def shares(self, cases: Cases) -> Floats:
        """The share of misses in each case, by the surrogate alone."""
        return self._predicted(self._space.place(cases)[0], self._count).shares

    @property
    def _nothing(self) -> Solved:
        return self.response.solves.known[:0]

    def _predicted(self, cases: Cases, count: int) -> Predicted:
        return predicted(self.draws, self.response, self._space.columns(cases), count)

    def _quantiles(self, count: int, band: float) -> Scores:
        def quantiles(cases: Columns) -> Floats:
            level = self.aim.level
            half_width = band * max(level - self.aim.outside, level / 10)
            return predicted(self.draws, self.response, cases, count).quantiles(level, half_width)

        return self._space.scoring(quantiles)

    def _along(self, scores: Scores) -> Scores:
        """For a limit's search, which must not end where a setting runs out of draws."""
        return lambda cases: scores(self.draws.revived(cases))

    def _minima(self, region: Region, objective: Objective, seeds: Floats | None = None) -> Floats:
        budget = self._budget
        sample = region.probes(self._random, budget.sample_at_risk, budget)
        sample = np.unique(sample if seeds is None else np.vstack([sample, seeds]), axis=0)
        return local_minima(objective, region.cube, sample, budget.starts_at_risk, budget)

    def _among_tied(self, region: Region, starts: Floats) -> Floats:
        """The worst points of tied levels: by exact solves, and by what the surrogate learns."""
        budget = self._budget
        budget = replace(budget, leaps=budget.leaps_at_risk, suspects=budget.suspects_at_risk)
        sketch, fine = region.objective(self._sketch), region.objective(self._fine)
        points = lowest_by_leaps(sketch, region.cube, starts, self._random, budget)
        scores = fine(points)
        points = points[np.argsort(scores, kind="stable")[: np.count_nonzero(scores < np.inf)]]
        if not len(points):
            return points
        draws = [self._deciding_draw(region.placed(point[None])) for point in points]
        designs = {name: np.concatenate([draw[name] for draw in draws]) for name in draws[0]}
        worst = worst_solved(designs, self.response)
        self._learn()
        return points[[worst, int(fine(points).argmin())]]

    def _placed(self, pool: Pool, counterexamples: Cases) -> Pool:
        """The limits on the surrogate as it is now, for the worst setting at each station."""
        span, cases = pool.span, pool.limits.cases
        cases = cases.at(pool.limit(cases.stations) * (1 + self._allowance + self.aim.retreat))
        if len(counterexamples) and self._space.axes:
            stations = np.union1d(span.stations, counterexamples.stations)
            rivals = lowest_crossings(
                self._along(self._sketch), counterexamples, stations, span, self.response
            )
            lower = ~(rivals.cases.readings >= pool.limit(stations) * (1 + self.jitter))
            same = (rivals.cases.settings[:, None] == cases.settings).all(axis=2)
            lower &= ~(same & (stations[:, None] == cases.stations)).any(axis=1)
            cases = rivals.cases[lower] + cases
        cases = counterexamples + cases
        floors, tops = span.floor(cases.stations), span.ceiling(cases.stations)
        cases = cases.at(np.fmax(cases.readings, floors))
        limits = crossing(
            self._along(self._fine), cases, floors, tops, self._budget.coarse, self.response
        )
        lowered = limits.cases.readings / (1 + self._allowance + self.aim.retreat)
        readings = np.where(limits.causes == Cause.RANGE, tops, lowered)
        return replace(
            pool, limits=sum(self._failing.caps, Limits(cases.at(readings), limits.causes)).lowest()
        )

    def _dispelled(self, pool: Pool) -> bool:
        """Where most draws just above a limit are expected to fail, solve one. True if it solves.

        An audit lies under the limit, and so cannot show that such failures are imagined.
        """
        if not self.response.solves.known.failed(self.response.problem.target).any():
            return False
        stations = pool.limits.cases.stations
        above = pool.limit(stations) * (1 + self._allowance + self.aim.retreat + self.jitter)
        cases, exist = self._space.place(self.draws.revived(pool.limits.cases.at(above)))
        sample = self._predicted(cases[exist], self._budget.sketch_draws)
        if not len(doomed := np.flatnonzero((sample.weights * sample.failed).sum(axis=1) > 0.5)):
            return False
        draws = doomed * sample.failed.shape[1] + sample.failed[doomed].argmax(axis=1)
        solved = self.response.exact(take(sample.designs, draws)) > FAILED
        self._learn()
        return bool(solved.any())

    def _deciding(self, region: Region, point: Floats) -> tuple[Cube, Callable[[Columns], Columns]]:
        """The draw that decides the quantile at a point, as a design for any case.

        Exact solves of this one draw can rank cases, as long as they move only along those sides
        of the cube on which the draws do not depend.
        """
        problem, bearing = self.response.problem, self.draws.bearing
        case = region.placed(point[None])
        held = np.array([False, READING in bearing, *(a.name in bearing for a in self._space.axes)])
        sloping = np.ptp(region.limit(np.linspace(region.start, region.end, 5))) > 0
        held[POSITION] = (problem.over and problem.over.name in bearing) or held[HEIGHT] & sloping
        draw = self._deciding_draw(case)

        def designs(cases: Columns) -> Columns:
            moved = {n: cases.get(n, np.repeat(v, len(cases[READING]))) for n, v in draw.items()}
            if problem.variable and self._space.sets_measure:
                true = cases[READING] + draw[problem.limit] - case.readings
                moved[problem.limit] = np.clip(true, problem.variable.low, problem.variable.high)
            return moved

        return region.cube.holding(held), designs

    def _deciding_draw(self, case: Cases) -> Columns:
        """The design of one case whose score is the quantile that limits aim at."""
        sample = self._predicted(case, self._count)
        order = np.argsort(sample.scores[0], kind="stable")
        rank = int(np.searchsorted(np.cumsum(sample.weights[0, order]), self.aim.level))
        rank = max(rank, int(np.flatnonzero(sample.beyond[0, order]).max(initial=-1)) + 1)
        return take(sample.designs, order[[min(rank, len(order) - 1)]])

    def _exactly(self, region: Region, designs: Callable[[Columns], Columns]) -> Objective:
        return region.objective(self._space.scoring(lambda c: self.response.exact(designs(c))))

    def _worst_exactly(self, region: Region, find: Floats, others: Floats) -> Floats:
        """Two points: the worst that exact solves lead to, and the surrogate's own `find`."""
        cube, designs = self._deciding(region, find)
        exact, points = self._exactly(region, designs), np.where(cube.moves, others, find)
        starts = points[lowest_apart(points, exact(points), 1, 0)]
        tolerance = self._budget.roughly * self.response.tolerance
        worst = [descend(exact, cube, start, tolerance, self._budget)[0] for start in starts]
        self._learn()
        return np.array([(worst or [find])[0], find])

    def _with_plain_draws(self, case: Cases, region: Region) -> list[Check]:
        """One more audit of a case that passed, unless one has cleared a limit as high.

        If it fails, all audits take plain draws. The built-in solvers have no isolated regions.
        """
        cleared, own_solver = self._cleared, self.response.problem.study.settings.own_solver
        exceeded = cleared is None or region.admits(
            cleared.at(cleared.readings * (1 + self.jitter))
        )
        if self._plain_always or not own_solver or not exceeded:
            return []
        self.plain = plain_draws(self._settings.risk, self.response.solves.remaining // 2)
        self._plain_always, self._cleared = self.plain, case
        checks = [self.check_case(case)] if self.plain else []
        if all(check.holds for check in checks):
            self._plain_always = 0
        return checks

    def check_case(self, case: Cases) -> Check:
        """Audit one case on fresh draws, and learn from its solves."""
        response, risk, columns = self.response, self._settings.risk, self._space.columns(case)
        if self.draws.rare:
            focus(self._fresh, response, columns, self._random)
        sample = predicted(self._fresh, response, columns, self._audited, intervals=True)
        if not sample.exists[0]:
            return Check(case[:0], self._nothing)
        if (measurements := self._fresh.measurements(columns)) < fewest(risk):
            refusal = wording.too_few_measurements(self.draws, measurements)
            return Check(case[:0], self._nothing, refusal=refusal)
        weights, scores = sample.weights[0], sample.scores[0]
        count = min(self.aim.solves, max(response.solves.remaining // 2, self._settings.checks))

        def misses(chosen: Ints) -> Mask:
            return response.exact(take(sample.designs, chosen)) < 0

        audited = audit(
            weights, scores, sample.doubts[0], risk, count, misses, self._random, self._plain_always
        )
        solved = response.solves.solve(take(sample.designs, audited.solved))
        self._learn()
        ranked = weights[np.argsort(scores, kind="stable")]
        tail = ranked[: np.searchsorted(np.cumsum(ranked), risk) + 1]
        trials = 1 / (tail @ tail / max(tail.sum(), 1e-300) + 1 / measurements + 1e-12)
        result = Risk(
            audited.share,
            audited.error,
            upper_bound(audited.share, trials) + ERRORS * audited.error,
            float(weights @ sample.failed[0]),
            int(np.count_nonzero(response.scores(solved) < sample.lows[0, audited.solved])),
        )
        passed = result.bound <= risk
        self.aim = self.aim.after(audited, passed, float(self.shares(case)[0]), trials)
        return Check(case[:0] if passed else case, solved, result)

    def _learn(self) -> None:
        solves = self.response.solves
        self.response.surrogate.learn(solves.known, solves.recalled)
