"""Exact limits, and their way down the edge of a jump or of a failing region.

No slope leads to the lowest point of such an edge, so an optimiser cannot find it.
"""

from dataclasses import dataclass

import numpy as np

from undercut._arrays import Columns, Floats
from undercut.studies.tolerance.cases import Cases, Scores
from undercut.studies.tolerance.crossing import crossing
from undercut.studies.tolerance.pool import Cause, Limits, Pool
from undercut.studies.tolerance.region import HEIGHT, Region
from undercut.studies.tolerance.response import Response
from undercut.studies.verification.cube import combined, lowest_apart
from undercut.studies.verification.descent import FAILED

# Failed designs that lie this far apart in the cube may belong to different regions.
_OTHER_REGION = 0.5


def failed_designs(region: Region, response: Response) -> list[Columns]:
    """The lowest few of the region's designs that failed, far apart, as columns of length one."""
    known = response.solves.known
    known = region.among(known[known.failed(response.problem.target)])
    points = region.points(region.space.cases_of(known.designs))
    lowest = lowest_apart(points, points[:, HEIGHT], response.budget.failed_starts, _OTHER_REGION)
    return [known[[index]].designs for index in lowest]


@dataclass(frozen=True)
class Edges:
    """`exact` gives the scores of cases by exact solves."""

    exact: Scores
    response: Response

    def limits(self, cases: Cases, pool: Pool, tops: Floats, width: float = 0.0) -> Limits:
        """The limit of each case, below its top."""
        floors = np.minimum(pool.span.floor(cases.stations), tops)
        width = width or self.response.budget.coarse
        return crossing(self.exact, cases, floors, tops, width, self.response)

    def of_failures(self) -> "Edges":
        """The same where only a failed solve misses. Ordinary misses would hide a failing edge."""

        def scores(cases: Cases) -> Floats:
            exact = self.exact(cases)
            return np.where((exact > FAILED) & (exact < np.inf), 1.0, exact)

        return Edges(scores, self.response)

    def tip(self, region: Region, pool: Pool, miss: Cases) -> Limits:
        """The limit at the lowest point of the edge that lies under a miss."""
        limit = self.limits(miss, pool, miss.readings, self.response.budget.fine)
        return self.followed(region, pool, limit)

    def followed(self, region: Region, pool: Pool, limit: Limits) -> Limits:
        """Follow the edge of a jump or a failing region down to its lowest reading."""
        budget, strides = self.response.budget, self.response.budget.edge_strides
        worse_than = FAILED / 2 if limit.causes[0] == Cause.FAILURE else 0.0
        while limit.causes[0] >= Cause.JUMP and limit.cases.readings[0] > pool.least:
            edge = limit.cases.readings / (1 - budget.clearance)
            point = region.points(limit.cases.at(edge * (1 - budget.edge_gain)))[0]
            miss, strides = self.miss_near(region, point, strides, worse_than)
            if not len(miss):
                break
            limit = self.limits(miss, pool, miss.readings, budget.edge_gain / 2)
        return limit

    def miss_near(
        self, region: Region, point: Floats, strides: tuple[float, ...], worse_than: float
    ) -> tuple[Cases, tuple[float, ...]]:
        """A miss as high as the point, at the first stride that has one; and the strides left."""
        exact, cube = region.objective(self.exact), region.cube
        cube = cube.holding(np.arange(len(point)) == HEIGHT)
        for index, stride in enumerate(strides):
            near, sides = cube.neighbours(point, stride)
            if (missing := exact(near) < worse_than).any():
                # A miss on each of several sides suggests a lower one on all of them together.
                near = np.vstack([combined(point, near, sides, 1.0 * missing), near[missing]])
                return region.placed(near[exact(near) < worse_than][:1]), strides[index:]
        return region.cases(point[None])[:0], ()
