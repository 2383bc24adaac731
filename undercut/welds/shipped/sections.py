"""K(a) and Kt from the shipped models, for whole columns of sections.

Columns hold the fields of `Section`, `bending_share` and `bending_joint`. A row is one site: the
groove's root, or at depth 0 the sound toe. Each site has its own model for each loading, so none
learns the kink between the sites.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray

from undercut._arrays import Columns, Floats, Ints, Mask
from undercut.welds.quantities import JOINTS, LOADINGS
from undercut.welds.shipped.files import shipped
from undercut.welds.shipped.section_model import (
    ERROR_STATIONS,
    LONGEST,
    SHORTEST,
    SITES,
    STATIONS,
    SiteModel,
    place,
)
from undercut.welds.solvers.fat.geometry import SHARP_RADIUS, fitting_radius

__all__ = ["LONGEST", "SHORTEST", "Responses", "deepest", "outside", "respond", "sound_toes"]

DEEPEST, DEEPEST_SHARE = 3.0, 0.25
# For a depth or a toe radius below this, Kt is ruled by the toe's singularity and is not learned.
SMALLEST_KT_NOTCH = 0.01
THICKNESSES, RADII, TOE_RADII = (3.0, 100.0), (SHARP_RADIUS, 3.0), (0.0, 5.0)
BUTT_FLANKS, FILLET_FLANKS = (10.0, 60.0), (30.0, 60.0)
# As shares of the thickness.
CAPS, LEGS, ATTACHMENTS = (0.05, 0.3), (0.4, 1.0), (0.5, 1.5)
_SLACK = 1e-6
# Each model's interval of Kt is calibrated on a few hundred solves, so its true coverage lies some
# per cent to either side of 95. For normal errors, this factor turns 92 % into 95 %.
_KT_MARGIN = 1.12
_KINDS = tuple(product(JOINTS, SITES, LOADINGS))
_SIZES = (
    *("thickness", "depth", "radius", "flank_angle"),
    *("cap_height", "leg_length", "attachment_thickness", "toe_radius"),
)
# The columns that name the joint under each loading.
_LOADED_JOINTS = ("joint", "bending_joint")
_TO_POWERS = np.linalg.inv(np.vander(STATIONS))
_BLOCK_ENTRIES = 16_384  # stays in the processor's cache


@cache
def _models(joint: str, site: str) -> dict[str, SiteModel]:
    content = shipped(f"{joint}-{site}")
    return {loading: SiteModel(joint, site, loading, **content[loading]) for loading in LOADINGS}


def deepest(thickness: Floats | float) -> Floats:
    """The deepest undercut that the models cover."""
    return np.asarray(np.minimum(DEEPEST, DEEPEST_SHARE * thickness))


def outside(columns: Columns) -> NDArray[np.object_]:
    """For each row, why the models do not cover both its sites, or an empty text."""
    t, butt = columns["thickness"], columns["joint"] == "butt"
    ranges: list[tuple[str, Mask | bool, Floats | float, Floats | float]] = [
        ("thickness", True, *THICKNESSES),
        ("depth", True, 0.0, deepest(t)),
        ("radius", columns["depth"] > 0, *RADII),
        ("toe_radius", True, *TOE_RADII),
        ("flank_angle", butt, *BUTT_FLANKS),
        ("flank_angle", ~butt, *FILLET_FLANKS),
        ("cap_height", butt, CAPS[0] * t, CAPS[1] * t),
        ("leg_length", ~butt, LEGS[0] * t, LEGS[1] * t),
        ("attachment_thickness", ~butt, ATTACHMENTS[0] * t, ATTACHMENTS[1] * t),
    ]
    reasons = np.full(len(t), "", dtype=object)
    for name, applies, low, high in reversed(ranges):
        inside = (columns[name] >= low * (1 - _SLACK)) & (columns[name] <= high * (1 + _SLACK))
        if len(rows := np.flatnonzero(applies & ~inside)):
            ends = (np.broadcast_to(end, t.shape)[rows].tolist() for end in (low, high))
            reasons[rows] = [
                f"{name} is outside the surrogate's range of {first:g} to {last:g}"
                for first, last in zip(*ends, strict=True)
            ]
    return reasons


def sound_toes(columns: Columns) -> Columns:
    """The same joints without their undercuts."""
    return columns | {"depth": np.zeros(len(columns["depth"]))}


def respond(columns: Columns) -> "Responses":
    """The response of each row's site. Rows must be inside the domain: ask `outside` first."""
    sizes = {name: np.asarray(columns[name], dtype=float) for name in _SIZES}
    toe = fitting_radius(sizes["toe_radius"], sizes["flank_angle"], sizes["leg_length"])
    site = np.where(sizes["depth"] > 0, 0, 1 + (toe > 0))
    joints = [(columns[n] == JOINTS[1]) + 2 * (columns[n] == JOINTS[2]) for n in _LOADED_JOINTS]
    kinds = np.column_stack([(joint * len(SITES) + site) * len(LOADINGS) for joint in joints])
    kinds += np.arange(len(LOADINGS))
    sizes |= {"toe_radius": toe, "bending_share": columns["bending_share"]}
    log_intensity = _combined(sizes, kinds, SiteModel.log_intensity, (len(STATIONS),))
    return Responses(sizes, kinds, _TO_POWERS @ log_intensity.T)


