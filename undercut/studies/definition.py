"""A study's settings, checked from end to end before any work starts."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from undercut.designs.declared import input_types, space_of
from undercut.designs.methods import default_size, rows
from undercut.designs.quantity import Checked, Value
from undercut.designs.solver import Design, Solver
from undercut.designs.space import Space
from undercut.errors import InputError, unknown
from undercut.studies.conventions import Conventions
from undercut.studies.settings import FORMAT, StudySettings
from undercut.studies.solvers import Source, solver_of
from undercut.surrogates.domain import Domain, Input
from undercut.surrogates.surrogate import Surrogate
from undercut.tables.files import read_toml
from undercut.tables.schema import check


@dataclass(frozen=True)
class StudyDefinition:
    """`home` is the folder that relative paths start from. `file` is empty without a study file.

    `types` says what a user's solver gets for each input: bool, int, float or str.
    """

    home: Path
    file: str
    settings: StudySettings
    solver: Solver
    space: Space
    conventions: Conventions
    types: Mapping[str, type]

    @property
    def title(self) -> str:
        return self.settings.title or Path(self.file).stem or f"A study of {self.solver.name}"

    @property
    def targets(self) -> list[str]:
        """What is trained: the named targets, and whatever a later stage needs."""
        settings = self.settings
        later = [settings.sensitivity.target, *(entry.target for entry in settings.tolerance)]
        later += [settings.reliability.target] if settings.reliability else []
        names = [*(settings.train.targets or self.solver.headline), *filter(None, later)]
        return list(dict.fromkeys(names))

    @property
    def surrogate(self) -> Surrogate | None:
        """The shipped surrogate, if it is the study's source and the solver has one."""
        if self.settings.source == "exact" or self.settings.own_solver:
            return None
        return self.conventions.surrogate(self.solver.name)

    @property
    def units(self) -> dict[str, str]:
        """The unit of each input and output that has one."""
        return {q.name: q.unit for q in (*self.solver.inputs, *self.solver.outputs) if q.unit}

    @property
    def domain(self) -> Domain:
        inputs = [
            Input(name, choices=[str(level) for level in variable.levels])
            if variable.categorical
            else Input(name, self.solver.quantity(name).unit, variable.low, variable.high)
            for name, variable in self.space.variables.items()
        ]
        constraints = [constraint.text for constraint in self.space.constraints]
        derived = {name: formula.text for name, formula in self.space.derived.items()}
        return Domain(inputs, constraints, self.space.fixed | self.fidelity, derived=derived)

    @property
    def fidelity(self) -> dict[str, Value]:
        """The inputs that switch the solver to its higher fidelity."""
        high = self.settings.train.high_fidelity
        return dict(high.inputs) if high else {}

    def data_files(self) -> list[Path]:
        """The other files that the results depend on."""
        given = [*self.space.fixed.items()]
        given += [(name, level) for name, v in self.space.variables.items() for level in v.levels]
        return [self.home / str(v) for name, v in given if self.solver.names_file(name, v)]


def load_study(path: Path, conventions: Conventions) -> StudyDefinition:
    """The study in a TOML file. A solver's own file that it names is run."""
    return define(read_toml(path), Source(path.parent, str(path)), conventions)


def define(
    content: Mapping[str, object], source: Source, conventions: Conventions
) -> StudyDefinition:
    """The study with this `content`, which has the keys and tables of a study file."""
    settings = check(StudySettings, _respelled(content, conventions), source.file, FORMAT)
    with named_errors(source.file):
        types = _types(settings)
        solver = solver_of(settings, types, source, conventions)
        high, inputs = settings.train.high_fidelity, [q.name for q in solver.inputs]
        for name in high.inputs if high else ():
            if name not in inputs:
                raise unknown("input", name, inputs)
        stated = (settings.variables, settings.fixed, settings.design.constraints, settings.derived)
        space = space_of(solver.inputs, *stated)
        solver = _deriving(solver, space) if space.derived else solver
        if settings.design.size is None and settings.design.method != "factorial":
            design = settings.design.model_copy(update={"size": default_size(space)})
            settings = settings.model_copy(update={"design": design})
        study = StudyDefinition(
            source.home, source.file, settings, solver, space, conventions, types
        )
        study = study if settings.own_solver else _with_judged_targets(study)
        numeric = [quantity.name for quantity in solver.outputs if quantity.numeric]
        for target in study.targets:
            if target not in numeric:
                raise unknown("target", target, numeric)
        _check_source(study)
    return study


