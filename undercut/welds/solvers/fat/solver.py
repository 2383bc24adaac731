"""The FAT solver: a section's own K(a) against the material's resistance curve."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from undercut._arrays import Floats
from undercut.designs.input_columns import InputColumns
from undercut.designs.quantity import declared
from undercut.designs.solver import Solver
from undercut.errors import InputError
from undercut.welds.solvers.fat import sn
from undercut.welds.solvers.fat.category import Categories
from undercut.welds.solvers.fat.conclusion import Site, conclude
from undercut.welds.solvers.fat.design import FatDesign
from undercut.welds.solvers.fat.geometry import SHARP_RADIUS, Section
from undercut.welds.solvers.fat.growth import GrowthLaw, iiw_threshold, propagate
from undercut.welds.solvers.fat.inputs import FAT_INPUTS, LONGEST_CRACK
from undercut.welds.solvers.fat.resistance import ResistanceCurve, fatigue_limit
from undercut.welds.solvers.fat.result import FatResult
from undercut.welds.solvers.fat.service import LOAD_FILES
from undercut.welds.solvers.fat.worst_radius import worst_radius
from undercut.welds.solvers.materials import MATERIAL_FILE


@dataclass(frozen=True)
class CrackModel:
    """A design's driving force for 1 MPa, its resistance, and the cracks that count."""

    unit_intensity: Callable[[Floats], Floats]
    curve: ResistanceCurve
    shortest: float
    longest: float
    root_stress: float

    def limit(self) -> tuple[float, float]:
        """The fatigue limit in MPa, and the crack in mm that stops at it."""
        stress, crack = fatigue_limit(self.curve, self.unit_intensity, self.shortest, self.longest)
        return float(stress), float(crack)


def site_model(
    design: FatDesign, site: Section, shortest: float, refinement: int = 1
) -> CrackModel:
    """Of cracks from `shortest` mm at a `site`, under the design's load and in its material."""
    from undercut.welds.solvers.fat.section.analysis import analyse

    # K and Kt are linear in the load. A loading with no share needs no solve.
    bent, share = replace(site, joint=str(design.welds["bending_joint"][0])), design.bending_share
    parts = [
        (weight, loading, analyse(section, refinement))
        for weight, loading, section in ((1 - share, "tension", site), (share, "bending", bent))
        if weight
    ]

    def unit_intensity(cracks: Floats) -> Floats:
        each = [weight * part.stress_intensity(cracks, loading) for weight, loading, part in parts]
        return np.asarray(sum(each))

    return CrackModel(
        unit_intensity,
        ResistanceCurve.of(design.material, design.stress_ratio),
        shortest,
        LONGEST_CRACK * site.ligament,
        sum(weight * part.root_stress[loading] for weight, loading, part in parts),
    )


def _weakest_root(
    design: FatDesign, strength: Callable[[CrackModel], float], refinement: int
) -> CrackModel:
    """At the given radius, or else at the worst one for this strength."""

    def at(radius: float) -> CrackModel:
        groove = replace(design.section, radius=radius).groove
        return site_model(design, groove, design.initial_crack, refinement)

    return at(worst_radius(design.welds, lambda _, r: np.array([strength(at(r))])).item())


def crack_model(design: FatDesign, refinement: int = 1) -> CrackModel:
    """Of the crack at the undercut's root; at the toe, if there is no undercut."""
    groove = design.section.groove
    if design.method == "notch" or not groove.depth:
        return _weakest_root(design, lambda model: model.limit()[0], refinement)
    # Steimbreger and Chapetti (2017), Eq. 10: the depth plus a sharp notch's arrested crack.
    sharp = replace(groove, radius=SHARP_RADIUS)
    _, arrested = site_model(design, sharp, design.initial_crack, refinement).limit()
    sound = site_model(design, groove.sound_toe, groove.depth + arrested, refinement)
    if sound.shortest >= sound.longest:
        raise InputError("the equivalent crack is too deep for this plate; use the method 'notch'")
    return sound


def toe_model(design: FatDesign, refinement: int = 1) -> CrackModel:
    """Of the crack at the same joint's sound toe."""
    return site_model(design, design.section.sound_toe, design.initial_crack, refinement)


def governing_model(design: FatDesign) -> CrackModel:
    """Of the site with the lower fatigue limit."""
    return min(crack_model(design), toe_model(design), key=CrackModel.limit)


def crack_growth(design: FatDesign, model: CrackModel, stress: float) -> tuple[float | None, float]:
    """The life at a nominal stress range, or None; and the crack at its end.

    At the sound toe, the crack ends at the same share of the ligament as at the root.
    """
    growth, law, ligament = design.growth, GrowthLaw(), design.section.ligament
    if growth and growth.growth_coefficient and growth.growth_exponent:
        law = GrowthLaw(growth.growth_law, growth.growth_coefficient, growth.growth_exponent)
    iiw = partial(iiw_threshold, stress_ratio=design.stress_ratio)
    return propagate(
        law,
        lambda crack: stress * design.magnification * model.unit_intensity(crack),
        iiw if law.name == "paris" else model.curve.threshold,
        model.shortest,
        (growth.final_crack / ligament if growth else 0.5) * model.longest / LONGEST_CRACK,
    )


