"""A code's detail category, lowered only for the depth and misalignment that it does not cover.

The S-N model is weak in its absolute level, but good at the ratio between two depths. A category
rests on tests of welds with ordinary small undercuts, so it gives the level, and the model only the
loss from that depth to the measured one.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from undercut._arrays import Columns, Floats, Ints, Mask, Rows
from undercut.designs.input_columns import InputColumns, distinct
from undercut.designs.notes import Note, Notes
from undercut.designs.quantity import Quantity, Value
from undercut.welds.quantities import JOINTS
from undercut.welds.solvers.fat.sn.welds import FLAW_DEPTH

# Categories hold up to this thickness, in mm.
REFERENCE_THICKNESS = 25.0
# The highest of the codes' usual exponents.
BUTT_EXPONENT, FILLET_EXPONENT = 0.2, 0.3
# Up to each category, the depth that it tolerates as a share of the thickness: ISO 5817's level
# B90, and the IIW's limit for FAT 100. Neither tolerates any in sheet, nor more than the cap.
TOLERATED_SHARES = ((90.0, 0.05), (100.0, 0.025))
TOLERATED_CAP, SHEET = 0.5, 3.0
# The k_m of an offset of 0.05 of the thickness.
COVERED_MISALIGNMENT = 1.15
# The IIW's and BS 7608's tables of tested undercuts end here: in mm, and as a share of the plate.
DEEPEST_TESTED, DEEPEST_SHARE = 1.0, 0.1

GROUND_FLUSH = Note(
    "category_ground_flush",
    "A detail_category is not used for a weld that is ground flush: a smooth toe loses far more to "
    "an undercut than an as-welded one.",
)
CRACKED = Note(
    "category_cracked",
    "A detail_category does not hold for a weld with a crack, and an initial_crack this deep is "
    "one.",
)
RAISED = Note(
    "category_raised",
    "A category above 100 must be that of the as-welded detail. If it was raised for a ground, "
    "dressed or peened toe, the undercut costs more than is shown.",
)
_UNTESTED = Note(
    "category_untested_depth",
    f"category_factor is extrapolated: the tests behind it end at {DEEPEST_TESTED:g} mm and "
    f"{DEEPEST_SHARE:g} of the thickness.",
)

# From inputs of the FAT solver that name no shape, to each row's strength_ratio.
StrengthRatio = Callable[[InputColumns], Floats]


class _Category(Quantity):
    def parse(self, given: object, unit: str = "", decimal: str | None = ".") -> Value:
        bare = re.sub(r"(?i)^\s*FAT[ -]?(?=\d)", "", given) if isinstance(given, str) else given
        return super().parse(bare, unit, decimal)


CATEGORY_INPUTS = (
    _Category(
        "detail_category",
        "FAT that your design code gives the as-welded detail, such as 90",
        "MPa",
        at_least=20,
        at_most=160,
        aliases=("fatigue category", "fatigue class", "detail class", "Δσc", "kerbfall"),
    ),
    Quantity(
        "thickness_exponent",
        f"exponent n of the factor ({REFERENCE_THICKNESS:g} / thickness)^n, which lowers the "
        f"detail category of thicker plates; {BUTT_EXPONENT:g} for a butt weld, "
        f"{FILLET_EXPONENT:g} for a fillet",
        at_least=0,
        at_most=0.5,
    ),
    Quantity(
        "covered_misalignment",
        "stress magnification k_m that the detail category already covers",
        default=COVERED_MISALIGNMENT,
        at_least=1,
        at_most=1.5,
    ),
)


def category_columns(given: InputColumns, butt: Mask) -> Columns:
    """The category's inputs with their defaults. `butt` marks the butt welds."""
    exponent = np.where(butt, BUTT_EXPONENT, FILLET_EXPONENT)
    return {
        "detail_category": given.numbers("detail_category"),
        "thickness_exponent": given.numbers("thickness_exponent", exponent),
        "covered_misalignment": given.numbers("covered_misalignment", COVERED_MISALIGNMENT),
    }


def deepest_tested(thickness: Floats) -> Floats:
    """The depth in mm at which the evidence for the loss of strength ends."""
    return np.asarray(np.minimum(DEEPEST_TESTED, DEEPEST_SHARE * thickness).round(9))


def is_flush(welds: Columns) -> Mask:
    """The butt welds whose cap is ground away, among columns that `weld_columns` gives."""
    return np.asarray((welds["joint"] == "butt") & (welds["cap_height"] == 0))


def is_cracked(welds: Columns) -> Mask:
    """The welds whose initial crack is deeper than the flaws of a sound toe."""
    return np.asarray(welds["initial_crack"] > FLAW_DEPTH)