@dataclass(frozen=True)
class Responses:
    """What sections do under a nominal stress of 1 MPa.

    Cracks are (section, crack) in mm, from `SHORTEST` to `LONGEST` times the ligament.
    """

    sizes: Columns
    # The place of each section's model in `_KINDS`: (section, loading).
    kinds: Ints
    # ln K as a polynomial in the crack's place: (power, section), the highest power first.
    series: Floats

    def __len__(self) -> int:
        return len(self.kinds)

    def __getitem__(self, rows: Ints | Mask | slice) -> "Responses":
        sizes = {name: column[rows] for name, column in self.sizes.items()}
        return Responses(sizes, self.kinds[rows], self.series[:, rows])

    def with_rows(self, rows: Ints, others: "Responses") -> "Responses":
        """A copy with `others` in place of these rows."""
        merged = self[np.arange(len(self))]
        merged.kinds[rows], merged.series[:, rows] = others.kinds, others.series
        for name, column in merged.sizes.items():
            column[rows] = others.sizes[name]
        return merged

    @cached_property
    def ligament(self) -> Floats:
        return np.asarray(self.sizes["thickness"] - self.sizes["depth"])

    def intensity(self, cracks: Floats) -> Floats:
        """K in MPa·√m."""
        cracks = np.broadcast_to(cracks, (len(self), cracks.shape[-1]))
        values = np.empty(cracks.shape)
        step = max(_BLOCK_ENTRIES // max(cracks.shape[1], 1), 1)
        for start in range(0, len(self), step):
            rows = slice(start, start + step)
            # With sections along the last axis, each pass of Horner's rule is one long loop.
            places = place(np.ascontiguousarray(cracks[rows].T), self.ligament[rows])
            total = places * self.series[0, rows]
            for coefficient in self.series[1:-1, rows]:
                total += coefficient
                total *= places
            total += self.series[-1, rows]
            values[rows] = np.exp(total, out=total).T
        return values

    def half_width(self, cracks: Floats) -> Floats:
        """Half the 95 % interval of ln K."""
        first, last = place(SHORTEST, self.ligament)[:, None], ERROR_STATIONS - 1
        along = (place(cracks, self.ligament[:, None]) - first) / (1 - first) * last
        below = along.astype(int).clip(0, last - 1)
        low, high = (np.take_along_axis(self._errors, below + step, 1) for step in (0, 1))
        return np.asarray(low + (high - low) * (along - below).clip(0, 1))

    def kt(self) -> Floats:
        """Kt and the ends of its 95 % interval. NaN at a sharp toe, and at a vanishing notch."""
        log_kt, depth = _combined(self.sizes, self.kinds, SiteModel.log_kt, ()), self.sizes["depth"]
        log_kt[np.where(depth > 0, depth, self.sizes["toe_radius"]) < SMALLEST_KT_NOTCH] = np.nan
        return np.asarray(np.exp(log_kt + np.outer([0, -1, 1], _KT_MARGIN * self._errors[:, -1])))

    @cached_property
    def _errors(self) -> Floats:
        return _combined(self.sizes, self.kinds, SiteModel.errors, (ERROR_STATIONS + 1,))


def _combined(
    sizes: Columns,
    kinds: Ints,
    logarithm: Callable[[SiteModel, Columns], Floats],
    shape: tuple[int, ...],
) -> Floats:
    """The logarithm of an output that is linear in the load, under each row's combined stress."""
    share = sizes["bending_share"]
    combined = _gather(sizes, np.where(share < 1, kinds[:, 0], kinds[:, 1]), logarithm, shape)
    if len(rows := np.flatnonzero((share > 0) & (share < 1))):
        mixed = {name: column[rows] for name, column in sizes.items()}
        excess = _gather(mixed, kinds[rows, 1], logarithm, shape) - combined[rows]
        combined[rows] += np.log1p(share[rows] * np.expm1(excess).T).T
    return combined


def _gather(
    sizes: Columns,
    kinds: Ints,
    output: Callable[[SiteModel, Columns], Floats],
    shape: tuple[int, ...],
) -> Floats:
    """An output for each row, from the model of the row's kind."""
    values = np.empty((len(kinds), *shape))
    for model, rows in _groups(kinds):
        values[rows] = output(model, {name: column[rows] for name, column in sizes.items()})
    return values


def _groups(kinds: Ints) -> Iterator[tuple[SiteModel, Ints]]:
    for kind in np.flatnonzero(np.bincount(kinds)).tolist():
        joint, site, loading = _KINDS[kind]
        yield _models(joint, site)[loading], np.flatnonzero(kinds == kind)
