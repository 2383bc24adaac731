"""A report's rows as checked columns, with all that their cells say."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from undercut._arrays import Column, Ints, Mask
from undercut.designs.input_columns import InputColumns
from undercut.designs.notes import Message, Note, Notes
from undercut.designs.quantity import Checked, Quantity
from undercut.designs.rows import require_columns
from undercut.errors import advice, unknown
from undercut.tables.account import Account
from undercut.tables.cells import is_blank
from undercut.tables.table import Table
from undercut.welds.assessment.check.demand import has_demand
from undercut.welds.assessment.reading import inputs
from undercut.welds.assessment.reading.asides import (
    read_asides,
    rejected_by_own_class,
    with_deepest_reading,
)
from undercut.welds.assessment.reading.empty_cells import note_empty_cells
from undercut.welds.assessment.reading.faults import OF_GROOVES, row_errors
from undercut.welds.assessment.reading.guesses import milder_by_guess
from undercut.welds.assessment.reading.meanings import Meanings, flag_facts, read_meanings
from undercut.welds.assessment.reading.measures import read_measures
from undercut.welds.assessment.reading.places import read_places, with_sizes_of_welds
from undercut.welds.assessment.reading.roles import FACTS, Roles, is_scan, roles_of, unguessed
from undercut.welds.assessment.reading.sizes import decimal_of
from undercut.welds.assessment.reading.steels import read_steels
from undercut.welds.assessment.reading.unknown import account_of, held_by_unknown
from undercut.welds.assessment.reading.welds import continued, lay_out, numbered
from undercut.welds.standards.code import Code
from undercut.welds.standards.lengths import Layout

# What a scan measures may lie past any solver's range. That is no fault of the row.
MEASURED = ("radius", "toe_radius", "flank_angle", "cap_height", "leg_length", "width")
# In mm. The codes have no upper thickness, so a report may go as far as a forging of 24 inches.
_THICKEST = 610
_CONTINUED = Note("weld_continued", "weld is empty, so the row is taken as part of the weld above.")
_NOT_MEASURED = Note("section_not_measured", "This section was not measured.")
_log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Report:
    """A report that has been read. Every mask and column has one entry for each row.

    A row with an error in `given` is invalid. One with a `doubt`, which is the reason in words,
    gets no verdict. One that is `held` may be rejected but not accepted, and its `notes` say why.
    """

    table: Table
    account: Account
    flags: Checked
    given: InputColumns
    roles: Roles
    layout: Layout
    weld_names: Column
    doubt: Column
    held: Mask
    notes: Column
    inch: Mask  # the depth was given in inches
    lower_bound: Mask  # the undercut is at least this deep
    unlisted_steel: Mask  # its material is none of the built-in grades, and is not in `given`
    other_metal: Mask  # no carbon steel, or none that is known
    fillet: Mask  # a fillet weld of a joint that is not named
    other_detail: Mask  # none of the modelled joints
    unknown_detail: Mask  # described in words that are not understood

    @property
    def judged(self) -> Mask:
        """The rows that get a verdict."""
        return np.asarray(self.given.usable & (self.doubt == ""))


def checked_flags(flags: Mapping[str, object], known: tuple[Quantity, ...]) -> Checked:
    """The values of flags, each of which must be among the `known`. Words stay as written."""
    by_name = {q.name: q for q in (*known, *inputs.plain_columns(None))}
    values: dict[str, object] = {}
    for name, value in flags.items():
        if name not in {q.name for q in known}:
            raise unknown("input", name, [q.name for q in known], name)
        if name in FACTS and value is not None:
            flag_facts(name, str(value))
            word = str(value).strip()
            values[name] = word.lower() if word.lower() in by_name[name].choices else word
        else:
            values[name] = by_name[name].parse(value, decimal=decimal_of(value))
    return {name: value for name, value in values.items() if value is not None}


def read_rows(table: Table, written: Mapping[str, object], code: Code | None) -> Report:
    """Read a table for a verdict by `code`. `written` has the flags as the user typed them."""
    flags, roles = checked_flags(written, inputs.INPUTS), roles_of(table)
    require_columns(table, ("thickness", "depth"), flags)
    quantities, notes = _quantities(table, code), Notes(len(table.rows))
    account = account_of(table, roles, quantities, flags)

    # What the cells say.
    given = with_deepest_reading(_parsed(table, quantities, flags, roles), table, roles[""], notes)
    named, weld_names = numbered(roles["weld"], given.size)
    weld = continued(named, given.numbers("thickness"))
    notes.add(weld != named, _CONTINUED)
    meanings = _meanings(table, roles, flags, code, given, weld, notes)
    measures = read_measures(table, written, given, roles, code, notes)
    given = with_sizes_of_welds(given, weld, read_places(table, notes), measures.all_along, notes)
    steels = read_steels(given, notes)
    given = steels.given.with_columns(**meanings.words, **measures.units)
    asides = read_asides(roles[""], given, code, notes)

    # Which rows get no verdict. Another imperfection needs no depth, and a lost section has none.
    lost = _lost_sections(table)
    errors = row_errors(table, given, meanings.errors | measures.errors, meanings.foreign | lost)
    given, doubt = InputColumns(given.size, given.columns, errors), meanings.doubt.copy()
    doubt[lost] = np.array([Message.of(_NOT_MEASURED)], dtype=object)

    # An undercut that may be deeper or longer than written leaves its weld's sums in doubt.
    maybe_deeper = measures.lower_bound | measures.unclear_depth | asides.deeper
    unmeasured = ~meanings.foreign & (~given.usable | (doubt != "") | maybe_deeper)
    layout = lay_out(
        given, roles, weld, measures.open_ended | asides.several, unmeasured, meanings.foreign
    )

    # Which rows cannot be accepted.
    fatigue = _in_fatigue_check(given, code)
    held = maybe_deeper | asides.held | steels.no_steel
    held |= held_by_unknown(account, table, given, code, fatigue, notes)
    stated = _meanings(table, unguessed(roles), flags, code, given, weld, Notes(given.size))
    held |= milder_by_guess(given, meanings.words, stated.words, layout, code, fatigue, notes)
    if code:
        held |= rejected_by_own_class(roles[""], given, layout, code, notes)

    note_empty_cells(table, flags, roles, given, weld, notes)
    return Report(
        table=table,
        account=account,
        flags=flags,
        given=given,
        roles=roles,
        layout=layout,
        weld_names=weld_names,
        doubt=doubt,
        held=held,
        notes=notes.messages(),
        inch=measures.inch,
        lower_bound=measures.lower_bound,
        unlisted_steel=steels.unlisted,
        other_metal=steels.other_metal,
        fillet=meanings.fillet,
        other_detail=meanings.other_detail,
        unknown_detail=meanings.unknown_detail,
    )


def _quantities(table: Table, code: Code | None) -> list[Quantity]:
    """The columns that are parsed cell by cell. A row keeps its first error, so order counts."""
    quantities = (
        Quantity(q.name, unit=q.unit, at_least=0) if q.name in MEASURED and is_scan(table) else q
        for q in inputs.plain_columns(code)
    )
    thicker = (replace(q, at_most=_THICKEST) if q.name == "thickness" else q for q in quantities)
    return sorted(thicker, key=lambda q: (q.name in OF_GROOVES, q.name in inputs.FOR_CHECK_ALONE))


def _parsed(table: Table, quantities: list[Quantity], flags: Checked, roles: Roles) -> InputColumns:
    for role in (role for role in FACTS if role in flags and roles[role]):
        message = "%s has a column for %s; %s fills only its empty cells"
        _log.warning(message, table.name, role, advice("the flag", "the form"))
    plain = {name: value for name, value in flags.items() if name not in FACTS}
    return InputColumns.of_table(table, quantities, plain)


def _meanings(
    table: Table,
    roles: Roles,
    flags: Checked,
    code: Code | None,
    given: InputColumns,
    weld: Ints,
    notes: Notes,
) -> Meanings:
    depth = table.columns.get("depth")
    return read_meanings(
        roles,
        {role: flags[role] for role in FACTS if role in flags},
        depth_header=table.headers[depth.index] if depth else "",
        seams_matter=bool(code and any(rule.when.seam for rule in code.rules)),
        weld=weld,
        legs=given.numbers("leg_length") > 0,
        notes=notes,
    )


def _lost_sections(table: Table) -> Mask:
    if is_scan(table) and "depth" in table.columns:
        return np.array([is_blank(cell) for cell in table.cells("depth")])
    return np.zeros(len(table.rows), dtype=bool)


def _in_fatigue_check(given: InputColumns, code: Code | None) -> Mask:
    """The rows with a demand of their own; or all, under a code that claims a strength."""
    claimed = bool(code and (code.file.basis or any(rule.fat for rule in code.rules)))
    return has_demand(given) | claimed
