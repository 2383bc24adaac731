"""The stress that misalignment adds: from a stated factor, or from a measured offset and angle."""

import numpy as np

from undercut._arrays import Columns, Floats
from undercut.designs.checks import refuse
from undercut.designs.input_columns import Errors, InputColumns
from undercut.designs.quantity import Quantity, unit_advice
from undercut.tables.headers import Fallback
from undercut.welds.solvers.fat.sn.welds import USUAL_MISALIGNMENT, magnification

# A joint that is kinked by more than this, in degrees, is a corner, and the small-angle rule fails.
_LARGEST_KINK = 20
MEASURED_INPUTS = (
    Quantity(
        "offset",
        "measured step between the two plates' centre planes; its sign does not count",
        "mm",
        at_least=-500,
        at_most=500,
        aliases=(
            *("hi-lo", "hi-low", "high-low", "linear misalignment", "axial misalignment"),
            *map(Fallback, ("misalignment", "plate offset", "eccentricity")),
        ),
    ),
    Quantity(
        "angular_misalignment",
        "measured angle between the two plates; needs span",
        "degrees",
        at_least=-_LARGEST_KINK,
        at_most=_LARGEST_KINK,
        aliases=("angular distortion", "misalignment angle", "peaking angle", Fallback("peaking")),
    ),
    Quantity(
        "span",
        "distance between the supports on either side of the joint, for angular_misalignment",
        "mm",
        above=0,
        at_most=1e5,
        aliases=("support span", "span length"),
    ),
)
MISALIGNMENT_FACTOR = Quantity(
    "misalignment_factor",
    "factor k_m by which misalignment raises the stress; 1.3 if left out, or 1 with a detail "
    "category. A value below 1.3 does not raise design_fat",
    at_least=1,
    at_most=10,
    aliases=("km",),
)


def misalignment_columns(given: InputColumns, welds: Columns, errors: Errors) -> Columns:
    """The misalignment of welds whose `joint`, `thickness` and `bending_share` are known.

    Beside the inputs, the columns are:

    - `measured_misalignment`: k_m from the offset and the angle, or NaN if neither is given.
    - `magnification`: the factor on the whole nominal stress in the papers' model.
    - `stated_misalignment`: the same from the user's figures alone, for a detail category.
    """
    columns = {quantity.name: given.numbers(quantity.name) for quantity in MEASURED_INPUTS}
    # A tee's plate runs through the joint, so it has no step.
    tee, thickness = welds["joint"] == "tee", welds["thickness"]
    offset = np.where(tee, np.nan, abs(columns["offset"]))
    angle, span = np.radians(abs(columns["angular_misalignment"])), columns["span"]
    _check(offset, angle, span, thickness, errors)
    # By statics, for equal spans that neither restrain the joint nor let it straighten.
    secondary = 3 * np.nan_to_num(offset) + 1.5 * np.nan_to_num(angle * span)
    measured = np.where(np.isnan(offset) & np.isnan(angle), np.nan, 1 + secondary / thickness)
    factor = given.numbers("misalignment_factor", USUAL_MISALIGNMENT)
    share, stated = welds["bending_share"], given.numbers("misalignment_factor", 1.0)
    return columns | {
        "misalignment_factor": factor,
        "factor_is_given": given.has("misalignment_factor"),
        "unused_offset": tee & (abs(columns["offset"]) > 0),
        "measured_misalignment": measured,
        "magnification": magnification(factor, measured, share),
        "stated_misalignment": magnification(stated, measured, share),
    }


def _check(offset: Floats, angle: Floats, span: Floats, thickness: Floats, errors: Errors) -> None:
    def too_large(row: int) -> str:
        return (
            f"offset = {offset[row]:g}: must be at most the thickness, {thickness[row]:g} mm"
        ) + unit_advice(offset[row], "mm", lambda other: other <= thickness[row])

    def too_short(row: int) -> str:
        return (
            f"span = {span[row]:g}: must be at least the thickness, {thickness[row]:g} mm"
        ) + unit_advice(span[row], "mm", lambda other: other >= thickness[row])

    no_span = "angular_misalignment needs a span: the distance between the supports, in mm"
    refuse(errors, offset > thickness, "offset", too_large)
    refuse(errors, (angle > 0) & np.isnan(span), "span", lambda _: no_span)
    refuse(errors, span < thickness, "span", too_short)
