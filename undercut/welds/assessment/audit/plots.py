"""The codes against the physics, and the charts of Steimbreger and Chapetti (2019) recomputed."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from undercut._arrays import Floats
from undercut._display.figures import COLOURS, MARKERS, logarithmic, panels, styled
from undercut.designs.quantity import Checked
from undercut.welds.assessment.audit.comparison import (
    Finding,
    allowable_over,
    by_code,
    fat_over,
    welds,
)
from undercut.welds.standards.code import find_codes

Curve = tuple[Floats, Floats]
_DEPTHS, _THICKNESSES = (0.25, 0.5, 0.75, 1.0), (6, 10, 19, 25, 38)
_LOADINGS = {"tension": "-", "bending": "--"}
_FAMILIES = ("iiw", "iso5817", "bs7608", "volvo", "dnvgl")
_FAT, _LIMIT, _DEPTH, _T = (
    "fat, not for design (MPa)",
    "fatigue limit (MPa)",
    "depth (mm)",
    "thickness (mm)",
)


@styled
def code_panels(rows: Sequence[Finding]) -> Figure:
    groups = by_code(rows)
    figure, grid = panels(len(groups), columns=4, height=2.0)
    for axes, (name, findings) in zip(grid, groups.items(), strict=True):
        keys = ("thickness", "code_limit", "allowable_depth", "design_allowable_depth")
        t, limit, allowable, design = (
            np.nan_to_num(np.array([getattr(row, key) for row in findings], dtype=float))
            for key in keys
        )
        lax: Any = {
            "where": limit > allowable,
            "hatch": "////",
            "facecolor": "#F6D5BF",
            "edgecolor": COLOURS[1],
        }
        axes.fill_between(
            t, limit, allowable, interpolate=True, lw=0, label="too permissive", **lax
        )
        strict: Any = {"where": limit < design, "color": "#DDE6EE", "label": "wasted repairs"}
        axes.fill_between(t, limit, design, interpolate=True, **strict)
        axes.plot(t, allowable, color=COLOURS[0], lw=1, label="fat, near the mean: not for design")
        axes.plot(t, design, color=COLOURS[2], lw=2, label="design_fat")
        axes.plot(t, limit, "k--", lw=1.2, label="code")
        axes.set(title=name, ylim=(0, max(1.08 * max(limit.max(), allowable.max()), 0.1)))
        logarithmic(axes, "x")
    figure.supxlabel(_T, fontsize=9)
    figure.supylabel(_DEPTH, fontsize=9)
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


def _code_points(
    family: str, joint: str, thickness: float
) -> list[tuple[float, float, float | None]]:
    """The limit, FAT and depth ratio of each class, the strictest first."""
    rules = [code.rule_for({"thickness": thickness, "joint": joint}) for code in find_codes(family)]
    points = [
        (r.band.limit(thickness), r.fat, r.ratio) for r in rules if not isinstance(r, str) and r.fat
    ]
    return sorted(points, key=lambda point: -point[1])


def _codes_by_ratio(axes: Axes, joint: str) -> None:
    for marker, family in zip(MARKERS, _FAMILIES[:-1], strict=False):
        if points := _code_points(family, joint, 10):
            ratios, fats = [point[2] or 0 for point in points], [point[1] for point in points]
            axes.plot(
                ratios, fats, marker + ":", color="#555555", mfc="white", lw=0.8, ms=4, label=family
            )


def _for_each(
    axes: Axes, values: Sequence[float], label: str, curve: Callable[[float, str], Curve]
) -> None:
    """A colour for each value, and a dash for each loading."""
    for colour, value in zip(COLOURS, values, strict=False):
        for loading, dash in _LOADINGS.items():
            name = label.format(value) if loading == "tension" else None
            axes.plot(*curve(value, loading), dash, color=colour, lw=1.3, label=name)


@styled
def paper_figures(inputs: Checked) -> Figure:
    """Figures 4 and 6 to 11. Solid lines are tension, and dashed ones bending."""
    figure, grid = panels(9, columns=3, height=3.1, width=10.5)
    joint, relieved = inputs.get("joint") or "butt", {**inputs, "stress_ratio": 0.1}
    depths, plates = np.linspace(0, 1, 40) ** 2, np.geomspace(4, 60, 40)

    def frost(depth: float, loading: str) -> Curve:
        batch = welds(
            relieved, thickness=19, depth=depth, radius=np.geomspace(0.05, 1.2, 30), loading=loading
        )
        return batch.kt, batch.fatigue_limit

    def limit(t: float, loading: str) -> Curve:
        return depths / t, welds(relieved, thickness=t, depth=depths, loading=loading).fatigue_limit

    def fat(t: ArrayLike, depth: ArrayLike, loading: str) -> Floats:
        return fat_over(inputs, thickness=t, depth=depth, loading=loading)

    _for_each(grid[0], _DEPTHS, "depth {:g}", frost)
    grid[0].set(title="4a. t = 19, R = 0.1", xlabel="Kt", ylabel=_LIMIT)
    _for_each(grid[1], _THICKNESSES, "t = {:g}", limit)
    grid[1].set(title="4b. R = 0.1", xlabel="depth / t", ylabel=_LIMIT)
    _for_each(grid[2], [38], "t = {:g}", lambda t, load: (3 * depths / t, fat(t, 3 * depths, load)))
    _for_each(
        grid[3], (0.25, 0.5, 1), "depth {:g}", lambda d, load: (d / plates, fat(plates, d, load))
    )
    for axes, title in ((grid[2], "6. One thickness"), (grid[3], "7. One depth")):
        _codes_by_ratio(axes, joint)
        axes.set(
            title=f"{title}, and the codes", xlabel="depth / t", ylabel=_FAT, xlim=(-0.003, 0.11)
        )
    _for_each(grid[4], _DEPTHS, "depth {:g}", lambda d, load: (plates, fat(plates, d, load)))
    iiw = [
        (1 / ratio, level)
        for _, level, ratio in _code_points("iiw", joint, 10)
        if ratio and level >= 63
    ]
    grid[4].plot(
        *zip(*iiw, strict=True), "o:", color="#555555", mfc="white", ms=4, label="iiw, depth 1"
    )
    grid[4].set(title="8. Against thickness", xlabel=_T, ylabel=_FAT)
    _for_each(grid[5], _THICKNESSES, "t = {:g}", lambda t, load: (depths, fat(t, depths, load)))
    grid[5].set(title="9. Against depth", xlabel=_DEPTH, ylabel=_FAT)
    for axes, letter, plate in ((grid[6], "a", 19), (grid[7], "b", 25)):
        _for_each(axes, [plate], "physics", lambda t, load: (depths, fat(t, depths, load)))
        for index, family in enumerate(_FAMILIES):
            if points := _code_points(family, joint, plate):
                steps = (
                    [0, *(point[0] for point in points)],
                    [points[0][1], *(p[1] for p in points)],
                )
                axes.step(
                    *steps,
                    MARKERS[index] + "-",
                    color=COLOURS[index + 1],
                    lw=0.8,
                    ms=3,
                    label=family,
                )
        axes.set(title=f"10{letter}. t = {plate}, and the codes", xlabel=_DEPTH, ylabel=_FAT)
    _for_each(
        grid[8],
        (80, 90, 100),
        "FAT {:g}",
        lambda level, load: (plates, allowable_over({**inputs, "loading": load}, plates, level)),
    )
    grid[8].plot(plates, 0.02 * plates, ":", color="#555555", label="0.02 t (Iida)")
    grid[8].set(title="11. Allowable depth", xlabel=_T, ylabel=_DEPTH, ylim=(0, None))
    for axes in grid:
        low, high = axes.get_ylim()
        axes.set_ylim(low, high + 0.3 * (high - low))
        axes.legend(loc="upper right", fontsize=7, ncols=2, columnspacing=0.8, handlelength=1.6)
    return figure
