"""The FAT figure shows the numbers that the answer gives, whichever site governs."""

import numpy as np
import pytest

from undercut.welds.solvers.fat.plot import fat_figure
from undercut.welds.solvers.fat.solver import SOLVER


def panel(design, title):
    axes = next(a for a in fat_figure(design).axes if a.get_title().startswith(title))
    return {line.get_label(): line.get_xydata() for line in axes.lines}


def at_two_million(points):
    return np.exp(np.interp(np.log(2e6), *np.log(points).T))


@pytest.mark.parametrize(
    "weld",
    [
        {"depth": 0.5, "length": 3, "stress_range": 150},
        {"depth": 0.5, "radius": 3, "loading": "bending"},
        {"depth": 0, "toe_radius": 2},
    ],
)
def test_the_sn_panel_passes_through_the_answer(weld):
    design = SOLVER.design({"thickness": 20} | weld)
    # A label rounds down, toward safety.
    result, lines = SOLVER.solve(design), panel(design, "S-N")
    for label, value in (
        ("mean", result.mean_strength),
        (f"design, FAT {int(result.design_fat)}", result.design_fat),
        (f"Steimbreger and Chapetti's FAT {int(result.fat)}, not for design", result.fat),
    ):
        assert at_two_million(lines[label]) == pytest.approx(value, rel=1e-3)
