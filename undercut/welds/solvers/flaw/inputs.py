"""A crack-like flaw, its stresses and its material, after Rak (1999)."""

import math
from dataclasses import dataclass, replace
from typing import Any

from undercut.designs.quantity import Checked, Quantity, Value, unit_advice
from undercut.errors import InputError
from undercut.welds.quantities import THICKNESS
from undercut.welds.solvers.materials import ELASTIC_MODULI, TENSILE_STRENGTHS, YIELD_STRENGTHS

_KILOPOND = 9.80665  # N
_MM_PER_METRE = 1000


def _between(
    name: str, help: str, unit: str, bounds: tuple[float, float], **details: Any
) -> Quantity:
    return Quantity(name, help, unit, at_least=bounds[0], at_most=bounds[1], **details)


def _stress(name: str, help: str, *aliases: str, most: float = 4000) -> Quantity:
    return _between(name, help, "MPa", (0, most), default=0.0, aliases=aliases)


_CTODS, _LENGTHS, _DEPTHS = (0.001, 10), (0.01, 1e6), (0.01, 500)
# Few steels are tougher than this, in MPa·√m, while a brittle one has more in N/mm^1.5.
_DOUBTFUL_TOUGHNESS = 500

FLAW_INPUTS = (
    THICKNESS,
    _between(
        "yield_strength",
        "yield strength where the flaw lies",
        "MPa",
        YIELD_STRENGTHS,
        required=True,
    ),
    _between(
        "tensile_strength",
        "tensile strength where the flaw lies",
        "MPa",
        TENSILE_STRENGTHS,
        required=True,
    ),
    _between(
        "ctod", "toughness as the critical crack-tip opening displacement (CTOD)", "mm", _CTODS
    ),
    _between(
        "fracture_toughness",
        "toughness as K_IC, in place of ctod",
        "MPa·√m",
        (5, 1000),
        aliases=("kic",),
    ),
    _between(
        "charpy_energy",
        "toughness as Charpy V-notch energy, in place of ctod",
        "J",
        (1, 500),
        aliases=("charpy",),
    ),
    replace(_stress("membrane_stress", "membrane stress Pm", "pm"), default=None, required=True),
    _stress("bending_stress", "bending stress Pb", "pb"),
    _stress(
        "secondary_stress",
        "residual and thermal stress Q, or its membrane part Qm",
        "residual stress",
        "q",
        "qm",
    ),
    _stress(
        "secondary_bending_stress",
        "bending part Qb of the secondary stress, which is added to Qm",
        "qb",
    ),
    _stress("peak_stress", "stress F that local discontinuities add", most=1e4),
    _between(
        "diameter", "diameter of a pressurised shell; a flat plate if left out", "mm", (5, 1e6)
    ),
    Quantity(
        "flaw_type",
        "kind of flaw; if left out, surface where a depth is given, else through",
        choices=("through", "surface", "embedded"),
    ),
    _between("half_length", "half the flaw's length", "mm", _LENGTHS),
    _between("depth", "depth of a surface flaw, or whole height of an embedded one", "mm", _DEPTHS),
    _between("ligament", "distance from an embedded flaw to the nearer surface", "mm", _DEPTHS),
    _between(
        "second_half_length",
        "half the length of a second, coplanar flaw of the same type",
        "mm",
        _LENGTHS,
    ),
    _between("second_depth", "depth or height of the second flaw", "mm", _DEPTHS),
    _between("spacing", "gap between the two flaws", "mm", (0, 1e6)),
    _between(
        "aspect_ratio",
        "depth over length of the surface flaw that allowable_depth is for; 0 is an endless one",
        "",
        (0, 2),
        default=0.0,
    ),
    _between(
        "base_yield_strength",
        "yield strength of the base metal, for the mismatch model",
        "MPa",
        YIELD_STRENGTHS,
    ),
    _between(
        "base_hardening_exponent", "strain-hardening exponent n of the base metal", "", (0.01, 0.5)
    ),
    _between(
        "hardening_exponent", "strain-hardening exponent n of the weld metal", "", (0.01, 0.5)
    ),
    # Below 0.05, it is likely the strain itself.
    _between("strain_ratio", "applied strain over the base metal's yield strain", "", (0.05, 1000)),
    _between("base_ctod", "critical CTOD of the base metal", "mm", _CTODS),
    _between("elastic_modulus", "Young's modulus", "MPa", ELASTIC_MODULI, default=210_000.0),
)
_MISMATCH = ("base_yield_strength", "base_hardening_exponent", "hardening_exponent", "strain_ratio")


@dataclass(frozen=True)
class Flaw:
    """A through flaw has no depth. A surface flaw with no half length runs the whole weld."""

    flaw_type: str
    half_length: float | None
    depth: float | None = None
    ligament: float | None = None


@dataclass(frozen=True)
class Mismatch:
    base_yield_strength: float
    base_hardening_exponent: float
    hardening_exponent: float
    strain_ratio: float
    base_ctod: float | None


