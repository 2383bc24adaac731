"""The search for the worst case where a constraint or the limited formula ties levels together.

Such variables must change together, so the worst designs of a grid are no neighbours of each other,
and no descent leads from one to the next. Each that the surrogate cannot clear is solved instead.
"""

import numpy as np

from undercut._arrays import Columns, Floats
from undercut.designs.methods import generate
from undercut.studies.tolerance.draws import take
from undercut.studies.tolerance.region import Region
from undercut.studies.tolerance.response import Response
from undercut.studies.verification.budget import Budget
from undercut.studies.verification.cube import Cube, Objective
from undercut.studies.verification.descent import FAILED

# The share of the levels that a leap changes. The others keep what is good of its start.
_CHANGED = 0.75


def lowest_of_grid(
    objective: Objective,
    region: Region,
    starts: Floats,
    random: np.random.Generator,
    budget: Budget,
) -> Floats:
    """Low points of a cheap objective, the lowest first: of all designs, if they are few enough."""
    space = region.space.problem.space
    if (space.feasible_count or np.inf) > budget.enumerated:
        return lowest_by_leaps(objective, region.cube, starts, random, budget)
    grid = region.space.cases_of(generate(space, "factorial", None, 0))
    return _lowest(objective, np.vstack([starts, region.at_limit(grid)]), budget.suspects)


def worst_solved(designs: Columns, response: Response) -> int:
    """The row of the worst design by exact solves. The designs come in the surrogate's order."""
    budget, (mean, half) = response.budget, response.interval(designs)
    # So few are cheaper to solve than to doubt, since a user's solver may hide a lone bad one.
    few = len(mean) <= min(budget.probes[1], (1 - budget.reserve) * response.solves.remaining)
    rows = np.arange(len(mean) if few and response.problem.study.settings.own_solver else 1)
    while (scores := response.exact(take(designs, rows))).min() > FAILED:
        # The surrogate may err by several intervals, or by twice as much as it has here.
        error = np.maximum(budget.surprise_intervals * half, 2 * (mean[rows] - scores).max())
        unsure = np.setdiff1d(np.flatnonzero(mean - error < min(scores.min(), 0)), rows)
        if not len(unsure):
            break
        rows = np.append(rows, unsure[: budget.suspects_at_once])
    return int(rows[scores.argmin()])


def lowest_by_leaps(
    objective: Objective,
    cube: Cube,
    starts: Floats,
    random: np.random.Generator,
    budget: Budget,
) -> Floats:
    """Low points of a cheap objective, the lowest first, from random changes of several levels."""
    for reach in budget.leap_reaches:
        if len(starts):
            points = starts[random.integers(len(starts), size=budget.leaps)]
            changed = cube.moves & (cube.levels > 0) & (random.random(points.shape) < _CHANGED)
            points += changed * random.uniform(-reach, reach, points.shape)
            starts = _lowest(objective, np.vstack([starts, cube.centred(points)]), budget.suspects)
    return starts


def _lowest(objective: Objective, points: Floats, count: int) -> Floats:
    points = np.unique(points, axis=0)
    scores = objective(points)
    order = np.argsort(scores, kind="stable")[:count]
    return np.asarray(points[order[scores[order] < np.inf]])
