"""The stages of a study, in the order in which they run.

To add an analysis, give it a table in `settings`, a record in `findings` and a `Stage` here, all
under one name; docs/architecture.md has the rest. Each stage's libraries are imported only when
it runs.
"""

import hashlib
import logging
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from undercut import __version__
from undercut.designs.methods import rows
from undercut.designs.record import Record
from undercut.errors import InputError
from undercut.sampling.folder import JOURNAL
from undercut.studies.context import Context
from undercut.studies.definition import StudyDefinition
from undercut.studies.findings import DesignCounts, Solves
from undercut.tables.files import read_bytes
from undercut.tables.writer import write_table

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Stage:
    """`run` writes the stage's files, and gives their names and its findings.

    `needs` names the stage that it builds on, if any. `inputs` gives, as JSON values, all else
    that its results depend on; the stage runs again when either changes. `check` refuses a study
    before the first solve. An `optional` stage runs only if the study has its table.
    """

    run: Callable[[Context], tuple[list[str], Record]]
    needs: Callable[[StudyDefinition], str | None]
    inputs: Callable[[StudyDefinition], object]
    check: Callable[[StudyDefinition], None] = lambda _: None
    optional: bool = False


def design(context: Context) -> tuple[list[str], DesignCounts]:
    space = context.study.space
    lines = (
        [*row.values(), *space.derive(row).values(), *space.fixed.values()]
        for row in rows(context.points)
    )
    headers = [*space.variables, *space.derived, *space.fixed]
    write_table(context.folder / "designs.csv", headers, lines)
    return ["designs.csv"], DesignCounts(
        method=context.study.settings.design.method,
        designs=context.size,
        combinations=space.combinations,
        feasible=space.feasible_count,
    )


def sample(context: Context) -> tuple[list[str], Solves]:
    if context.study.surrogate:
        return _estimate(context)
    context.campaign.complete(rows(context.points), context.size)
    counts = context.write_solves("samples.csv", rows(context.points))
    _log.info(
        "%d designs solved now, %d already solved or invalid",
        context.campaign.solved,
        context.size - context.campaign.solved,
    )
    return ["samples.csv"], Solves(
        ok=counts["ok"], invalid=counts["invalid"], failed=counts["failed"]
    )


def _estimate(context: Context) -> tuple[list[str], Solves]:
    """The sample stage on a shipped surrogate."""
    source = context.shipped()
    counts = context.write_solves("samples.csv", rows(context.points), answers=source.answers())
    return ["samples.csv"], Solves(
        **{status: counts[status] for status in ("ok", "invalid", "failed")},
        by_surrogate=counts["surrogate"],
        constants=source.constants,
    )


def _train(context: Context) -> tuple[list[str], Record]:
    from undercut.studies.learning import train_stage

    solved = context.campaign.solved
    context.campaign.complete(rows(context.points), context.size)
    if lost := context.campaign.solved - solved:
        _log.warning("%s lacked %d solves, which were made again", context.folder / JOURNAL, lost)
    answers = map(context.campaign.answer, rows(context.points))
    if (first := next(answers)).status != "ok" and all(a.status != "ok" for a in answers):
        raise InputError(f"no design has a result to train on; the first says: {first.message}")
    return train_stage(context)


def _sensitivity(context: Context) -> tuple[list[str], Record]:
    from undercut.studies.sensitivity.stage import sensitivity_stage

    return sensitivity_stage(context)


def _check_sensitivity(study: StudyDefinition) -> None:
    if study.settings.sensitivity.scatter:
        from undercut.studies.scatter import read_scatter
        from undercut.studies.sensitivity.scattered import Scattered

        Scattered(study.space, read_scatter(study))


def _tolerance(context: Context) -> tuple[list[str], Record]:
    from undercut.studies.tolerance.stage import tolerance_stage

    return tolerance_stage(context)


def _check_tolerance(study: StudyDefinition) -> None:
    from undercut.studies.tolerance.refusals import check_tolerances

    check_tolerances(study)


def _reliability(context: Context) -> tuple[list[str], Record]:
    from undercut.studies.reliability.stage import reliability_stage

    return reliability_stage(context)


