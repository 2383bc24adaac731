"""What the check holds for. A word that it does not recognise lies outside."""

import re
from collections.abc import Callable

import numpy as np

from undercut._arrays import Column, Columns, Floats, Mask
from undercut.designs.input_columns import InputColumns, as_array, distinct
from undercut.designs.notes import Message, Note, Notes
from undercut.errors import InputError
from undercut.welds.assessment.check.demand import KINDS, Demands
from undercut.welds.solvers.fat.category import CRACKED, deepest_tested, is_cracked
from undercut.welds.solvers.fat.geometry import DEEPEST
from undercut.welds.solvers.materials import file_properties
from undercut.welds.standards.curve import Environment
from undercut.welds.standards.inputs import is_word

# EN 1993-1-9 does not cover service above this, in °C.
HOTTEST = 150.0
# Carbon and low-alloy steels have a Young's modulus within this, in MPa, up to that temperature.
STEEL_MODULI = (185e3, 220e3)
# S-N curves hold for nominally elastic cycles. A range of twice the yield strength yields in every
# cycle, and the peak at a weld does so well before.
LARGEST_RANGE = 1.5
# In MPa. Higher categories are those of ground, dressed or peened toes and of plain plate. This one
# is too, but it tolerates no undercut, and so falls below the as-welded 100 at that one's limit.
HIGHEST_CATEGORY = 112.0

_SEA = r"(?:sea ?water|salt ?water|sea|submerged|immersed|subsea)"
_ENVIRONMENTS: dict[Environment, str] = {
    "air": r"(?:(?:air|luft|dry|ambient|(?:in|out)doors?|atmospher(?:e|ic)|non ?corrosive) ?)+",
    "free_corrosion": rf"(?:{_SEA} )?(?:free(?:ly)? corro(?:sion|ding)|(?:no|without) "
    rf"(?:cp|cathodic protection))(?: {_SEA})?|{_SEA} unprotected|splash zone",
    # Plain seawater takes either curve: to name one is to say whether the steel is protected.
    "cathodic": rf"(?:{_SEA} )?(?:cp|cathodic(?:ally)?(?: protect(?:ion|ed))?)(?: {_SEA})?|{_SEA}",
}
# Neither stress relief nor paint changes the toe, and neither earns any credit.
_AS_WELDED = re.compile(
    r"(?:(?:as ?welded|aw|none|no|nil|n a|untreated|keine|pwht|stress relie(?:f|ved)|painted) ?)*"
)

_UNKNOWN_ENVIRONMENT = Note(
    "unknown_environment",
    "The environment {!r} is outside the check, which holds for air, and for seawater with "
    "cathodic protection or in free corrosion.",
)
_WRONG_CURVE = Note("wrong_curve", "The curve {} does not hold in {!r}: set curve to {}.")
_CURVES_FOR = {
    "air": "one for air",
    "cathodic": "dnv-cathodic if the steel is protected, or else to dnv-free",
    "free_corrosion": "dnv-free",
}
_HOT = Note(
    "too_hot",
    "At {:.4g} °C the weld is outside the check, which holds up to {:g} °C: it needs an "
    "assessment for that heat.",
)
_UNKNOWN_TEMPERATURE = Note(
    "unknown_temperature", "The temperature {!r} is not understood: give a number."
)
_TREATED = Note(
    "treated_toe",
    "The treatment {!r} is outside the check, which holds for as-welded toes only: it needs an "
    "assessment of its own.",
)
_NO_STEEL = Note(
    "no_steel_modulus",
    "An elastic_modulus of {:.3g} GPa is not that of steel, and the check holds for steel only.",
)
_ROOT = Note(
    "root_side",
    "The check holds for an undercut on the face, not at the root: without the demand, a code "
    "alone can judge it.",
)
_PARALLEL = Note(
    "parallel_stress",
    "The check holds for stress across the weld, not along it: without the demand, a code alone "
    "can judge it.",
)
_NEEDS_CATEGORY = Note(
    "needs_category", "design_fat does not hold for this detail: give its detail_category."
)
_INCOMPLETE = Note("incomplete_demand", "{} needs {}, which this row does not give.")
_YIELDING = Note(
    "yielding_range",
    f"A stress range above {LARGEST_RANGE:g} times the yield strength of {{:g}} MPa is outside the "
    "S-N curves; if the steel is stronger, give its material or yield_strength.",
)
_RAISED_CATEGORY = Note(
    "category_of_smooth_toe",
    f"A detail_category above {HIGHEST_CATEGORY:g} is that of a treated toe or of plain plate, "
    "which loses far more to an undercut: give the as-welded category, or state the treatment.",
)


