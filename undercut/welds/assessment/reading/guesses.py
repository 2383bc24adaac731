"""A role that was guessed from a column's cells may make a verdict stricter, and never milder."""

import numpy as np

from undercut._arrays import Columns, Mask
from undercut.designs.input_columns import InputColumns, repeated
from undercut.designs.notes import Note, Notes
from undercut.welds.standards.code import Code
from undercut.welds.standards.inputs import DEFAULTS
from undercut.welds.standards.lengths import Layout
from undercut.welds.standards.verdicts import ACCEPT

_GUESSED = Note(
    "milder_by_guess",
    "The {0} {1!r} is guessed from a column's cells, which is too little to accept on; name that "
    "column {0}, or pass --column {0}=HEADER.",
    without_flags="The {0} {1!r} is guessed from a column's cells, which is too little to accept "
    "on; say which column holds the {0}.",
)
# In fatigue, these are milder than what is taken when nothing is stated.
_MILD_IN_FATIGUE = {"stress_sign": "compression", "loading": "bending"}


def milder_by_guess(
    given: InputColumns,
    guessed: Columns,
    stated: Columns,
    layout: Layout,
    code: Code | None,
    fatigue: Mask,
    notes: Notes,
) -> Mask:
    """The rows that only a guess could get accepted.

    `guessed` has the words of `given`, and `stated` those that headers and flags alone would give.
    `fatigue` marks the rows that get a fatigue check.
    """
    plain, held = InputColumns(given.size, stated), np.zeros(given.size, dtype=bool)
    changed = {
        name: given.words(name, DEFAULTS.get(name)) != plain.words(name, DEFAULTS.get(name))
        for name in guessed
    }
    if not any(rows.any() for rows in changed.values()):
        return held
    if code:
        unguessed = given.with_columns(**{name: plain.words(name) for name in guessed})
        accepted, anyway = (code.judge_all(g, layout).outcome == ACCEPT for g in (given, unguessed))
        by_code = accepted & ~anyway
    else:
        by_code = held.copy()
    for name, rows in changed.items():
        mild = given.words(name) == _MILD_IN_FATIGUE.get(name, "")
        # A guess that overrules a flag may be either way.
        rows = rows & (by_code | (fatigue & (mild | plain.has(name))))
        notes.add(rows, _GUESSED, repeated(name, given.size), given.words(name))
        held |= rows
    return held
