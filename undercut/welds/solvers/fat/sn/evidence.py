"""Where an S-N answer leaves the tests that the model was fitted to."""

from dataclasses import dataclass

import numpy as np

from undercut._arrays import Floats, Mask
from undercut.designs.notes import Note
from undercut.welds.quantities import KNEE_CYCLES
from undercut.welds.solvers.fat.sn.model import SnResult
from undercut.welds.solvers.fat.sn.welds import AS_WELDED_RATIO, FLAW_DEPTH, Welds

TESTED_THICKNESS = (3.0, 50.0)
TESTED_CYCLES = (5e4, 5e6)
_LIVES = "the tested range of 5e4 to 5e6 cycles"
SHORT_LIVES = Note(
    "short_lives", f"The lives are shorter than {_LIVES}, and yielding may shorten them further."
)
PAST_KNEE = Note(
    "past_knee", "design_life lies past the knee at 1e7 cycles, on a slope of 5 with no cut-off."
)
_NO_THRESHOLD = Note(
    "no_threshold",
    "design_fat and the other S-N outputs are left empty: this material has no crack-growth "
    "threshold at the as-welded stress ratio of 0.5.",
)
_THICKNESS = Note(
    "untested_thickness",
    "design_fat is extrapolated: the tested welds behind it are 3 to 50 mm thick.",
)
_RATIO = Note(
    "untested_ratio",
    "No test has a stress ratio above 0.5, so design_fat is lowered in proportion to the "
    "crack-growth threshold.",
)
_MATERIAL = Note(
    "untested_material",
    "design_fat is lowered in proportion to this material's crack-growth threshold, which no test "
    "checks.",
)
_CRACK = Note(
    "known_crack",
    "design_fat starts from this initial_crack, but is fitted to welds with no known crack; for a "
    "crack that was found, see propagation_life.",
)
_LENGTH = Note(
    "untested_length",
    "No fatigue test checks the gain in design_fat from a short length, and it holds only for an "
    "undercut far from its neighbours.",
)
_CYCLES = Note("untested_cycles", f"mean_strength and survival are extrapolated beyond {_LIVES}.")
_LONG_LIFE = Note("long_life", f"mean_life is extrapolated beyond {_LIVES}, with no fatigue limit.")


@dataclass(frozen=True)
class Caution:
    rows: Mask
    note: Note


def cautions(welds: Welds, result: SnResult | None = None) -> tuple[Caution, ...]:
    """The notes that hold for at least one weld. With no result, those on the design line."""
    held = np.isfinite(welds.threshold_share)
    raised = welds.stress_ratio > AS_WELDED_RATIO
    rows_by_note = {
        _NO_THRESHOLD: ~held,
        _THICKNESS: _outside(welds.thickness, TESTED_THICKNESS),
        **(_about_lives(welds, result) if result else {}),
        _RATIO: held & raised,
        _MATERIAL: ~raised & (welds.threshold_share < 1 - 1e-9),
        _CRACK: welds.initial_crack > FLAW_DEPTH,
        _LENGTH: np.isfinite(welds.length) & (welds.depth > 0),
    }
    return tuple(Caution(rows, note) for note, rows in rows_by_note.items() if rows.any())


def _about_lives(welds: Welds, result: SnResult) -> dict[Note, Mask]:
    return {
        _CYCLES: _outside(welds.cycles, TESTED_CYCLES),
        _LONG_LIFE: result.mean_life > TESTED_CYCLES[1],
        SHORT_LIVES: result.mean_life < TESTED_CYCLES[0],
        PAST_KNEE: result.design_life > KNEE_CYCLES,
    }


def _outside(values: Floats, tested: tuple[float, float]) -> Mask:
    return (values < tested[0]) | (values > tested[1])