def is_raised(welds: Columns) -> Mask:
    """The welds with an undercut whose category is higher than as-welded toes usually get."""
    return np.asarray((welds["detail_category"] > TOLERATED_SHARES[-1][0]) & (welds["depth"] > 0))


def about_categories(notes: Notes, welds: Columns) -> None:
    """Add the notes on `category_factor` and `category_strength`."""
    if (stated := ~np.isnan(welds["detail_category"])).any():
        notes.add(stated & is_flush(welds), GROUND_FLUSH)
        notes.add(stated & is_cracked(welds), CRACKED)
        notes.add(is_raised(welds), RAISED)
        notes.add(stated & (welds["depth"] > deepest_tested(welds["thickness"])), _UNTESTED)


@dataclass(frozen=True)
class Categories:
    """One row a weld, in mm and MPa. `category` is NaN for a weld that has none.

    `joints` is (weld, joint): those of `JOINTS` that the weld may be. The one that loses most to
    the undercut counts.
    """

    category: Floats
    thickness: Floats
    bending_share: Floats
    joints: Mask
    tolerated: Floats
    thickness_factor: Floats
    misalignment_share: Floats

    @classmethod
    def of(cls, welds: Columns) -> Self:
        """From the columns that `weld_columns` gives."""
        category = np.where(is_flush(welds) | is_cracked(welds), np.nan, welds["detail_category"])
        thickness, (tops, shares) = welds["thickness"], zip(*TOLERATED_SHARES, strict=True)
        share = np.select([category <= top for top in tops], shares)
        fillets = welds["fillet"][:, None] & np.array([joint != "butt" for joint in JOINTS])
        return cls(
            category,
            thickness,
            welds["bending_share"],
            (welds["joint"][:, None] == np.array(JOINTS)) | fillets,
            np.where(thickness > SHEET, np.minimum(share * thickness, TOLERATED_CAP), 0.0).round(9),
            np.minimum(REFERENCE_THICKNESS / thickness, 1.0) ** welds["thickness_exponent"],
            np.minimum(welds["covered_misalignment"] / welds["stated_misalignment"], 1.0),
        )

    def __getitem__(self, rows: Rows) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    def narrowed(self, code_limit: Floats, other_detail: Mask) -> Self:
        """Tolerating no more than a code's limit in mm, and as any joint where none is modelled."""
        tolerated = np.fmin(self.tolerated, code_limit)
        return replace(self, tolerated=tolerated, joints=self.joints | other_detail[:, None])

    @property
    def sound_strength(self) -> Floats:
        """`category_strength` up to the tolerated depth."""
        return self.category * self.thickness_factor * self.misalignment_share

    def ratios(self, depth: Floats, strength_ratio: StrengthRatio) -> Floats:
        """r at a depth for each weld, as (weld, joint); NaN for the joints that it is not.

        The undercut is endless and of the worst radius, in the joint's default shape. A measured
        shape earns nothing, because the tests behind a category had blunt and short undercuts too.
        """
        rows, joints = np.nonzero(self.joints)
        columns = {"thickness": self.thickness, "depth": depth, "bending_share": self.bending_share}
        columns = {name: column[rows] for name, column in columns.items()}
        first, same = distinct([*columns.values(), joints], len(rows))
        joint = np.array(JOINTS, object)[joints]
        shapes = InputColumns(len(rows), columns | {"joint": joint})
        ratios = np.full(self.joints.shape, np.nan)
        ratios[rows, joints] = strength_ratio(shapes[first])[same] if len(rows) else 1.0
        return ratios

    def governing(self, at_depth: Floats, at_tolerated: Floats) -> tuple[Floats, Ints]:
        """From `ratios` at two depths: the least quotient, which may exceed 1, and its joint."""
        quotients = np.where(self.joints, at_depth / at_tolerated, np.inf)
        return quotients.min(axis=1), quotients.argmin(axis=1)

    def quotient(self, depth: Floats, strength_ratio: StrengthRatio) -> Floats:
        """r(depth) / r(tolerated)."""
        ratios = (self.ratios(each, strength_ratio) for each in (depth, self.tolerated))
        return self.governing(*ratios)[0]

    def outputs(self, depth: Floats, strength_ratio: StrengthRatio) -> Columns:
        """`category_factor` and `category_strength` at a depth for each weld."""
        share = np.where(np.isnan(self.category), np.nan, 1.0)
        if (deeper := (depth > self.tolerated) & ~np.isnan(share)).any():
            share[deeper] = np.minimum(self[deeper].quotient(depth[deeper], strength_ratio), 1.0)
        return {
            "category_factor": share * self.misalignment_share,
            "category_strength": share * self.sound_strength,
        }
