"""The flaw solver: PD 6493 Level 1 as Rak (1999) gives it, and the mismatch model."""

import math
from dataclasses import dataclass, replace
from typing import Any

from undercut.designs.notes import Message, Note
from undercut.designs.quantity import declare, declared
from undercut.designs.solver import Solver
from undercut.welds.solvers.flaw import mismatch as etm
from undercut.welds.solvers.flaw.inputs import FLAW_INPUTS, Flaw, FlawDesign, Mismatch
from undercut.welds.solvers.flaw.planar import (
    deepest_share,
    equivalent_half_length,
    front_half_lengths,
    merge,
    surface_depth,
)

FRACTURE_LIMIT, COLLAPSE_LIMIT = math.sqrt(0.5), 0.8
_SHELL_FACTOR = 1.2
# The flow strength is at most this many yield strengths.
_MOST_HARDENING = 1.2
# Bulging that raises K by less than 1 % is within the accuracy of the design curve.
_NOTABLE_BULGING = 1.01
# A search that ends this near its bound has met the bound, and no root.
_AT_BOUND = 0.999

_FRACTURE_ALONE = Note(
    "fracture_alone",
    "The allowable sizes are for fracture alone; a flaw that large fails the collapse check.",
)
_CUT_OFF = Note("depth_cut_off", "{} is cut off at {:.2g} of the thickness.")
_MERGED = Note("flaws_merged", "The flaws act as one, {:g} mm long{}.")
_THIN_LIGAMENT = Note(
    "thin_ligament",
    "The flaw leaves too thin a ligament for the formulas: assess it as a through flaw.",
)
_BULGING = Note(
    "fails_with_bulging",
    "Eq. 9 of Rak (1999) leaves out that bulging raises K by {:.0%}; with that, the flaw fails.",
)
_AT_SURFACE = Note(
    "worst_at_surface", "K is largest where the flaw meets the surface, so that point is judged."
)
_AT_ENDS = Note(
    "worst_at_ends", "K is largest at the ends of the flaw's length, so those are judged."
)
_PAST_CRITICAL = Note(
    "past_critical_size", "By the mismatch model the flaw is past its critical size at this strain."
)


def _asked(help: str, unit: str = "", **details: Any) -> Any:
    return declare(help, unit, occasional=True, **details)


@dataclass(frozen=True)
class FlawResult:
    material_ctod: float = declare("toughness as crack-tip opening displacement (CTOD)", "mm")
    allowable_half_length: float = declare(
        "half length of the largest tolerable through flaw", "mm"
    )
    allowable_depth: float = declare(
        "depth of the surface flaw with the same stress intensity K, at aspect_ratio", "mm"
    )
    merged: bool | None = _asked("whether the two flaws act as one", text=True)
    equivalent_half_length: float | None = _asked(
        "half length of the through flaw with this flaw's stress intensity K", "mm"
    )
    fracture_ratio: float | None = _asked("nearness to fracture, √δr, which must stay below 0.707")
    collapse_ratio: float | None = _asked(
        "nearness to plastic collapse, Sr, which must stay below 0.8"
    )
    verdict: str | None = _asked(
        "by PD 6493 Level 1, and by the mismatch model if its inputs are given", text=True
    )
    loading_range: int | None = _asked(
        "1 elastic, 2 the base metal yields, 3 the weld metal yields too"
    )
    normalised_driving_force: float | None = _asked("normalised applied CTOD δ* of the weld metal")
    driving_force: float | None = _asked("applied CTOD of the flaw in the weld metal", "mm")
    driving_force_ratio: float | None = _asked(
        "δR, the applied CTOD in the weld metal over that in the base metal"
    )
    required_ctod: float | None = _asked(
        "CTOD that the weld metal needs to be as safe as the base metal", "mm"
    )
    toughness_sufficient: bool | None = _asked(
        "whether the weld metal has required_ctod", text=True
    )
    critical_half_length: float | None = _asked(
        "half length of the critical through flaw by the mismatch model, with no safety factor",
        "mm",
    )
    critical_depth: float | None = _asked(
        "depth of the surface flaw with the K of that critical flaw, at aspect_ratio", "mm"
    )
    message: str = ""


