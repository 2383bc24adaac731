"""What a reader of allowable depths must know. The answer shows few outputs, so few notes apply."""

import numpy as np

from undercut._arrays import Column
from undercut.designs.answers import Answers
from undercut.designs.input_columns import InputColumns
from undercut.designs.notes import Note, Notes
from undercut.welds.quantities import KNEE_CYCLES
from undercut.welds.solvers.fat.cautions import about_depth, about_welds
from undercut.welds.solvers.fat.columns import weld_columns
from undercut.welds.solvers.fat.resistance import fat_from_limit
from undercut.welds.solvers.fat.sn.evidence import PAST_KNEE, SHORT_LIVES, TESTED_CYCLES
from undercut.welds.whatif.allowable.search import DESIGN, PAPERS
from undercut.welds.whatif.asking import parts

_RUNOUT = Note(
    "runout_at_depth", "At allowable_depth the crack of propagation_life stops growing: a run-out."
)


def with_cautions(given: InputColumns, depths: Answers) -> Column:
    """The messages, with the FAT solver's cautions at the deeper of each row's two depths."""
    messages = depths.message.copy()
    for rows in parts(np.flatnonzero((depths.status == "ok") & ~given.has("width"))):
        part, notes = given[rows], Notes(len(rows))
        design, papers = depths[DESIGN][rows], depths[PAPERS][rows]
        welds, _ = weld_columns(part.with_columns(depth=np.nan_to_num(np.fmax(design, papers))))
        limit = part.numbers("required_fat") / fat_from_limit(1.0, 1.0)
        life = part.numbers("required_life")
        notes.extend(messages[rows])
        about_welds(notes, welds, limit * welds["magnification"])
        notes.add(life > KNEE_CYCLES, PAST_KNEE)
        notes.add(life < TESTED_CYCLES[0], SHORT_LIVES)
        about_depth(notes, DESIGN, design)
        about_depth(notes, PAPERS, np.where(part.has("required_repeats"), np.nan, papers))
        if "propagation_life" in depths.values:
            notes.add(
                np.isfinite(life) & np.isnan(depths["propagation_life"][rows]),
                _RUNOUT,
            )
        messages[rows] = notes.messages()
    return messages
