"""The basis `worst_case` on a shipped surrogate, for solvers that are too slow to search with.

The whole search runs on the unfavourable end of the surrogate's interval. The exact solver then
solves the worst designs that each rule admits, and some probes.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from undercut._arrays import Columns, Floats
from undercut.designs.methods import rows
from undercut.designs.solver import Answer
from undercut.studies.tolerance.basis import Check
from undercut.studies.tolerance.cases import Cases, CaseSpace
from undercut.studies.tolerance.forms import Piece
from undercut.studies.tolerance.pool import Pool
from undercut.studies.tolerance.region import Region
from undercut.studies.tolerance.response import Response
from undercut.studies.tolerance.worst_case import WorstCase
from undercut.studies.verification.cube import lowest_apart
from undercut.studies.verification.solves import ExactSolves, Row

# The score of a margin of 100 %, as a run-out has. An error above it bears on no rule.
_AMPLE = float(np.arcsinh(1.0))


class SurrogateRefutedError(Exception):
    """Exact solves contradict the surrogate, so the search must be made on exact solves."""


class OnSurrogate:
    """A `Basis` for a `response` that has `bounds`. Its checks raise SurrogateRefutedError."""

    jitter = 0.0

    def __init__(self, response: Response) -> None:
        self.response, self._budget = response, response.budget
        self._space = CaseSpace(response.problem)
        most = max(response.budget.solves, response.solves.budget)
        solves = ExactSolves(self._answers, list(response.problem.space.variables), most)
        self._search = WorstCase(replace(response, solves=solves))
        self._least = np.inf

    def first_limits(self) -> Pool:
        pool, settings = self._search.first_limits(), self.response.problem.settings
        if not pool.hopeless:
            count = self._budget.probes[0]
            count = settings.checks if "checks" in settings.model_fields_set else count
            # They test the surrogate, so those of another required value count too.
            count = max(count - len(self.response.solves.known), 0)
            count = min(count, int((1 - self._budget.reserve) * self.response.solves.remaining))
            region = pool.region(self._space)
            random = np.random.default_rng(self.response.problem.seed)
            probes = region.probes(random, count, self._budget)
            region.objective(self._space.scoring(self.response.exact))(probes)
        return pool

    def find_limits(self, pool: Pool, counterexamples: Cases) -> Pool:
        return self._search.find_limits(pool, counterexamples)

    def check(self, piece: Piece, pool: Pool, implied: bool) -> Check:
        """The least margin of all pieces must cover the most by which any solve fell short."""
        check = self._search.check(piece, pool, implied)
        if not check.holds:
            return check
        region = Region(self._space, piece.start, piece.end, pool.least, piece.limits)
        scores = self.response.scores(check.solved)
        points = region.points(self._space.cases_of(check.solved.designs))
        count = 1 if implied else self._budget.starts
        worst = check.solved[lowest_apart(points, scores, count, self._budget.apart)]
        self.response.solves.solve(worst.designs)
        solved = region.among(self.response.solves.known)
        self._least = scores.min(initial=self._least)
        if self._shortfall() > self._least or (self.response.scores(solved) < 0).any():
            raise SurrogateRefutedError
        return replace(check, solved=solved)

    def check_case(self, case: Cases) -> Check:
        """Only an exact solve may show that there is no rule."""
        check = WorstCase(self.response).check_case(case)
        if check.holds:
            raise SurrogateRefutedError
        return check

    def _shortfall(self) -> float:
        """The most by which an exact score so far lies under the end of the interval."""
        known = self.response.solves.known
        bounds = self.response.score(self._bounds(known.designs), known.designs)
        gaps = np.minimum(bounds, _AMPLE) - np.minimum(self.response.scores(known), _AMPLE)
        return float(np.nan_to_num(gaps).max(initial=0))

    def _bounds(self, designs: Columns) -> Floats:
        """NaN where the surrogate has none, or where the solver gets more than the variables."""
        assert self.response.bounds
        problem = self.response.problem
        altered = [problem.completed(row) != row for row in rows(designs)]
        return np.where(altered, np.nan, self.response.bounds(designs))

    def _answers(self, asked: Sequence[Row], _label: str) -> list[Answer]:
        """The bound of each design, or its exact answer where there is none."""
        designs = {name: np.array([row[name] for row in asked]) for name in asked[0]}
        bounds, target = self._bounds(designs), self.response.problem.target
        beyond = {name: column[np.isnan(bounds)] for name, column in designs.items()}
        exact = iter(self.response.solves.solve(beyond).answers)
        return [
            next(exact) if np.isnan(bound) else Answer({target: bound}, source="surrogate")
            for bound in bounds.tolist()
        ]
