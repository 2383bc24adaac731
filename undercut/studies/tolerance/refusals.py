"""Everything that the tolerance stage would refuse, found before the first solve."""

import numpy as np

from undercut.errors import InputError
from undercut.studies.definition import StudyDefinition
from undercut.studies.scatter import GAUGE_ERROR, Scatter, read_scatter
from undercut.studies.tolerance import wording
from undercut.studies.tolerance.at_limit import AtLimit
from undercut.studies.tolerance.cases import CaseSpace
from undercut.studies.tolerance.draws import RARE, Draws
from undercut.studies.tolerance.population import Population
from undercut.studies.tolerance.problem import Problem
from undercut.studies.tolerance.region import Region
from undercut.studies.tolerance.span import span
from undercut.studies.verification.audit import fewest, upper_bound
from undercut.studies.verification.budget import BUDGET

# A few stations, cases and draws show whether there is any design at all.
_STATIONS, _CASES, _DRAWS = 3, 64, 16


def check_tolerances(study: StudyDefinition) -> None:
    """Raise InputError for a [tolerance] table that no solve could give a rule."""
    scatter = read_scatter(study)
    for entry in study.settings.tolerance:
        for longest in (None, *entry.longest):
            problem = Problem(study, entry, longest)
            _check_basis(problem, scatter)
            if problem.basis != "worst_case":
                kind = Population if problem.basis == "population" else AtLimit
                _check_draws(kind(problem, scatter, problem.seed, BUDGET))
                continue
            if scatter.names != [problem.limit] and scatter.names:
                _check_tails(AtLimit(problem, scatter, problem.seed, BUDGET))
            if not len(span(CaseSpace(problem), problem.stations(_STATIONS), BUDGET).stations):
                raise InputError("tolerance: no design found meets the study's constraints")


def _check_basis(problem: Problem, scatter: Scatter) -> None:
    settings, names = problem.settings, scatter.names
    stated = settings.model_fields_set & {"risk", "samples"}
    if not names:
        if "basis" in settings.model_fields_set and settings.basis != "worst_case":
            stated.add("basis")
        if stated:
            raise InputError(f"tolerance.{min(stated)} needs a [scatter] table")
        return
    if problem.over and problem.over.name in names:
        raise InputError(
            f"scatter: the rule must hold at every {problem.over.name}; remove it here"
        )
    if GAUGE_ERROR in names and problem.gauged not in problem.measure.names & {
        *problem.space.variables
    }:
        raise InputError("scatter: gauge_error needs a limit on the variable that is gauged")
    if settings.basis == "worst_case":
        if stated:
            raise InputError(f"tolerance.{min(stated)} does not go with basis = 'worst_case'")
        return
    if problem.variable is None and settings.basis == "at_limit":
        raise InputError("tolerance: a limit on a formula needs basis = 'population'")
    if settings.basis == "population" and not problem.measure.names & {*names}:
        raise InputError(f"tolerance: basis = 'population' needs a [scatter] of {problem.limit}")
    if upper_bound(0, settings.samples) > settings.risk / 2 and settings.risk >= RARE:
        raise InputError(
            "tolerance: too few samples to show so small a risk; raise samples to "
            f"{fewest(settings.risk / 2)}"
        )


def _check_tails(draws: Draws) -> None:
    shares, risk = draws.shares_outside(), draws.problem.settings.risk
    if 1 - np.prod([1 - share for share in shares.values()]) >= risk:
        named = {name: share for name, share in shares.items() if share > risk / 100}
        start = (
            "scatter: the tails beyond the variables' ranges alone exceed the risk of "
            f"{100 * risk:g} %."
        )
        raise InputError(f"{start} {wording.tails(draws, named)}")


def _check_draws(draws: Draws) -> None:
    problem, risk = draws.problem, draws.problem.settings.risk
    _check_tails(draws)
    if (worth := draws.measurements()) < fewest(risk):
        tables = draws.tables
        names = ", ".join(name for table in tables for name in table.names if name in draws.drawn)
        each = f" in each of {len(tables)} tables" if len(tables) > 1 else ""
        raise InputError(
            f"scatter: the measurements of {names} count as {worth:.0f} independent ones, which "
            f"can show no risk under {100 * upper_bound(0, worth):.1f} %. A risk of "
            f"{100 * risk:g} % needs at least {fewest(risk) * len(tables)}{each}. Measure more, "
            f"assume a distribution, or leave {names} out of [scatter] to take the worst"
        )
    if len((covered := draws.span(problem.stations(_STATIONS))).stations):
        first, last = covered.stations[[0, -1]]
        region = Region(draws.space, first, last, covered.floors.min(), covered.ceiling)
        points = region.cube.sample(np.random.default_rng(0), _CASES, BUDGET.overhang)
        cases, exist = draws.space.place(region.cases(points))
        if draws.of(draws.space.columns(cases[exist]), _DRAWS).exists.any():
            return
    raise InputError("scatter: no sampled design meets the study's constraints")
