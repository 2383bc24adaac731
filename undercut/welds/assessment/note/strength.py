"""The steps from a weld's inputs to its strength, each with its formula and its source."""

from dataclasses import dataclass

import numpy as np

from undercut.designs.input_columns import InputColumns
from undercut.welds.assessment.check.check import Check
from undercut.welds.assessment.one_weld import WeldCheck
from undercut.welds.quantities import JOINTS
from undercut.welds.solvers.fat import category
from undercut.welds.solvers.fat.sn.welds import USUAL_MISALIGNMENT

_MODEL = "This program's crack-growth model. To repeat it: undercut fat {}"
_TOLERATED = (
    "min(0.05 t, 0.5 mm) up to category 90 (ISO 5817 B90), min(0.025 t, 0.5 mm) up to 100 (IIW), "
    "else 0; 0 for t ≤ 3 mm; at most the code's limit"
)


@dataclass(frozen=True)
class Step:
    symbol: str
    meaning: str
    formula: str
    value: float
    unit: str = ""
    source: str = ""


def strength_steps(weld: WeldCheck) -> tuple[list[Step], str]:
    """The steps, of which the last gives the strength F; and the joint that they are for."""
    check, row = weld.assessment.check, weld.row
    if weld.strength_name == "category_strength":
        return _by_category(check, row, float(weld.answer.category_strength))
    steps = _misalignment(check, row)
    name, joint = weld.strength_name, str(check.welds["joint"][row])
    source = _MODEL.format("with the inputs above")
    if name == "fat":
        papers = "The method of Steimbreger and Chapetti (2019): not for design"
        return [*steps, Step("F", "strength", name, weld.answer.fat, "MPa", papers)], joint
    ratio, strength = float(weld.answer.strength_ratio), float(weld.answer.design_fat)
    covers = f"k_m = {USUAL_MISALIGNMENT:g} or the larger one stated"
    return [
        *steps,
        Step("F_0", "design_fat of the sound weld", covers, strength / ratio, "MPa", source),
        Step("r", "share that the undercut leaves", "strength_ratio", ratio, "", source),
        Step("F", "strength that 97.7 % reach at 2·10⁶ cycles", "F_0 · r", strength, "MPa"),
    ], joint


def _misalignment(check: Check, row: int) -> list[Step]:
    measured = check.welds["measured_misalignment"][row]
    if np.isnan(measured):
        return []
    formula = "1 + 3 e / t + 1.5 α L / t, with α in radians"
    return [
        Step(
            "k_e",
            "measured misalignment",
            formula,
            measured,
            "",
            "Statics, for supports that do not restrain the joint",
        )
    ]


def _by_category(check: Check, row: int, strength: float) -> tuple[list[Step], str]:
    one, welds = check.categories[[row]], InputColumns(check.given.size, check.welds).row(row)
    depth, tolerated = check.welds["depth"][[row]], one.tolerated
    at_depth, at_tolerated = (one.ratios(d, check.strength_ratios) for d in (depth, tolerated))
    quotient, (place,) = one.governing(at_depth, at_tolerated)
    joint, share = JOINTS[place], welds["bending_share"]
    flags = f"--joint {joint} --thickness {welds['thickness']:g}"
    flags += f" --bending-share {share:g}" * bool(share)
    weakest = ", in the joint that loses most" * bool(one.joints.sum() > 1)
    reference, exponent = category.REFERENCE_THICKNESS, welds["thickness_exponent"]
    stated = "k + (1 − b) · max(k_e − k, 0), where k is misalignment_factor or else 1"
    measured = _misalignment(check, row)

    def ratio(symbol: str, meaning: str, size: float, value: float) -> Step:
        source = _MODEL.format(f"{flags} --depth {size:g}")
        return Step(
            symbol,
            f"strength_ratio at {meaning}",
            f"continuous undercut, worst root radius{weakest}",
            value,
            "",
            source,
        )

    return [
        Step("C", "detail category", "given", welds["detail_category"], "MPa", "Your design code"),
        Step(
            "f_t",
            "thickness factor",
            f"min(1, ({reference:g} / t)^{exponent:g})",
            one.thickness_factor.item(),
            source="The codes' size effect; the exponent is thickness_exponent",
        ),
        Step(
            "d_0",
            "depth that the category tolerates",
            _TOLERATED,
            tolerated.item(),
            "mm",
            "Steimbreger and Chapetti (2019), Tables 1 and 2",
        ),
        ratio("r_0", "d_0", tolerated.item(), at_tolerated[0, place]),
        ratio("r", "d", depth.item(), at_depth[0, place]),
        Step(
            "f_d",
            "depth factor",
            "min(1, r / r_0)",
            min(quotient.item(), 1.0),
            source=(
                "This ratio reproduces the IIW's and BS 7608's tables of strength against depth, "
                "given one entry of each"
            ),
        ),
        *measured,
        Step(
            "k_m",
            "misalignment factor",
            stated if measured else "misalignment_factor, or else 1",
            welds["stated_misalignment"],
        ),
        Step(
            "f_m",
            "reduction for misalignment",
            f"min(1, {welds['covered_misalignment']:g} / k_m)",
            one.misalignment_share.item(),
            source="The category already covers a k_m up to covered_misalignment",
        ),
        Step("F", "strength at 2·10⁶ cycles", "C · f_t · f_d · f_m", strength, "MPa"),
    ], joint
