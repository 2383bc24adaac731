"""The local undercuts that the shipped life model covers. Any steel and load will do."""

import numpy as np

from undercut._arrays import Column, Columns
from undercut.welds.solvers.life.geometry import PIT_INPUTS

# In mm. The radius may be as large as the solver allows.
RANGES = {
    "thickness": (6.0, 25.0),
    "depth": (0.05, 0.8),
    "radius": (0.03, 10.0),
    "width": (0.1, 1.5),
    "length": (0.3, 10.0),
}
DEEPEST = 0.1  # of the thickness
# How near to an edge and to an end the deepest point may lie.
LEAST_WIDTH_SHARE, LEAST_LENGTH_SHARE, SHORTEST_END = 0.1, 0.0125, 0.05
# Depth over the shorter end's length. A steeper wall is more than the mesh resolves.
STEEPEST_END = 10
# The model has learned other caps too, but its intervals do not hold for them yet.
_FIXED = {q.name: q.default for q in PIT_INPUTS if q.default and q.name not in RANGES}
_SLACK = 1 + 1e-9


def outside(pits: Columns) -> Column:
    """For each row of `pit_columns`, why the model does not cover it, or an empty text."""
    depth, width, length = pits["depth"], pits["width"], pits["length"]
    edge = np.minimum(pits["left_width"], width - pits["left_width"]) * _SLACK
    end = np.minimum(pits["left_length"], length - pits["left_length"]) * _SLACK
    needs = {
        f"a depth of at most {DEEPEST:g} of the thickness": (
            depth <= DEEPEST * pits["thickness"] * _SLACK
        ),
        "a length of at least the depth": depth <= length * _SLACK,
        f"the deepest point at least {LEAST_WIDTH_SHARE:g} of the width from either edge": (
            edge >= LEAST_WIDTH_SHARE * width
        ),
        f"the deepest point at least {SHORTEST_END:g} mm, {LEAST_LENGTH_SHARE:g} of the length "
        f"and {1 / STEEPEST_END:g} of the depth from either end": (
            (end >= SHORTEST_END)
            & (end >= LEAST_LENGTH_SHARE * length)
            & (end >= depth / STEEPEST_END)
        ),
    }
    reasons = np.full(len(depth), "", dtype=object)
    for need, met in needs.items():
        reasons[~met] = f"the surrogate needs {need}"
    for name, value in _FIXED.items():
        reasons[pits[name] != value] = f"the surrogate knows only {name} = {value:g}"
    for name, (low, high) in RANGES.items():
        beyond = (pits[name] * _SLACK < low) | (pits[name] > high * _SLACK)
        reasons[beyond] = f"{name} is outside the surrogate's range of {low:g} to {high:g}"
    return reasons
