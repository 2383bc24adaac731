"""The built-in questions. An entry here gives a solver its command, its routes and its studies.

Each is loaded when it is asked for, and its plot when it is drawn, which keeps a query quick.
This module loads no numpy, so that the command line can limit its threads first.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from undercut.errors import unknown

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from undercut.designs.solver import Design, Solver
    from undercut.surrogates.surrogate import Surrogate
    from undercut.welds.whatif.question import Question


def _fat() -> Question:
    from undercut.welds.shipped.fat import SURROGATE
    from undercut.welds.solvers.fat.readable import CAPTION, strength_lines
    from undercut.welds.solvers.fat.solver import SOLVER, solve
    from undercut.welds.whatif.question import Question

    def plot(design: Design) -> Figure:
        from undercut.welds.solvers.fat.load_plot import load_figure
        from undercut.welds.solvers.fat.plot import fat_figure

        strength, service = solve(design).design_fat, design.service
        if service and strength:
            return load_figure(strength, service.load, service.allowed_damage)
        return fat_figure(design)

    help = "Design strength, life and damage of a weld with an undercut."
    return Question(SOLVER, help, plot, SURROGATE, readable=strength_lines, caption=CAPTION)


def _life() -> Question:
    from undercut.welds.shipped.calibrated_life import CALIBRATED_LIFE, GOVERNING_LIFE
    from undercut.welds.shipped.life import SURROGATE, with_fitted_lives
    from undercut.welds.solvers.life.solver import SOLVER
    from undercut.welds.whatif.question import Export, Question

    def plot(design: Design) -> Figure:
        from undercut.welds.solvers.life.plot import life_figure

        return life_figure(design)

    def field(design: Design, path: Path) -> None:
        from undercut.welds.solvers.life.field import write_field

        write_field(design, path)

    return Question(
        SOLVER,
        "Cycles until a crack starts at a short undercut, by Niraula et al. (2024).",
        plot,
        SURROGATE,
        (CALIBRATED_LIFE, GOVERNING_LIFE),
        with_fitted_lives,
        exports={"vtu": Export("Write the 3D field to a .vtu file, for ParaView.", field)},
    )


def _flaw() -> Question:
    from undercut.welds.solvers.flaw.solver import SOLVER, surface_sizes
    from undercut.welds.whatif.question import Appendix, Question

    def plot(design: Design) -> Figure:
        from undercut.welds.solvers.flaw.plot import flaw_figure

        return flaw_figure(design)

    sizes = Appendix(
        "Surface flaws with the same stress intensity K as the allowable through flaw, up to a "
        "depth of 0.8 of the thickness",
        ("depth / length", "depth (mm)", "length (mm)"),
        surface_sizes,
    )
    help = (
        "Fracture check of a crack-like flaw, by PD 6493 Level 1 and Rak's (1999) mismatch model."
    )
    return Question(SOLVER, help, plot, appendix=sizes)


QUESTIONS: dict[str, Callable[[], Question]] = {"fat": _fat, "life": _life, "flaw": _flaw}


@cache
def question(name: str) -> Question:
    """The built-in solver of this name, with its surrogate, its plot and its help."""
    if name not in QUESTIONS:
        raise unknown("solver", name, QUESTIONS)
    return QUESTIONS[name]()


def built_in(name: str) -> Solver:
    """The built-in solver of this name, such as "fat"."""
    return question(name).solver


def shipped_surrogate(name: str) -> Surrogate | None:
    """The surrogate that comes with the named solver, if one does."""
    return question(name).surrogate


def all_solvers() -> list[Solver]:
    """Every built-in solver."""
    return [built_in(name) for name in QUESTIONS]
