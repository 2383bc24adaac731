"""A FAT answer for people: the design strength first, and no more digits than are known."""

import math

from undercut.designs.readable import Lines
from undercut.designs.solver import Answer
from undercut.designs.wording import number
from undercut.welds.solvers.fat.design import FatDesign
from undercut.welds.solvers.fat.result import PAPERS_VALUE
from undercut.welds.solvers.fat.sn.model import FITTED
from undercut.welds.solvers.fat.solver import SOLVER

CAPTION = f"Design with design_fat. fat is {PAPERS_VALUE}."
# Real welds scatter by far more than the next digit. A design value is rounded toward safety.
_DOWN = ("category_strength", "design_fat", "design_life", "repeats", "fat")
_STRESSES = (
    "category_strength",
    "design_fat",
    "mean_strength",
    "equivalent_range",
    "fat",
    "fatigue_limit",
)
_ORDER = (
    *("category_strength", "category_factor"),
    *("design_fat", "strength_ratio", "measured_misalignment"),
    *("damage", "repeats", "equivalent_range", "design_life"),
    *("mean_life", "survival", "mean_strength", "fat", "fat_class", "propagation_life"),
    *("fatigue_limit", "nonpropagating_crack", "kt"),
)


def known(name: str, value: object) -> str:
    """An output of the FAT solver without false precision, and without its unit."""
    if not isinstance(value, float) or not value:
        return number(value)
    if name == "measured_misalignment":
        return f"{value:.2f}"
    if name == "survival":
        percent = math.floor(1000 * value) / 10 if value > 0.9 else math.floor(100 * value)
        return "over 99.9 %" if value > 0.999 else f"{percent:g} %" if percent else "under 1 %"
    rounding = math.floor if name in _DOWN else math.ceil if name == "damage" else round
    step = 1 if name in _STRESSES and value >= 10 else 10.0 ** (math.floor(math.log10(value)) - 1)
    return number(float(f"{rounding(round(value / step, 6)) * step:.6g}"))


def share_lost(strength_ratio: float) -> str:
    """A phrase that gives the loss of strength in whole per cent."""
    return f"the undercut costs {100 - round(100 * strength_ratio)} %"


def strength_lines(design: FatDesign, answer: Answer) -> Lines:
    """The name, value and meaning of each output that the answer has, in reading order."""
    cycles = f"{design.cycles:.3g}".replace("e+0", "e").replace("e+", "e")
    scatter = round(100 * (10**FITTED.widest_scatter - 1))
    meanings = {
        "strength_ratio": f"{share_lost(answer.strength_ratio or 1)} of the sound weld's design_fat"
        if design.section.depth
        else "a sound weld",
        "mean_strength": (
            f"stress range that half survive for {cycles} cycles; welds scatter by up to {scatter} "
            "%"
        ),
        "survival": f"chance of lasting {cycles} cycles at the stress range",
    }
    lines = []
    for quantity in map(SOLVER.quantity, _ORDER):
        if quantity.name == "fat":
            lines.append(["", "", ""])
        if (value := answer.values.get(quantity.name)) is not None:
            shown = f"{known(quantity.name, value)} {quantity.unit}".strip()
            lines.append([quantity.name, shown, meanings.get(quantity.name, quantity.help)])
    return [*lines, ["source", answer.source, ""]]
