"""The public Study."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Self, Unpack

from undercut._api.study_keywords import (
    AllocateKeys,
    DesignKeys,
    OptimizeKeys,
    ReliabilityKeys,
    SampleKeys,
    SensitivityKeys,
    ToleranceKeys,
    TrainKeys,
)
from undercut._calls import checked, plain
from undercut.designs.design_table import Designs
from undercut.errors import InputError, unknown
from undercut.sampling.command import Command, command_settings
from undercut.sampling.samples import Samples
from undercut.studies.failure import FailureProbability
from undercut.studies.findings import Findings
from undercut.studies.optima import Limits, Optimum, limits_of, optimum_of
from undercut.studies.pipeline import EVERYTHING, REPORT
from undercut.studies.ranking import Ranking, ranking_of
from undercut.studies.report import REPORT_FILE
from undercut.studies.rules import Rules, rules_of
from undercut.studies.session import Session
from undercut.studies.settings import FORMAT, DesignSettings, SamplingSettings
from undercut.studies.solvers import Source
from undercut.studies.stated import Content, folder_content, save_study, variable_tables
from undercut.surrogates.model import Model
from undercut.surrogates.storage import load_model
from undercut.tables.files import check_output, read_toml, write_text
from undercut.welds.catalogue import built_in, shipped_surrogate
from undercut.welds.conventions import weld_conventions


class Study:
    """A solver and the space of its inputs: sample it, learn it, rank its inputs, derive limits.

    A method's keywords are the keys of its table in a study file. They replace the study's own
    and stay for later steps; without keywords, the table stays as it is. A method first runs any
    earlier stage that it needs. No design is ever solved twice.

    Args:
        solver: "fat", "life" or "flaw"; a `Command`; or any callable of the inputs by name, which
            returns one number (called `y`) or a dict of numbers.
        variables: for each input a range `(0.1, 1.0)`, a list of levels, a dict such as
            `{"min": 0.02, "max": 3, "scale": "log"}`, or a scipy distribution.
        fixed: inputs that do not vary.
        constraints: conditions such as `"a <= 0.25 * b"`.
        seed: decides every random choice.
        folder: keeps the solves, tables, figures and report, and makes the study resumable.
        source: "surrogate" runs the analyses on the one that comes with "fat" or "life", so that
            only the checks of a rule, and designs outside its domain, are solved.
        derived: inputs as formulas of the others.
        scatter: distributions of variables that have a range of their own, as in [scatter].
        title: heads the report.
        outputs: the keys to take from a callable's dict; by default all.
        version: raise it when something outside the solver's code changes its results.
        timeout: seconds for one design.
        jobs: processes on this machine; all cores if left out.
        scheduler: the address of a Dask scheduler, in place of `jobs`.
    """

    @checked
    def __init__(
        self,
        solver: str | Callable[..., object] | Command,
        variables: Mapping[str, object],
        *,
        fixed: Mapping[str, float | str | Path] | None = None,
        constraints: str | Sequence[str] = (),
        seed: int = 0,
        folder: str | Path | None = None,
        source: str = "exact",
        derived: Mapping[str, str] | None = None,
        scatter: Mapping[str, object] | None = None,
        title: str = "",
        outputs: str | Sequence[str] | None = None,
        version: str | int | None = None,
        timeout: float | None = None,
        jobs: int | None = None,
        scheduler: str | None = None,
    ) -> None:
        inputs = {q.name: q for q in built_in(solver).inputs} if isinstance(solver, str) else {}
        conditions = [constraints] if isinstance(constraints, str) else list(constraints)
        stated = {"title": title, "seed": seed, "fixed": fixed, "derived": derived}
        content: Content = {
            "format": FORMAT,
            **({} if source == "exact" else {"source": source}),
            **_solver_keys(solver, outputs, version),
            **{key: plain(value) for key, value in stated.items() if value},
            **variable_tables(variables, scatter or {}, inputs),
            "design": {"constraints": conditions} if conditions else {},
            "sampling": {} if timeout is None else {"timeout": plain(timeout)},
        }
        function = solver if callable(solver) else None
        origin = Source(Path.cwd(), "", _absolute(folder), function)
        self._session = Session(
            content, origin, weld_conventions(built_in, shipped_surrogate), jobs, scheduler
        )

    @classmethod
    @checked
    def load(
        cls,
        path: str | Path,
        *,
        folder: str | Path | None = None,
        solver: Callable[..., object] | None = None,
        jobs: int | None = None,
        scheduler: str | None = None,
    ) -> Self:
        """Open a study file or a results folder. Code that [own_solver] names is run.

        Args:
            path: the .toml file, or the folder.
            folder: for a file, the results folder to work in.
            solver: for a folder whose study had a callable, that callable. Only new solves need it.
        """
        path, finished = Path(path), list[str]()
        if not path.is_dir():
            content = read_toml(path)
            source = Source(path.absolute().parent, str(path), _absolute(folder))
        elif folder is None:
            content, source, finished = folder_content(path.absolute())
        else:
            raise InputError(f"{path} is a results folder itself; leave out folder=", "folder")
        if solver:
            table = content.get("own_solver")
            if not isinstance(table, dict) or table.keys() & {"function", "command"}:
                raise InputError(f"{path} names its solver itself; leave out solver=", "solver")
            source = replace(source, function=solver, recorded=None)
        study, conventions = cls.__new__(cls), weld_conventions(built_in, shipped_surrogate)
        study._session = Session(content, source, conventions, jobs, scheduler, finished)
        return study

    @checked
    def save(self, path: str | Path) -> None:
        """Write the study, with the tables of its steps so far, as a file for `undercut run`."""
        save_study(self._session.study, Path(path))

    @property
    def folder(self) -> Path:
        """The results folder. If none was given, it is a temporary one that ends with the study."""
        return self._session.folder

    @checked
    def design(self, **keys: Unpack[DesignKeys]) -> Designs:
        """The designs that `sample` would solve."""
        return self._session.designs({"design": keys})

    @checked
    def sample(self, *, retry_failed: bool = False, **keys: Unpack[SampleKeys]) -> Samples:
        """Solve the designs. `retry_failed` solves again those that failed before."""
        models = {"design": DesignSettings.model_fields, "sampling": SamplingSettings.model_fields}
        known = [key for fields in models.values() for key in fields]
        for key in keys.keys() - known:
            if key in ("jobs", "scheduler"):
                raise InputError(f"{key} goes with the study itself: Study(..., {key}=...)", key)
            raise unknown("argument", key, known, key)
        tables = {n: {k: v for k, v in keys.items() if k in fields} for n, fields in models.items()}
        with self._session.run(["sample"], tables, retry_failed=retry_failed) as run:
            return run.samples()

    @checked
    def train(self, **keys: Unpack[TrainKeys]) -> Model:
        """Fit a surrogate to the samples, and validate it on designs that it has not seen."""
        with self._session.run(self._reported("train"), {"train": keys}):
            return load_model(self.folder)

    @checked
    def sensitivity(self, **keys: Unpack[SensitivityKeys]) -> Ranking:
        """Rank the inputs by their shares of an output's variance."""
        with self._session.run(self._reported("sensitivity"), {"sensitivity": keys}) as run:
            assert run.findings.sensitivity
            return ranking_of(run.findings.sensitivity, run.study.units)

    @checked
    def tolerance(self, **keys: Unpack[ToleranceKeys]) -> Rules:
        """Find the laxest `limit` under which an output meets `required`, and verify it exactly."""
        if not keys and not self._session.study.settings.tolerance:
            raise InputError(
                "give the value that the output must meet, as in tolerance(limit='a', required=80)"
            )
        with self._session.run(self._reported("tolerance"), {"tolerance": keys}) as run:
            return rules_of(run.study, run.findings, run.samples(), self.folder)

    @checked
    def failure_probability(self, **keys: Unpack[ReliabilityKeys]) -> FailureProbability:
        """Estimate how often an output misses `required`, down to 1e-7, in at most `max_solves`."""
        if not keys and not self._session.study.settings.reliability:
            raise InputError(
                "give the value that the output must meet, as in failure_probability(required=0)"
            )
        with self._session.run(self._reported("reliability"), {"reliability": keys}) as run:
            assert run.findings.reliability
            return FailureProbability.model_validate(run.findings.reliability.as_dict())

    @checked
    def optimize(self, **keys: Unpack[OptimizeKeys]) -> Optimum:
        """Find the best design that meets `subject_to`, or the Pareto front of two objectives.

        `minimize`, `maximize` and `subject_to` take formulas of the inputs and outputs.
        """
        if not keys and not self._session.study.settings.optimize:
            raise InputError("name the objective, as in optimize(minimize='mass')")
        with self._session.run(self._reported("optimize"), {"optimize": keys}) as run:
            assert run.findings.optimize
            return optimum_of(run.findings.optimize, run.study.units)

    @checked
    def allocate(self, **keys: Unpack[AllocateKeys]) -> Limits:
        """Find the upper `limits` of least `cost` under which all of `subject_to` holds.

        It holds in the worst case, or with all but the `risk`. Exact solves verify that.
        """
        if not keys and not self._session.study.settings.allocate:
            raise InputError(
                "name the variables to limit, as in allocate(limits=['a', 'b'], cost='1 / a + 4 / "
                "b', subject_to=['y <= 1'])"
            )
        with self._session.run(self._reported("allocate"), {"allocate": keys}) as run:
            assert run.findings.allocate
            return limits_of(run.findings.allocate, run.study.units, self.folder)

    @checked
    def report(self, path: str | Path | None = None) -> Path:
        """Write the HTML report of the steps so far, and copy it to `path`. Gives its place."""
        if path:
            check_output(Path(path), (".html", ".htm"))
        with self._session.run([*self._session.finished, REPORT]):
            if path:
                write_text(Path(path), (self.folder / REPORT_FILE).read_text(encoding="utf-8"))
        return Path(path) if path else self.folder / REPORT_FILE

    @checked
    def run(self, stage: str | None = None, *, retry_failed: bool = False) -> Findings:
        """Run every stage, as `undercut run` does; or just one, as the command of its name does."""
        wanted = EVERYTHING if stage is None else [stage]
        with self._session.run(wanted, with_earlier=False, retry_failed=retry_failed) as run:
            return run.findings

    def _reported(self, stage: str) -> list[str]:
        """A folder that the user keeps always has the report and figures of what it holds."""
        return [stage, REPORT] if self._session.is_stored else [stage]

    def __repr__(self) -> str:
        study = self._session.study
        return f"<Study of {study.solver.name} in {', '.join(study.space.variables)}>"


def _solver_keys(solver: object, outputs: object, version: object) -> Content:
    given = {"outputs": plain(outputs), "version": None if version is None else str(version)}
    table = {key: value for key, value in given.items() if value is not None}
    if isinstance(solver, Command):
        return {"own_solver": command_settings(solver).model_dump(exclude_defaults=True) | table}
    if not isinstance(solver, str):
        return {"own_solver": table}
    if table:
        raise InputError(f"{min(table)} goes with a solver of your own, not with {solver!r}")
    return {"solver": solver}


def _absolute(folder: str | Path | None) -> Path | None:
    """So that the study keeps its folder when the working directory changes."""
    return None if folder is None else Path(folder).absolute()
