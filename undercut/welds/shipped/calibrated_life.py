"""The life that is fitted to the paper's own results, and the one life that verdicts use."""

from collections.abc import Mapping

import numpy as np

from undercut._arrays import Column, Columns, Floats, Mask
from undercut.designs.notes import Note, Notes
from undercut.designs.quantity import Quantity
from undercut.welds.shipped.files import shipped
from undercut.welds.solvers.life.geometry import deep_and_short

GOVERNING_LIFE = Quantity(
    "governing_life",
    "the life to use: initiation_life, shortened for a deep, short undercut",
    "cycles",
)
CALIBRATED_LIFE = Quantity(
    "calibrated_life",
    "fitted to the lives that Niraula et al. (2024) computed, as is its interval",
    "cycles",
    occasional=True,
)
ENDS = {"": 0, "_low": -1, "_high": 1}
# The bounded quantities of the calibration that grow with the depth, and their powers of it.
_POWERS_OF_DEPTH = {
    **dict.fromkeys(("depth", "depth / radius", "depth / width", "depth / length"), 1),
    "indicator": 2,
}

_GAIN = Note(
    "use_calibrated_life",
    "Use calibrated_life: it is fitted to the lives that Niraula et al. (2024) computed, and for "
    "deep, short undercuts it halves the error in cross-validation. governing_life is the shorter "
    "of it and initiation_life.",
)
_NO_GAIN = Note(
    "calibration_no_better",
    "Use initiation_life, which governing_life equals here. It may differ by a factor of about "
    "1.4 from the lives that Niraula et al. (2024) computed, far more than its interval shows. "
    "calibrated_life is fitted to those lives, but is not clearly better for this shape; "
    "index_life is a hand estimate.",
)
_UNCALIBRATED = Note("use_initiation_life", "Use initiation_life.")
_CORRECTED = Note(
    "life_corrected",
    "Use governing_life: it is initiation_life divided by {:.2f}, the mean factor by which that "
    "exceeds the lives of Niraula et al. (2024) for deep, short undercuts.",
)
_CAPPED = Note(
    "life_capped",
    "Use governing_life: it is the calibrated_life of a shallower or less loaded undercut of this "
    "shape, which this one cannot outlive.",
)
_BEYOND_THE_PAPER = Note(
    "no_calibrated_life",
    "There is no calibrated_life: {} is outside the range that it was fitted to, {}.",
)


def calibration_inputs(pits: Columns) -> tuple[Floats, Columns]:
    """The terms of the calibration's power law, and all that must lie within the paper's range."""
    sizes = {name: pits[name] for name in ("depth", "radius", "width", "length", "stress_range")}
    depth, radius, width, length, _ = sizes.values()
    across, along = pits["left_width"] / width, pits["left_length"] / length
    shares = {"left_share": across, "short_share": np.minimum(along, 1 - along)}
    ratios = {f"depth / {name}": depth / sizes[name] for name in ("radius", "width", "length")}
    ratios["indicator"] = (depth / radius) ** 2 * length / width
    ratios["radius / nearer edge"] = radius / width / np.minimum(across, 1 - across)
    terms = [np.ones_like(depth), *np.log10([*sizes.values()]), *shares.values()]
    return np.column_stack(terms), sizes | shares | ratios


def power_law(law: Mapping[str, Floats], terms: Floats) -> tuple[Floats, Floats]:
    """log₁₀ life, and half the width of its 95 % prediction interval."""
    leverage = np.vecdot(terms @ law["inverse"], terms)
    return terms @ law["coefficients"], law["spread"] * np.sqrt(1 + leverage)


def _ceiling(pits: Columns, bounded: Columns) -> Floats:
    """The calibrated life in cycles of each pit, made shallower or less loaded until it has one.

    It is infinite where no such pit is both calibrated, and deep and short.
    """
    content = shipped("calibration")
    ranges = {item.name: item for item in content["domain"].inputs}
    shares = [(ranges[n].high / bounded[n]) ** (1 / p) for n, p in _POWERS_OF_DEPTH.items()]
    milder = pits | {
        "depth": pits["depth"] * np.min(shares, axis=0).clip(max=1),
        "stress_range": pits["stress_range"].clip(max=ranges["stress_range"].high),
    }
    terms, bounded = calibration_inputs(milder)
    outside = np.any([item.outside(bounded[name]) for name, item in ranges.items()], axis=0)
    applies = pits["papers_case"] & deep_and_short(milder) & ~outside
    return np.where(applies, 10 ** power_law(content["law"], terms)[0], np.inf)


def fitted_lives(pits: Columns, outputs: Columns, messages: Column) -> tuple[Columns, Column]:
    """`calibrated_life` and `governing_life` with their intervals, and messages with advice first.

    The solver's life is too long for deep, short undercuts. There the calibrated life applies too,
    and the shorter one governs. Where the calibration does not reach, the solver's life is divided
    by its mean ratio to the paper's, and kept below the calibrated life of any milder case. The
    governing life's interval is only the surrogate's.

    Args:
        pits: the columns of `pit_columns`.
        outputs: `initiation_life` in cycles, NaN for a run-out, and its interval if it has one.
        messages: what each row's answer says so far.
    """
    content, (terms, bounded) = shipped("calibration"), calibration_inputs(pits)
    cracks, notes = np.isfinite(outputs["initiation_life"]), Notes(len(messages))
    limits = [(item, item.outside(bounded[item.name])) for item in content["domain"].inputs]
    papers_case: Mask = pits["papers_case"] & cracks
    calibrated = papers_case & ~np.any([beyond for _, beyond in limits], axis=0)
    middle, half = power_law(content["law"], terms)
    lives = {
        f"calibrated_life{end}": np.where(calibrated, 10 ** (middle + sign * half), np.nan)
        for end, sign in ENDS.items()
    }

    short, excess = deep_and_short(pits), 10 ** content["figures"]["deep and short"]["solver_mean"]
    ceiling = _ceiling(pits, bounded)
    capped = ~calibrated & (ceiling < outputs["initiation_life"] / excess)
    for end in (end for end in ENDS if f"initiation_life{end}" in outputs):
        life = outputs[f"initiation_life{end}"]
        safer = np.minimum(np.where(calibrated, life, life / excess), ceiling)
        lives[f"governing_life{end}"] = np.where(short, safer, life)

    notes.add(calibrated & short, _GAIN)
    notes.add(calibrated & ~short, _NO_GAIN)
    notes.add(cracks & ~calibrated & short & ~capped, _CORRECTED(excess))
    notes.add(capped, _CAPPED)
    notes.add(papers_case & ~calibrated & ~short, _UNCALIBRATED)
    unexplained = papers_case.copy()
    for item, beyond in limits:
        notes.add(unexplained & beyond, _BEYOND_THE_PAPER(item.name, item.extent))
        unexplained &= ~beyond
    notes.add(cracks & ~pits["papers_case"] & ~short, _UNCALIBRATED)
    notes.extend(messages)
    return lives, notes.messages()
