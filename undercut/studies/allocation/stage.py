"""The allocate stage of a study, and its files."""

import numpy as np

from undercut.designs.methods import rows
from undercut.studies.allocation.at_risk import AtRisk
from undercut.studies.allocation.basis import Basis, Verdict
from undercut.studies.allocation.problem import REPAIR_RATE, AllocationProblem
from undercut.studies.allocation.rule_file import RULE_FILE, rule_text
from undercut.studies.allocation.search import Outcome, allocated
from undercut.studies.allocation.worst_case import WorstCase
from undercut.studies.context import Context
from undercut.studies.definition import constants, design_record
from undercut.studies.findings.allocation import Allocation, WorstDesign
from undercut.studies.optimization.problem import HUGE
from undercut.studies.verification.budget import BUDGET
from undercut.studies.verification.screening import screens
from undercut.studies.verification.solves import ExactSolves, OutOfSolvesError
from undercut.tables.files import write_text

# The first designs, for each variable: in the worst case they only set scales, and at a risk they
# start the surrogate.
_FIRST_DESIGNS, _FIRST_DESIGNS_AT_RISK = 3, 10
_MOST_PLOTTED = 600
_SOLVES_FILE = "allocate-solves.csv"


def allocate_stage(context: Context) -> tuple[list[str], Allocation]:
    """Search the cheapest limits, and verify them. Gives the files written, and the findings."""
    study, problem = context.study, AllocationProblem(context.study)
    settings, names = problem.settings, list(problem.variables)
    most = settings.max_solves or BUDGET.solves
    solves = ExactSolves(
        context.campaign.solve_twice,
        names,
        most,
        lambda row: row | study.fidelity,
        screens=screens(study, problem.outputs),
    )
    count = (_FIRST_DESIGNS_AT_RISK if settings.risk else _FIRST_DESIGNS) * len(names)
    first = context.first_designs(count, most)
    if context.is_sampled:
        solves.recall(context.points)
    basis = (AtRisk if settings.risk else WorstCase)(problem, solves, first)
    try:
        outcome = allocated(basis)
    except OutOfSolvesError:
        refusal = f"No limits were verified within {most:,} solves; raise max_solves."
        outcome = Outcome(None, Verdict(refusal=refusal))
    result, known = _findings(basis, outcome), solves.known
    context.write_solves(_SOLVES_FILE, map(solves.complete, rows(known.designs)))
    files = [*context.write("allocation.csv", result.records()), _SOLVES_FILE]
    if result.rule_file:
        shared = constants(study, list(rows(known[~known.invalid][:_MOST_PLOTTED].designs)))
        write_text(context.folder / RULE_FILE, rule_text(problem, result, shared))
        files.append(RULE_FILE)
    return files, result


def _findings(basis: Basis, outcome: Outcome) -> Allocation:
    problem, known = basis.problem, basis.solves.known
    lost = [answer for answer in known.answers if answer.status != "ok"]
    sentences = [*filter(None, (outcome.verdict.refusal, outcome.verdict.note))]
    if lost:
        sentences.append(
            f"{len(lost):,} solves gave no result, and count as missing the requirements. The "
            "first says: " + lost[0].message
        )
    shown = known[:: len(known) // _MOST_PLOTTED + 1]
    return Allocation(
        subject_to=problem.settings.subject_to,
        cost_formula=problem.cost.text,
        ranges={name: (v.low, v.high) for name, v in problem.choices.items()},
        risk=problem.settings.risk,
        scatter={
            name: text
            for name, text in problem.scatter.texts.items()
            if problem.settings.risk or name in problem.limited
        },
        solves=len(known) - basis.solves.recalled,
        failed=sum(answer.status == "failed" for answer in lost),
        message=" ".join(sentences),
        tried={name: shown.designs[name].tolist() for name in problem.limited},
        met=(basis.scores.exact(shown).min(axis=1) >= 0).tolist(),
    ).model_copy(update=_verified(basis, outcome))


def _verified(basis: Basis, outcome: Outcome) -> dict[str, object]:
    """The findings that only limits that hold have."""
    if outcome.limits is None:
        return {"limits": None, "cost": None}
    problem, verdict = basis.problem, outcome.verdict
    limits = {name: np.array([limit]) for name, limit in outcome.limits.items()}
    rates = {name: float(rate[0]) for name, rate in problem.repair_rates(limits).items()}
    worst: dict[str, WorstDesign] = {}
    if verdict.worst:
        slacks = -np.diag(basis.scores.excesses(basis.scores.values(verdict.worst)))
        designs = list(rows(verdict.worst.designs))
        # A requirement with several parts shows the one with the least slack.
        for index in np.argsort(-slacks, kind="stable").tolist():
            text, slack = problem.requirements[index].text, float(slacks[index])
            values = verdict.worst.answers[index].values
            design = design_record(problem.study, designs[index])
            design |= {name: values[name] for name in problem.outputs}
            worst[text] = WorstDesign(
                requirement=text, slack=slack if slack < HUGE else None, design=design
            )
    audited, bound = verdict.risk or (None, None)
    return {
        "limits": dict(outcome.limits),
        "cost": float(problem.cost(limits)[0]),
        "repair_rate": rates.pop(REPAIR_RATE, None),
        "repair_rates": rates,
        "worst": [worst[text] for text in problem.settings.subject_to if text in worst],
        "audited_risk": audited,
        "risk_bound": bound,
        "rule_file": RULE_FILE,
    }