def _propagation(design: FatDesign, model: CrackModel) -> tuple[float, float]:
    """The `life` and `reached` of a `Site`."""
    if not design.growth:
        return np.nan, np.nan
    cycles, reached = crack_growth(design, model, design.growth.stress_range)
    return np.inf if cycles is None else cycles, reached


def _site(design: FatDesign, for_limit: CrackModel, for_life: CrackModel) -> Site:
    cells = (*for_limit.limit(), 0.0, *_propagation(design, for_life))
    return Site(*(np.array([cell]) for cell in cells))


def sn_sites(design: FatDesign, refinement: int = 1) -> tuple[sn.Intensity, sn.Intensity]:
    """K at the root and at the sharp sound toe, as the S-N model takes them."""
    sharp = replace(design.section, toe_radius=0.0)
    toe = site_model(design, sharp.sound_toe, 0.0, refinement).unit_intensity

    def strength(root: CrackModel) -> float:
        return float(sn.design_fat(sn.Welds.of(design.welds), root.unit_intensity, toe)[0])

    if not sharp.depth:
        return toe, toe
    if design.method != "notch":
        # That method takes no radius, so the S-N outputs have the worst one.
        unknown = {"radius": np.array([SHARP_RADIUS]), "radius_is_worst": np.array([True])}
        design = replace(design, welds=design.welds | unknown)
    return _weakest_root(design, strength, refinement).unit_intensity, toe


def strength_ratios(given: InputColumns, refinement: int = 1) -> Floats:
    """`strength_ratio` alone, for each row of valid inputs."""
    designs = (SOLVER.design_from_checked(given.row(row)) for row in range(given.size))
    results = (sn.evaluate(sn.Welds.of(d.welds), *sn_sites(d, refinement)) for d in designs)
    return np.concatenate([result.strength_ratio for result in results])


def solve(design: FatDesign, refinement: int = 1) -> FatResult:
    """Every output of one design. `refinement` multiplies the mesh's cells along each axis."""
    section, welds = design.section, design.welds
    for_limit = for_life = crack_model(design, refinement)
    if design.growth:
        for_life = _weakest_root(design, lambda model: _propagation(design, model)[0], refinement)
    root, sound = _site(design, for_limit, for_life), toe_model(design, refinement)
    toe = _site(design, sound, sound) if section.depth else root
    # With no radius given, the sharp one has the highest Kt.
    finite = design.method == "notch" and (section.depth or section.flush or section.rounded)
    kt = np.array(
        [site_model(design, section.groove, 0.0, refinement).root_stress if finite else np.nan]
    )
    tested = sn.evaluate(sn.Welds.of(welds), *sn_sites(design, refinement))
    outputs, notes = conclude(welds, kt, root, toe, tested)
    categories, ratios = Categories.of(welds), partial(strength_ratios, refinement=refinement)
    outputs |= categories.outputs(welds["depth"], ratios)
    cells = {q.name: outputs[q.name].item() for q in SOLVER.outputs}
    values: dict[str, Any] = {name: None if cell != cell else cell for name, cell in cells.items()}
    values["fat_class"] = values["fat_class"] and int(values["fat_class"])
    limits = root.limit.item(), toe.limit.item()
    factor = values["fat"] / values["fatigue_limit"]
    both = {"fatigue_limit": limits, "fat": (factor * limits[0], factor * limits[1])}
    branches = both if section.depth else {}
    if values["category_factor"] is not None:
        quotient = categories.quotient(welds["depth"], ratios).item()
        for name, whole in (
            ("category_factor", categories.misalignment_share.item()),
            ("category_strength", categories.sound_strength.item()),
        ):
            branches[name] = (whole * quotient, whole)
    return FatResult(**values, message=notes.messages().item(), _branches=branches)


def _geometry(design: FatDesign) -> Section:
    return design.section


SOLVER = Solver(
    "fat",
    "3",
    FAT_INPUTS,
    declared(FatResult),
    ("fat",),
    FatDesign.from_inputs,
    solve,
    _geometry,
    assumptions=(
        "The crack starts at the undercut's deepest point or at the sound toe, whichever is "
        "weaker, and runs straight down. For fat, the undercut runs the whole length of the toe.",
        "design_fat and the other S-N outputs come from crack growth with four constants fitted to "
        "tests of sound as-welded joints. No test with a measured depth has checked them.",
        "The threshold for crack growth follows Chapetti's resistance curve, with Goodman's "
        "relation for the mean stress. A stress ratio of 0.5 stands for residual stress.",
        "fat is the predicted fatigue limit, placed at 10⁷ cycles and moved to 2·10⁶ on a slope "
        "of 3, and divided by the misalignment factor. It lies near the mean of tests: not for "
        "design.",
        "The default cap height, 4/19 of the thickness, was fitted to Table 2 of Steimbreger and "
        "Chapetti (2017). For fillet joints, fat is checked against other computations only.",
    ),
    describe=FatDesign.inputs,
    files=MATERIAL_FILE | LOAD_FILES,
)
