"""The life solver's inputs: a local undercut, its material and its load."""

from dataclasses import replace

from undercut.designs.quantity import Quantity, declared
from undercut.welds.quantities import JOINT, LOADING, STRESS_RANGE, STRESS_RATIO
from undercut.welds.solvers.life.geometry import PIT_INPUTS
from undercut.welds.solvers.materials import (
    CYCLIC_CURVE,
    HARDNESS,
    CyclicMaterial,
    material_input,
)

LIFE_INPUTS = (
    *PIT_INPUTS[:4],
    replace(STRESS_RANGE, required=True),
    *PIT_INPUTS[4:],
    replace(
        STRESS_RATIO,
        help="minimum over maximum stress, R; above 1 is a cycle wholly in compression",
        default=0.0,
        at_least=None,
        below=None,
    ),
    Quantity(
        "plasticity",
        "neuber estimates the plastic strain from an elastic solve; full solves the plastic flow "
        "in the whole model, which is far slower",
        default="neuber",
        choices=("neuber", "full"),
    ),
    Quantity(
        "length_cap",
        "whether index_life counts the length only up to 10 depths",
        default="none",
        choices=("none", "ten_depths"),
    ),
    replace(JOINT, help="joint type; only butt is modelled"),
    replace(LOADING, help="only tension is modelled"),
    material_input("s355"),
    HARDNESS,
    *CYCLIC_CURVE,
    *declared(CyclicMaterial),
)
