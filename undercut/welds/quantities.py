"""The quantities that several solvers share."""

from undercut.designs.quantity import Quantity
from undercut.tables.headers import AMPLITUDES, Fallback

# The S-N line of a welded detail: FAT is its stress range at 2e6 cycles, and its slope holds down
# to the knee.
FAT_CYCLES = 2e6
KNEE_CYCLES = 1e7
SLOPE = 3.0

JOINTS = ("butt", "tee", "cruciform")
LOADINGS = ("tension", "bending")

THICKNESS = Quantity(
    "thickness",
    "plate thickness",
    "mm",
    required=True,
    at_least=0.5,
    at_most=500,
    aliases=(
        *("t", "thk", "plate thickness", "wall thickness", "sheet thickness", "plate t"),
        *map(Fallback, ("wall", "wt", "thick", "nominal thickness", "material thickness")),
        *map(Fallback, ("base metal thickness", "parent thickness")),
    ),
)
DEPTH = Quantity(
    "depth",
    "undercut depth; 0 is a sound weld",
    "mm",
    required=True,
    at_least=0,
    aliases=(
        *("d", "undercut", "undercut depth", "depth of undercut", "uc depth", "notch depth"),
        *map(Fallback, ("u/c depth", "u/c", "uc", "max depth", "measured depth", "defect depth")),
        *map(Fallback, ("indication depth", "imperfection depth")),
    ),
)
RADIUS = Quantity(
    "radius",
    "radius at the undercut's root; the worst one if left out",
    "mm",
    at_least=0.005,
    at_most=50,
    word="worst",
    aliases=("rho", "ρ", "root radius", "undercut radius", "notch radius"),
)
# "Fillet" alone is not here: it does not say whether the joint is a tee or a cruciform.
_JOINT_WORDS = {
    "butt": (
        *("butt", "BW", "groove", "CJP", "full penetration", "full pen", "girth"),
        *("single V", "double V"),
    ),
    "tee": ("tee", "T", "TJ", "T butt", "T fillet", "tee fillet", "fillet tee"),
    "cruciform": ("cruciform", "cross", "cruciform fillet"),
}
JOINT = Quantity(
    "joint",
    "joint type",
    default="butt",
    choices=JOINTS,
    aliases=(
        "joint type",
        *map(Fallback, ("type of joint", "joint configuration", "connection type")),
        *map(Fallback, ("weld type", "type of weld")),
    ),
    synonyms=tuple(
        (word + ending, joint)
        for joint, words in _JOINT_WORDS.items()
        for word in words
        for ending in ("", " weld", " joint", " welded", " welded joint")
    ),
)
LOADING = Quantity(
    "loading",
    "kind of nominal stress: tension (membrane) or bending",
    default="tension",
    choices=LOADINGS,
    aliases=("load type", "loading mode", "load mode"),
    synonyms=(
        ("axial", "tension"),
        ("membrane", "tension"),
        ("tensile", "tension"),
        ("bend", "bending"),
    ),
)
STRESS_RATIO = Quantity(
    "stress_ratio",
    "minimum over maximum stress, R; 0.5 allows for the residual stress of an as-welded joint",
    default=0.5,
    at_least=-1,
    below=1,
    aliases=("r ratio", "load ratio", "stress ratio r", "r value"),
)
STRESS_RANGE = Quantity(
    "stress_range",
    "nominal stress range",
    "MPa",
    at_least=1,
    at_most=4000,
    aliases=("nominal stress range", "Δσ", "delta sigma", *AMPLITUDES),
)
