"""What `assess` takes and gives."""

from contextlib import suppress
from dataclasses import fields, replace
from typing import TypeVar

from undercut.designs.quantity import Quantity, Value
from undercut.errors import InputError
from undercut.tables.headers import Fallback
from undercut.tables.numbers import parse_number, unambiguous
from undercut.welds.assessment.check import inputs as check
from undercut.welds.assessment.reading.sizes import WrittenSize
from undercut.welds.quantities import JOINT
from undercut.welds.solvers.fat.category import CATEGORY_INPUTS
from undercut.welds.solvers.fat.misalignment import MEASURED_INPUTS
from undercut.welds.solvers.fat.solver import SOLVER as FAT
from undercut.welds.solvers.life.geometry import PIT_SIZES
from undercut.welds.solvers.life.solver import SOLVER as LIFE
from undercut.welds.standards.code import Code
from undercut.welds.standards.inputs import ACCUMULATED_LENGTH, CASE_INPUTS, WELD_LENGTH
from undercut.welds.whatif.allowable import (
    ALLOWABLE_DEPTH,
    DESIGN_ALLOWABLE_DEPTH,
    REQUIRED_FAT,
    REQUIRED_LIFE,
    REQUIRED_REPEATS,
)

Kind = TypeVar("Kind", bound=Quantity)


class AsWritten(Quantity):
    """A flag whose text says more than its value: the unit, a bound, or an inspector's word."""

    def parse(self, given: object, unit: str = "", decimal: str | None = ".") -> Value:
        text = str(given).strip()
        with suppress(InputError):
            number, own = parse_number(text, decimal)
            if "/" not in text and (not own or own.isalpha()):
                return f"{unambiguous(number)} {own}".strip()
        return text or None


def _as(kind: type[Kind], quantity: Quantity) -> Kind:
    return kind(**{field.name: getattr(quantity, field.name) for field in fields(Quantity)})


_NOT_ASKED = (
    *("method", "growth_law", "growth_coefficient", "growth_exponent", "final_crack", "cycles"),
    *("stress_range", "length", "allowed_damage"),
    *(q.name for q in CATEGORY_INPUTS),
)
_STEEL_HEADERS = (
    *("steel", "steel grade", "steel type", "material grade", "material type", "material spec"),
    *("base metal", "base material", "parent metal", "parent material", "alloy", "werkstoff"),
)
# The inputs behind design_fat.
PHYSICS = tuple(
    replace(q, aliases=tuple(map(Fallback, _STEEL_HEADERS))) if q.name == "material" else q
    for q in FAT.inputs
    if q.name not in _NOT_ASKED
)
_JOINT = replace(
    JOINT,
    help="joint type; BW, FW, T, groove, CJP and details such as cover plate are read too",
    choices=(*JOINT.choices, "fillet", "lap", "corner"),
)
# These bear on no code's verdict, so a bad cell in them spoils only a row that states a demand.
FOR_CHECK_ALONE = {q.name for q in (*CATEGORY_INPUTS, *check.CHECK_INPUTS, *MEASURED_INPUTS)}
_OWN = (
    *(REQUIRED_FAT, REQUIRED_LIFE, REQUIRED_REPEATS, check.ALLOWED_DAMAGE),
    *(*CATEGORY_INPUTS, *check.CHECK_INPUTS),
    *(*PHYSICS, *CASE_INPUTS, ACCUMULATED_LENGTH, WELD_LENGTH, check.CLEAR_DISTANCE),
    replace(
        LIFE.quantity("stress_range"),
        required=False,
        help="nominal stress range at which required_life is checked and the lives are computed",
    ),
    *(
        replace(q, required=False, at_most=1e9, at_least=None, above=0)
        for q in PIT_SIZES
        if q.name not in ("depth", "radius")
    ),
)
_SIZES = ("depth", "length", "accumulated_length")
_WRITTEN = {
    q.name: _as(AsWritten, q) for q in (*_OWN, _JOINT) if q.name in ("thickness", "joint", *_SIZES)
}
INPUTS = tuple(_WRITTEN.get(q.name, q) for q in _OWN)
LIMIT_INPUTS = (_WRITTEN["thickness"], _WRITTEN["joint"], *CASE_INPUTS)

# Columns of words. `meanings` finds their other headers, and reads them.
WORDS = (
    *("joint", "loading", *(q.name for q in CASE_INPUTS), "imperfection", "weld", "toe"),
    *("undercut_id", "depth_is_lower_bound", "length_is_lower_bound"),
)
PLACES = (
    Quantity("position", unit="mm", at_least=-1e9, at_most=1e9),
    Quantity(
        "start",
        unit="mm",
        at_least=-1e9,
        at_most=1e9,
        aliases=(
            *("start position", "distance from datum", "position from datum", "from datum"),
            *("position along weld", "location along weld", "distance along weld", "chainage"),
            *map(Fallback, ("from", "distance", "location", "station")),
        ),
    ),
    Quantity("end", unit="mm", at_least=-1e9, at_most=1e9, aliases=("to", "end position")),
)
DEPTH_UNCERTAINTY = Quantity("depth_uncertainty", unit="mm", at_least=0)


def plain_columns(code: Code | None) -> tuple[Quantity, ...]:
    """The columns that are parsed cell by cell, with those that only this code's file names."""
    own = [q for q in _OWN if q.name not in WORDS]
    own = [_as(WrittenSize, q) if q.name in _SIZES else q for q in own]
    known = {*WORDS, "units", *(q.name for q in _OWN)}
    names = sorted(code.file.inputs - known) if code and code.file.format > 1 else []
    declared = {q.name: q for q in (*LIFE.inputs, *FAT.inputs)}
    words = code.file.word_inputs if code else ()
    return (*own, *(declared.get(n) or Quantity(n, text=n in words) for n in names))


def _asked(name: str, unit: str = "") -> Quantity:
    return Quantity(name, unit=unit, occasional=True)


IN_INCHES = (
    *("code_limit", "acceptable_depth", "grinding_depth"),
    *("design_allowable_depth", "allowable_depth"),
)
OUTPUTS = (
    Quantity("code_limit", unit="mm"),
    Quantity("code_verdict"),
    Quantity("verdict"),
    Quantity("decided_by"),
    _asked("weld_verdict"),
    *(check.UTILISATION, check.ACCEPTABLE_DEPTH, check.NEXT_ACTION, check.GRINDING_DEPTH),
    *map(FAT.quantity, ("category_strength", "category_factor", "measured_misalignment")),
    Quantity("design_fat", unit="MPa"),
    Quantity("strength_ratio"),
    Quantity("fat", unit="MPa"),
    Quantity("fat_demand", "the strength at 2e6 cycles that was required", "MPa"),
    DESIGN_ALLOWABLE_DEPTH,
    ALLOWABLE_DEPTH,
    *(_asked(f"{name}_inch", "in") for name in IN_INCHES),
    _asked("damage"),
    _asked("repeats"),
    *(_asked(name, "cycles") for name in ("design_life", "initiation_life", "calibrated_life")),
    _asked("governing_life", "cycles"),
)
