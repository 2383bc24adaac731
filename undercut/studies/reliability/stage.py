"""The reliability stage of a study, and its files."""

import logging

import numpy as np
from scipy.special import ndtri

from undercut._arrays import Columns, Floats
from undercut.designs.methods import rows
from undercut.errors import InputError
from undercut.studies.context import Context
from undercut.studies.definition import StudyDefinition
from undercut.studies.findings.reliability import Reliability
from undercut.studies.reliability.estimate import importance, interval
from undercut.studies.reliability.normal_space import NormalSpace
from undercut.studies.reliability.search import Search
from undercut.studies.scatter import read_scatter
from undercut.studies.verification.screening import screens
from undercut.studies.verification.solves import ExactSolves

SOLVES_FILE = "reliability-solves.csv"
# Beyond this, a few hundred solves teach a Gaussian process too little.
MOST_AXES = 30
_log = logging.getLogger(__name__)


def checked_space(study: StudyDefinition) -> NormalSpace:
    """The study's variables with their scatter. Raises InputError if no search could use them."""
    space = NormalSpace(study.space, read_scatter(study))
    if space.dimension > MOST_AXES:
        raise InputError(
            f"reliability takes at most {MOST_AXES} variables, not {space.dimension}; "
            "fix those that matter least"
        )
    return space


def reliability_stage(context: Context) -> tuple[list[str], Reliability]:
    """Estimate the probability that [reliability] asks for. Gives the files, and the findings."""
    study, settings = context.study, context.study.settings.reliability
    assert settings
    space, target = checked_space(study), settings.target or study.targets[0]
    sign = 1 if settings.sense == "at_least" else -1
    # One solve may have gone into finding a callable's outputs.
    budget, names = settings.max_solves - 1, list(study.space.variables)
    solves = ExactSolves(
        context.campaign.solve_twice,
        names,
        budget,
        lambda row: row | study.fidelity,
        screens=screens(study, [target]),
    )

    def margins(designs: Columns) -> Floats:
        values = solves.solve(designs).values(target)
        if np.isnan((known := solves.known).values(target)).all():
            cause = known.answers[0].message or f"it has no {target}"
            raise InputError(f"none of the first {len(known)} designs has a result: {cause}")
        return sign * (values - settings.required)

    search = Search(space, margins, -sign * settings.required, budget, study.settings.seed)
    outcome, known = search.run(), solves.known
    estimate = interval(outcome, space)
    failures = search.normal[~(search.margins >= 0)]
    likeliest = failures[np.linalg.norm(failures, axis=1).argsort()[:1]]
    index = -float(ndtri(estimate.probability))
    result = Reliability(
        target=target,
        required=settings.required,
        sense=settings.sense,
        **vars(estimate),
        reliability_index=index if np.isfinite(index) else None,
        converged=not estimate.obstacles,
        solves=len(known),
        audited=len(outcome.audit.solved),
        failed=int(known.failed(target).sum()),
        invalid=int(known.invalid.sum()),
        importance=importance(outcome.draws, space),
        design_point=next(rows(space.place(likeliest).designs), {}),
        scatter=space.texts,
        outside=space.outside,
        even=space.even,
        history=outcome.history,
    )
    if not result.converged:
        _log.warning("%s", result.cautions[0])
    context.write_solves(SOLVES_FILE, map(solves.complete, rows(known.designs)), [*study.fidelity])
    return [*context.write("reliability.csv", [result.row()]), SOLVES_FILE], result
