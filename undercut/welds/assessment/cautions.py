"""Notes that are no reason for a verdict. Those that tell no row from another are given once."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from undercut._arrays import Floats, Mask
from undercut.designs.notes import Message, Note, Notes, notes_of, without
from undercut.welds.assessment.check.demand import BY_FAT
from undercut.welds.assessment.physics import SETTLED, Physics, Strengths
from undercut.welds.assessment.reading.inputs import DEPTH_UNCERTAINTY
from undercut.welds.assessment.reading.report import Report
from undercut.welds.assessment.verdicts import Basis, Evidence
from undercut.welds.solvers.fat import category
from undercut.welds.solvers.fat.cautions import ON_DETAILS, ON_PAPERS, about_load
from undercut.welds.standards.inputs import is_word
from undercut.welds.standards.judging import PROVISO

_SO = "so design_fat is that of a continuous undercut."
_CROWDED = Note("crowded", f"Another undercut is near, {_SO}")
_OPEN_ENDED = Note("open_ended", f"The undercut may be longer, {_SO}")
_UNKNOWN_ROOM = Note(
    "unknown_room", f"The distance to other undercuts (clear_distance) is not known, {_SO}"
)
_BOUND = Note(
    "strength_bound",
    "The strengths are a lower bound: a measured size is milder than the surrogate's range.",
)
_NEAR_LIMIT = Note("near_limit", "The uncertainty of the depth reaches across {}.")
SURROGATE_ENDS = Note(
    "surrogate_ends", "allowable_depth is a lower bound: the surrogate covers no deeper undercut."
)
OUTSIDE_SURROGATE = Note(
    "outside_surrogate", "For design_allowable_depth and allowable_depth, use `undercut allowable`."
)
_NO_MODEL = Note("no_model", "The physics has no model of this {}, so it gives no strength.")
_TOE_ONLY = Note(
    "toe_only",
    "This detail is not modelled, so it takes the largest loss of strength among the butt, tee "
    "and cruciform joints. Only its toe was checked, and not its root.",
)
_COMPRESSION = Note("compression", "The check gives no credit for compression.")
_UNCHECKED_LOAD = Note("unchecked_load", "The {} is not checked: give {}.")
_DAMAGE_UNUSED = Note("allowed_damage_unused", "A required_fat always has an allowed damage of 1.")
_TAKEN_ON = Note(
    "depth_taken_on",
    "The undercut is deeper than the tests behind the check; max_depth allows that on your own "
    "responsibility.",
)
# These err on the safe side, say how a number was reached, or repeat what the code always says.
_ROUTINE = {
    note.code
    for note in (
        *(_CROWDED, _OPEN_ENDED, _UNKNOWN_ROOM, _BOUND, _COMPRESSION),
        *(SURROGATE_ENDS, OUTSIDE_SURROGATE, SETTLED, PROVISO),
    )
} | {
    *("weaker_fillet", "both_fillets", "no_toe_radius_credit", "exact_solver_ran"),
    *("material_grade", "steel_as_a36"),
}


# An empty cell of these inputs stands for their worst value, or earns nothing.
_EMPTY_CELL = ("empty_cell", "empty_cell_default")
_SAFE_IF_EMPTY = ("radius", "toe_radius", "length", "width", "position", "clear_distance")


def _is_routine(note: Note) -> bool:
    return note.code in _ROUTINE or (
        note.code in _EMPTY_CELL and note.arguments[0] in _SAFE_IF_EMPTY
    )


def about_inputs(
    notes: Notes,
    evidence: Evidence,
    physics: Physics,
    strengths: Strengths,
    basis: Basis,
) -> None:
    """Add what was assumed of each row, and the solver's notes on the strengths that are used."""
    report, check, checked = evidence.report, evidence.check, evidence.checked
    given, layout, depth = report.given, report.layout, report.given.numbers("depth")
    valid = report.judged & (strengths.status == "ok")
    rated = valid & checked & check.holds
    by_category = rated & check.has_category & ~evidence.by_papers
    notes.add(by_category & report.other_detail, _TOE_ONLY)
    notes.add(by_category & category.is_raised(check.welds), category.RAISED)
    untested = depth > category.deepest_tested(check.welds["thickness"])
    notes.add(rated & untested & (depth <= check.deepest), _TAKEN_ON)
    notes.add(rated & is_word(given, "stress_sign", "compression"), _COMPRESSION)
    only_fat = np.isnan(np.delete(check.demands.by_kind, BY_FAT, axis=0)).all(axis=0)
    notes.add(rated & only_fat & (given.numbers("allowed_damage") < 1), _DAMAGE_UNUSED)
    for load, demand in (
        ("spectrum", "required_repeats"),
        ("history", "required_repeats"),
        ("stress_range", "required_life"),
    ):
        notes.add(valid & given.has(load) & ~given.has(demand), _UNCHECKED_LOAD(load, demand))

    idle = valid & ~checked & ~physics.rows
    root = is_word(given, "side", "root")
    notes.add(idle & root, _NO_MODEL("groove at the root"))
    notes.add(idle & (report.other_detail | report.unknown_detail), _NO_MODEL("detail"))
    notes.add(idle & report.other_metal, _NO_MODEL("material"))
    notes.extend(np.where(idle, check.unfit, ""))

    endless = rated & ~by_category & given.has("length") & (depth > 0)
    notes.add(endless & layout.crowded, _CROWDED)
    endless &= ~layout.crowded
    notes.add(endless & layout.open_ended, _OPEN_ENDED)
    notes.add(endless & ~layout.open_ended & ~layout.alone, _UNKNOWN_ROOM)
    notes.add(strengths.bound, _BOUND)
    if (unsolved := by_category & ~physics.rows).any():
        on_loads = Notes(given.size)
        about_load(on_loads, check.welds)
        notes.extend(np.where(unsolved, on_loads.messages(), ""))
    unshown = ON_DETAILS if basis == "published" else (*ON_DETAILS, *ON_PAPERS)
    notes.extend(without(strengths.message, unshown))


def about_uncertainty(notes: Notes, report: Report, limits: Mapping[str, Floats]) -> None:
    """Add a note where a measured depth may lie on either side of one of these limits, in mm."""
    if DEPTH_UNCERTAINTY.name in report.table.columns:
        depth = report.given.numbers("depth")
        spread, _ = report.table.numbers(DEPTH_UNCERTAINTY.name, "mm")
        for name, limit in limits.items():
            notes.add((depth > 0) & (abs(depth - limit) <= spread), _NEAR_LIMIT(name))


def once_and_by_row(cautions: Notes, valid: Mask, by_row: Notes) -> list[str]:
    """The cautions to give once: those of every valid row, and the routine ones with their count.

    The others are added to `by_row`. A single weld keeps all of its own.
    """
    messages, total = cautions.messages(), int(valid.sum())
    counts: Counter[Note] = Counter()
    for message, count in Counter(messages[valid].tolist()).items() if total > 1 else ():
        counts.update(dict.fromkeys(notes_of(message), count))
    once = {note: n for note, n in counts.items() if n == total or _is_routine(note)}
    rest = {
        message: Message.of(*(note for note in notes_of(message) if note not in once))
        for message in set(messages.tolist())
    }
    by_row.extend(np.fromiter(map(rest.__getitem__, messages), dtype=object, count=len(messages)))
    return [
        f"{'Every row' if count == total else f'{count:,} of the rows'}: {note}"
        for note, count in once.items()
    ]
