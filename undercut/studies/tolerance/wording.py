"""Rules in words, what sets their limits, and what to say where there is none."""

from collections.abc import Mapping, Sequence

import numpy as np

from undercut._arrays import Mask
from undercut.designs.methods import rows
from undercut.designs.wording import spans
from undercut.studies.limit import Band, describe
from undercut.studies.scatter import Distribution
from undercut.studies.tolerance.draws import Draws
from undercut.studies.tolerance.forms import simplest
from undercut.studies.tolerance.pool import Cause, Pool
from undercut.studies.tolerance.problem import Problem
from undercut.studies.tolerance.response import Response
from undercut.studies.verification.audit import fewest
from undercut.studies.verification.solves import Solved

# A rule within this share of the limit, or within a gauge's step, is held down by it.
_TIGHT = 0.01
# The range that is named for a tail leaves out this share of the risk on each side.
_NEGLIGIBLE = 0.01
# An output is clipped at the required value if this share of the solves give exactly that.
_PLATEAU = 0.1


def symbol(problem: Problem) -> str:
    over, conventions = problem.over.name if problem.over else "", problem.study.conventions
    return conventions.symbol if over == conventions.size else over


def rule_text(problem: Problem, bands: Sequence[Band], first: float, last: float) -> str:
    return f"{problem.limit} ≤ {describe(simplest(bands, first, last), symbol(problem))}"


def scaling(problem: Problem) -> str:
    conventions, exponent = problem.study.conventions, problem.settings.size_exponent
    size, knee = conventions.symbol, conventions.reference_size
    return f"× ({knee:g}/{size})^{exponent:g} for {size} > {knee:g}" if exponent else ""


def set_by(cause: Cause, problem: Problem, pool: Pool, bands: Sequence[Band]) -> str | None:
    """Where the cause holds the rule down, as words to end a sentence. None if it does nowhere."""
    curve, cases = pool.curve(problem.settings), pool.limits.cases
    stations, allowed = curve.corners(bands)
    tight = curve.at(stations) - allowed < np.maximum(curve.resolution, _TIGHT * allowed)
    caused = np.interp(stations, cases.stations, pool.limits.causes == cause)
    bound: Mask = tight & (caused > (0.999 if cause == Cause.RANGE else 0.5))
    if not bound.any():
        return "" if (caused == 1).all() else None
    everywhere = (bound == tight).all() and (cause != Cause.RANGE or (caused > 0.999).all())
    return "" if everywhere else f" at {symbol(problem)} = {spans(stations, bound)}"


def set_by_range(where: str, problem: Problem) -> str:
    entry = problem.study.settings.scatter.get(problem.limit)
    measured = entry and entry.table and problem.basis == "at_limit"
    cause = "The range of the study or its measurements" if measured else "The study's range"
    return f"{cause}, not the physics, sets this limit{where}."


def set_by_failures(where: str, response: Response) -> str:
    known = response.solves.known
    failed = known[known.failed(response.problem.target)]
    if not len(failed):
        return ""
    lowest = failed[[int(response.problem.readings(failed.designs).argmin())]]
    return f"Failed solves set this limit{where}: {_what_happened(lowest, response)}."


def invalid_designs(solved: Solved) -> str:
    if not solved.invalid.any():
        return ""
    return (
        "The solver calls some designs under this limit invalid "
        f"({solved[solved.invalid].answers[0].message}), so they were left out. Exclude them with "
        "a constraint, which makes the search more reliable near them."
    )


def tails(draws: Draws, shares: Mapping[str, float]) -> str:
    """How much of each distribution lies beyond its variable's range, and the range it needs."""
    sentences = []
    for source in draws.scatter.sources:
        if isinstance(source, Distribution) and source.name in shares:
            variable = draws.problem.space.variables[source.name]
            low, high = source.range_leaving(_NEGLIGIBLE * draws.problem.settings.risk)
            low, high = min(low, variable.low), max(high, variable.high)
            sentences.append(
                f"{100 * shares[source.name]:.2g} % of {source.name} lies outside its range of "
                f"{variable.low:g} to {variable.high:g}, and counts as missing the requirement. "
                f"Widen the variable to min = {low:g} and max = {high:g}, or cut the distribution "
                "on purpose with min and max in [scatter]."
            )
    return " ".join(sentences)


def rough_surrogate() -> str:
    return (
        "The surrogate's error may lower this limit; a larger design.size or tolerance.checks can "
        "raise it."
    )


def rounded_down(resolution: float, loss: float) -> str:
    return (
        f"Rounding down to a resolution of {resolution:g} costs {100 * loss:.0f} % of the limit; "
        "a finer resolution can raise it."
    )


def out_of_solves(budget: int) -> str:
    return (
        f"No rule: the budget of {budget:,} exact solves ran out before one was verified. "
        "Raise tolerance.max_solves; no solve is lost."
    )


def unverified() -> str:
    return (
        "No rule of this form was verified: the exact solver kept finding counterexamples, where "
        "the surrogate is poor. Raise design.size, or try another form."
    )


def nothing_solved() -> str:
    return "No rule: every design that a rule would admit is invalid for the solver."


def not_shown(response: Response) -> str:
    problem, cure = response.problem, "Raise design.size, checks or samples."
    if np.mean(response.scores(response.solves.known) == 0) > _PLATEAU:
        cure = (
            f"Many designs give exactly the required {problem.target}, and a surrogate cannot tell "
            "those from designs that miss it. Use an output that goes on changing past the "
            "required value."
        )
    return (
        f"No rule was verified, although exact solves do not show that the smallest {problem.limit}"
        f" is too risky. {cure}"
    )


def too_few_measurements(draws: Draws, count: float) -> str:
    """More of them do not help where a constraint leaves none for the worst case."""
    measured = {name for table in draws.tables for name in table.names}
    tying = " and ".join(c.text for c in draws.constraints if c.names & measured)
    cure = "Measure more, or raise the risk."
    if tying:
        cure = (
            f"A measurement counts only if it meets {tying} in the worst case. Narrow the other "
            "variables there or give them a scatter, measure more, or raise the risk."
        )
    needed = fewest(draws.problem.settings.risk)
    return (
        f"No rule: a rule would rest on {count:.0f} of the measurements, and its risk needs "
        f"{needed}. {cure}"
    )


def misses_at_smallest(response: Response, pool: Pool, misses: Solved) -> str:
    """`misses` are exact solves at the smallest reading."""
    problem, cases = response.problem, pool.limits.cases
    where = f" at {symbol(problem)} = {spans(cases.stations, np.isnan(cases.readings))}"
    worst = misses[[int(response.scores(misses).argmin())]]
    return (
        f"No rule: even the smallest {problem.limit} studied misses the requirement"
        f"{where if problem.over else ''}: {_what_happened(worst, response)}."
    )


def too_coarse(problem: Problem, least: float) -> str:
    return (
        f"No rule: the {problem.limit} may be only {least:.3g}, which a resolution of "
        f"{problem.settings.resolution:g} cannot state. One is possible with a finer resolution."
    )


def _what_happened(one: Solved, response: Response) -> str:
    target, row = response.problem.target, next(rows(one.designs))
    design = ", ".join(f"{n} = {v:{'' if isinstance(v, str) else '.4g'}}" for n, v in row.items())
    if one.failed(target)[0]:
        return f"the solver fails at {design} ({one.answers[0].message or 'it gives no value'})"
    return f"the solver gives {target} = {one.values(target)[0]:.4g} at {design}"
