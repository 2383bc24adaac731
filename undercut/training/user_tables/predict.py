"""A model onto a user's table."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from undercut.designs.input_columns import InputColumns
from undercut.designs.quantity import Checked, Quantity, Value
from undercut.designs.rows import locate, require_columns
from undercut.designs.solver import Answer, Solver
from undercut.errors import InputError
from undercut.surrogates.domain import Input
from undercut.surrogates.given import stated
from undercut.surrogates.model import Model
from undercut.surrogates.storage import load_model
from undercut.tables.reader import Table
from undercut.training.user_tables.own_columns import Learned, known_quantity
from undercut.training.user_tables.unread import name_unread

_log = logging.getLogger(__name__)


def _solver_of(model: Model, solvers: Sequence[Solver]) -> Solver | None:
    return next((solver for solver in solvers if solver.name == model.origin.get("solver")), None)


def open_model(path: str | Path, solvers: Sequence[Solver]) -> Model:
    """A stored model, with a warning if its solver has been corrected since."""
    model = load_model(path)
    solver, version = _solver_of(model, solvers), model.origin.get("solver_version")
    if solver and version != solver.version:
        _log.warning(
            "%s is older than the solver: it learned version %s of %s, and predicts as that did. "
            "Run its study again for version %s",
            *(path, version, solver.name, solver.version),
        )
    return model


def model_quantities(model: Model, solvers: Sequence[Solver]) -> list[Quantity]:
    """The model's inputs, then those that it holds fixed, so that a table cannot contradict it."""
    solver = _solver_of(model, solvers)
    quantities = {q.name: q for q in solver.inputs} if solver else {}
    for name, value in model.domain.fixed.items():
        quantities.setdefault(name, Quantity(name, text=isinstance(value, str)))
    for name in model.domain.derived:
        quantities.setdefault(name, Quantity(name))

    def of_input(item: Input) -> Quantity:
        if item.choices:
            return Quantity(item.name, text=True)
        known = known_quantity(item.name, solvers)
        if "units" in model.origin or item.unit:
            return Learned(item.name, unit=item.unit, aliases=known.aliases)
        return known

    inputs = [quantities.pop(item.name, of_input(item)) for item in model.domain.inputs]
    return [*inputs, *quantities.values()]


def predict_table(
    model: Model, table: Table, extrapolate: bool, solvers: Sequence[Solver]
) -> list[Answer]:
    """An answer for each row, with a note where the model's data do not bear it out.

    A row outside the domain or among failed solves is invalid, unless extrapolated.
    """
    names, quantities = model.domain.names, model_quantities(model, solvers)
    solver = _solver_of(model, solvers)
    require_columns(table, names, {})
    name_unread(table)
    if not solver:
        _drop_unknown_units(table, quantities)
    answers: list[Answer] = []
    usable, records = [], []
    given = InputColumns.of_table(table, quantities, {})
    for index in range(given.size):
        values = given.row(index)
        problem = given.errors.get(index) or _contradiction(model, solver, values)
        message = locate(table, index, problem) if problem else ""
        answers.append(Answer(status="invalid", message=message, source="surrogate"))
        if not problem:
            usable.append(index)
            records.append([values[name] for name in names])
    if not usable:
        return answers
    columns = model.columns(dict(zip(names, zip(*records, strict=True), strict=True)))
    reasons, refused = model.doubts(columns), set(model.domain.violations(columns))
    for target in model.targets.values():
        if target.support:
            refused.update(np.flatnonzero(target.support.failed(columns)).tolist())
    with np.errstate(all="ignore"):
        predicted = model.predict(columns, extrapolate=True)
    finite = np.isfinite(np.sum(list(predicted.values()), axis=0))
    for row, index in enumerate(usable):
        reason = reasons.get(row, "" if finite[row] else "its interval has no finite end")
        if not finite[row] or (row in refused and not extrapolate):
            hint = "; --extrapolate gives a number anyway" if finite[row] else ""
            message = f"line {table.lines[index]}: {reason}{hint}"
            answers[index] = replace(answers[index], message=message)
        else:
            outputs = {name: float(f"{column[row]:.7g}") for name, column in predicted.items()}
            verdict = (
                "Extrapolated, not to be trusted"
                if row in refused
                else "Not supported by the training data"
            )
            answers[index] = Answer(
                outputs, message=reason and f"{verdict}: {reason}.", source="surrogate"
            )
    return answers


def _drop_unknown_units(table: Table, quantities: Sequence[Quantity]) -> None:
    """A model of release 0.1.0, or of a user's own solver, may know no unit to convert to."""
    for quantity in quantities:
        column = table.columns.get(quantity.name)
        if column and not quantity.unit and not isinstance(quantity, Learned):
            if stated(column.unit) and quantity.numeric:
                message = "the model knows no unit for %s, so its numbers in %s are not converted"
                _log.warning(message, quantity.name, column.unit)
            table.columns[quantity.name] = replace(column, unit="")


def how_to_read(model: Model) -> list[str]:
    """What the columns of a prediction do not show."""
    units = [
        f"{name} is in {t.unit}" for name, t in model.targets.items() if t.unit not in ("", name)
    ]
    reports = model.origin.get("training", {})
    return units + [
        f"the interval of {name} is for one new observation, and is wider than that of the mean"
        for name, report in reports.items()
        if report.get("scatter")
    ]


def _contradiction(model: Model, solver: Solver | None, values: Checked) -> InputError | None:
    """Why a row is not what the model describes: a missing input, or a fixed one changed."""
    inputs = {name: values.get(name) for name in model.domain.names}
    for name, value in inputs.items():
        if value is None:
            return InputError(f"{name} has no value, and the model needs one", name)
    domain = model.domain
    fixed = {
        **domain.fixed,
        **{name: float(domain.derive(name, inputs)) for name in domain.derived},
    }
    for name, value in values.items():
        if name in inputs or value is None or value == fixed.get(name):
            continue
        if name in domain.derived:
            if reason := domain.contradiction(name, value, inputs):
                return InputError(f"{name} = {value}, but {reason}", name)
            continue
        expected = fixed.get(name)
        if solver:
            # Defaults may depend on other inputs, so compare the designs that both would give.
            try:
                base = solver.describe(solver.design({**fixed, **inputs}))
                stated = solver.describe(solver.design({**fixed, **inputs, name: value}))
            except InputError as error:
                return error
            if all(_same(base[key], stated.get(key)) for key in base):
                continue
            expected = base.get(name, expected)
        return InputError(f"{name} = {value}, but the model was trained at {expected}", name)
    return None


def _same(first: Value, second: Value) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return abs(first - second) <= 1e-6 * abs(first)
    return first == second
