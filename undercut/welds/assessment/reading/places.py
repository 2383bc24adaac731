"""Where each undercut lies along its weld, and the sizes that a weld's rows share."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from undercut._arrays import Floats, Ints, Mask
from undercut.designs.input_columns import InputColumns
from undercut.designs.notes import Note, Notes
from undercut.errors import InputError
from undercut.tables.table import Table
from undercut.welds.assessment.reading.inputs import PLACES
from undercut.welds.assessment.reading.sizes import read_span
from undercut.welds.assessment.reading.welds import least

_NO_DISTANCE = Note(
    "position_no_distance", "The position is not a distance along the weld, and is not used."
)
_SHARED = Note("shared_thickness", "thickness is empty, so it is that of the weld's other rows.")


@dataclass(frozen=True)
class Places:
    """In mm for each row: where the undercut starts, and how far off its end is."""

    start: Floats
    span: Floats


def read_places(table: Table, notes: Notes) -> Places:
    """From a position, a start and an end, or a cell such as "100-140". 3G is no position."""
    places = InputColumns.of_table(replace(table, faults={}), PLACES, {})
    start = places.numbers("start", places.numbers("position")).copy()
    end = places.numbers("end").copy()
    for row, error in places.errors.items():
        if error.field in ("start", "position") and np.isnan(start[row]):
            column = table.columns[str(error.field)]
            with suppress(InputError):
                cell = table.rows[row][column.index]
                start[row], end[row] = read_span(PLACES[0], cell, column.unit, column.decimal)
    if not np.isnan(start).all():
        notes.add(~places.usable & np.isnan(start), _NO_DISTANCE)
    # An end before its start may lie past a pipe's datum.
    return Places(start, np.where(end > start, end - start, np.nan))


def with_sizes_of_welds(
    given: InputColumns, weld: Ints, places: Places, all_along: Mask, notes: Notes
) -> InputColumns:
    """With the position, and the sizes that other cells of the row or of its weld give.

    `weld` numbers each row's weld, and `all_along` marks the undercuts that run its whole length.
    """
    thickness, span, columns = given.numbers("thickness"), places.span, {"position": places.start}
    if "weld_length" in given.columns:
        length = given.numbers("weld_length", least(weld, given.columns["weld_length"]))
        columns["weld_length"], span = length, np.where(all_along, length, span)
    if not np.isnan(span).all():
        columns["length"] = given.numbers("length", span.round(9))
    if np.isnan(thickness).any():
        thinnest = least(weld, thickness)
        shared = np.isnan(thickness) & (thinnest == -least(weld, -thickness)) & given.usable
        notes.add(shared, _SHARED)
        columns["thickness"] = np.where(shared, thinnest, thickness)
    return given.with_columns(**columns)