def _with_judged_targets(study: StudyDefinition) -> StudyDefinition:
    """Requirements that name no target get the output that the field judges by."""
    settings, first = study.settings, study.targets[0]
    if not (settings.tolerance or settings.reliability):
        return study
    if (judged := study.conventions.judged(first, study.space)) == first:
        return study
    update: dict[str, object] = {
        "tolerance": [
            t.model_copy(update={"target": t.target or judged}) for t in settings.tolerance
        ]
    }
    if table := settings.reliability:
        update["reliability"] = table.model_copy(update={"target": table.target or judged})
    return replace(study, settings=settings.model_copy(update=update))


def _check_source(study: StudyDefinition) -> None:
    if study.settings.source == "exact":
        return
    if study.surrogate is None:
        raise InputError(
            f'source = "surrogate": no surrogate comes with {study.solver.name}; leave source out, '
            "and the study trains one",
            "source",
        )
    for key in ("active", "high_fidelity"):
        if getattr(study.settings.train, key):
            raise InputError(f'train.{key} goes with source = "exact", which trains a surrogate')


@contextmanager
def named_errors(file: str) -> Iterator[None]:
    """Start the message of any InputError with the study's file, if it has one."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{file}: {error}" if file else str(error), error.field) from None


def _types(settings: StudySettings) -> dict[str, type]:
    if settings.own_solver is None:
        return {}
    types = input_types(settings.variables, settings.fixed, settings.derived)
    if settings.format == 1 and settings.own_solver.function:
        return {name: str if kind is str else float for name, kind in types.items()}
    return types


def _respelled(content: Mapping[str, object], conventions: Conventions) -> Mapping[str, object]:
    """The file calls the size by its own name."""

    def table(entry: object) -> object:
        if not isinstance(entry, dict):
            return entry
        return {
            "size_exponent" if k == conventions.exponent_key else k: v for k, v in entry.items()
        }

    if (entries := content.get("tolerance")) is None:
        return content
    tables = [*map(table, entries)] if isinstance(entries, list) else table(entries)
    return {**content, "tolerance": tables}


def _deriving(solver: Solver, space: Space) -> Solver:
    """The solver that fills in the derived inputs by itself."""
    quantities = {name: solver.quantity(name) for name in space.derived}
    corner = next(rows(space.at(np.zeros((1, len(space.variables))))))
    for name, value in space.derive(corner).items():
        if not isinstance(value, float if quantities[name].numeric else str):
            raise InputError(f"derived.{name} must give a value of {name}, not {value!r}")

    def build(values: Checked) -> Design:
        derived = space.derive(values)
        for name, value in derived.items():
            if isinstance(value, float) and not math.isfinite(value):
                raise InputError(f"derived.{name} has no finite value here", name)
        return solver.build({**values, **{n: quantities[n].parse(v) for n, v in derived.items()}})

    inputs = tuple(replace(q, required=False) if q.name in quantities else q for q in solver.inputs)
    return replace(solver, inputs=inputs, build=build)


def invalid_designs(study: StudyDefinition, designs: Sequence[Mapping[str, Value]]) -> list[str]:
    """Why the solver would refuse each of these designs that it would refuse."""
    reasons = []
    for design in designs:
        try:
            study.solver.design(study.space.fixed | dict(design))
            if study.fidelity:
                study.solver.design(study.space.fixed | dict(design) | study.fidelity)
        except InputError as error:
            reasons.append(str(error))
    return reasons


def design_record(study: StudyDefinition, design: Mapping[str, Value]) -> dict[str, Value]:
    """Every input of one design, from its variables, in the type that the solver gets."""
    space = study.space
    record = {**design, **space.derive(design), **space.fixed, **study.fidelity}
    for name, kind in study.types.items():
        if kind in (int, bool) and isinstance(value := record[name], float) and value.is_integer():
            record[name] = kind(value)
    return record


def constants(study: StudyDefinition, designs: Sequence[Mapping[str, Value]]) -> dict[str, Value]:
    """The inputs, defaults included, that all these designs share."""
    solver, fixed = study.solver, study.space.fixed | study.fidelity
    described = [solver.describe(solver.design(fixed | dict(design))) for design in designs]
    return {
        name: value
        for name, value in described[0].items()
        if value is not None
        and name not in study.space.variables
        and name not in study.space.derived
        and np.all([other.get(name) == value for other in described])
    }
