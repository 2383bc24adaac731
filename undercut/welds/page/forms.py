"""The page's forms. A field has the name of its flag, and takes the same text."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from undercut.designs.quantity import Quantity
from undercut.welds import assessment
from undercut.welds.loads import HISTORY_COLUMNS, SPECTRUM_COLUMNS
from undercut.welds.page.parts import Field, Json
from undercut.welds.quantities import JOINTS
from undercut.welds.scans.columns import MAPPED
from undercut.welds.scans.scan import FILLET_JOINTS
from undercut.welds.solvers.life.solver import SOLVER as LIFE
from undercut.welds.solvers.materials import GRADES
from undercut.welds.standards.code import built_in_codes
from undercut.welds.standards.curve import CURVE_NAMES, DEFAULT_CURVE
from undercut.welds.whatif.allowable import REQUIRED_LIFE

# Each choice of the field `demand`, with the inputs that state it.
DEMANDS = {
    "fat": ("required_fat",),
    "life": ("stress_range", "required_life"),
    "load": ("required_repeats",),
    "none": (),
}
SPACING = Quantity("spacing", "along the weld, from one section to the next", "mm", above=0)
POINT_SPACING = Quantity(
    "point_spacing", "across the weld, between heights that have no x", "mm", above=0
)


def _plain(words: Iterable[str]) -> dict[str, str]:
    return {word: word for word in words}


def _folded(title: str, *fields: Field, shared: bool = False) -> list[Field]:
    return [replace(field, fold=title, shared=shared) for field in fields]


def _for(*demands: str) -> dict[str, Sequence[str]]:
    return {"demand": demands}


_BUTT, _FILLET = {"joint": JOINTS[:1]}, {"joint": JOINTS[1:]}
_CHECKED = _for("fat", "life", "load")
_CODES = {"": "none"} | _plain(code.name for code in built_in_codes())
_DEMAND = {
    "fat": "a FAT class",
    "life": "a life at a stress range",
    "load": "repeats of a load",
    "none": "the code alone",
}
_CHECK = (
    Field("joint", start="butt", choices=_plain(JOINTS), shared=True),
    Field("thickness", (3, 100, 1), 19),
    Field("depth", (0, 3, 0.01), 0.4),
    Field("detail_category", empty="none", shared=True),
    Field("code", choices=_CODES),
    Field("demand", start="fat", choices=_DEMAND, shared=True),
    Field("required_fat", (36, 125, 1), 56, when=_for("fat"), shared=True),
    Field("stress_range", (10, 300, 1), when=_for("life"), shared=True),
    Field("required_life", when=_for("life"), shared=True),
    Field("required_repeats", when=_for("load"), shared=True),
    Field("curve", start=DEFAULT_CURVE, choices=_plain(CURVE_NAMES), when=_CHECKED, shared=True),
    *_folded(
        "Factors",
        Field("load_factor", label="load factor γFf", when=_CHECKED),
        Field("resistance_factor", label="resistance factor γMf", when=_CHECKED),
        Field("design_fatigue_factor", when=_CHECKED),
        Field("allowed_damage", empty="the curve's", when=_for("life", "load")),
        Field("thickness_exponent", empty="the joint's"),
        Field("covered_misalignment"),
        shared=True,
    ),
    *_folded(
        "Misalignment and bending",
        Field("offset", empty="none"),
        Field("angular_misalignment", empty="none"),
        Field("span", empty="none"),
        Field("misalignment_factor", empty="not given"),
        Field("loading"),
        Field("bending_share", empty="by loading"),
        shared=True,
    ),
    *_folded(
        "Shape of the weld and the undercut",
        Field("length", (1, 100, 1), empty="continuous"),
        Field("clear_distance", empty="unknown"),
        Field("radius", (0.02, 3, 0.01), empty="worst"),
        Field("toe_radius", (0, 5, 0.1), empty="sharp"),
        Field("flank_angle", (10, 60, 1)),
        Field("cap_height", (0.2, 12, 0.1), when=_BUTT),
        Field("leg_length", (2, 40, 0.5), when=_FILLET),
        Field("attachment_thickness", (2, 60, 1), when=_FILLET),
    ),
    *_folded(
        "Service and scope",
        Field("material", choices=_plain(("a36", *GRADES))),
        Field("stress_ratio", (0, 0.7, 0.05)),
        Field("environment", choices=_plain(("air", "cathodic", "free corrosion"))),
        Field("temperature", empty="ambient"),
        Field("treatment"),
        Field("max_depth", empty="1, or 0.1 t"),
        shared=True,
    ),
)
_LIFE = (
    Field("depth", (0.05, 0.8, 0.01), 0.2),
    Field("radius", (0.03, 0.5, 0.01), 0.09),
    Field("width", (0.1, 1.5, 0.01), 0.35),
    Field("length", (0.3, 10, 0.1), 1.4),
    Field("stress_range", (100, 250, 1), 172),
    Field("required_life", (50_000, 2_000_000, 10_000), 300_000),
    *_folded(
        "The plate, and an asymmetric undercut",
        Field("thickness", (6, 25, 0.5), empty="10"),
        Field("stress_ratio", (-1, 0.7, 0.05), empty="0"),
        Field("hardness", (120, 400, 5), empty="S355"),
        Field("left_width", (0.03, 1.35, 0.005)),
        Field("left_length", (0.05, 9.8, 0.05)),
    ),
)
_SHEET, *_TEXT = _folded(
    "How to read the file",
    Field("sheet", empty="the likeliest"),
    Field("decimal", label="decimal mark", choices={"": "the file's", ".": "point", ",": "comma"}),
    Field("encoding", empty="the file's"),
)
_KINDS = {"": "as its headers show", "spectrum": "a spectrum", "history": "a history"}
_LOAD = (
    Field("kind", label="the file holds", choices=_KINDS),
    Field("elastic_modulus", empty="for a strain"),
    Field("load_scale", label="load scale (MPa per unit)", empty="for a force"),
    _SHEET,
    *_TEXT,
)
_SCAN = (
    Field(
        "joint",
        label="a fillet weld is part of",
        choices={"": "the joint above, or else a tee"} | {j: f"a {j} joint" for j in FILLET_JOINTS},
    ),
    Field("unit", empty="the file's, or mm"),
    Field("spacing", label="section spacing (mm)", empty="the file's"),
    Field("point_spacing", empty="the file's"),
    *_TEXT,
)
_OWN = {"check": ("",)}
_REPORT = (
    Field("code", start="iso5817:B90", choices=_CODES),
    Field("thickness", empty="the table's"),
    Field(
        "check",
        label="fatigue check",
        choices={"": "as given here or in the table", "above": "as for the weld above"},
    ),
    Field("detail_category", empty="the table's", when=_OWN),
    Field("required_fat", empty="the table's", when=_OWN),
    _SHEET,
    *_TEXT,
)
_FORMS = {
    "fat": (_CHECK, assessment.INPUTS),
    "life": (_LIFE, (*LIFE.inputs, REQUIRED_LIFE)),
    "load": (_LOAD, assessment.INPUTS),
    "scan": (_SCAN, (SPACING, POINT_SPACING)),
    "report": (_REPORT, assessment.INPUTS),
}
# What a user may say that a column of each upload holds.
_COLUMNS = {
    "load": [*SPECTRUM_COLUMNS, *HISTORY_COLUMNS],
    "scan": MAPPED,
    "report": sorted(
        {q.name for q in assessment.INPUTS} - {"spectrum", "history"}
        | {"weld", "imperfection", "position", "start", "end"}
    ),
}


def lengths_of(form: str) -> set[str]:
    """The names of a form's inputs that are in mm."""
    return {quantity.name for quantity in _FORMS[form][1] if quantity.unit == "mm"}


def _described(field: Field, quantities: Iterable[Quantity]) -> Json:
    quantity = next((q for q in quantities if q.name == field.name), Quantity(field.name))
    default = f"{quantity.default:g}" if isinstance(quantity.default, float) else quantity.default
    choices = field.choices or _plain(quantity.choices)
    if default in choices and not field.start:
        # A default is not sent, and so is listed among the defaults, as on the command line.
        choices = {"" if value == default else value: label for value, label in choices.items()}
    return vars(field) | {
        "label": field.label or quantity.label,
        "help": quantity.help,
        "unit": quantity.unit,
        "choices": list(choices.items()),
        "empty": field.empty or default or "",
    }


def described() -> Json:
    """Every form's fields, and what the columns of each upload may hold, as plain data."""
    forms = {
        name: [_described(field, quantities) for field in fields]
        for name, (fields, quantities) in _FORMS.items()
    }
    return {"forms": forms, "columns": _COLUMNS}
