"""A report's column of materials, which names far more of them than the physics has."""

import re
from dataclasses import dataclass

import numpy as np

from undercut._arrays import Mask
from undercut.designs.input_columns import InputColumns, distinct
from undercut.designs.notes import Note, Notes
from undercut.errors import InputError
from undercut.welds.solvers.materials import A36, material_properties

# Carbon and low-alloy steels for structures, vessels and pipes. As welded they fatigue alike.
_CARBON = re.compile(
    r"(?:astm|asme)? ?s?a[ -]?(?:36|53|10[56]|28[35]|333|500|51[56]|537|572|588|709|992)(?!\d).*"
    r"|(?:api )?5l.*|x[4-8]\d|[spqle] ?[2-9]\d[05](?!\d).*|[a-f]h ?(?:32|36|40)"
    r"|s[ms] ?(?:400|490).?|(?:carbon|mild|structural) steel|steel|cs|ms"
)
_NO_STEEL = re.compile(r"\balu|\b(?:en )?aw[ -]?\d{4}|\baa ?\d{4}|^al\b|\b[56]0\d\d[ -][th]\d")
# A joint of two metals names both. A grade's condition and standard are set apart in the same way.
_BETWEEN_NAMES = re.compile(r"[/+&,;]|\b(?:to|and|with|clad|lined)\b")
_QUALIFIER = re.compile(
    r"|[nm]|ar|qt?|z\d\d|psl ?\d|(?:gr\w*\.? ?)?(?:\d\d?|[a-d])|normali[sz]ed|en ?10\d{3}[-\d]*"
)
# Alloys that a text may name without saying that they are no carbon steel.
OTHER_ALLOYS = (
    r"stainless|duplex|austenitic|alumini?um|titanium|inconel|monel|cast iron|edelstahl|inox"
    r"|3(?:04|16) ?(?:l|ti)|(?:aisi|tp|ss) ?3[0-4]\d|[56]0\d\d [th]\d+"
)
_AS_A36 = Note("steel_as_a36", "The steel {!r} is given the properties of A36.")
_NOT_STEEL = Note("not_steel", "The codes here are for steel, and the material is {!r}.")


def _is_known(name: str) -> bool:
    try:
        return name.lower().endswith(".toml") or bool(material_properties({"material": name}, A36))
    except InputError:
        return False


def is_carbon_steel(name: str) -> bool:
    """Whether a cell names carbon or low-alloy steels, and no other metal beside them."""
    first, *others = (part.strip() for part in _BETWEEN_NAMES.split(name.lower()))
    plain = all(_CARBON.fullmatch(part) or _QUALIFIER.fullmatch(part) for part in others)
    return plain and bool(_CARBON.fullmatch(first)) and not re.search(OTHER_ALLOYS, first)


def is_other_metal(text: str) -> bool:
    """Whether a text names aluminium, for which none of the codes here holds."""
    return bool(_NO_STEEL.search(text.lower()))


@dataclass(frozen=True)
class Steels:
    given: InputColumns  # without the names of materials that the solver lacks
    unlisted: Mask  # the rows that named such a material
    other_metal: Mask  # the solver has no model of it
    no_steel: Mask


def read_steels(given: InputColumns, notes: Notes) -> Steels:
    """Sort the rows by what the solvers and the codes know of their `material`."""
    if "material" not in given.columns:
        return Steels(given, *np.zeros((3, given.size), dtype=bool))
    column = given.columns["material"]
    first, same = distinct([column], given.size)
    names = [name or "" for name in column[first].tolist()]
    unknown = np.array([bool(n) and not _is_known(n) for n in names])[same]
    carbon = np.array([is_carbon_steel(name) for name in names])[same]
    light = unknown & np.array([is_other_metal(name) for name in names])[same]
    notes.add(unknown & carbon, _AS_A36, column)
    notes.add(light, _NOT_STEEL, column)
    kept = column.copy()
    kept[unknown] = None
    return Steels(given.with_columns(material=kept), unknown, unknown & ~carbon, light)
