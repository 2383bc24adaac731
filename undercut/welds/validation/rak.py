"""The flaw solver against Rak (1999)."""

from collections.abc import Iterator

from undercut.welds.solvers.flaw.planar import surface_depth
from undercut.welds.solvers.flaw.solver import SOLVER as FLAW
from undercut.welds.validation.comparison import Comparison, solved

PENSTOCK = {
    "thickness": 40,
    "diameter": 4200,
    "yield_strength": 848,
    "tensile_strength": 917,
    "membrane_stress": 315,
    "bending_stress": 100,
    "secondary_stress": 700,
    "peak_stress": 150,
}


def flaw_comparisons(jobs: int | None) -> Iterator[Comparison]:
    source, base = "Rak 1999, penstock", PENSTOCK | {"ctod": 0.121}
    level_1, charpy = solved(FLAW, [base | {"half_length": 2}, PENSTOCK | {"charpy_energy": 60}], 1)
    yield Comparison(
        source, "Level 1", "allowable_half_length", 3.8, level_1.allowable_half_length, 2
    )
    yield Comparison(source, "half length 2", "collapse_ratio", 0.43, level_1.collapse_ratio, 2)
    yield Comparison(
        source,
        "half length 2; Rak's Eq. 8 lacks a square",
        "fracture_ratio",
        0.623,
        level_1.fracture_ratio,
        None,
    )
    yield Comparison(
        source,
        "60 J; Rak prints 147 MPa√m for 142.9",
        "material_ctod",
        0.121,
        charpy.material_ctod,
        None,
    )
    for mismatch, strain, ratio in (
        (1.1, 0.1, 0.909),
        (1.2, 1, 0.748),
        (1.3, 1, 0.665),
        (1.1, 2.679, 0.411),
        (1.2, 6.589, 0.182),
        (1, 10, 4.41),
        (1.1, 10, 0.959),
        (1.2, 10, 0.238),
        (1.3, 50, 0.186),
    ):
        joint = {
            "base_yield_strength": 848 / mismatch,
            "base_hardening_exponent": 0.097,
            "hardening_exponent": 0.059,
            "strain_ratio": strain,
        }
        (answer,) = solved(FLAW, [base | joint], 1)
        yield Comparison(
            "Rak 1999, Table 3",
            f"M = {mismatch}, strain {strain}",
            "driving_force_ratio",
            ratio,
            answer.driving_force_ratio,
            2,
        )
    yield from _surface_flaws()


def _surface_flaws() -> Iterator[Comparison]:
    """The tables come from a chart that is not available, and follow the deepest point's K."""
    tables = {2.0: (1.48, 1.76, 2.20, 2.48, 3.60, 4.52), 6.3: (4.20, 5.24, 6.72, 8.60, 10.2, 12.0)}
    for whole_front, way, allowed in (
        (False, "at the deepest point (his chart is not available)", 15),
        (True, "along the whole front, as we judge flaws", None),
    ):
        for half_length, depths in tables.items():
            for tenths, depth in enumerate(depths):
                yield Comparison(
                    f"Rak 1999, Tables 2 and 4, with K {way}",
                    f"half length {half_length}, a/2c = {tenths / 10}",
                    "allowable_depth",
                    depth,
                    surface_depth(half_length, tenths / 10, 40, whole_front),
                    allowed,
                )
