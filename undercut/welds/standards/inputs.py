"""What a code may ask about a weld, besides its thickness, its joint and the undercut's depth."""

import numpy as np

from undercut._arrays import Mask
from undercut.designs.input_columns import InputColumns
from undercut.designs.quantity import Quantity

STRESS_DIRECTION = Quantity(
    "stress_direction",
    "direction of the stress to the weld",
    default="transverse",
    choices=("transverse", "parallel"),
    aliases=("direction",),
)
MEMBER = Quantity(
    "member",
    "class of the structural member, for the AWS codes",
    default="primary",
    choices=("primary", "secondary"),
)
STRESS_SIGN = Quantity(
    "stress_sign",
    "compression only if no design load puts the weld in tension",
    default="tension",
    choices=("tension", "compression"),
    aliases=("tension or compression", "stress type", "stress state"),
)
SIDE = Quantity(
    "side",
    "the side of the weld that the undercut lies on",
    default="face",
    choices=("face", "root"),
    aliases=("weld side", "face/root", "root/face", "cap/root", "root/cap"),
)
SEAM = Quantity(
    "seam",
    "how the weld runs on a pipe or a tank",
    choices=("girth", "longitudinal", "horizontal", "vertical"),
    aliases=("seam type", "seam orientation"),
)
ACCUMULATED_LENGTH = Quantity(
    "accumulated_length",
    "total length of undercut in the worst stretch of weld; summed over the weld's rows if left "
    "out",
    "mm",
    above=0,
    aliases=("total length", "cumulative length", "aggregate length"),
)
WELD_LENGTH = Quantity(
    "weld_length",
    "length of the whole weld",
    "mm",
    above=0,
    aliases=("length of weld", "seam length", "total weld length", "circumference"),
)
TOE_RADIUS = Quantity("toe_radius", "radius of the weld's toe", "mm", at_least=0)
CASE_INPUTS = (STRESS_DIRECTION, MEMBER, STRESS_SIGN, SIDE, SEAM)
CODE_INPUTS = (*CASE_INPUTS, ACCUMULATED_LENGTH, WELD_LENGTH, TOE_RADIUS)
DEFAULTS = {"joint": "butt", "units": "metric"} | {
    q.name: q.default for q in CODE_INPUTS if q.default
}


def is_word(welds: InputColumns, name: str, word: str) -> Mask:
    """The rows whose input is this word, or defaults to it."""
    column, default = welds.columns.get(name), DEFAULTS.get(name)
    if column is None or not welds.size:
        return np.full(welds.size, default == word)
    if welds.size == 1 or column.strides == (0,):
        return np.full(welds.size, (column[0] or default) == word)
    return np.asarray(
        (column == word) | ~column.astype(bool) if default == word else column == word
    )
