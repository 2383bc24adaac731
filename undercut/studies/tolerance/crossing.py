"""Finding the limit: the reading at which a case begins to miss."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize.elementwise import find_root

from undercut._arrays import Floats, Ints
from undercut.studies.tolerance.cases import Cases, CaseSpace, Scores
from undercut.studies.tolerance.pool import Cause, Limits, Pool
from undercut.studies.tolerance.region import HEIGHT, Region
from undercut.studies.tolerance.response import Response
from undercut.studies.tolerance.span import Span, between
from undercut.studies.verification.cube import Objective
from undercut.studies.verification.descent import FAILED

# The score that the root finder sees for a case that does not exist.
_ABSENT = -FAILED
# A limit that falls short of a gauge's step by less than this share is tried at that step.
_NEARLY = 5e-4
# The places that become stations, counted from the first one past a corner. The outer two still
# enclose the corner if exact solves move it a little.
_AROUND = np.array([-3, -1, 0, 2])


def crossing(
    scores: Scores, cases: Cases, floors: Floats, tops: Floats, width: float, response: Response
) -> Limits:
    """The limit of each case between its floor and its top. Its own reading is the first guess.

    The limit is bracketed within `width` of itself. Across a jump it keeps a clearance.
    """
    budget, everyone = response.budget, np.arange(len(cases))
    known: dict[tuple[int, float], float] = {}

    def at(readings: Floats, which: Ints) -> Floats:
        keys = list(zip(which.tolist(), readings.tolist(), strict=True))
        if new := [row for row, key in enumerate(keys) if key not in known]:
            values = np.minimum(scores(cases[which[new]].at(readings[new])), _ABSENT)
            # A score of 0 passes, and may be that of a whole plateau.
            values[values == 0] = 1e-300
            known.update(zip([keys[row] for row in new], values.tolist(), strict=True))
        return np.array([known[key] for key in keys])

    guess = np.fmin(cases.readings, tops)
    near = np.clip(guess * (1 + 0.49 * width * np.array([[-1], [1]])), floors, tops)
    below, above = at(near.ravel(), np.tile(everyone, 2)).reshape(2, -1) < 0
    ends = np.where(below, [floors, near[0]], np.where(above, near, [near[1], tops]))
    values = at(ends.ravel(), np.tile(everyone, 2)).reshape(2, -1)
    hopeless, unlimited = values[0] < 0, values[1] > 0
    if len(open_ := everyone[~hopeless & ~unlimited]):
        root = find_root(
            at,
            (ends[0, open_], ends[1, open_]),
            args=(open_,),
            tolerances={"xrtol": width, "xatol": 1e-9 * float(abs(tops).max()), "fatol": 0.0},
        )
        ends[:, open_], values[:, open_] = root.bracket, root.f_bracket
    (passing, missing), drop = ends, values[0] - values[1]
    sheer = drop > budget.jump * response.spread * width / budget.fine
    jumps = np.where(sheer | (values[0] == _ABSENT), Cause.JUMP, Cause.REQUIREMENT)
    causes = np.where(values.min(axis=0) == FAILED, Cause.FAILURE, jumps)
    causes = np.where(unlimited & ~hopeless, Cause.RANGE, causes)
    straight = passing + (missing - passing) * values[0] / np.maximum(drop, 1e-300) * ~unlimited
    straight = np.minimum(straight, missing * (1 - budget.fine))
    resolution = response.problem.settings.resolution
    step = np.floor(straight * (1 + _NEARLY) / resolution) * resolution
    straight = np.where(step < missing * (1 - 1e-9), np.maximum(straight, step), straight)
    limits = np.where(causes >= Cause.JUMP, passing * (1 - budget.clearance), straight)
    limits = np.where(hopeless, np.nan, np.where(unlimited, tops, np.maximum(limits, floors)))
    return Limits(cases.at(limits), causes)


def lowest_crossings(
    scores: Scores, cases: Cases, stations: Floats, span: Span, response: Response
) -> Limits:
    """At each station, the lowest limit that the setting of any of the cases has."""
    tried = cases.at_each(stations)
    floors, tops = span.floor(tried.stations), span.ceiling(tried.stations)
    return crossing(scores, tried, floors, tops, response.budget.coarse, response).lowest()


def estimated_limits(
    space: CaseSpace,
    span: Span,
    scores: Scores,
    minima: Callable[[Region, Objective], Floats],
    response: Response,
) -> Pool:
    """The limits by a surrogate's `scores`. `minima` seeks the worst cases under the last ones."""
    count = len(span.stations)
    highest = Cases(span.stations, span.ceilings, np.full((count, len(space.axes)), 0.5))
    pool = Pool(span, Limits(highest, np.full(count, Cause.RANGE)), highest[:0])
    for left in reversed(range(response.budget.passes if space.axes else 1)):
        region = pool.region(space)

        def objective(points: Floats, region: Region = region, last: bool = not left) -> Floats:
            """While the limits are far off, the lowest miss tells more than the worst one."""
            values = scores(region.cases(points))
            return values if last else np.where(values < 0, points[:, HEIGHT] - 1, 0) + values / 100

        if len(worst := minima(region, objective)):
            lower = lowest_crossings(scores, region.cases(worst), span.stations, span, response)
            pool = replace(pool, limits=(lower + pool.limits).lowest())
    # Tied levels that are the worst at one station may not even exist at the next.
    for station in span.stations.tolist() if space.ties_levels and count > 1 else ():
        region = replace(pool.region(space), start=station, end=station)
        if len(worst := minima(region, region.objective(scores))):
            here = np.array([station])
            pool = pool.lowered(lowest_crossings(scores, region.cases(worst), here, span, response))
    # A straight line would cut the corner where a limit runs into the end of the range.
    cases, capped = pool.limits.cases, pool.limits.causes == Cause.RANGE
    for left in np.flatnonzero((capped[:-1] != capped[1:]) & (not pool.hopeless)).tolist():
        inside = between(cases.stations, left)
        inner = lowest_crossings(scores, cases[[left + int(capped[left])]], inside, span, response)
        alike = int(np.sum((inner.causes == Cause.RANGE) == capped[left]))
        near = np.clip(alike + _AROUND, 0, len(inside) - 1)
        pool = pool.lowered(Limits(inner.cases[near], inner.causes[near]))
    return pool
