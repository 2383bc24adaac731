"""A note for each empty cell that matters to its row, in a column that other rows fill."""

from collections.abc import Iterable

import numpy as np

from undercut._arrays import Ints, Mask
from undercut.designs.input_columns import InputColumns
from undercut.designs.notes import Note, Notes
from undercut.designs.quantity import Checked
from undercut.tables.cells import is_blank
from undercut.tables.table import Table
from undercut.welds.assessment.reading.inputs import INPUTS, WORDS
from undercut.welds.assessment.reading.roles import FACTS, Roles, Words, is_scan

_DEFAULTED = Note("empty_cell_default", "{} is empty, so it takes the default: {}.")
_EMPTY = Note("empty_cell", "{} is empty, unlike in other rows.")
_DEFAULTS = {q.name: q.default or q.word for q in INPUTS} | {"imperfection": "undercut"}


def note_empty_cells(
    table: Table, flags: Checked, roles: Roles, given: InputColumns, weld: Ints, notes: Notes
) -> None:
    """`weld` numbers each row's weld, with -1 for none."""
    plain = (name for name in table.columns if name in given.columns and name not in WORDS)
    filled = {name: _written(table, name, given) for name in plain}
    filled["position"] = given.has("position")
    for role in (role for role in FACTS if roles[role] and role not in flags):
        filled[role] = _any_written(roles[role]) | given.has(role)
    if roles["weld"]:
        filled["weld"] = weld >= 0
    grooved, butt = given.numbers("depth") > 0, given.words("joint", "butt") == "butt"
    matters = dict.fromkeys(("radius", "length", "width", "position"), grooved)
    matters |= {"toe_radius": ~grooved | (not is_scan(table)), "cap_height": butt}
    matters |= dict.fromkeys(("leg_length", "attachment_thickness"), ~butt)
    for name, rows in filled.items():
        if rows.any() and not rows.all():
            note = _DEFAULTED(name, _DEFAULTS[name]) if _DEFAULTS.get(name) else _EMPTY(name)
            notes.add(~rows & matters.get(name, True), note)


def _written(table: Table, name: str, given: InputColumns) -> Mask:
    """A cell with a word or a bad number has no value, and yet is not empty."""
    rows, index = given.has(name), table.columns[name].index
    lacking = np.flatnonzero(~rows)
    rows[lacking] = [not is_blank(table.rows[row][index]) for row in lacking.tolist()]
    return rows


def _any_written(columns: Iterable[Words]) -> Mask:
    return np.asarray(np.any([column.where(bool) for column in columns], axis=0))
