"""The search for limits: the cheapest that suit the known cases, then a counterexample, and again.

This is the exchange method of semi-infinite programming. `optimize` finds the cheapest limits, and
the basis says what a case must meet.
"""

import math
from dataclasses import dataclass
from operator import itemgetter

import numpy as np

from undercut._arrays import Columns
from undercut.designs.methods import rows
from undercut.designs.wording import number
from undercut.studies.allocation.basis import Basis, Verdict
from undercut.studies.allocation.cases import Case
from undercut.studies.allocation.problem import AllocationProblem, Limits
from undercut.studies.optimization.history import History
from undercut.studies.optimization.problem import Condition, Problem, Term
from undercut.studies.optimization.search import Search
from undercut.studies.verification.budget import BUDGET
from undercut.studies.verification.solves import OutOfSolvesError

# One search of the limits tries at most so many, and so many more for each limited variable.
_TRIES, _TRIES_PER_LIMIT = 30, 15
# Its first tries lie in this upper share of each limit's range.
_UPPER = 0.5
# Limits retreat by the first share of themselves, and by this factor more after each counterexample
# that follows the first few. Once a solve has failed they stay clear by the last share.
_RETREAT, _GROWTH, _FREE_ROUNDS, _CLEARANCE = 5e-4, 1.5, 3, 0.01
_DIGITS = 4
# A limit within this share of its range's top is at the top.
_AT_TOP = 1e-5


@dataclass(frozen=True)
class Outcome:
    """The limits that hold, or None. Then the verdict's `refusal` says why."""

    limits: Limits | None
    verdict: Verdict


def allocated(basis: Basis) -> Outcome:
    """Raises OutOfSolvesError if the exact solves run out first."""
    problem, cases = basis.problem, list[Case]()
    limits: Limits = {name: variable.high for name, variable in problem.choices.items()}
    smallest, misses = {name: variable.low for name, variable in problem.choices.items()}, 0
    for _ in range(BUDGET.rounds):
        if (cheapest := _cheapest(basis, cases, limits)) is None:
            if basis.doubts_a_miss(cases, smallest):
                continue
            return Outcome(None, Verdict(refusal=_hopeless(basis, cases, smallest)))
        retreat = _RETREAT * _GROWTH ** max(misses - _FREE_ROUNDS, 0)
        if any(answer.status != "ok" for answer in basis.solves.known.answers):
            retreat = max(retreat, _CLEARANCE)
        limits = _rounded(problem, cheapest, min(retreat, 0.5) if cases else 0.0)
        verdict = basis.check(limits, cases)
        if verdict.holds or verdict.refusal:
            return Outcome(limits if verdict.holds else None, verdict)
        cases = list(dict.fromkeys([*cases, *verdict.counterexamples]))
        misses += bool(verdict.counterexamples)
    refusal = f"None of {BUDGET.rounds} sets of limits could be verified."
    return Outcome(None, Verdict(refusal=refusal))


def _cheapest(basis: Basis, cases: list[Case], last: Limits) -> Limits | None:
    """The cheapest limits that all the cases meet. The search starts from the `last`."""
    choices, names = basis.problem.choices, [f"(case {index})" for index in range(len(cases))]
    excesses = [Term(name, frozenset([name]), itemgetter(name)) for name in names]
    problem = Problem(choices, basis.problem.cost, [Condition.at_most(e, 0.0) for e in excesses])

    def solve(tries: Columns) -> Columns:
        each = [{name: float(tries[name][i]) for name in choices} for i in range(len(tries[first]))]
        table = [basis.excesses(cases, limits) for limits in each] if cases else []
        return dict(zip(names, np.transpose(table), strict=True))

    first, sides, cube = next(iter(choices)), len(choices), problem.cube
    spread = 1 - _UPPER * cube.sample(np.random.default_rng(0), sides + 1, 0.0)
    points = [np.zeros((1, sides)), spread, problem.points({n: np.array([last[n]]) for n in last})]
    starts = problem.designs(np.unique(cube.centred(np.vstack(points)), axis=0))
    most = _TRIES + _TRIES_PER_LIMIT * sides
    affordable = basis.affordable(cases) - len(starts[first]) if cases else most
    history = History(problem, solve, starts, min(most, affordable))
    if (history.standing(problem).table[0, 1:] > 0).any() and history.solved(problem)[0]:
        # The first start is the smallest limits, and any others admit all that these do.
        return None
    seed = basis.problem.study.settings.seed
    converged = Search(problem, history, seed).minimise(problem, patience=2 * sides)
    standing = history.standing(problem)
    if affordable < most and not converged:
        raise OutOfSolvesError
    if not standing.feasible.any():
        return None
    return {name: float(history.values[name][standing.best]) for name in choices}


def _rounded(problem: AllocationProblem, limits: Limits, retreat: float) -> Limits:
    """Toward safety, to a few digits. A limit on a level or at the top of its range stays there."""
    rounded = {}
    for name, limit in limits.items():
        choices, low = problem.choices[name], problem.variables[name].low
        if choices.levels or limit <= low:
            rounded[name] = limit
        elif limit >= choices.high - _AT_TOP * (choices.high - low):
            rounded[name] = choices.high
        else:
            size = min(limit - low, abs(limit) or math.inf)
            step = 10.0 ** (math.floor(math.log10(size)) + 1 - _DIGITS)
            lower = math.floor((limit - retreat * size) / step) * step
            rounded[name] = max(float(f"{lower:.10g}"), low)
    return rounded


def _hopeless(basis: Basis, cases: list[Case], smallest: Limits) -> str:
    missing = [c for c, e in zip(cases, basis.excesses(cases, smallest), strict=True) if not e <= 0]
    if not missing:
        return "The cost has no finite value for any limits that were tried."
    where = ""
    if design := basis.cases.placed(missing[0], smallest):
        where = ", at " + ", ".join(f"{n} = {number(v)}" for n, v in next(rows(design)).items())
    return f"Even the smallest limits miss a requirement{where}."