@dataclass(frozen=True)
class FlawDesign:
    thickness: float
    diameter: float | None
    yield_strength: float
    tensile_strength: float
    elastic_modulus: float
    ctod: float
    membrane_stress: float
    bending_stress: float
    secondary_stress: float
    secondary_bending_stress: float
    peak_stress: float
    aspect_ratio: float
    flaws: tuple[Flaw, ...]
    spacing: float | None
    mismatch: Mismatch | None
    caution: str

    @property
    def total_stress(self) -> float:
        secondary = self.secondary_stress + self.secondary_bending_stress
        return self.membrane_stress + self.bending_stress + secondary + self.peak_stress

    @classmethod
    def from_inputs(cls, values: Checked) -> "FlawDesign":
        if values["tensile_strength"] < values["yield_strength"]:
            raise InputError("tensile_strength must be at least yield_strength", "tensile_strength")
        if values["diameter"] and values["diameter"] < 10 * values["thickness"]:
            least = 10 * values["thickness"]
            advice = unit_advice(values["diameter"], "mm", lambda size: least <= size <= 1e5)
            raise InputError(
                f"diameter must be at least 10 thicknesses for a thin shell{advice}", "diameter"
            )
        derived: dict[str, Any] = {
            "ctod": _ctod(values),
            "flaws": _flaws(values),
            "mismatch": _mismatch(values),
            "caution": _caution(values["fracture_toughness"] or 0.0),
        }
        design = cls(**{name: ({**values} | derived)[name] for name in cls.__annotations__})
        if design.total_stress < 1:
            advice = unit_advice(design.membrane_stress, "MPa", lambda stress: stress >= 10)
            raise InputError(f"the stresses add up to less than 1 MPa{advice}", "membrane_stress")
        return design

    def inputs(self) -> dict[str, Value]:
        flat = {k: v for k, v in vars(self).items() if k not in ("flaws", "mismatch", "caution")}
        flat |= vars(self.flaws[0]) if self.flaws else {}
        for flaw in self.flaws[1:]:
            flat |= {"second_half_length": flaw.half_length, "second_depth": flaw.depth}
        return flat | (vars(self.mismatch) if self.mismatch else {})


def toughness_from_charpy(energy: float, yield_strength: float) -> float:
    """K_IC in MPa·√m by Eq. 1, which is written in kiloponds, metres and millimetres."""
    return 100 * math.sqrt(300 * energy / yield_strength) * _KILOPOND / math.sqrt(_MM_PER_METRE)


def _ctod(values: Checked) -> float:
    ctod, toughness, energy = (values[n] for n in ("ctod", "fracture_toughness", "charpy_energy"))
    if [ctod, toughness, energy].count(None) != 2:
        raise InputError("give exactly one of ctod, fracture_toughness and charpy_energy", "ctod")
    if ctod:
        return float(ctod)
    strength = values["yield_strength"]
    toughness = toughness or toughness_from_charpy(energy, strength)
    return float(toughness**2 * _MM_PER_METRE / (values["elastic_modulus"] * strength))  # Eq. 2


def _caution(toughness: float) -> str:
    if toughness <= _DOUBTFUL_TOUGHNESS:
        return ""
    return f'Few steels are this tough; if it is in N/mm^1.5, write "{toughness:g} N/mm^1.5".'


def _flaws(values: Checked) -> tuple[Flaw, ...]:
    kind = values["flaw_type"] or ("surface" if values["depth"] else "through")
    sizes = {
        "through": ["half_length"],
        "surface": ["depth"],
        "embedded": ["depth", "half_length", "ligament"],
    }[kind]
    second = any(values[n] is not None for n in ("second_half_length", "second_depth", "spacing"))
    if second:
        sizes += ["half_length", "second_half_length", "spacing"] + ["second_depth"] * (
            kind != "through"
        )
    unused = ["depth", "second_depth"] * (kind == "through") + ["ligament"] * (kind != "embedded")
    for name in unused:
        if values[name] is not None:
            raise InputError(f"a {kind} flaw has no {name}; check flaw_type", name)
    if not second and not values["half_length"] and not values["depth"] and kind != "embedded":
        return ()
    for name in sizes:
        if values[name] is None:
            raise InputError(
                f"{name} is missing: {'two' if second else 'a'} {kind} "
                f"flaw{'s need' if second else ' needs'} it",
                name,
            )
    flaws = [Flaw(kind, values["half_length"], values["depth"], values["ligament"])]
    if second:
        flaws.append(
            Flaw(kind, values["second_half_length"], values["second_depth"], values["ligament"])
        )
    depths = [flaw.depth or 0.0 for flaw in flaws]
    if kind == "embedded":
        needed = sum(depths) + (values["spacing"] or 0) + 2 * values["ligament"]
        if needed > values["thickness"] * (1 + 1e-9):
            raise InputError(
                f"the flaw and a ligament on either side need {needed:g} mm, more than "
                "the thickness",
                "ligament",
            )
    elif max(depths) >= values["thickness"]:
        thickness = values["thickness"]
        advice = unit_advice(max(depths), "mm", lambda depth: _DEPTHS[0] <= depth < thickness)
        raise InputError(f"depth must be below the thickness of {thickness:g} mm{advice}", "depth")
    return tuple(flaws)


def _mismatch(values: Checked) -> Mismatch | None:
    missing = [name for name in _MISMATCH if values[name] is None]
    if len(missing) == len(_MISMATCH) and values["base_ctod"] is None:
        return None
    if missing:
        raise InputError(f"the mismatch model also needs {', '.join(missing)}", missing[0])
    if values["base_yield_strength"] > values["yield_strength"]:
        raise InputError(
            "base_yield_strength is above yield_strength; the mismatch model here holds only "
            "for a matched or overmatched weld",
            "base_yield_strength",
        )
    return Mismatch(**{name: values[name] for name in (*_MISMATCH, "base_ctod")})
