"""Material properties: built in, from a TOML file, or given one by one."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

from undercut._arrays import Floats
from undercut.designs.notes import Note
from undercut.designs.quantity import Checked, Inputs, Quantity, declare, declared
from undercut.errors import InputError
from undercut.tables.files import read_toml

Values = TypeVar("Values", float, Floats)
FORMAT = 1
POISSON_RATIO = 0.3
MATERIAL_FILE = {"material": (".toml",)}
# The bounds here take in every steel, hot or hardened, and leave out most values in other units.
YIELD_STRENGTHS, TENSILE_STRENGTHS, ELASTIC_MODULI = (80, 3000), (150, 4000), (5e4, 3e5)


def _between(help: str, unit: str, least: float, most: float) -> Any:
    return declare(help, unit, at_least=least, at_most=most)


@dataclass(frozen=True)
class ThresholdMaterial:
    """What the resistance curve needs."""

    grain_size: float = _between(
        "grain size: the distance to the strongest microstructural barrier", "mm", 3e-4, 2
    )
    plain_fatigue_limit: float = _between("fatigue limit of a smooth specimen", "MPa", 50, 3000)
    reference_stress_ratio: float = declare(
        "stress ratio R at which plain_fatigue_limit was measured", at_least=-1, below=1
    )
    long_crack_threshold: float = _between(
        "ΔK below which a long crack does not grow, at R = 0", "MPa·√m", 1, 25
    )
    threshold_slope: float = _between(
        "fall of long_crack_threshold per unit of the stress ratio R", "MPa·√m", 0, 25
    )
    tensile_strength: float = _between(
        "tensile strength, for Goodman's mean-stress correction", "MPa", *TENSILE_STRENGTHS
    )
    yield_strength: float = _between(
        "yield strength, to check whether the plate under the undercut yields",
        "MPa",
        *YIELD_STRENGTHS,
    )


@dataclass(frozen=True)
class CyclicMaterial:
    """The Voce-Chaboche law and the strain-life curve."""

    elastic_modulus: float = _between("Young's modulus", "MPa", *ELASTIC_MODULI)
    cyclic_yield_strength: float = _between("initial size of the yield surface", "MPa", 30, 3000)
    isotropic_saturation: float = _between(
        "saturation Q∞ of Voce's isotropic hardening", "MPa", 0, 3000
    )
    isotropic_rate: float = _between("rate b of Voce's isotropic hardening", "", 0, 1e4)
    kinematic_modulus_1: float = _between(
        "modulus C₁ of Chaboche's first back stress", "MPa", 100, 1e7
    )
    kinematic_rate_1: float = declare(
        "rate γ₁ of Chaboche's first back stress", above=0, at_most=1e6
    )
    kinematic_modulus_2: float = _between(
        "modulus C₂ of Chaboche's second back stress", "MPa", 0, 1e7
    )
    kinematic_rate_2: float = declare(
        "rate γ₂ of Chaboche's second back stress", above=0, at_most=1e6
    )
    fatigue_strength_coefficient: float = _between("σ'f of the strain-life curve", "MPa", 250, 8000)
    fatigue_strength_exponent: float = _between("b of the strain-life curve", "", -0.5, -0.02)
    fatigue_ductility_coefficient: float = _between(
        "ε'f of the strain-life curve, not in per cent", "", 0.001, 25
    )
    fatigue_ductility_exponent: float = _between("c of the strain-life curve", "", -1.5, -0.1)


HARDNESS = Quantity(
    "hardness",
    "Brinell hardness, from which the strain-life constants are estimated",
    at_least=100,
    at_most=700,
    aliases=("hb", "brinell", "brinell hardness"),
)
CYCLIC_CURVE = (
    Quantity(
        "cyclic_strength_coefficient",
        "K′ of the cyclic Ramberg-Osgood curve, to which the plastic law is then fitted",
        "MPa",
        at_least=250,
        at_most=10_000,
        aliases=("k prime", "cyclic hardening coefficient"),
    ),
    Quantity(
        "cyclic_hardening_exponent",
        "n′ of the cyclic Ramberg-Osgood curve",
        at_least=0.02,
        at_most=0.5,
        aliases=("n prime", "cyclic strain hardening exponent"),
    ),
)

# Steimbreger and Chapetti (2019), section 4.5. The tensile strength is their estimate for the
# heat-affected zone; the yield strength is the grade's specified minimum.
A36 = ThresholdMaterial(0.028, 360.0, 0.1, 7.6, 5.7, 1000.0, 250.0)
# Niraula, Remes and Nussbaumer (2024), Table 3 and Eq. 4.
S355 = CyclicMaterial(
    198390.0, 251.74, 118.43, 10.85, 17876.51, 236.3, 2582.61, 24.01, 1125.74, -0.09, 0.496, -0.56
)
# Structural steels by their nominal yield strength, which holds for thin plates.
GRADES = {f"s{strength}": float(strength) for strength in (235, 275, 355, 420, 460, 690, 960)}
_THRESHOLD_MATERIALS = {"a36": A36} | {
    grade: replace(A36, yield_strength=strength) for grade, strength in GRADES.items()
}
# A grade may carry its toughness and delivery symbols, as in S355J2+N or S690QL1.
_GRADE = re.compile(r"s ?(\d{3}) ?(?:[jk][r0245]|[nmq](?:l[12]?)?c?)?[chw]?(?: ?\+ ?(?:n|m|ar))?")
_YIELD_ALONE = Note(
    "material_grade",
    "{} changes only the yield check: as welded, a stronger steel is no stronger in fatigue, so "
    "the other properties stay those of A36.",
)


def material_input(default: str) -> Quantity:
    """The input that names a material, for a solver whose `default` is "a36" or "s355"."""
    names = ", ".join(_THRESHOLD_MATERIALS) if default == "a36" else default
    help = f"{names} or a TOML file; a property that is given separately overrides it"
    return Quantity("material", help, default=default, text=True)


def _key(name: str) -> str:
    grade = _GRADE.fullmatch(name.lower())
    return f"s{grade[1]}" if grade else name.lower()


def material_note(name: str) -> Note | str:
    """What a user who names this material for FAT must know; empty if it is no grade."""
    if _key(name) not in GRADES:
        return ""
    return _YIELD_ALONE(_key(name).upper())


def file_properties(name: str) -> dict[str, float]:
    """What a material file states; nothing for a built-in material."""
    if not name.lower().endswith(".toml"):
        return {}
    path = Path(name)
    return _from_file(path.absolute(), path.stat().st_mtime_ns if path.exists() else 0)


def material_properties(
    values: Checked, default: ThresholdMaterial | CyclicMaterial
) -> dict[str, float]:
    """The properties of `default`, overridden by the named material and then by single ones."""
    name, cyclic = values["material"], isinstance(default, CyclicMaterial)
    built_in = {"s355": S355} if cyclic else _THRESHOLD_MATERIALS
    if name.lower().endswith(".toml"):
        stated, indirect = file_properties(name), (HARDNESS, *CYCLIC_CURVE) if cyclic else ()
        if not stated.keys() & {*vars(default), *(quantity.name for quantity in indirect)}:
            raise InputError(f"{name} has no property that this solver uses", "material")
        return _overridden(_overridden(vars(default), stated), values)
    if _key(name) in built_in:
        return _overridden(vars(built_in[_key(name)]), values)
    if _key(name) in _THRESHOLD_MATERIALS:
        raise InputError(
            f"material = {name!r}: an initiation life needs cyclic properties, which are built in "
            "for s355 only; give yours in a .toml file",
            "material",
        )
    # Another grade is no misspelling of a listed one.
    raise InputError(
        f"unknown material {name!r}; choose from {', '.join(built_in)}, or a .toml file", "material"
    )


def _overridden(properties: dict[str, float], given: Checked) -> dict[str, float]:
    stated = {name: given[name] for name in properties if given.get(name) is not None}
    if given.get("hardness") is not None and "elastic_modulus" in properties:
        modulus = (properties | stated)["elastic_modulus"]
        stated = roessle_fatemi(given["hardness"], modulus) | stated
    return properties | stated


def roessle_fatemi(hardness: Values, elastic_modulus: Values) -> dict[str, Values]:
    """Strain-life constants of a steel from its Brinell hardness (Roessle and Fatemi, 2000)."""
    ductility = (0.32 * hardness**2 - 487 * hardness + 191_000) / elastic_modulus
    return {
        "fatigue_strength_coefficient": 4.25 * hardness + 225,
        "fatigue_strength_exponent": 0 * hardness - 0.09,
        "fatigue_ductility_coefficient": ductility,
        "fatigue_ductility_exponent": 0 * hardness - 0.56,
    }


@lru_cache(maxsize=64)
def _from_file(path: Path, _stamp: int) -> dict[str, float]:
    content = read_toml(path)
    content.pop("name", None)
    try:
        if content.pop("format", FORMAT) not in (FORMAT, str(FORMAT)):
            raise InputError(f"this release reads format {FORMAT} only")
        quantities = (*declared(ThresholdMaterial), *declared(CyclicMaterial), HARDNESS)
        values = Inputs((*quantities, *CYCLIC_CURVE)).parse(content)
    except InputError as error:
        raise InputError(f"{path.name}: {error}", "material") from None
    return {name: value for name, value in values.items() if value is not None}
