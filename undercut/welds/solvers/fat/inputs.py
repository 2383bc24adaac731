"""The inputs of the FAT solver: a weld with an undercut, its material and its load."""

from dataclasses import replace

from undercut.designs.quantity import Quantity, declared
from undercut.welds.quantities import FAT_CYCLES, LOADING, STRESS_RANGE, STRESS_RATIO
from undercut.welds.solvers.fat.category import CATEGORY_INPUTS
from undercut.welds.solvers.fat.geometry import SECTION_INPUTS
from undercut.welds.solvers.fat.growth_constants import (
    GROWTH_COEFFICIENT,
    GROWTH_EXPONENT,
)
from undercut.welds.solvers.fat.misalignment import MEASURED_INPUTS, MISALIGNMENT_FACTOR
from undercut.welds.solvers.fat.service import SERVICE_INPUTS
from undercut.welds.solvers.materials import (
    ThresholdMaterial,
    material_input,
)

GROWTH_LAWS = ("paris", "threshold_difference", "power_difference")
LONGEST_CRACK = 0.7  # of the ligament
SHORTEST_UNDERCUT = 0.01

FAT_INPUTS = (
    *SECTION_INPUTS,
    LOADING,
    Quantity(
        "bending_share",
        "share of the nominal stress that is bending, from 0 (tension) to 1; replaces loading",
        at_least=0,
        at_most=1,
        aliases=("degree of bending", "bending fraction"),
    ),
    STRESS_RATIO,
    Quantity(
        "initial_crack",
        "depth of the initial crack at the undercut's root",
        "mm",
        default=0.05,
        at_least=0.01,
        at_most=250,
    ),
    MISALIGNMENT_FACTOR,
    *MEASURED_INPUTS,
    Quantity(
        "method",
        "notch models the groove; equivalent_crack treats it as a crack in a sound weld, after "
        "Steimbreger and Chapetti",
        default="notch",
        choices=("notch", "equivalent_crack"),
    ),
    replace(STRESS_RANGE, help="nominal stress range at which the lives are computed"),
    Quantity(
        "cycles",
        "life at which mean_strength and survival are given",
        "cycles",
        FAT_CYCLES,
        at_least=1e3,
        at_most=1e10,
    ),
    Quantity(
        "length",
        "length of the undercut along the weld; continuous if left out. It affects design_fat, "
        "but not fat",
        "mm",
        at_least=0,
        at_most=1e6,
        word="continuous",
        synonyms=tuple((word, "continuous") for word in ("full", "full length", "all", "cont.")),
        aliases=("undercut length", "u/c length", "uc length"),
    ),
    *CATEGORY_INPUTS,
    *SERVICE_INPUTS,
    Quantity(
        "growth_law",
        "crack growth rate for propagation_life: C ΔK^m with the IIW thresholds, C (ΔK − ΔKth)^m, "
        "or C (ΔK^m − ΔKth^m)",
        default="paris",
        choices=GROWTH_LAWS,
    ),
    GROWTH_COEFFICIENT,
    GROWTH_EXPONENT,
    Quantity(
        "final_crack",
        "crack depth at which propagation_life ends; half the plate under the undercut if left out",
        "mm",
        at_least=0.01,
        at_most=500,
    ),
    material_input("a36"),
    *declared(ThresholdMaterial),
)
JOINT_INPUTS = {"cap_height": ("butt",)} | dict.fromkeys(
    ("leg_length", "attachment_thickness"), ("tee", "cruciform")
)