def _check_reliability(study: StudyDefinition) -> None:
    from undercut.studies.reliability.stage import checked_space

    checked_space(study)


def _optimize(context: Context) -> tuple[list[str], Record]:
    from undercut.studies.optimization.stage import optimize_stage

    return optimize_stage(context)


def _check_optimize(study: StudyDefinition) -> None:
    from undercut.studies.optimization.stage import posed

    posed(study)


def _allocate(context: Context) -> tuple[list[str], Record]:
    from undercut.studies.allocation.stage import allocate_stage

    return allocate_stage(context)


def _check_allocate(study: StudyDefinition) -> None:
    from undercut.studies.allocation.problem import AllocationProblem

    AllocationProblem(study)


def _table(study: StudyDefinition, name: str) -> object:
    """Variables and distributions count in their order, which decides the random numbers."""
    table = study.settings.model_dump(include={name})[name]
    return list(table.items()) if isinstance(table, dict) else table


def _contents(paths: Iterable[Path]) -> list[str]:
    return [hashlib.sha256(read_bytes(path)).hexdigest() for path in paths]


def _design_inputs(study: StudyDefinition) -> object:
    return [_table(study, n) for n in ("variables", "derived", "design", "seed")], study.space.fixed


def _solver_inputs(study: StudyDefinition) -> object:
    solver, types = study.solver, [kind.__name__ for kind in study.types.values()]
    outputs = [quantity.name for quantity in solver.outputs]
    return solver.name, solver.version, types, outputs, _contents(study.data_files())


def _sample_inputs(study: StudyDefinition) -> object:
    if not study.surrogate:
        return _solver_inputs(study)
    return _solver_inputs(study), _table(study, "train"), study.targets, __version__


def _modelled_by(study: StudyDefinition) -> str:
    """The last stage before the analyses. A shipped surrogate needs no training."""
    return "sample" if study.surrogate else "train"


def _scatter_inputs(study: StudyDefinition) -> object:
    tables = [study.home / entry.table for entry in study.settings.scatter.values() if entry.table]
    return _table(study, "scatter"), _contents(tables)


def _sensitivity_inputs(study: StudyDefinition) -> object:
    settings = study.settings.sensitivity
    solver = (_solver_inputs(study), _table(study, "train")) if settings.direct else None
    return _table(study, "sensitivity"), settings.scatter and _scatter_inputs(study), solver


def _exact_inputs(study: StudyDefinition) -> object:
    """Of an analysis that works on exact solves, without the training stage."""
    return _solver_inputs(study), study.fidelity, study.settings.train.keep_outliers, __version__


def _reliability_inputs(study: StudyDefinition) -> object:
    solver = _exact_inputs(study), study.targets[0]
    return _table(study, "reliability"), _scatter_inputs(study), solver


def _optimize_inputs(study: StudyDefinition) -> object:
    return _table(study, "optimize"), _exact_inputs(study)


def _allocate_inputs(study: StudyDefinition) -> object:
    return _table(study, "allocate"), _scatter_inputs(study), _exact_inputs(study)


STAGES = {
    "design": Stage(design, lambda _: None, _design_inputs),
    "sample": Stage(sample, lambda _: "design", _sample_inputs),
    "train": Stage(
        _train, lambda _: "sample", lambda s: (_table(s, "train"), s.targets, __version__)
    ),
    "sensitivity": Stage(
        _sensitivity,
        lambda study: "design" if study.settings.sensitivity.direct else _modelled_by(study),
        _sensitivity_inputs,
        _check_sensitivity,
    ),
    "tolerance": Stage(
        _tolerance,
        _modelled_by,
        lambda study: (_table(study, "tolerance"), _scatter_inputs(study)),
        _check_tolerance,
        optional=True,
    ),
    "reliability": Stage(
        _reliability, lambda _: "design", _reliability_inputs, _check_reliability, optional=True
    ),
    "optimize": Stage(
        _optimize, lambda _: "design", _optimize_inputs, _check_optimize, optional=True
    ),
    "allocate": Stage(
        _allocate, lambda _: "design", _allocate_inputs, _check_allocate, optional=True
    ),
}
