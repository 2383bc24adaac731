"""The outputs of the FAT solver."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from undercut.designs.quantity import declare

PAPERS_VALUE = (
    "by the method of Steimbreger and Chapetti (2019): near the mean of tests, not for design"
)


def _asked(help: str, unit: str = "", **details: object) -> Any:
    return declare(help, unit, occasional=True, **details)


@dataclass(frozen=True)
class FatResult:
    design_fat: float | None = declare(
        "stress range that 97.7 % of such welds survive for 2e6 cycles", "MPa"
    )
    strength_ratio: float | None = declare("design_fat over that of the weld without the undercut")
    mean_strength: float | None = declare("stress range that half of such welds survive", "MPa")
    kt: float | None = declare(
        "stress concentration factor at the undercut's root, or at a rounded toe"
    )
    fatigue_limit: float = declare(
        "fatigue limit with no misalignment, from which fat is derived", "MPa"
    )
    nonpropagating_crack: float = declare(
        "longest crack that stops growing, at the undercut's root or a sound toe", "mm"
    )
    fat: float = declare(PAPERS_VALUE, "MPa")
    fat_class: int | None = declare("IIW class at or below fat, at most 125; not for design either")
    crack_site: str = declare(
        "where the crack that decides fat starts: the undercut's root, or the sound toe", text=True
    )
    category_strength: float | None = _asked(
        "the detail category, reduced for thickness, undercut and misalignment", "MPa"
    )
    category_factor: float | None = _asked(
        "share of the category that the undercut and misalignment leave"
    )
    measured_misalignment: float | None = _asked(
        "factor k_m on the membrane stress, from the offset and the angle"
    )
    design_life: float | None = _asked(
        "life that 97.7 % of such welds reach at the stress range", "cycles"
    )
    mean_life: float | None = _asked("life that half of such welds reach", "cycles")
    survival: float | None = _asked("chance of lasting the cycles, 2e6 unless given")
    damage: float | None = _asked("Miner's sum on the design line, for one pass of the load")
    equivalent_range: float | None = _asked(
        "constant stress range that does the same damage in as many cycles", "MPa"
    )
    repeats: float | None = _asked("passes of the load until the damage reaches allowed_damage")
    propagation_life: float | None = _asked(
        "worst case: a crack runs along the whole toe from the first cycle", "cycles"
    )
    runout: bool | None = _asked("whether the crack of propagation_life stops growing", text=True)
    crack_reached: float | None = _asked("depth at which that crack ends or stops", "mm")
    message: str = ""
    # At the root and at the sound toe.
    _branches: Mapping[str, tuple[float, float]] = field(default_factory=dict)
