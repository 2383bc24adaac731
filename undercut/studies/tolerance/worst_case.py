"""The basis `worst_case`: every design that a rule admits meets the requirement.

The surrogate only says where to look. Each limit is a root of exact solves, so a poor surrogate
costs solves, and cannot make a rule too strict.
"""

from dataclasses import replace

import numpy as np

from undercut._arrays import Floats
from undercut.designs.variable import tidy
from undercut.studies.tolerance.basis import Check
from undercut.studies.tolerance.cases import Cases, CaseSpace
from undercut.studies.tolerance.crossing import estimated_limits, lowest_crossings
from undercut.studies.tolerance.edges import Edges, failed_designs
from undercut.studies.tolerance.exploration import explore, surprises
from undercut.studies.tolerance.forms import Piece
from undercut.studies.tolerance.levels import lowest_of_grid, worst_solved
from undercut.studies.tolerance.pool import Cause, Limits, Pool
from undercut.studies.tolerance.region import HEIGHT, Region
from undercut.studies.tolerance.response import Response
from undercut.studies.tolerance.span import span
from undercut.studies.verification.cube import Objective, local_minima, lowest_apart
from undercut.studies.verification.descent import descend


class WorstCase:
    """The `Basis` without scatter."""

    jitter = 0.0

    def __init__(self, response: Response) -> None:
        self.response, self._budget = response, response.budget
        self._space = CaseSpace(response.problem)
        self._exact = self._space.scoring(response.exact)
        self._edges = Edges(self._exact, response)
        self._estimate = self._space.scoring(response.estimate)
        self._random = np.random.default_rng(response.problem.study.settings.seed)

    def first_limits(self) -> Pool:
        response, space = self.response, self._space
        covered = span(space, response.problem.stations(self._budget.stations), self._budget)
        pool = estimated_limits(space, covered, self._estimate, self._minima, response)
        stations = pool.limits.cases.stations
        guesses, tops = pool.limits.cases.at(pool.limit(stations)), covered.ceiling(stations)
        limits = self._edges.limits(guesses, pool, tops, self._budget.first_bracket)
        if (limits.causes >= Cause.JUMP).any():
            limits = self._edges.limits(guesses, pool, tops)
        pool = replace(pool, limits=limits)
        if not pool.hopeless:
            pool = self._explored(self._clear_of_failures(self._jumps_located(pool)))
        return pool

    def find_limits(self, pool: Pool, counterexamples: Cases) -> Pool:
        for index in range(len(counterexamples)):
            case = counterexamples[[index]]
            case = case.at(np.minimum(case.readings, pool.limit(case.stations)))
            if not pool.hopeless and self._exact(case)[0] < 0:
                pool = self._lowered(pool, case, pool.region(self._space))
        return pool.adding(counterexamples)

    def check(self, piece: Piece, pool: Pool, implied: bool) -> Check:
        region = Region(self._space, piece.start, piece.end, pool.least, piece.limits)
        if not (self.response.scores(region.among(self.response.solves.known)) < 0).any():
            self._seek(region, pool, implied)
        solved = region.among(self.response.solves.known)
        scores = self.response.scores(solved)
        cases, order = self._space.cases_of(solved.designs), np.argsort(scores, kind="stable")
        missing = order[scores[order] < 0]
        lowest = missing[np.argsort(region.points(cases[missing])[:, HEIGHT], kind="stable")]
        return Check(cases[np.append(missing[:1], lowest[:1])], solved, implied=implied)

    def check_case(self, case: Cases) -> Check:
        placed, exist = self._space.place(case)
        solved = self.response.solves.solve(self._space.columns(placed[exist]))
        return Check(placed[exist][self.response.scores(solved) < 0], solved)

    def _seek(self, region: Region, pool: Pool, implied: bool) -> None:
        """Solve where the worst case may lie, and descend from there."""
        budget, exact = self._budget, region.objective(self._exact)
        finds = self._minima(region, region.objective(self._estimate))
        if len(finds):
            mean, half = self.response.interval(self._space.columns(region.placed(finds)))
            finds = finds[(mean <= mean[0]) | (mean < budget.surprise_intervals * half)]
        own = pool.limits.cases[np.flatnonzero(region.admits(pool.limits.cases.at(-np.inf)))]
        tightest = own[np.argsort(own.readings / region.limit(own.stations), kind="stable")[:1]]
        earlier = region.at_limit(tightest + pool.counterexamples)
        earlier = earlier[
            lowest_apart(earlier, np.arange(len(earlier), dtype=float), budget.starts, 1e-3)
        ]
        points = np.vstack([finds, earlier])
        values = exact(points)
        if implied:
            return
        if self._space.ties_levels:
            points = np.vstack([points, self._worst_of_tied(region, points)])
            values = exact(points)
        close = values <= values.min(initial=np.inf) + budget.rivals * self.response.spread
        for start in lowest_apart(points, np.where(close, values, np.inf), 2, 2 * budget.apart):
            point = points[start].copy()
            point[HEIGHT + 1 :] = region.placed(point[None]).settings[0]
            if self._lowest_from(point, region) < 0:
                return
        edges = pool.limits.cases[pool.limits.causes >= Cause.JUMP]
        if len(edges):
            # No slope leads to the edge of a failing region, so it is sought around the nearest.
            points = region.at_limit(edges)
            gaps = edges.readings / region.cases(points).readings + ~region.admits(edges.at(0))
            self._edges.miss_near(region, points[gaps.argmin()], budget.edge_strides, 0.0)

    def _worst_of_tied(self, region: Region, starts: Floats) -> Floats:
        """The worst point of tied levels, as one row or none."""
        estimate = region.objective(self._estimate)
        points = lowest_of_grid(estimate, region, starts, self._random, self._budget)
        designs = self._space.columns(region.placed(points))
        return points[[worst_solved(designs, self.response)] if len(points) else []]

    def _lowest_from(self, point: Floats, region: Region) -> float:
        """The lowest exact score that a descent leads to, also by way of each variable's two ends.

        A weak variable is often worst at an end of its range, and no slope leads to the other end.
        """
        exact, tolerance = region.objective(self._exact), self.response.tolerance
        while True:
            point, score = descend(exact, region.cube, point, tolerance, self._budget)
            ends = region.cube.neighbours(point, 1.0)[0]
            if score < 0 or not (scores := exact(ends)).min(initial=np.inf) < score - tolerance:
                return score
            point = ends[scores.argmin()]

    def _minima(self, region: Region, objective: Objective) -> Floats:
        budget = self._budget
        designs = self._space.cases_of(self.response.design)[: budget.sample]
        sample = region.sample(self._random, budget.sample, budget.overhang)
        sample = np.vstack([sample, region.at_limit(designs)])
        return local_minima(objective, region.cube, sample, budget.starts, budget)

    def _jumps_located(self, pool: Pool) -> Pool:
        """Bisect between stations whose limits differ abruptly.

        A straight line between them would be too strict on the high side of a jump, and a
        counterexample can only lower it.
        """
        for _ in range(self._budget.bisections):
            cases = pool.limits.cases
            if len(cases) < 3 or not cases.readings.min() > 0:
                break
            gaps = np.diff(np.log(cases.stations))
            slopes = np.diff(np.log(cases.readings)) / gaps
            around = np.pad(slopes, 1, mode="reflect")
            smooth = np.median([around[:-2], slopes, around[2:]], axis=0)
            for left in np.flatnonzero(abs(slopes - smooth) * gaps > self._budget.abrupt).tolist():
                ends = cases[[left, left + 1]]
                middle = tidy(np.sqrt(ends.stations.prod(keepdims=True)))
                pool = pool.lowered(
                    lowest_crossings(self._exact, ends, middle, pool.span, self.response)
                )
        return pool

    def _lowered(self, pool: Pool, miss: Cases, region: Region) -> Pool:
        """With the limit under a miss."""
        lower = self._edges.limits(miss, pool, miss.readings, self._budget.fine)
        if lower.causes[0] >= Cause.JUMP and self._budget.edge_strides:
            lower = self._edges.followed(region, pool, lower) + lower
        return self._spread(pool, lower)

    def _spread(self, pool: Pool, lower: Limits) -> Pool:
        """With those of the limits that are no higher. The first's setting may bind elsewhere.

        It is tried at each if it is much lower, or lies at an edge, which has a slope of its own.
        """
        case, before = lower.cases[:1], pool.limit(lower.cases.stations[:1])
        kept = ~(lower.cases.readings > pool.limit(lower.cases.stations))
        pool = pool.lowered(Limits(lower.cases[kept], lower.causes[kept]))
        much_lower = case.readings[0] < before[0] * (1 - self._budget.coarse)
        if pool.hopeless or not (much_lower or lower.causes[0] >= Cause.JUMP):
            return pool
        stations = pool.limits.cases.stations
        others = case.at_each(stations).at(pool.limit(stations))
        others = others[self._exact(others) < 0]
        guesses = others.at(others.readings * min(case.readings[0] / before[0], 1))
        if not len(others):
            return pool
        return pool.lowered(self._edges.limits(guesses, pool, others.readings))

    def _clear_of_failures(self, pool: Pool) -> Pool:
        """A design that failed above the limit may belong to a region that reaches under it."""
        whole = replace(pool.region(self._space), limit=pool.span.ceiling)
        for design in failed_designs(whole, self.response):
            if not pool.hopeless:
                failed = self._space.cases_of(design)
                tip = self._edges.of_failures().tip(whole, pool, failed)
                pool = self._spread(pool, tip).adding(tip.cases.at(failed.readings))
        return pool

    def _explored(self, pool: Pool) -> Pool:
        response, budget, region = self.response, self._budget, pool.region(self._space)
        known = response.solves.known[-budget.sample :]
        surprise = surprises(response.scores(known), response.interval(known.designs), response)
        earlier = region.at_limit(self._space.cases_of(known.designs))
        oddest = np.where(surprise > 1, -surprise, np.inf)
        suspects = [
            earlier[lowest_apart(earlier, oddest, budget.starts, budget.apart)],
            self._minima(region, region.objective(self._estimate)),
        ]
        points, clearance = explore(
            region.objective(self._exact),
            lambda points: response.interval(self._space.columns(region.placed(points))),
            region.cube,
            lambda count: region.probes(self._random, count, budget),
            np.vstack(suspects),
            response,
            with_scatter=False,
        )
        return self.find_limits(replace(pool, clearance=clearance), region.placed(points))
