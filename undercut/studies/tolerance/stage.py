"""The tolerance stage of a study, and its files."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from undercut.studies.context import Context
from undercut.studies.findings.tolerance import Proposal, Tolerances
from undercut.studies.limit import limits
from undercut.studies.scatter import Distribution, Scatter, read_scatter
from undercut.studies.shipped import ShippedSource
from undercut.studies.tolerance.classes import with_classes
from undercut.studies.tolerance.problem import Problem
from undercut.studies.tolerance.proposal import propose, recommended
from undercut.studies.tolerance.response import Response
from undercut.studies.tolerance.rule_file import save_rule
from undercut.studies.verification.budget import BUDGET, Budget
from undercut.studies.verification.refined import Predictor, RefinedSurrogate
from undercut.studies.verification.screening import screens
from undercut.studies.verification.solves import ExactSolves

_PROPOSAL_COLUMNS = (
    *("target", "required", "form", "basis", "rule", "ratio", "exponent", "cap", "mean_limit"),
    *("margin_percent", "risk", "rechecked_risk", "repair_rate", "exact_solves", "rule_file"),
    *("message", "recommended"),
)
# The surrogate's errors are taken as relative down to this share of the required value.
_RELATIVE_DOWN_TO = 0.1


def tolerance_stage(context: Context, budget: Budget = BUDGET) -> tuple[list[str], Tolerances]:
    """Search the rules of each [tolerance] table. Gives the files written, and the findings."""
    study, scatter = context.study, read_scatter(context.study)
    model = context.shipped() if study.surrogate else context.model()
    shipped = model if isinstance(model, ShippedSource) else None
    constants = model.constants if isinstance(model, ShippedSource) else model.origin["constants"]
    covering = shipped if shipped and shipped.covers_the_design() else None
    if covering:
        # It was trained on far more solves than any probes could add.
        budget = replace(budget, solves_per_variable=0)
    proposals, failed = [], 0
    files: list[str] = []
    for search, settings in enumerate(study.settings.tolerance):
        problem = Problem(study, settings)
        responses = _responses(problem, scatter, context, model, budget)
        if covering:
            bounds = partial(covering.bounds, target=problem.target, sign=problem.sign)
            responses = [replace(response, bounds=bounds) for response in responses]
        for forms in _consistent(responses, scatter):
            best = recommended(forms)
            for proposal in forms:
                update: dict[str, object] = {"search": search, "recommended": proposal is best}
                if proposal.rule:
                    rule = (problem, scatter, constants, proposal)
                    files.append(save_rule(context.folder, *rule, taken=files))
                    update["rule_file"] = files[-1]
                proposals.append(proposal.model_copy(update=update))
        failed += sum(answer.status == "failed" for answer in responses[0].solves.known.answers)
    flat = [
        p.as_dict() | (vars(p.bands[0]) if len(p.bands) == 1 and not p.shorter else {})
        for p in proposals
    ]
    files += context.write("tolerances.csv", flat, _PROPOSAL_COLUMNS)
    several = len(study.settings.tolerance) > 1
    for name, key in (("rechecks.csv", "solves"), ("pareto.csv", "front")):
        records = [
            {"required": p["required"], "form": p["form"]}
            | record
            | ({"target": p["target"]} if several else {})
            for p in flat
            for record in p.get(key, [])
        ]
        files += context.write(name, records)
    source = {"source": shipped.tally()} if shipped else {}
    return files, Tolerances(proposals=proposals, scatter=scatter.texts, failed=failed, **source)


def _responses(
    problem: Problem, scatter: Scatter, context: Context, predictor: Predictor, budget: Budget
) -> list[Response]:
    """One for each required value of a table."""
    settings, variables = problem.settings, problem.space.variables
    required = list(dict.fromkeys(settings.required))
    most = settings.max_solves or budget.solves * len(required) * (1 + len(settings.longest))
    checks = screens(problem.study, [problem.target])
    solves = ExactSolves(
        context.campaign.solve_twice, list(variables), most, problem.completed, screens=checks
    )
    if not (problem.study.fidelity or problem.study.surrogate):
        solves.recall(context.points)
    designed = predictor.predict(context.points, intervals=False, extrapolate=True)[problem.target]
    sizes = abs(designed[np.isfinite(designed) & (designed != 0)])
    typical = float(np.median(sizes)) if len(sizes) else 1.0
    scale = min(abs(value) or typical for value in required)
    scale *= _RELATIVE_DOWN_TO if (designed > 0).all() else 1
    bulk = {s.name: s.bulk for s in scatter.sources if isinstance(s, Distribution)}
    surrogate = RefinedSurrogate(predictor, problem.target, variables, scale, bulk, budget)
    shared = (typical, context.points, solves, surrogate, budget)
    return [Response(problem, value, *shared) for value in required]


def _consistent(responses: Sequence[Response], scatter: Scatter) -> list[list[Proposal]]:
    """The proposals for each required value, of which no later solve contradicts any."""
    proposals: list[list[Proposal]] = [[] for _ in responses]
    while redo := [
        index
        for index, (response, forms) in enumerate(zip(responses, proposals, strict=True))
        if not forms or any(_contradicted(response, proposal) for proposal in forms)
    ]:
        proposals[redo[0]] = _with_classes(responses[redo[0]], scatter)
    return proposals


def _contradicted(response: Response, proposal: Proposal) -> bool:
    """Whether a rule for the worst case admits a design that is known to miss."""
    if not proposal.rule or proposal.target_risk:
        return False
    problem, known = response.problem, response.solves.known
    misses = known[response.scores(known) < 0].designs
    readings = problem.readings(misses)
    stations = misses[problem.over.name] if problem.over else np.ones(len(readings))
    admitted = readings <= limits(proposal.bands, stations)
    for short in proposal.shorter:
        within = misses[problem.study.conventions.extent] <= short.longest
        admitted |= within & (readings <= limits(short.bands, stations))
    covered = (stations >= proposal.stations[0]) & (stations <= proposal.stations[-1])
    return bool((admitted & covered).any())


def _with_classes(response: Response, scatter: Scatter) -> list[Proposal]:
    study, settings = response.problem.study, response.problem.settings
    whole = propose(response, scatter)
    if not settings.longest or not any(proposal.rule for proposal in whole):
        return whole
    # All classes step at the same places, so that the rule reads as a table.
    edges = [band.up_to for proposal in whole for band in proposal.bands if band.up_to]
    classes = {
        longest: propose(
            replace(response, problem=Problem(study, settings, longest)), scatter, edges
        )
        for longest in settings.longest
    }
    return [
        with_classes(
            proposal, {n: forms[form] for n, forms in classes.items()}, study.conventions.extent
        )
        for form, proposal in enumerate(whole)
    ]
