"""How the FAT solver reaches its answer, as a picture."""

from dataclasses import replace
from typing import TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from undercut._display.figures import COLOURS, DASHES, logarithmic, panels, styled
from undercut.welds.quantities import FAT_CYCLES, KNEE_CYCLES, SLOPE
from undercut.welds.solvers.fat import sn
from undercut.welds.solvers.fat import solver as fat
from undercut.welds.solvers.fat.design import FatDesign
from undercut.welds.solvers.fat.readable import known
from undercut.welds.solvers.fat.resistance import fat_from_limit, goodman_limit
from undercut.welds.solvers.fat.section.mesh import Resolution
from undercut.welds.solvers.fat.section.model import SectionModel
from undercut.welds.solvers.fat.sn_plot import draw_curve, finish, legend_below

Sites: TypeAlias = dict[str, fat.CrackModel]
_GREY = "#555555"


@styled
def fat_figure(design: FatDesign) -> Figure:
    """Six panels: the stress field twice, the S-N and resistance curves, Frost's diagram, and Y."""
    figure, (whole, root, wohler, curve, frost, growth) = panels(6, columns=3, height=4.3, width=13)
    _stress_field(figure, whole, root, design)
    sites = {"sound toe": fat.toe_model(design)}
    if design.section.depth:
        name = "root" if design.method == "notch" else "equivalent crack"
        sites = {name: fat.crack_model(design)} | sites
    _wohler(wohler, design, sites)
    _resistance(curve, design, sites)
    _frost(frost, design, sites)
    _geometry_factor(growth, design, sites)
    return figure


def _resistance(axes: Axes, design: FatDesign, sites: Sites) -> None:
    """Each site's driving force at the joint's fatigue limit. The weaker one touches."""
    weaker = min(sites.values(), key=fat.CrackModel.limit)
    limit, arrested = weaker.limit()
    longest = min(max(3.0, 2 * arrested), *(model.longest for model in sites.values()))
    cracks = np.geomspace(max(design.material.grain_size, 0.01), longest, 120)
    axes.plot(cracks, weaker.curve.threshold(cracks), "k", label="threshold")
    for dash, (name, model) in zip(DASHES[1:], sites.items(), strict=False):
        axes.plot(cracks, limit * model.unit_intensity(cracks), dash, label=f"ΔK at the {name}")
    stop = weaker.curve.threshold(np.array(arrested))
    axes.plot(arrested, stop, "ko", ms=4, label=f"crack stops at {arrested:.2g} mm")
    axes.set(
        title=f"Resistance curve, at the limit of {limit:.0f} MPa",
        xlabel="crack (mm)",
        ylabel="ΔK (MPa·√m)",
        ylim=(0, None),
    )
    logarithmic(axes, "x")
    legend_below(axes)


def _geometry_factor(axes: Axes, design: FatDesign, sites: Sites) -> None:
    for dash, (name, model) in zip(DASHES[1:], sites.items(), strict=False):
        cracks = np.geomspace(0.01, model.longest, 200)
        total = cracks + (design.section.depth if name == "root" else 0)
        factor = model.unit_intensity(cracks) / np.sqrt(np.pi * total / 1000)
        axes.plot(cracks, factor, dash, label=name)
    axes.set(title="Geometry factor", xlabel="crack (mm)", ylabel="K / σ√(π (depth + crack))")
    logarithmic(axes, "x", "y")
    legend_below(axes)


