"""The life solver: a local undercut's averaged stress, six plastic cycles, and the SWT life."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from undercut.designs.input_columns import InputColumns
from undercut.designs.quantity import declare, declared
from undercut.designs.solver import Solver
from undercut.welds.solvers.life.conclusion import conclude
from undercut.welds.solvers.life.design import LifeDesign
from undercut.welds.solvers.life.geometry import Pit
from undercut.welds.solvers.life.inputs import LIFE_INPUTS
from undercut.welds.solvers.life.notch_rule import worst_loops
from undercut.welds.solvers.life.strain_life import Loops
from undercut.welds.solvers.materials import MATERIAL_FILE


def _fitted(help: str) -> Any:
    return declare(help, "cycles", occasional=True)


@dataclass(frozen=True)
class LifeResult:
    initiation_life: float | None = declare(
        "life until a short crack starts, with no fitted constant", "cycles"
    )
    runout: bool = declare("whether the weld lasts with no crack starting", text=True)
    swt: float = declare("Smith-Watson-Topper parameter: max_stress × strain_amplitude", "MPa")
    max_stress: float = declare(
        "peak stress in the sixth cycle, averaged over averaging_distance", "MPa"
    )
    strain_amplitude: float = declare("strain amplitude in that cycle")
    averaged_kt: float = declare("averaged elastic stress over the nominal stress")
    asymmetry: float = declare("0 for a symmetric undercut; Eq. 3 of Niraula et al. (2024)")
    opening_angle: float = declare("angle between the undercut's two flanks", "degrees")
    indicator: float = declare("(depth / radius)² × length / width; their Eq. 11")
    asymmetric_indicator: float = declare("indicator with the asymmetry; their Eq. 9")
    undercut_index: float = declare("indicator with the stress range; their Eq. 7")
    index_life: float | None = _fitted("hand estimate from undercut_index; their Eq. 8")
    indicator_life: float | None = _fitted("hand estimate from indicator, at 172 MPa; their Eq. 5")
    asymmetric_life: float | None = _fitted(
        "hand estimate from asymmetric_indicator, at 172 MPa; their Eq. 6"
    )
    total_life: float | None = _fitted("life to failure, by their fit to tests of similar welds")
    message: str = ""


def loops(design: LifeDesign) -> tuple[Loops, float]:
    """The hysteresis loops at the hottest point, and the averaged elastic Kt."""
    from undercut.welds.solvers.fe.plasticity import ConvergenceError
    from undercut.welds.solvers.life.pit.cyclic import cycle_body
    from undercut.welds.solvers.life.pit.model import averaged_kt, notch_stresses

    kt, load = averaged_kt(design.pit), (design.stress_range, design.stress_ratio)
    if design.plasticity == "full":
        return cycle_body(design.pit, design.material, *load).loops, kt
    history = worst_loops(design.pits, np.array([notch_stresses(design.pit, 1)]))[0]
    if np.isnan(history.stress).any():
        raise ConvergenceError("the notch rule found no strain for this load")
    return Loops(history.stress[:, 0], history.strain[:, 0]), kt


def solve(design: LifeDesign) -> LifeResult:
    """Every output of one design, from a finite-element solve."""
    history, averaged_kt = loops(design)
    cycle = (np.array([value]) for value in (*history.last_cycle(), averaged_kt))
    outputs, notes = conclude(design.pits, *cycle)
    row: dict[str, Any] = dict.fromkeys(outputs) | dict(InputColumns(1, outputs).row(0))
    return LifeResult(**row, message=notes.messages()[0])


def _geometry(design: LifeDesign) -> Pit:
    return design.pit


SOLVER = Solver(
    "life",
    "1",
    LIFE_INPUTS,
    declared(LifeResult),
    ("initiation_life",),
    LifeDesign.from_inputs,
    solve,
    _geometry,
    assumptions=(
        "One local undercut at the toe of a butt weld in tension, with no residual stress and no "
        "misalignment. Its shape is ours, because Niraula et al. (2024) do not publish theirs.",
        "The life is that to a microstructurally short crack, in cycles, by Smith, Watson and "
        "Topper. It is a mean estimate with no safety factor.",
        "Against the finite-element lives of Niraula et al. (2024) the solver errs on the long, "
        "unsafe side for deep and short undercuts, by up to a factor of 2.2, or 3.1 with full "
        "plasticity.",
    ),
    describe=LifeDesign.inputs,
    files=MATERIAL_FILE,
)
