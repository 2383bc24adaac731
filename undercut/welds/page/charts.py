"""The charts of a fatigue check. They show the strength that decides its verdict."""

from collections.abc import Iterator

import numpy as np

from undercut._arrays import Floats
from undercut.designs.solver import Answer
from undercut.welds.assessment import WeldCheck
from undercut.welds.page.curves import resistance_curve
from undercut.welds.page.parts import Chart, Line, Mark
from undercut.welds.shipped import fat as shipped
from undercut.welds.shipped.sections import deepest
from undercut.welds.solvers.fat import sn
from undercut.welds.solvers.fat.design import FatDesign
from undercut.welds.solvers.fat.solver import sn_sites

# The curves' knees are among these, so that they are drawn sharp.
_CYCLES = np.union1d(np.geomspace(3e4, 1e8, 30), [5e6, 1e7])
_MOST_STEPS = 200
# The chart of depths goes this far past the weld's own depth and the end of the scope.
_PAST = 1.3
_NAMES = {"category_strength": "category strength", "design_fat": "design FAT"}
_DEMAND = "the demand, with its factors and allowed damage"


def sn_chart(weld: WeldCheck, design: FatDesign, model: Answer | None, demanded: bool) -> Chart:
    """The check's S-N curve, and the demand if there is one.

    With no category the curve is the model's own, so the scatter of its `model` answer is added.
    """
    strength, curve = weld.answer.values[weld.strength_name], weld.assessment.check.demands.curve(0)
    ranges = curve.shape.stress_range(np.array(strength), _CYCLES)
    label = f"{curve.name} curve through the {_NAMES[weld.strength_name]}"
    lines, marks, caption = [Line(label, "solid", _CYCLES.tolist(), ranges.tolist())], [], ""
    if model and weld.strength_name == "design_fat":
        lines = [*_scatter(design, model), *lines]
        caption = (
            "The band comes from tests of welds with no undercut. No test with a measured depth "
            "has checked it."
        )
    if demanded:
        cycles, ranges = _demand(weld)
        if len(ranges) == 1:
            marks.append(Mark(_DEMAND, "ring", float(cycles[0]), float(ranges[0])))
        else:
            lines += _steps(cycles, ranges)
            caption += " The steps' damages add up, so a load below the curve may still fail."
    return Chart(caption.strip(), "cycles", "nominal stress range (MPa)", lines, marks, True, True)


def _scatter(design: FatDesign, model: Answer) -> list[Line]:
    welds = shipped.covered(design.given)[0]
    if model.source == "exact":
        sites = sn_sites(design)
    else:
        batch = shipped.Batch(welds)
        sites = batch.sn_root.intensity, batch.sharp_toe.intensity
    curve, cycles = sn.sn_curve(sn.Welds.of(welds), *sites), _CYCLES.tolist()
    low, high = curve.band(_CYCLES)
    return [
        Line("95 % of such welds in air", "band", cycles, low.tolist(), high.tolist()),
        Line("mean", "thin", cycles, curve.mean_strength(_CYCLES).tolist()),
    ]


def _demand(weld: WeldCheck) -> tuple[Floats, Floats]:
    """The cycles at or above each range, and those ranges in MPa, falling; with every factor."""
    demands = weld.assessment.check.demands
    load, passes, allowed = demands.as_load(0)
    cycles = np.cumsum(load.cycles[::-1]) * passes * demands.count_factor[0] / allowed
    return cycles, load.ranges[::-1] * demands.range_factor[0]


def _steps(cycles: Floats, ranges: Floats) -> Iterator[Line]:
    kept = np.unique(np.geomspace(1, len(ranges), _MOST_STEPS).round().astype(int) - 1)
    x = np.repeat(np.r_[0, cycles[kept]], 2)[1:-1].clip(_CYCLES[0], _CYCLES[-1])
    y = np.repeat(ranges[kept], 2)
    shown = np.repeat(np.diff(x)[::2] > 0, 2)
    if shown.any():
        yield Line("your load, with its factors", "dashed", x[shown].tolist(), y[shown].tolist())


def depth_chart(weld: WeldCheck, design: FatDesign, demanded: bool) -> Iterator[Chart]:
    """The strength against the depth; nothing where the surrogate does not reach."""
    section, values, check = design.section, weld.answer.values, weld.assessment.check
    scope = float(check.deepest[0])
    top = min(_PAST * max(scope, section.depth), float(deepest(section.thickness)))
    corners = np.nan_to_num([scope, check.categories.tolerated[0], section.depth])
    depths = np.union1d(top * np.linspace(0, 1, 30) ** 2, corners[corners <= top])
    strengths = _strengths(weld, design, depths)
    if section.depth > top or np.isnan(strengths).any():
        return
    name = weld.strength_name
    lines = [
        Line(label, style, depths[part].tolist(), strengths[part].tolist())
        for label, style, part in (
            (_NAMES[name], "solid", depths <= scope),
            ("beyond the check's scope", "thin", depths >= scope),
        )
        if part.sum() > 1
    ]
    marks = [Mark("this weld", "own", section.depth, getattr(weld.answer, name))]
    if demanded and isinstance(demand := values["fat_demand"], float):
        lines.append(Line("what the demand needs", "dashed", [0, top], [demand] * 2))
    if isinstance(limit := values["code_limit"], float) and limit <= top:
        at_limit = float(np.interp(limit, depths, strengths))
        marks.append(Mark("the code's limit", "ring", limit, at_limit))
    yield Chart("", "depth (mm)", "strength at 2·10⁶ cycles (MPa)", lines, marks)


def _strengths(weld: WeldCheck, design: FatDesign, depths: Floats) -> Floats:
    """In MPa, at each depth; NaN outside the surrogate."""
    same = np.zeros(len(depths), dtype=int)
    if weld.strength_name == "category_strength":
        categories = weld.assessment.check.categories[same]
        return categories.outputs(depths, shipped.strength_ratios)["category_strength"]
    estimate = shipped.on_columns(design.given[same].with_columns(depth=depths))
    if estimate.reasons.any():
        return np.full(len(depths), np.nan)
    return np.asarray(estimate.answers.design_fat)


def resistance_chart(design: FatDesign) -> Chart:
    """The threshold of a crack against its driving force. It needs the exact solver."""
    curve = resistance_curve(design)
    lines = [
        Line("threshold", "solid", curve.crack, curve.threshold),
        Line("driving force at the fatigue limit", "dashed", curve.crack, curve.driving_force),
    ]
    crack, threshold = curve.tangent
    mark = Mark(f"the crack stops at {crack:.2g} mm", "own", crack, threshold)
    caption = "The resistance curve from which fat follows, by Steimbreger and Chapetti (2019)."
    return Chart(caption, "crack (mm)", "ΔK (MPa·√m)", lines, [mark], log_x=True)