def design_constant(stress_over_yield: float) -> float:
    """C of the CTOD design curve (Eq. 5, and Eq. 22 up to half the yield strength)."""
    demand = stress_over_yield**2 if stress_over_yield <= 0.5 else stress_over_yield - 0.25
    return 1 / (2 * math.pi * demand)


def collapse_ratio(design: FlawDesign, flaw: Flaw | None) -> float:
    """Net-section stress over flow strength (Eqs. 10 to 13)."""
    mean = (design.yield_strength + design.tensile_strength) / 2
    flow = min(mean, _MOST_HARDENING * design.yield_strength)
    half_length = (flaw.half_length or math.inf) if flaw else 0.0
    lost = (flaw.depth or 0.0) / design.thickness if flaw else 0.0
    if design.diameter:
        bulging = _bulging(design, half_length)
        raised = (1 - lost / bulging) / (1 - lost) if lost else bulging
        # The paper gives the shell no bending term. Bending alone must still not collapse it.
        shell = _SHELL_FACTOR * raised * design.membrane_stress
        return max(shell, _plate_stress(design, lost, half_length)) / flow
    return _plate_stress(design, lost, half_length) / flow


def _bulging(design: FlawDesign, half_length: float) -> float:
    """M_T of Eq. 12; 1 for a flat plate."""
    if not design.diameter:
        return 1.0
    return math.hypot(1, half_length * math.sqrt(3.2 / (design.diameter * design.thickness)))


def _plate_stress(design: FlawDesign, lost: float, half_length: float) -> float:
    """The plastic hinge of a wide plate's net section under tension and bending."""
    lost /= 1 + design.thickness / half_length if half_length else 1
    membrane, bending = design.membrane_stress, design.bending_stress
    moment = bending + 3 * membrane * lost
    return (moment + math.hypot(moment, 3 * membrane * (1 - lost))) / (3 * (1 - lost) ** 2)


def solve(design: FlawDesign) -> FlawResult:
    """The allowable sizes, and the verdict on the design's flaws if it has any."""
    strength = design.yield_strength
    constant = design_constant(design.total_stress / strength)
    allowable = constant * design.ctod * design.elastic_modulus / strength  # Eq. 4
    depth = surface_depth(allowable, design.aspect_ratio, design.thickness)
    result = FlawResult(design.ctod, allowable, depth)
    largest = (Flaw("through", allowable), _surface(depth, design.aspect_ratio))
    notes: list[Note | str] = [design.caution]
    if max(collapse_ratio(design, flaw) for flaw in largest) >= COLLAPSE_LIMIT:
        notes.append(_FRACTURE_ALONE)
    if design.flaws:
        result = _assessed(design, result)
    if design.mismatch:
        result = _with_mismatch(design, design.mismatch, result)
    share = deepest_share(2 * design.aspect_ratio)
    for name, size in (("allowable_depth", depth), ("critical_depth", result.critical_depth)):
        if size and size > _AT_BOUND * share * design.thickness:
            notes.append(_CUT_OFF(name, share))
    return replace(result, message=Message.of(result.message, *notes))


def surface_sizes(design: FlawDesign) -> list[tuple[float, float, float | str]]:
    """The allowable depth and length by aspect ratio: the paper's Table 2, and deeper shapes."""
    allowable = solve(design).allowable_half_length
    ratios = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.75, 1.0)
    depths = (surface_depth(allowable, ratio, design.thickness) for ratio in ratios)
    return [(r, depth, depth / r if r else "any") for r, depth in zip(ratios, depths, strict=True)]


def _surface(depth: float, aspect_ratio: float) -> Flaw:
    return Flaw("surface", depth / (2 * aspect_ratio) if aspect_ratio else None, depth)


