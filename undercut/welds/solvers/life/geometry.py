"""A local 3D undercut at the toe of a butt weld, after Niraula, Remes and Nussbaumer (2024)."""

import math
from dataclasses import dataclass, fields, replace

import numpy as np

from undercut._arrays import Columns, Floats, Mask
from undercut.designs.quantity import Checked, Quantity
from undercut.welds.quantities import DEPTH, RADIUS, THICKNESS

SHALLOWEST = 0.02  # mm
DEEPEST = 0.3  # of the thickness
SHORT = 0.3  # depth over length, from which the solver's lives are mostly longer than the paper's
SMALLEST_SHARE = 0.01  # of the length, on either side of the deepest point
# Past this share of a half length, the ideal opening narrows to a tip far sharper than the root.
RIM = 0.85
# The floor and the two ends, in shares of each half length. A deep and short undercut is hottest
# on the flanks near an end, as a short crack is, and in another state of stress than on the floor.
ZONES = ((-0.5, 0.5), (-RIM, -0.5), (0.5, RIM))


@dataclass(frozen=True)
class Bead:
    """A weld's face or root: a toe radius, a straight flank and a rounded crown."""

    height: float
    width: float
    toe_radius: float
    flank_angle: float

    @property
    def toe_run(self) -> float:
        """How far the toe's arc reaches to either side of the sharp toe that it replaces."""
        return self.toe_radius * math.tan(math.radians(self.flank_angle) / 2)


# The paper's Table 2.
CAP, ROOT = Bead(0.62, 3.9, 0.66, 21.84), Bead(0.74, 3.0, 0.54, 33.0)
BEAD_NAMES = {
    "cap": ("cap_height", "cap_width", "toe_radius", "flank_angle"),
    "root": ("root_height", "root_width", "root_toe_radius", "root_flank_angle"),
}


def _bead_inputs(side: str, bead: Bead) -> tuple[Quantity, ...]:
    height, width, radius, angle = BEAD_NAMES[side]
    of = f"of the weld's {side}"
    return (
        Quantity(height, f"height {of}; 0 is flush", "mm", bead.height, at_least=0, at_most=50),
        Quantity(width, f"width {of}", "mm", bead.width, at_least=1, at_most=200),
        Quantity(radius, f"toe radius {of}", "mm", bead.toe_radius, at_least=0.05, at_most=20),
        Quantity(angle, f"flank angle {of}", "degrees", bead.flank_angle, at_least=1, at_most=60),
    )


def _size(name: str, help: str, most: float, *aliases: str, required: bool = False) -> Quantity:
    least = 0.01 if required else 1e-4
    return Quantity(
        name, help, "mm", required=required, at_least=least, at_most=most, aliases=aliases
    )


LENGTH = _size(
    "length",
    "length of the undercut along the weld",
    1000,
    "l",
    "undercut length",
    "u/c length",
    "uc length",
    required=True,
)
PIT_SIZES = (
    replace(DEPTH, help="undercut depth", at_least=SHALLOWEST),
    replace(
        RADIUS,
        help="radius at the undercut's root",
        required=True,
        word="",
        at_least=0.01,
        at_most=10,
    ),
    _size(
        "width", "width of the undercut across the weld", 50, "w", "undercut width", required=True
    ),
    LENGTH,
    _size(
        "left_width",
        "distance from the undercut's deepest point to its weld-side edge; half the width if left "
        "out",
        50,
        "wl",
    ),
    _size(
        "left_length",
        "distance from the undercut's deepest point to one end; half the length if left out",
        1000,
        "ll",
    ),
)
PIT_INPUTS = (
    *PIT_SIZES,
    replace(THICKNESS, required=False, default=10.0, at_least=1, at_most=200),
    *_bead_inputs("cap", CAP),
    *_bead_inputs("root", ROOT),
    Quantity(
        "averaging_distance",
        "depth over which the stress is averaged",
        "mm",
        0.01,
        at_least=0.002,
        at_most=0.1,
    ),
)


@dataclass(frozen=True)
class Pit:
    """All that the elastic solve depends on, in mm."""

    depth: float
    radius: float
    width: float
    length: float
    left_width: float
    left_length: float
    thickness: float = 10.0
    averaging_distance: float = 0.01
    cap: Bead = CAP
    root: Bead = ROOT

    @classmethod
    def from_inputs(cls, values: Checked) -> "Pit":
        """From one row of `pit_columns`."""
        cap, root = (Bead(*(values[name] for name in names)) for names in BEAD_NAMES.values())
        sizes = {f.name: values[f.name] for f in fields(cls) if f.name not in BEAD_NAMES}
        return cls(**sizes, cap=cap, root=root)

    @property
    def has_equal_ends(self) -> bool:
        return 2 * self.left_length == self.length

    def inputs(self) -> dict[str, float]:
        """The same under the names of the solver's inputs."""
        flat = {name: value for name, value in vars(self).items() if not isinstance(value, Bead)}
        for side, names in BEAD_NAMES.items():
            flat |= dict(zip(names, vars(getattr(self, side)).values(), strict=True))
        return flat


def largest_radius(depth: Floats, edge: Floats) -> Floats:
    """The largest root circle that stays inside an edge this far from the deepest line, in mm."""
    return np.where(depth >= edge, edge, (edge**2 + depth**2) / (2 * depth))


def deep_and_short(pits: Columns) -> Mask:
    """The rows for which the solver's lives are mostly longer than the paper's."""
    return np.asarray(np.round(pits["depth"] / pits["length"], 9) >= SHORT)
