"""Answers for one design or a million: from the shipped surrogates where they hold."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from undercut._arrays import Ints
from undercut.designs.answers import AnswerBuilder, Answers, stacked
from undercut.designs.input_columns import InputColumns
from undercut.designs.notes import Message, Note
from undercut.designs.quantity import Checked, Value
from undercut.designs.rows import locate, output_names
from undercut.designs.solver import Answer, Design, Solver
from undercut.errors import InputError
from undercut.sampling.batch import solve_designs
from undercut.surrogates.surrogate import Surrogate
from undercut.tables.reader import Table
from undercut.welds.whatif.question import Finish, Question
from undercut.welds.whatif.tables import accounted

# Memory holds the work on this many rows at a time.
_PART = 20_000
_EXACT_RAN = Note("exact_solver_ran", "The exact solver ran: {}.")
Locate = Callable[[int, InputError], str]


def record(question: Question, design: Design, found: Answer) -> dict[str, Value]:
    """One design's inputs as used, then its outputs."""
    values = found.as_dict()
    inputs = {
        k: value for k, value in question.solver.describe(design).items() if value is not None
    }
    names = output_names(question.outputs, stacked([found]))
    return inputs | {name: values.get(name) for name in names}


def estimates(surrogate: Surrogate | None, designs: Sequence[Design]) -> list[Answer | str]:
    """The surrogate's answer for each design, or why it has none."""
    return surrogate.predict(designs) if surrogate and designs else [""] * len(designs)


def _settled(
    solver: Solver,
    surrogate: Surrogate | None,
    designs: Sequence[Design],
    found: Sequence[Answer | str],
    jobs: int | None,
    finish: Finish | None,
) -> list[Answer]:
    """The exact solver answers in place of each reason. Its intervals have no width."""
    needed = [
        design for design, entry in zip(designs, found, strict=True) if isinstance(entry, str)
    ]
    reasons = [entry for entry in found if isinstance(entry, str)]

    def in_place(exact: Answer, reason: str) -> Answer:
        if surrogate is None:
            return exact
        values = exact.values
        ends = {f"{n}_{end}": values.get(n) for n in surrogate.intervals for end in ("low", "high")}
        message = Message.of(exact.message, _EXACT_RAN(reason))
        return replace(exact, values={**values, **ends}, message=message)

    answers = list(map(in_place, solve_designs(solver, needed, jobs), reasons))
    solved = iter(finish(needed, answers) if finish and needed else answers)
    return [next(solved) if isinstance(entry, str) else entry for entry in found]


def answer_designs(
    question: Question, designs: Sequence[Design], exact: bool, jobs: int | None
) -> list[Answer]:
    """An answer for each checked design: by the surrogate where it holds, unless `exact`."""
    if not designs:
        return []
    surrogate = None if exact else question.surrogate
    found = estimates(surrogate, designs)
    return _settled(question.solver, surrogate, designs, found, jobs, question.finish)


def answer(
    solver: Solver,
    surrogate: Surrogate | None,
    given: InputColumns,
    exact: bool,
    jobs: int | None,
    locate: Locate | None = None,
    finish: Finish | None = None,
) -> Answers:
    """An answer for each row, in order. A row that is no design gets an invalid one."""
    surrogate, builder = None if exact else surrogate, AnswerBuilder(given.size)
    for quantity in solver.outputs:
        builder.declare(quantity.name, quantity.numeric)
    for name in surrogate.intervals if surrogate else ():
        for end in ("low", "high"):
            builder.declare(f"{name}_{end}", numeric=True)
    waiting, errors = np.flatnonzero(given.usable), dict(given.errors)
    given = InputColumns(given.size, given.columns)
    if surrogate and surrogate.on_columns:
        left = given.usable
        for rows in parts(waiting):
            found = surrogate.on_columns(given[rows])
            left[rows] = found.reasons != ""
            builder.put(rows[~left[rows]], found.answers)
            errors |= {int(rows[place]): error for place, error in found.errors.items()}
        left[list(errors)] = False
        waiting = waiting[left[waiting]]
    for rows in parts(waiting):
        designs = {}
        for row in rows.tolist():
            try:
                designs[row] = solver.design_from_checked(given.row(row))
            except InputError as error:
                errors[row] = error.with_traceback(None)
        if valid := list(designs.values()):
            answers = _settled(solver, surrogate, valid, estimates(surrogate, valid), jobs, finish)
            builder.put(np.array([*designs]), stacked(answers))
    put_invalid(builder, errors, locate, "surrogate" if surrogate else "exact")
    return builder.answers()


def put_invalid(
    builder: AnswerBuilder, errors: dict[int, InputError], locate: Locate | None, source: str
) -> None:
    """Store an invalid answer for each row in `errors`. `locate` adds its place in the file."""
    messages = [locate(row, error) if locate else str(error) for row, error in errors.items()]
    status, origin = (np.full(len(errors), word, dtype=object) for word in ("invalid", source))
    builder.put(np.array([*errors], int), Answers({}, status, np.array(messages, object), origin))


def parts(rows: Ints) -> Iterable[Ints]:
    """Row numbers in parts that are small enough for the memory."""
    return (rows[start : start + _PART] for start in range(0, len(rows), _PART))


def ask(
    question: Question,
    given: InputColumns,
    exact: bool,
    jobs: int | None,
    locate: Locate | None = None,
) -> Answers:
    solver, finish = question.solver, question.finish
    found = answer(solver, question.surrogate, given, exact, jobs, locate, finish)
    missing = (q.name for q in question.fitted if q.name not in found.values)
    empty = {name: np.full(given.size, np.nan) for name in missing}
    return replace(found, values={**found.values, **empty})


def answer_table(
    question: Question, table: Table, flags: Checked, exact: bool, jobs: int | None
) -> Answers:
    """An answer for each row of a table. `flags` fill its missing columns and empty cells."""
    inputs = question.solver.inputs
    table, _ = accounted(table, inputs, flags)
    given = InputColumns.of_table(table, inputs, flags)
    return ask(question, given, exact, jobs, lambda row, error: locate(table, row, error))
