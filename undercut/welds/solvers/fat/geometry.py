"""The geometry of a weld's cross-section, with every default filled in."""

import math
from dataclasses import dataclass, replace

import numpy as np

from undercut._arrays import Floats
from undercut.designs.quantity import Quantity
from undercut.welds.quantities import DEPTH, JOINT, RADIUS, THICKNESS

# Below this radius in mm the fatigue limit no longer moves, so it stands for any sharper one.
SHARP_RADIUS = 0.02
DEEPEST = 0.75  # of the thickness
# The papers give no cap height. 4 mm at t = 19 mm was fitted to their Table 2.
CAP_RATIO = 4 / 19
# A low or steep cap gets a flat top until it is this many thicknesses wide, as real caps are. From
# here to 2.5 thicknesses, the width moves the fatigue limit by 0.3 % at most.
CAP_WIDTH = 1.4
# A flat top below this share of the thickness changes nothing, and its cells would be slivers.
_SHORTEST_FLAT = 1e-3
BUTT_FLANK, FILLET_FLANK = 33.0, 45.0
LEG_RATIO = 0.7
# A toe whose arc is shorter than this, in mm, is sharp to any crack of one grain or more.
SHORTEST_ARC = 0.001
# The share of a fillet's flank that the arc may take. It keeps clear of the singular stress in the
# corner between the flank and the attachment.
_ROUNDED_FLANK = 0.9

TOE_RADIUS = Quantity(
    "toe_radius",
    "radius of the weld's toe where it has no undercut; sharp if left out or 0",
    "mm",
    at_least=0,
    at_most=100,
    word="sharp",
    aliases=("weld toe radius",),
)
# "Fillet" alone stands for the weaker fillet joint. This is it, over all the surrogate's domain.
FILLET = "fillet"
WEAKER_FILLET = {"tension": "cruciform", "bending": "tee"}
_FILLET_WORDS = ("fillet", "fillet weld", "fillet joint", "fillet welded", "FW")
SECTION_INPUTS = (
    THICKNESS,
    DEPTH,
    RADIUS,
    replace(JOINT, synonyms=(*JOINT.synonyms, *((word, FILLET) for word in _FILLET_WORDS))),
    Quantity(
        "flank_angle",
        "angle between the plate and the weld's surface; 33 for a butt weld, 45 for a fillet",
        "degrees",
        # In radians, every flank is below this.
        at_least=1.5,
        at_most=80,
        aliases=("flank", "toe angle", "weld angle"),
    ),
    Quantity(
        "cap_height",
        "height of a butt weld's cap; 4/19 of the thickness if left out, 0 is ground flush",
        "mm",
        at_least=0,
        at_most=110,
        aliases=("cap", "reinforcement", "reinforcement height"),
    ),
    Quantity(
        "leg_length",
        "leg length of a fillet weld, along the plate; 0.7 of the thickness if left out",
        "mm",
        above=0,
        at_most=500,
        aliases=("leg", "leg size"),
    ),
    Quantity(
        "attachment_thickness",
        "thickness of a fillet joint's attachment; the plate's if left out",
        "mm",
        above=0,
        at_most=500,
        aliases=("stiffener thickness",),
    ),
    TOE_RADIUS,
)


def fitting_radius(
    toe_radius: Floats | float, flank_angle: Floats | float, leg_length: Floats | float
) -> Floats:
    """The toe radius that is modelled: at most that of the largest arc that fits on the flank.

    A butt weld has no leg, and any arc fits between its cap and the plate.
    """
    angle = np.radians(flank_angle)
    largest = _ROUNDED_FLANK * leg_length / (np.cos(angle) * np.tan(angle / 2))
    radius = np.where(largest > 0, np.minimum(toe_radius, largest), toe_radius)
    return np.where(radius * angle < SHORTEST_ARC, 0.0, radius)


@dataclass(frozen=True)
class Section:
    """Lengths in mm, the angle in degrees. Dimensions that the joint does not have are 0.

    A crack may start at two sites, which are analysed apart: `groove` and `sound_toe`.
    """

    joint: str
    thickness: float
    depth: float
    radius: float
    flank_angle: float
    cap_height: float = 0.0
    leg_length: float = 0.0
    attachment_thickness: float = 0.0
    toe_radius: float = 0.0

    @property
    def groove(self) -> "Section":
        """The site at the undercut's root. The undercut takes the place of the toe's arc."""
        return replace(self, toe_radius=0.0) if self.depth else self.sound_toe

    @property
    def sound_toe(self) -> "Section":
        """The same joint without its undercut, equal for all sections that share that toe."""
        return replace(self, depth=0.0, radius=SHARP_RADIUS, toe_radius=self.modelled_toe_radius)

    @property
    def modelled_toe_radius(self) -> float:
        """Below `toe_radius` where that arc does not fit, and 0 where there is no toe to round."""
        if self.flush or not self.toe_radius:
            return 0.0
        return float(fitting_radius(self.toe_radius, self.flank_angle, self.leg_length))

    @property
    def rounded(self) -> bool:
        """Whether this is a sound toe with an arc."""
        return not self.depth and self.modelled_toe_radius > 0

    @property
    def ligament(self) -> float:
        """The metal under the undercut's deepest point, in mm."""
        return self.thickness - self.depth

    @property
    def flush(self) -> bool:
        """Whether this is a butt weld whose cap is ground away."""
        return self.joint == "butt" and self.cap_height == 0

    @property
    def edge_slope(self) -> float:
        """Angle in degrees at which the groove meets the plate surface."""
        return math.degrees(math.acos(max(1 - self.depth / self.radius, 0.0)))

    @property
    def meshed_whole(self) -> bool:
        """Whether both toes are modelled. In a half model, the undercut has a mirror image.

        A fillet joint may be so narrow that the image would shield the undercut. A cap is not, and
        a rounded toe has no undercut.
        """
        return self.joint != "butt" and not self.rounded

    @property
    def cap_radius(self) -> float:
        """Of the arc that rises from each toe of a butt weld to the cap's full height."""
        return self.cap_height / (2 * math.sin(math.radians(self.flank_angle) / 2) ** 2)

    @property
    def flat_run(self) -> float:
        """From the weld's centre line to the end of the cap's flat top; 0 if the two arcs meet."""
        run = CAP_WIDTH / 2 * self.thickness - self._arc_run
        return run if self.cap_height and run > _SHORTEST_FLAT * self.thickness else 0.0

    @property
    def _arc_run(self) -> float:
        return self.cap_height / math.tan(math.radians(self.flank_angle) / 2)

    @property
    def half_width(self) -> float:
        """From the weld's centre line to its toe."""
        if self.joint == "butt":
            return self._arc_run + self.flat_run
        return self.leg_length + self.attachment_thickness / 2