def _stress_field(figure: Figure, whole: Axes, root: Axes, design: FatDesign) -> None:
    section, points = design.section, 5
    model = SectionModel(section, Resolution().fitted_to(section))
    positions, stress = model.stress_field(design.bending_share, points)
    corner = np.arange(stress.size).reshape(-1, points, points)[:, :-1, :-1].ravel()
    triangles = np.vstack(
        [corner[:, None] + [0, 1, points], corner[:, None] + [1, points + 1, points]]
    )
    x, y = positions.reshape(-1, 2).T
    surface = Triangulation(x, y, triangles)
    opening = section.radius * np.sin(np.radians(section.edge_slope))
    rounding = 0.0 if section.depth else section.modelled_toe_radius / 2
    reach = min(max(1.6 * opening, 1.3 * section.depth, rounding, 0.3), 1.3 * section.thickness)
    peak = float(stress.ravel()[np.hypot(x, y) > 0.01].max())
    for axes, top in ((whole, min(peak, 2.5)), (root, min(peak, 6))):
        image = axes.tripcolor(
            surface, stress.ravel(), shading="gouraud", vmin=0, vmax=top, rasterized=True
        )
        figure.colorbar(
            image, ax=axes, label="largest principal / nominal stress", extend="max", shrink=0.8
        )
        axes.set(aspect="equal", xlabel="mm")
        axes.grid(False)
    part = "The" if section.meshed_whole else "Half the"
    whole.set_title(f"{part} {section.joint} joint, {_loading(design)}")
    root.set(title="At the toe", xlim=(-reach, reach), ylim=(-0.8 * reach, 1.2 * reach))
    root.locator_params(nbins=5)


def _loading(design: FatDesign) -> str:
    share = design.bending_share
    return f"with {100 * share:.0f} % bending" if 0 < share < 1 else f"in {design.loading}"


def _frost(axes: Axes, design: FatDesign, sites: Sites) -> None:
    """The limit against Kt, as the radius changes at this depth and at half and twice it."""
    section, plain = design.section, goodman_limit(design.material, design.stress_ratio)
    middle = section.depth or min(0.5, section.thickness / 10)
    depths = [
        depth
        for depth in (middle / 2, middle, 2 * middle)
        if depth <= max(section.thickness / 2, middle)
    ]
    largest = 2.0
    for dash, depth in zip(DASHES, depths, strict=False):
        grooves = (
            replace(section, depth=depth, radius=r).groove
            for r in np.geomspace(0.02, 3, 11).tolist()
        )
        models = [fat.site_model(design, groove, design.initial_crack) for groove in grooves]
        kt = [model.root_stress for model in models]
        axes.plot(kt, [model.limit()[0] for model in models], dash, label=f"depth {depth:g} mm")
        largest = max(largest, *kt)
    if section.depth and design.method == "notch":
        undercut = sites["root"]
        axes.plot(undercut.root_stress, undercut.limit()[0], "ko", ms=4, label="this undercut")
        largest = max(largest, undercut.root_stress)
    factors = np.linspace(1.5, largest, 100)
    axes.plot(factors, plain / factors, ":", color=_GREY, label="plain limit / Kt")
    axes.axhline(sites["sound toe"].limit()[0], color=_GREY, lw=0.7, label="sound toe")
    axes.set(title="Frost diagram", xlabel="Kt", ylabel="fatigue limit (MPa)", ylim=(0, None))
    legend_below(axes)


def _wohler(axes: Axes, design: FatDesign, sites: Sites) -> None:
    curve = sn.sn_curve(sn.Welds.of(design.welds), *fat.sn_sites(design))
    limit = min(model.limit()[0] for model in sites.values())
    strength = float(fat_from_limit(limit, design.magnification))
    cycles = np.array([1e4, KNEE_CYCLES, 1e8])
    line = strength * (FAT_CYCLES / np.minimum(cycles, KNEE_CYCLES)) ** (1 / SLOPE)
    if np.isfinite(curve.design_fat).all():
        draw_curve(axes, curve)
    label = f"Steimbreger and Chapetti's FAT {known('fat', strength)}, not for design"
    axes.plot(cycles, line, ":", color=_GREY, label=label)
    if design.growth:
        stresses = np.geomspace(line[-1] / 3, line[0], 40)
        lives = [
            min(fat.crack_growth(design, model, stress)[0] or np.inf for model in sites.values())
            for stress in stresses
        ]
        axes.plot(lives, stresses, "--", color=COLOURS[2], lw=1, label="propagation life")
        stress = design.growth.stress_range
        axes.axhline(stress, color="k", lw=0.7, label=f"{stress:g} MPa")
    axes.set(title="S-N curve", xlabel="cycles", ylabel="nominal stress range (MPa)")
    axes.set_xlim(cycles[0], cycles[-1])
    finish(axes)
