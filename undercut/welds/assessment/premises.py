"""The welds that a rule from our own models was not derived for, although its file admits them.

Such a rule promises a strength. Its file lists the inputs that its study set, and the promise
holds only if the others are no worse than their defaults, and within the scope of the models.
"""

from dataclasses import replace

import numpy as np

from undercut._arrays import Column, Floats, Mask
from undercut.designs.input_columns import InputColumns
from undercut.designs.notes import Note, Notes
from undercut.welds.assessment.check.check import Check
from undercut.welds.assessment.physics import Physics, Strengths
from undercut.welds.solvers.fat.category import Categories
from undercut.welds.solvers.fat.columns import weld_columns
from undercut.welds.solvers.fat.misalignment import MEASURED_INPUTS
from undercut.welds.solvers.fat.solver import SOLVER as FAT
from undercut.welds.solvers.life.solver import SOLVER as LIFE
from undercut.welds.standards.code import Code

_OUTPUTS = {"calibrated_life", "governing_life", *(q.name for q in (*FAT.outputs, *LIFE.outputs))}
_BY_CATEGORY = ("category_factor", "category_strength")
# These say which weld it is, or have their worst value as the default.
_NEVER_WORSE = ("thickness", "depth", "joint", "loading", "radius", "toe_radius", "length")
_MISALIGNMENT = (*(q.name for q in MEASURED_INPUTS), "misalignment_factor", "covered_misalignment")
# A smaller loss of strength lies within the surrogate's error.
_NEGLIGIBLE = 1e-3

_OUT_OF_SCOPE = Note(
    "rule_out_of_scope", "{} rests on our fatigue models, so it holds only where they do."
)
_OTHER_DETAIL = Note("rule_other_detail", "They have butt, tee and cruciform joints only.")
_WEAKER = Note(
    "weaker_than_rule",
    "{} was derived without this row's {}, so the weld may be weaker than it assumes. State a "
    "demand to check the weld itself.",
)


def rests_on_models(code: Code | None) -> bool:
    """Whether the code is a rule that promises an output of the FAT or the life solver."""
    return bool(code and code.file.basis in _OUTPUTS)


def unmet_premises(
    code: Code, check: Check, doubts: Column, physics: Physics, strengths: Strengths
) -> Column:
    """For each row, why the rule's promise does not hold for it; else empty.

    Args:
        code: a rule that `rests_on_models`.
        check: that of the report.
        doubts: why each row's words put it outside the scope, as `read_hints` gives it.
        physics: the rows' inputs to the solver.
        strengths: their estimate.
    """
    notes = Notes(check.given.size)
    notes.add((check.unfit != "") | (doubts != "") | check.other_detail, _OUT_OF_SCOPE(code.name))
    notes.extend(check.unfit)
    notes.extend(doubts)
    notes.add(check.other_detail, _OTHER_DETAIL)

    by_category = code.file.basis in _BY_CATEGORY
    # Only misalignment lowers a category. No shape or steel does.
    stated = check.given.only(_MISALIGNMENT) if by_category else physics.welds
    left_out = sorted(stated.columns.keys() - code.file.inputs - {*_NEVER_WORSE})
    if left_out:
        if by_category:
            left = _category_left(check, left_out)
        else:
            left = _strength_left(code.file.basis, physics, strengths, left_out, check.exact)
        weaker = left < 1 - _NEGLIGIBLE
        notes.add(weaker, _WEAKER(code.name), _given_names(stated, left_out, weaker))
    return notes.messages()


def _category_left(check: Check, left_out: list[str]) -> Floats:
    """Each row's category over what it would be without these inputs; 0 if they are unusable."""
    names = {"thickness", "joint", "loading", "bending_share", *_MISALIGNMENT} - {*left_out}
    assumed = Categories.of(weld_columns(check.given.only(names))[0])
    left = check.categories.misalignment_share / assumed.misalignment_share
    left[[row for row, error in check.errors.items() if error.field in _MISALIGNMENT]] = 0
    return left


def _strength_left(
    basis: str, physics: Physics, strengths: Strengths, left_out: list[str], exact: bool
) -> Floats:
    """Each row's strength over what it would be without these inputs; 0 if only that is known."""
    output = basis if basis in strengths.values else "design_fat"
    rows = physics.rows & np.any([physics.welds.has(name) for name in left_out], axis=0)
    welds = physics.welds.only(physics.welds.columns.keys() - {*left_out})
    assumed = replace(physics, welds=welds, rows=rows).estimate(exact).values[output]
    return np.asarray(np.nan_to_num(strengths.values[output]) / assumed)


def _given_names(given: InputColumns, names: list[str], rows: Mask) -> Column:
    """For each of these rows, those of the names that it gives, as a phrase."""
    has, phrases = np.column_stack([given.has(name) for name in names]), np.full(given.size, None)
    phrases[rows] = [" and ".join(np.array(names)[row]) for row in has[rows]]
    return phrases
