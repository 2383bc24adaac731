"""The deeper limit that some codes give to short undercuts."""

from dataclasses import dataclass

import numpy as np

from undercut._arrays import Floats, Ints, Mask
from undercut.designs.input_columns import InputColumns
from undercut.designs.notes import Note, Notes
from undercut.welds.standards.inputs import is_word
from undercut.welds.standards.lengths import Layout, sums
from undercut.welds.standards.rules import ShortUndercut, within
from undercut.welds.standards.verdicts import ACCEPT, REJECT, UNDECIDED
from undercut.welds.standards.wording import length, lengths, reach

# Its arguments are the code's name, the length that it allows, and the deeper limit.
_ADMITS = "{0} admits {2} for {1}"
_SHORT = Note("short_admitted", f"{_ADMITS}.")
_ALONE = Note("short_taken_alone", f"{_ADMITS}; this undercut is taken as the only one there.")
_TOO_LONG = Note("short_too_long", _ADMITS + "; here the length is {3}.")
_TOO_MUCH = Note("short_too_much", _ADMITS + "; the whole weld has {3}.")
_LACKS = Note("short_needs_input", "{0} admits {3} for {1}: give {2}.")
_TAKEN_LONG = Note("weld_taken_long", "The weld is taken to be at least {} long.")
_PRORATED = Note(
    "short_prorated",
    "On a weld this short, that length is reduced in proportion, to {}, which is the strict "
    "reading of the code.",
)
_UNPLACED = Note(
    "unplaced", "Without positions, the weld's undercuts are taken to lie in one stretch."
)


@dataclass(frozen=True)
class Short:
    """The `rows` that are too deep for a rule, and shallow enough for its exception."""

    name: str
    terms: ShortUndercut
    welds: InputColumns
    rows: Mask

    def judge(
        self, limit: Floats, counted: Mask, long: Floats, layout: Layout, notes: Notes
    ) -> Ints:
        terms, welds, rows = self.terms, self.welds, self.rows
        whole, stated = welds.numbers("weld_length"), welds.numbers("accumulated_length")
        ring = whole if terms.girth else np.full(welds.size, np.nan)
        summed = sums(layout, counted, long, terms.within, ring)
        taken = np.fmax(summed.stretch, stated)
        allowed = np.fmin(terms.length, (terms.share or np.nan) * whole)
        part = ~within(terms.within, whole) & ~np.isnan(whole) & terms.prorated
        if terms.prorated:
            allowed = np.where(part, np.fmin(allowed, terms.length * whole / terms.within), allowed)
        too_long = rows & ~within(taken, allowed)
        around = rows & ~too_long & (summed.weld > (terms.share or np.nan) * ring * (1 + 1e-9))
        open_ = rows & ~too_long & ~around
        unmeasured = open_ & np.isnan(stated) & ~summed.sure
        no_whole = open_ & np.isnan(whole) & bool(terms.share)
        accepted = open_ & ~unmeasured & ~no_whole

        inch = is_word(welds, "units", "inch")
        for unit in (False, True):
            in_unit = rows & (inch == unit)
            admits = self.name, reach(terms, unit)
            depth = lengths(limit, inch, in_unit)
            there = lengths(taken, inch, in_unit & too_long)
            notes.add(in_unit & too_long, _TOO_LONG(*admits), depth, there)
            there = lengths(summed.weld, inch, in_unit & around)
            notes.add(in_unit & around, _TOO_MUCH(*admits), depth, there)
            own_unknown = np.isnan(long) | layout.open_ended
            for lacks, needs in (
                (unmeasured & own_unknown & ~no_whole, "length"),
                (unmeasured & own_unknown & no_whole, "length and weld_length"),
                (unmeasured & ~own_unknown, "the size of the weld's other undercuts"),
                (~unmeasured & no_whole, "weld_length"),
            ):
                notes.add(in_unit & lacks, _LACKS(*admits, needs), depth)
            only = accepted & np.isnan(stated) & (layout.weld < 0)
            notes.add(in_unit & only, _ALONE(*admits), depth)
            notes.add(in_unit & accepted & ~only, _SHORT(*admits), depth)
            if terms.prorated:
                longer = _TAKEN_LONG(length(terms.within, unit))
                notes.add(in_unit & accepted & np.isnan(whole), longer)
        notes.add(rows & part, _PRORATED, lengths(allowed, inch, rows & part))
        notes.add(rows & summed.unplaced, _UNPLACED)
        return np.where(too_long | around, REJECT, np.where(accepted, ACCEPT, UNDECIDED))
