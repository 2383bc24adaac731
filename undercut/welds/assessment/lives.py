"""The initiation lives of the undercuts whose rows give all that the 3D model needs."""

import numpy as np

from undercut._arrays import Columns, Mask
from undercut.designs.answers import AnswerBuilder, Answers, stacked
from undercut.designs.input_columns import InputColumns, distinct
from undercut.designs.notes import Message, Note, Notes
from undercut.designs.solver import Answer
from undercut.sampling.batch import solve_designs
from undercut.welds.shipped import life as shipped_life
from undercut.welds.solvers.fat.sn.welds import USUAL_MISALIGNMENT
from undercut.welds.solvers.life.columns import pit_columns
from undercut.welds.solvers.life.design import LifeDesign
from undercut.welds.solvers.life.geometry import PIT_SIZES
from undercut.welds.solvers.life.solver import SOLVER as LIFE
from undercut.welds.whatif.asking import put_invalid

_NAMES = (
    *(q.name for q in PIT_SIZES),
    *("thickness", "stress_range", "stress_ratio", "joint", "loading"),
)
_UNMODELLED = Note(
    "life_unmodelled", "No initiation life: its model has neither misalignment nor a bending_share."
)
_LIVES = ("initiation_life", "calibrated_life", "governing_life")
_PAPERS_WELD = Note(
    "life_of_papers_weld", "The life is for the weld shape and steel of Niraula et al. (2024)."
)
_STARTS_EARLY = Note(
    "crack_starts_early", "By governing_life, a crack starts here before the required_life."
)
_NO_LIFE = Note("no_life", "No life:")
_OVER_BUDGET = Note(
    "life_needs_solve",
    "it needs an exact solve; raise --max-solves.",
    without_flags="it needs an exact solve, which the command line can run.",
)


def lives(
    given: InputColumns, rows: Mask, exact: bool, jobs: int | None, max_solves: int, notes: Notes
) -> Columns:
    """The lives in cycles, with their intervals, of those chosen rows that describe a pit.

    Other rows get NaN. Outside the surrogate's domain, at most `max_solves` pits are solved; with
    `exact`, all are. What the reader must know of each life is added to `notes`.
    """
    rows = rows & (given.numbers("depth") > 0)
    for name in ("stress_range", "width", "length"):
        rows &= given.has(name)
    # The 3D model has an aligned plate under one kind of stress.
    unmodelled = given.numbers("misalignment_factor") > USUAL_MISALIGNMENT
    for name in ("bending_share", "offset", "angular_misalignment"):
        unmodelled |= abs(given.numbers(name)) > 0
    notes.add(rows & unmodelled, _UNMODELLED)
    rows &= ~unmodelled
    if not rows.any():
        return {}
    pits = given.only(_NAMES)[np.flatnonzero(rows)]
    first, same = distinct(pits.columns.values(), pits.size)
    # In the report's order, so that the budget goes to its first rows.
    order = np.argsort(first)
    answers = _answers(
        InputColumns(len(first), pits[first[order]].columns), exact, jobs, max_solves
    )
    places = np.argsort(order)[same]

    solved, messages = np.zeros_like(rows), np.full(given.size, "", dtype=object)
    solved[rows], messages[rows] = answers.status[places] == "ok", answers.message[places]
    notes.add(solved, _PAPERS_WELD)
    notes.add(rows & ~solved, _NO_LIFE)
    notes.extend(messages)
    columns: Columns = {}
    for name, column in answers.values.items():
        if name.startswith(_LIVES) and np.isfinite(column).any():
            columns[name] = np.full(given.size, np.nan)
            columns[name][rows] = column[places]
    if "governing_life" in columns:
        notes.add(columns["governing_life"] < given.numbers("required_life"), _STARTS_EARLY)
    return columns


def _answers(pits: InputColumns, exact: bool, jobs: int | None, max_solves: int) -> Answers:
    builder, waiting = AnswerBuilder(pits.size), np.ones(pits.size, dtype=bool)
    if exact:
        errors = pit_columns(pits)[1]
    else:
        estimates = shipped_life.on_columns(pits)
        waiting, errors = estimates.reasons != "", estimates.errors
        builder.put(np.flatnonzero(~waiting), estimates.answers)
    put_invalid(builder, errors, lambda _, error: f"{error}.", "exact")
    waiting[list(errors)] = False

    designs: dict[int, LifeDesign] = {
        row: LIFE.design_from_checked(pits.row(row)) for row in np.flatnonzero(waiting).tolist()
    }
    shapes = [*dict.fromkeys(design.pit for design in designs.values())]
    afforded = set(shapes if exact else shapes[:max_solves])
    chosen = [design for design in designs.values() if design.pit in afforded]
    solved = shipped_life.with_fitted_lives(chosen, solve_designs(LIFE, chosen, jobs))
    by_design = dict(zip(chosen, solved, strict=True))
    skipped = Answer(status="failed", message=Message.of(_OVER_BUDGET))
    builder.put(
        np.flatnonzero(waiting), stacked([by_design.get(d, skipped) for d in designs.values()])
    )
    return builder.answers()