def _assessed(design: FlawDesign, result: FlawResult) -> FlawResult:
    flaws = design.flaws
    notes: list[Note | str] = []
    if design.spacing is not None:
        one = merge(flaws[0], flaws[1], design.spacing)
        flaws, result = (one,) if one else flaws, replace(result, merged=one is not None)
        if one:
            height = f" and {one.depth:g} mm deep" if one.depth else ""
            notes.append(_MERGED(2 * (one.half_length or 0), height))
    collapse = max(collapse_ratio(design, flaw) for flaw in flaws)
    sizes = [equivalent_half_length(flaw, design.thickness) for flaw in flaws]
    if None in sizes:
        notes.append(_THIN_LIGAMENT)
        verdict = "reject" if collapse >= COLLAPSE_LIMIT else "undecided"
        return replace(result, collapse_ratio=collapse, verdict=verdict, message=Message.of(*notes))
    size = max(filter(None, sizes))
    notes.append(_worst_point(flaws[sizes.index(size)], design.thickness))
    # Eqs. 7 to 9, with the square that Eq. 8 lacks: the ratio is 1/√2 at the allowable size.
    fracture = math.sqrt(size / (2 * result.allowable_half_length))
    verdict = "accept" if fracture < FRACTURE_LIMIT and collapse < COLLAPSE_LIMIT else "reject"
    bulging = 1.0 if flaws[0].depth else _bulging(design, size)
    if verdict == "accept" and bulging > _NOTABLE_BULGING and fracture * bulging >= FRACTURE_LIMIT:
        verdict = "undecided"
        notes.append(_BULGING(bulging - 1))
    return replace(
        result,
        equivalent_half_length=size,
        fracture_ratio=fracture,
        collapse_ratio=collapse,
        verdict=verdict,
        message=Message.of(*notes),
    )


def _worst_point(flaw: Flaw, thickness: float) -> Note | str:
    sizes = front_half_lengths(flaw, thickness) if flaw.depth else None
    if not sizes or sizes[1] <= sizes[0]:
        return ""
    return _AT_SURFACE if flaw.ligament is None else _AT_ENDS


def _with_mismatch(design: FlawDesign, joint: Mismatch, result: FlawResult) -> FlawResult:
    ratio = design.yield_strength / joint.base_yield_strength
    state = (joint.strain_ratio, ratio, joint.base_hardening_exponent, joint.hardening_exponent)
    normalised, relative = etm.normalised_ctod(*state), etm.driving_force_ratio(*state)
    per_length = normalised * math.pi * design.yield_strength / design.elastic_modulus
    critical, size = design.ctod / per_length, result.equivalent_half_length
    required = relative * joint.base_ctod if joint.base_ctod else None  # Eq. 21
    exceeded = size is not None and size >= critical
    return replace(
        result,
        verdict="reject" if exceeded else result.verdict,
        loading_range=etm.loading_range(*state[:3]),
        normalised_driving_force=normalised,
        driving_force=size and size * per_length,
        driving_force_ratio=relative,
        required_ctod=required,
        toughness_sufficient=None if required is None else design.ctod >= required,
        critical_half_length=critical,
        critical_depth=surface_depth(critical, design.aspect_ratio, design.thickness),
        message=Message.of(result.message, _PAST_CRITICAL if exceeded else ""),
    )


SOLVER = Solver(
    "flaw",
    "2",
    FLAW_INPUTS,
    declared(FlawResult),
    ("allowable_half_length",),
    FlawDesign.from_inputs,
    solve,
    assumptions=(
        "PD 6493:1991 Level 1 as Rak (1999) gives it, checked against that paper and not against "
        "the standard. BS 7910 has replaced PD 6493.",
        "A part-through flaw is taken as the through flaw with the largest K on its front, by "
        "Newman and Raju. Every stress counts as uniform over the wall.",
    ),
    describe=FlawDesign.inputs,
)
