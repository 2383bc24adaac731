"""The initiation lives of the undercuts whose rows give all that the 3D model needs."""

import numpy as np

from undercut._arrays import Column, Columns, Mask
from undercut.designs.answers import AnswerBuilder, Answers, stacked
from undercut.designs.input_columns import InputColumns, distinct
from undercut.designs.notes import Message, Note, Notes
from undercut.designs.solver import Answer
from undercut.sampling.batch import solve_designs
from undercut.welds.assessment.reading.report import Report
from undercut.welds.shipped import life as shipped_life
from undercut.welds.solvers.fat.sn.welds import FLAW_DEPTH
from undercut.welds.solvers.life.columns import pit_columns
from undercut.welds.solvers.life.design import LifeDesign
from undercut.welds.solvers.life.geometry import BEAD_NAMES, PIT_SIZES
from undercut.welds.solvers.life.solver import SOLVER as LIFE
from undercut.welds.solvers.life.steel import CURVE, PROPERTIES
from undercut.welds.solvers.materials import A36, GRADES
from undercut.welds.standards.inputs import is_word
from undercut.welds.whatif.asking import put_invalid

_NAMES = (
    *(q.name for q in PIT_SIZES),
    *("thickness", "stress_range", "stress_ratio", "joint", "loading"),
    *("material", "elastic_modulus"),
)
# Each of these says which cyclic properties the steel has.
_CYCLIC_STEEL = {"material", "hardness", *CURVE, *PROPERTIES} - {"elastic_modulus"}
_LIVES = ("initiation_life", "calibrated_life", "governing_life")
_UNMODELLED = Note("life_unmodelled", "No initiation life: its model has no {}.")
_OTHER_STEEL = Note(
    "life_of_other_steel",
    "No initiation life: it needs this steel's cyclic properties, which are built in for S355 "
    "only. Give them in a material file, together with its yield_strength.",
)
_OTHER_CAP = Note(
    "life_of_other_cap",
    "No initiation life for this cap: use `undercut life`, which takes its cap_width too.",
)
_IN_DOUBT = Note("life_in_doubt", "No initiation life, because the row's inputs are in doubt.")
_PAPERS_WELD = Note(
    "life_of_papers_weld",
    "The initiation life is for the weld shape of Niraula et al. (2024). Unless you state "
    "others, its steel is S355 and its stress ratio is 0.",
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


def unmodelled(given: InputColumns) -> Column:
    """For each row, which of its inputs the 3D model would pass over; else empty.

    The model has an aligned plate in tension, with an uncracked undercut on its face.
    """
    notes = Notes(given.size)
    misaligned = given.numbers("misalignment_factor") > 1
    for name in ("offset", "angular_misalignment"):
        misaligned |= abs(given.numbers(name)) > 0
    notes.add(misaligned, _UNMODELLED("misalignment"))
    notes.add(given.numbers("bending_share") > 0, _UNMODELLED("bending"))
    notes.add(is_word(given, "side", "root"), _UNMODELLED("undercut at the root"))
    notes.add(given.numbers("initial_crack") > FLAW_DEPTH, _UNMODELLED("initial crack"))
    other_steel = abs(given.numbers("yield_strength") - GRADES["s355"]) > 0
    for name in vars(A36).keys() - {"yield_strength"}:
        other_steel |= given.has(name)
    cyclic = np.any([given.has(name) for name in _CYCLIC_STEEL], axis=0)
    notes.add(other_steel & ~cyclic, _OTHER_STEEL)
    return notes.messages()


def _withheld(report: Report) -> Column:
    """For each row of a report, why the life would not be that of its weld; else empty."""
    given, notes = report.given, Notes(report.given.size)
    notes.extend(unmodelled(given))
    notes.add(report.unlisted_steel, _OTHER_STEEL)
    for name in BEAD_NAMES["cap"]:
        notes.add(
            given.has(name) & (given.numbers(name) != LIFE.quantity(name).default), _OTHER_CAP
        )
    notes.add(report.held, _IN_DOUBT)
    return notes.messages()


def lives(
    report: Report, rows: Mask, exact: bool, jobs: int | None, max_solves: int, notes: Notes
) -> Columns:
    """The lives in cycles, with their intervals, of those chosen rows that describe a pit.

    Other rows get NaN. Outside the surrogate's domain, at most `max_solves` pits are solved; with
    `exact`, all are. What the reader must know of each life is added to `notes`.
    """
    given = report.given
    rows = rows & (given.numbers("depth") > 0)
    for name in ("stress_range", "width", "length"):
        rows &= given.has(name)
    if not rows.any():
        return {}
    reasons = np.where(rows, _withheld(report), "")
    notes.extend(reasons)
    rows &= reasons == ""
    columns: Columns = {name: np.full(given.size, np.nan) for name in _LIVES}
    if not rows.any():
        return columns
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
    for name, column in answers.values.items():
        if name.startswith(_LIVES) and np.isfinite(column).any():
            columns[name] = np.full(given.size, np.nan)
            columns[name][rows] = column[places]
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
