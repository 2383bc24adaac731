"""Running a study's stages in order, each only when its inputs have changed."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from pydantic import ValidationError
from threadpoolctl import threadpool_limits

from undercut import __version__
from undercut._arrays import Columns
from undercut.designs.methods import generate, rows
from undercut.errors import InputError, unknown
from undercut.sampling.campaign import Campaign
from undercut.sampling.folder import JOURNAL
from undercut.sampling.journal import Journal
from undercut.sampling.places import open_pool
from undercut.sampling.pools import Pool
from undercut.studies.context import Context
from undercut.studies.definition import StudyDefinition, invalid_designs, named_errors
from undercut.studies.findings import Findings
from undercut.studies.report import write_report
from undercut.studies.results import Results, fingerprint, open_results
from undercut.studies.settings import StudySettings
from undercut.studies.stages import STAGES

# The report comes last, and shows whatever has been run.
REPORT = "report"
EVERYTHING = (*STAGES, REPORT)
# So many designs, spread over the whole design, show the share of invalid ones well enough.
_DESIGNS_CHECKED = 500
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Workplace:
    """A results folder that this process holds, with its journal and a pool to solve in."""

    results: Results
    journal: Journal
    pool: Pool

    def campaign(self, study: StudyDefinition, retry_failed: bool = False) -> Campaign:
        return Campaign(study.solver, study.space.fixed, self.journal, self.pool, retry_failed)


@contextmanager
def open_workplace(
    study: StudyDefinition, folder: Path, jobs: int | None = None, scheduler: str | None = None
) -> Iterator[Workplace]:
    """Lock the folder, and solve on `jobs` local processes or on the Dask `scheduler`."""
    with (
        open_pool(jobs, scheduler, study.settings.sampling.timeout) as pool,
        open_results(folder) as results,
        closing(Journal(folder / JOURNAL)) as journal,
    ):
        yield Workplace(results, journal, pool)


def checked_points(study: StudyDefinition) -> Columns:
    """The designs, after every check that can be made without solving."""
    settings = study.settings
    with named_errors(study.file):
        points = generate(study.space, settings.design.method, settings.design.size, settings.seed)
        step = max(len(next(iter(points.values()))) // _DESIGNS_CHECKED, 1)
        thinned = rows({name: column[::step] for name, column in points.items()})
        designs = list(islice(thinned, 2 * _DESIGNS_CHECKED))
        reasons = invalid_designs(study, designs)
        if len(reasons) == len(designs):
            raise InputError(reasons[0])
        for name, stage in STAGES.items():
            if _applies(name, study):
                stage.check(study)
    if reasons:
        message = "about %.0f %% of the designs are invalid; a constraint can exclude them (%s)"
        _log.warning(message, 100 * len(reasons) / len(designs), reasons[0])
    analysed = any(stage.optional and _applies(name, study) for name, stage in STAGES.items())
    if study.file and settings.scatter and not (analysed or settings.sensitivity.scatter):
        _log.warning(
            "[scatter] is used only by [tolerance], [reliability], [allocate] and "
            "sensitivity.scatter = true"
        )
    return points


def with_needs(study: StudyDefinition, wanted: Sequence[str]) -> list[str]:
    """These stages and all that they build on, in the order in which they run."""
    needed = set(wanted)
    for name in reversed(EVERYTHING):
        if name in needed and (earlier := _needs(name, study)):
            needed.add(earlier)
    return [name for name in EVERYTHING if name in needed]


def run_stages(
    study: StudyDefinition,
    points: Columns,
    place: Workplace,
    wanted: Sequence[str],
    retry_failed: bool = False,
) -> Findings:
    """Run the wanted stages on the `checked_points`. Gives the findings of all that are current.

    A stage that they build on must be wanted too, or be up to date in the folder.
    """
    for name in {*wanted} - {*EVERYTHING}:
        raise unknown("stage", name, EVERYTHING)
    results, inputs = place.results, _fingerprints(study)
    folder, stages = results.folder, [name for name in EVERYTHING if name in wanted]
    if older := _older(study, results):
        if stages == [REPORT] and results.has("sample"):
            _log.warning("%s", older)
            findings = results.findings().model_copy(update={"older": older})
            write_report(study, findings, folder, figure_files=False)
            return findings
        _log.info("%s is from an earlier version; every solve stays in its journal", folder)
    # Designs cost nothing. And what an older version computed is computed again, unasked.
    stages = [
        name
        for name in with_needs(study, stages)
        if name in stages or name == "design" or (older and results.has(name))
    ]
    for earlier in filter(None, (_needs(name, study) for name in stages)):
        if earlier not in stages and not results.is_current(earlier, inputs[earlier]):
            raise InputError(
                f"{folder} has no {earlier} results for this study as it is now; "
                f"run `undercut {earlier}` or `undercut run` first"
            )
    if study.surrogate and [name for name in stages if name != REPORT][-1:] == ["train"]:
        raise InputError('with source = "surrogate" there is nothing to train', "source")
    if stages and not _applies(stages[-1], study):
        raise InputError(f"{study.file or 'the study'} has no [{stages[-1]}] table")
    _discard_stale(results, inputs, stages, retry_failed)
    results.begin(study)
    context = Context(study, points, place.campaign(study, retry_failed), folder)
    for name in stages:
        if results.is_current(name, inputs[name]):
            _log.info("%s: up to date", name)
        elif name == REPORT:
            files = write_report(study, results.findings(), folder)
            results.finish(name, inputs[name], files, None)
        elif _applies(name, study):
            _log.info("%s", name)
            results.discard(REPORT)
            # One thread is faster at these sizes, several times so on a busy machine, and it gives
            # the same digits on any core count.
            with threadpool_limits(1):
                results.finish(name, inputs[name], *STAGES[name].run(context))
    return results.findings()


def _needs(stage: str, study: StudyDefinition) -> str | None:
    if stage != REPORT:
        return STAGES[stage].needs(study)
    # An analysis that chooses its own solves has a budget, which its report must not exceed.
    analyses = (s for name, s in STAGES.items() if s.optional and _applies(name, study))
    return "design" if any(s.needs(study) == "design" for s in analyses) else "sample"


def _applies(stage: str, study: StudyDefinition) -> bool:
    if stage == "train" and study.surrogate:
        return False
    return stage == REPORT or not STAGES[stage].optional or bool(getattr(study.settings, stage))


def _discard_stale(
    results: Results, inputs: dict[str, str], wanted: Sequence[str], retry_failed: bool
) -> None:
    if results.is_current("train", inputs["train"]):
        results.check_model()
    for name in EVERYTHING:
        if not results.is_current(name, inputs[name]):
            results.discard(name)
    findings = results.findings()
    for name in wanted:
        # An analysis that met failed solves tries them again on each run.
        if name != "sample" and getattr(getattr(findings, name, None), "failed", False):
            results.discard(name)
    if retry_failed and findings.sample and findings.sample.failed:
        for name in EVERYTHING[1:]:
            results.discard(name)


def _older(study: StudyDefinition, results: Results) -> str:
    """A note if the folder holds this very study, as another release or solver computed it."""
    origin = results.origin()
    try:
        stored = origin and StudySettings.model_validate(origin.settings)
    except ValidationError:
        return ""
    if not origin or not stored or _meaning(study, stored) != _meaning(study, study.settings):
        return ""
    solved_by = origin.solver_version or study.solver.version
    if (origin.release, solved_by) == (__version__, study.solver.version):
        return ""
    then = f"undercut {origin.release}"
    if solved_by != study.solver.version:
        then += f" and version {solved_by} of the solver, which is now at {study.solver.version}"
    return (
        f"These results are older than this installation: they come from {then}, and lack any "
        "correction made since. `undercut run` computes them again, and loses no solve."
    )


def _meaning(study: StudyDefinition, settings: StudySettings) -> object:
    """The settings that bear on the results, however many defaults were written out."""
    gauged = study.conventions.gauged
    entries = [t.model_copy(update={"limit": t.limit or gauged}) for t in settings.tolerance]
    return settings.model_copy(update={"title": "", "tolerance": entries}).model_dump()


def _fingerprints(study: StudyDefinition) -> dict[str, str]:
    """Each stage's own inputs, on top of the fingerprint of the stage that it builds on."""
    prints: dict[str, str] = {}
    for name, stage in STAGES.items():
        prints[name] = fingerprint(prints.get(stage.needs(study) or ""), stage.inputs(study))
    return prints | {REPORT: fingerprint(prints, study.settings.title)}