def deepest_in_scope(given: InputColumns) -> Floats:
    """The deepest undercut that may be accepted, in mm: where the evidence ends, or `max_depth`."""
    thickness = given.numbers("thickness")
    chosen = given.numbers("max_depth", deepest_tested(thickness))
    return np.asarray(np.minimum(chosen, DEEPEST * thickness))


def _plain(text: str) -> str:
    words = re.findall(r"[^\W_]+|\?", text.lower())
    return " ".join(word for word in words if word not in ("in", "with", "and"))


def _by_cell(columns: list[Column], note_on: Callable[..., Note | str]) -> Column:
    """A message for each row, from one call for each different row of these columns."""
    first, same = distinct(columns, len(columns[0]))
    return as_array([Message.of(note_on(*(c[row] for c in columns))) for row in first])[same]


def _on_temperature(value: float | str | None) -> Note | str:
    if isinstance(value, str):
        return _UNKNOWN_TEMPERATURE(value[:60])
    return "" if value is None or not value > HOTTEST else _HOT(value, HOTTEST)


def _on_treatment(text: str | None) -> Note | str:
    return "" if _AS_WELDED.fullmatch(_plain((text or "")[:200])) else _TREATED(str(text)[:60])


def _on_modulus(modulus: float, material: str | None) -> Note | str:
    if np.isnan(modulus):
        try:
            modulus = file_properties(material or "").get("elastic_modulus", np.nan)
        except InputError:  # the solver names what is wrong with the file
            return ""
    low, high = STEEL_MODULI
    return _NO_STEEL(modulus / 1000) if modulus < low or modulus > high else ""


def unfit_conditions(demands: Demands) -> Column:
    """For each row, why no strength of ours holds in its environment, heat, treatment or metal.

    The message is empty where they are all within the scope.
    """
    given, notes = demands.given, Notes(demands.given.size)

    def on_environment(text: str | None, place: int) -> Note | str:
        plain, curve = _plain((text or "")[:200]) or "air", demands.curves[place]
        kind = next((k for k, words in _ENVIRONMENTS.items() if re.fullmatch(words, plain)), None)
        if kind is None:
            return _UNKNOWN_ENVIRONMENT(str(text)[:60])
        if kind in curve.environments:
            return ""
        return _WRONG_CURVE(curve.name, (text or "air")[:60], _CURVES_FOR[kind])

    notes.extend(_by_cell([given.words("environment"), demands.curve_places], on_environment))
    notes.extend(_by_cell([given.words("temperature")], _on_temperature))
    notes.extend(_by_cell([given.words("treatment")], _on_treatment))
    notes.extend(_by_cell([given.numbers("elastic_modulus"), given.words("material")], _on_modulus))
    return notes.messages()


def unfit_welds(demands: Demands, welds: Columns, other_detail: Mask) -> Column:
    """For each row, why the check does not hold for its joint or its demand; else empty.

    Args:
        demands: those of the rows.
        welds: as `weld_columns` gives them.
        other_detail: the rows whose detail is none of the joints that the solver models.
    """
    given, notes = demands.given, Notes(demands.given.size)
    category = given.has("detail_category")
    notes.add(is_word(given, "side", "root"), _ROOT)
    notes.add(is_word(given, "stress_direction", "parallel"), _PARALLEL)
    flush = (given.numbers("cap_height") == 0) & is_word(given, "joint", "butt")
    notes.add(flush, _TREATED("ground flush"))
    notes.add(other_detail & ~category, _NEEDS_CATEGORY)
    notes.add(category & is_cracked(welds), CRACKED)
    for (name, needed), strength in zip(KINDS.items(), demands.by_kind, strict=True):
        notes.add(given.has(name) & np.isnan(strength), _INCOMPLETE(name, needed))
    return notes.messages()


def overstated(demands: Demands, welds: Columns) -> Column:
    """For each row, why the check overstates its strength; else empty.

    Such a row is never accepted, but one that fails all the same is rejected.
    """
    given, notes = demands.given, Notes(demands.given.size)
    raised = (welds["detail_category"] > HIGHEST_CATEGORY) & ~given.has("treatment")
    notes.add(raised, _RAISED_CATEGORY)
    strength = welds["yield_strength"]
    notes.add(demands.largest_range > LARGEST_RANGE * strength, _YIELDING, strength)
    return notes.messages()
