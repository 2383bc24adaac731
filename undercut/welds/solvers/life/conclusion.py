"""From the last cycle to the life, the indicators and the cautions, for columns of undercuts."""

import numpy as np

from undercut._arrays import Columns, Floats, Mask
from undercut.designs.notes import Note, Notes
from undercut.welds.solvers.life import indicators
from undercut.welds.solvers.life.cyclic_curve import FITTED_STRAINS
from undercut.welds.solvers.life.geometry import deep_and_short
from undercut.welds.solvers.life.steel import CURVE
from undercut.welds.solvers.life.strain_life import RUNOUT_CYCLES, swt_cycles

# The sizes of the paper's Tables 1 and A1 together.
PAPERS_RANGE = {
    "depth": (0.1, 0.5),
    "radius": (0.05, 0.3),
    "width": (0.1, 0.6),
    "length": (0.8, 4.0),
}
# The paper's largest indicator is printed to three digits.
_PRINTED_ROUNDING = 1.001

_NO_TENSION = Note("no_tensile_peak", "Run-out: the cycle has no tensile peak.")
_ENDLESS = Note("life_past_runout", "Run-out: the life is past {:.0e} cycles.")(RUNOUT_CYCLES)
_OUTSIDE_PAPER = Note(
    "outside_papers_range",
    "{} is outside the range of {:g} to {:g} mm that Niraula et al. (2024) studied.",
)
_DEEP_AND_SHORT = Note(
    "deep_and_short",
    "For undercuts this deep and short, initiation_life errs on the unsafe side: it is about 1.5 "
    "times the life that Niraula et al. (2024) computed, and up to 2.2 times, or 3.1 with full "
    "plasticity.",
)
_PLATE_YIELDS = Note(
    "plate_yields",
    "The whole plate yields, which makes Neuber's notch rule unreliable; use plasticity full.",
)
_PAST_THE_FIT = Note(
    "strain_past_fit",
    "The strain amplitude is past that fitted range, where the plastic law gives too low a stress.",
)
_NOT_THE_PAPERS_CASE = Note(
    "no_fitted_lives",
    "The lives from the formulas of Niraula et al. (2024) are left out: they hold only for their "
    "weld and steel at R = 0.",
)
_INDEX_EXTRAPOLATED = Note(
    "index_life_extrapolated",
    "index_life is extrapolated: it was fitted at indicators of {:g} to {:g} and {:g} to {:g} MPa.",
)(*indicators.FITTED_INDICATORS, *indicators.FITTED_STRESSES)


def conclude(
    pits: Columns, max_stress: Floats, amplitude: Floats, averaged_kt: Floats
) -> tuple[Columns, Notes]:
    """A column for each output of `LifeResult`, NaN where it has no value, and the rows' notes.

    Args:
        pits: the columns of `pit_columns`.
        max_stress: the largest stress of the last cycle at the hottest point, in MPa.
        amplitude: the strain amplitude of that cycle.
        averaged_kt: the largest averaged elastic stress over the nominal stress.
    """
    swt, capped = max_stress.clip(0) * amplitude, pits["length_cap"] != "none"
    life, stress_range = swt_cycles(pits, swt), pits["stress_range"]
    plain = indicators.indicator(pits, capped)
    skewed = indicators.asymmetric_indicator(pits, capped)
    index = indicators.undercut_index(plain, stress_range)
    papers_case = pits["papers_case"]
    at_fitted_stress = papers_case & (stress_range == indicators.FITTED_STRESS)
    outputs = {
        "initiation_life": life,
        "runout": np.isnan(life).astype(object),
        "swt": swt,
        "max_stress": max_stress,
        "strain_amplitude": amplitude,
        "averaged_kt": averaged_kt,
        "asymmetry": indicators.asymmetry(pits),
        "opening_angle": indicators.opening_angle(pits),
        "indicator": plain,
        "asymmetric_indicator": skewed,
        "undercut_index": index,
        "index_life": np.where(papers_case, indicators.index_life(index), np.nan),
        "indicator_life": np.where(at_fitted_stress, indicators.indicator_life(plain), np.nan),
        "asymmetric_life": np.where(at_fitted_stress, indicators.asymmetric_life(skewed), np.nan),
        "total_life": np.where(papers_case, indicators.total_life(life), np.nan),
    }
    return outputs, _notes(pits, outputs)


def _outside(values: Floats, least: float, most: float) -> Mask:
    return (values < least) | (values > most)


def _notes(pits: Columns, outputs: Columns) -> Notes:
    notes, tensile = Notes(len(pits["depth"])), outputs["max_stress"] > 0
    notes.add(~tensile, _NO_TENSION)
    notes.add(tensile & np.isnan(outputs["initiation_life"]), _ENDLESS)
    by_curve = np.isfinite(pits[CURVE[0]])
    notes.extend(pits["steel_note"])
    notes.add(by_curve & (outputs["strain_amplitude"] > FITTED_STRAINS[1]), _PAST_THE_FIT)
    for name, ends in PAPERS_RANGE.items():
        notes.add(_outside(pits[name], *ends), _OUTSIDE_PAPER(name, *ends))
    notes.add(deep_and_short(pits), _DEEP_AND_SHORT)
    yields = pits["extreme_stress"] > pits["elastic_limit"]
    notes.add(yields & (pits["plasticity"] != "full"), _PLATE_YIELDS)
    notes.add(~pits["papers_case"], _NOT_THE_PAPERS_CASE)
    least, most = indicators.FITTED_INDICATORS
    extrapolated = _outside(outputs["indicator"], least, most * _PRINTED_ROUNDING)
    extrapolated |= _outside(pits["stress_range"], *indicators.FITTED_STRESSES)
    notes.add(pits["papers_case"] & extrapolated, _INDEX_EXTRAPOLATED)
    return notes
