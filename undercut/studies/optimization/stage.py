"""The optimize stage of a study, and its files."""

from dataclasses import replace
from functools import partial

import numpy as np

from undercut.designs.methods import rows
from undercut.designs.solver import Answer
from undercut.studies.context import Context
from undercut.studies.definition import StudyDefinition, design_record
from undercut.studies.findings.optimization import Objective, Optimization, Trial
from undercut.studies.optimization.formulas import constraints, number, outputs_of, requirements
from undercut.studies.optimization.front import FrontSearch, compromise, front_of
from undercut.studies.optimization.history import History, Standing, solved_outputs
from undercut.studies.optimization.problem import HUGE, Problem, Term
from undercut.studies.optimization.search import Search
from undercut.studies.verification.screening import screens
from undercut.studies.verification.solves import ExactSolves

# Unless the study sets `max_solves`: so many for each variable, and at least so many. A search also
# ends when that many in a row have gained nothing.
_SOLVES_PER_VARIABLE, _FEWEST_SOLVES = 20, 100
# The first designs spread over the space: this share of the solves, but two for each variable and
# two more if that is at most half of them.
_FIRST_SHARE = 0.12
_MOST_PLOTTED = 2000
_SOLVES_FILE = "optimize-solves.csv"


def posed(study: StudyDefinition) -> tuple[Problem, list[Term]]:
    """The problem of [optimize] and its objectives. Raises InputError for a wrong formula."""
    settings, outputs = study.settings.optimize, outputs_of(study)
    assert settings
    objectives = [number(study, text, "minimize", outputs, 1) for text in settings.minimize]
    objectives += [number(study, text, "maximize", outputs, -1) for text in settings.maximize]
    names = frozenset[str]().union(*(objective.names for objective in objectives))
    conditions = [*requirements(study, settings.subject_to, "subject_to"), *constraints(study)]
    if not names.union(*(condition.names for condition in conditions)) & {*outputs}:
        # A design that the solver fails on is never the best, so the search must see an output.
        names |= {study.targets[0]}
    problem = Problem(study.space.variables, replace(objectives[0], names=names), conditions)
    return problem, objectives


def optimize_stage(context: Context) -> tuple[list[str], Optimization]:
    """Search the best design, or the front. Gives the files written, and the findings."""
    study, settings = context.study, context.study.settings.optimize
    assert settings
    (problem, objectives), sides = posed(study), len(study.space.variables)
    patience = max(_SOLVES_PER_VARIABLE * sides, _FEWEST_SOLVES)
    most = settings.max_solves or patience
    solves = ExactSolves(
        context.campaign.solve,
        list(problem.variables),
        most,
        lambda row: row | study.fidelity,
        screens=screens(study, problem.outputs),
    )

    first = context.points
    if context.is_sampled:
        solves.recall(first)
    else:
        count = max(int(_FIRST_SHARE * most), min(2 * sides + 2, (most + 1) // 2))
        first = context.first_designs(count, most)
    history = History(problem, partial(solved_outputs, solves, problem.outputs), first)
    history.remaining = solves.remaining
    search, converged = Search(problem, history, study.settings.seed), None
    if len(objectives) == 1:
        converged = search.minimise(problem, patience)
    else:
        FrontSearch(search, problem, objectives).run()
    findings = _findings(study, problem, objectives, history, solves, converged)
    files = context.write("optimum.csv", findings.records())
    context.write_solves(_SOLVES_FILE, map(solves.complete, rows(solves.known.designs)))
    return [*files, _SOLVES_FILE], findings


def _findings(
    study: StudyDefinition,
    problem: Problem,
    objectives: list[Term],
    history: History,
    solves: ExactSolves,
    converged: bool | None,
) -> Optimization:
    settings, standing = study.settings.optimize, history.standing(problem)
    assert settings
    signs = [1] * len(settings.minimize) + [-1] * len(settings.maximize)
    costs = np.column_stack([objective(history.values) for objective in objectives])
    values = [[v if abs(v) < HUGE else None for v in row] for row in (costs * signs).tolist()]
    chosen, best = [standing.best] if standing.feasible.any() else [], 0
    if len(objectives) == 2 and len(front := front_of(problem, objectives, history)[0]):
        chosen, best = front.tolist(), compromise(costs[front])
    solved = solves.solve({name: history.values[name][chosen] for name in problem.variables})
    designs = [
        design_record(study, design) | dict(answer.values)
        for design, answer in zip(rows(solved.designs), solved.answers, strict=True)
    ]
    shown = np.flatnonzero(standing.solved)[-_MOST_PLOTTED:].tolist()
    searched = solves.known.answers[solves.recalled :]
    return Optimization(
        objectives=[
            Objective(text=term.text, sense="minimize" if sign > 0 else "maximize")
            for term, sign in zip(objectives, signs, strict=True)
        ],
        subject_to=settings.subject_to,
        variables=list(problem.variables),
        best=designs[best] if designs else None,
        values=values[chosen[best]] if designs else [],
        front=designs,
        front_values=[values[index] for index in chosen],
        solves=len(searched),
        sampled=solves.recalled,
        failed=sum(answer.status == "failed" for answer in searched),
        invalid=sum(answer.status == "invalid" for answer in searched),
        converged=converged,
        message=_remark(problem, standing, solves, solved.answers[best] if designs else None),
        trials=[
            Trial(number=i + 1, values=values[i], feasible=standing.feasible[i]) for i in shown
        ],
    )


def _remark(problem: Problem, standing: Standing, solves: ExactSolves, best: Answer | None) -> str:
    """What the solver says of the best design, or why there is none."""
    if best:
        return best.message
    if not standing.solved.any():
        cause = solves.known.answers[0].message or "a formula has no value"
        return f"No solve gave a result. The first says: {cause}"
    excesses = standing.table[standing.best, 1:]
    missed = {c.text: e for c, e in zip(problem.conditions, excesses, strict=True) if e > 0}
    nearest = "; ".join(f"{text} by {excess:.3g}" for text, excess in missed.items())
    return (
        "No solved design meets every condition. "
        + (f"The nearest misses {nearest}. " if nearest else "")
        + "Relax a condition, widen the ranges, or raise max_solves."
    )
