"""Regions in which the solver fails, for a rule at a stated risk.

If a free variable decides where the solver fails, the risk rises abruptly there, and no surrogate
places that closely enough. So exact solves follow the edge, with one draw held.
"""

from dataclasses import replace

import numpy as np

from undercut._arrays import Columns, Floats
from undercut.studies.tolerance.cases import READING, Cases, CaseSpace
from undercut.studies.tolerance.draws import Draws, take
from undercut.studies.tolerance.edges import Edges, failed_designs
from undercut.studies.tolerance.pool import Cause, Limits, Pool
from undercut.studies.tolerance.quantiles import predicted
from undercut.studies.tolerance.response import Response
from undercut.studies.verification.descent import FAILED

# So many of the likeliest draws show whether a case fails whatever the draw.
_TYPICAL_DRAWS = 5


class FailingRegions:
    """`tips` are their lowest points, and `caps` those of them that limits must stay under."""

    def __init__(self, draws: Draws, response: Response) -> None:
        self._draws, self._response = draws, response
        self.tips: list[Limits] = []
        self.caps: list[Limits] = []

    def follow(self, pool: Pool) -> bool:
        """Find the tips of the regions that solves have met. True if there is a cap."""
        response, problem, bearing = self._response, self._response.problem, self._draws.bearing
        budget, sets_measure = response.budget, self._draws.space.sets_measure
        moved = {axis.name for axis in self._draws.space.axes}
        if (
            not moved
            or not problem.variable
            or moved & bearing
            or (sets_measure and READING in bearing)
        ):
            return False
        space = CaseSpace(problem, self._draws.drawn - {problem.limit})
        whole = replace(pool.region(space), limit=pool.span.ceiling)
        for design in failed_designs(whole, response):

            def exact(cases: Columns, held: Columns = design) -> Floats:
                count = len(cases[READING])
                return response.exact({n: cases.get(n, v.repeat(count)) for n, v in held.items()})

            edges = Edges(space.scoring(exact), response).of_failures()
            tip = edges.tip(whole, pool, space.cases_of(design))
            self.tips.append(tip)
            inside = tip.cases.readings / (1 - budget.clearance - budget.edge_gain)
            if sets_measure and self._mostly_fails(tip.cases.at(inside)):
                others = tip.cases.at_each(pool.span.stations)
                along = edges.limits(others, pool, pool.span.ceiling(others.stations))
                failing = along.causes == Cause.FAILURE
                self.caps.append(tip + Limits(along.cases[failing], along.causes[failing]))
        return bool(self.caps)

    def _mostly_fails(self, case: Cases) -> bool:
        """Whether the solver fails on the case itself, and not only on a rare draw of it."""
        if not np.isfinite(case.readings[0]):
            return False
        draws, response = self._draws, self._response
        sample = predicted(draws, response, draws.space.columns(case), response.budget.sketch_draws)
        typical = np.argsort(-sample.weights[0], kind="stable")[:_TYPICAL_DRAWS]
        return bool(np.mean(response.exact(take(sample.designs, typical)) <= FAILED) > 0.5)
