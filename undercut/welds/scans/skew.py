"""A weld that runs askew to the scanner's travel, measured square to itself.

A section at an angle θ to the square one is stretched across by 1 / cos θ, which makes a root look
blunter and a flank flatter. The weld is longer than the travel by the same factor.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from undercut._arrays import Floats
from undercut.errors import advice
from undercut.welds.scans.filters import scatter
from undercut.welds.scans.profile import Profile
from undercut.welds.scans.sections import Section, measure_sections

# The direction is taken over at least this many mm of travel, so that the wander of the toes
# averages out while a curved weld is still followed; and over at least this many sections.
_STRETCH, _STRETCH_SECTIONS = 20.0, 8
_FEWEST_SECTIONS = 3  # two for a line, and one to show that they lie on it
_LEAST_SKEW = math.radians(5)  # less changes a length by under 0.4 %
# The weld must move sideways by this many mm, and by this many deviations of its wander.
_LEAST_SHIFT, _SHIFT_SIGMAS = 0.5, 6
_NOTED_SHIFT = 3.0  # mm; without positions, a smaller shift is no sign of a skew that matters


def squared(sections: Sequence[Section]) -> tuple[list[Section], list[str]]:
    """The sections, weld by weld, with those of a skewed weld measured again; and notes on it."""
    result, notes = [], []
    for name, group in groupby(sections, lambda section: section.profile.weld):
        weld = list(group)
        positions = [section.profile.position for section in weld]
        if None in positions:
            numbers = np.array([section.profile.number for section in weld])
            if abs(_slope(numbers, _centres(weld))) * np.ptp(numbers) > _NOTED_SHIFT:
                notes.append(
                    f"{name} moves sideways from section to section. If it runs askew, its radii "
                    "read too large and its flanks too flat; "
                    f"give {advice('--spacing', 'the spacing')} to correct that."
                )
        elif (angles := _angles(np.array(positions), _centres(weld))).any():
            weld = measure_sections(_turned([section.profile for section in weld], angles))
            notes.append(
                f"{name} runs at up to {math.degrees(angles.max()):.0f}° to the scanner's travel, "
                "and was measured at right angles to its own direction. Positions and lengths are "
                "along the weld."
            )
        result += weld
    return result, notes


def _centres(weld: Sequence[Section]) -> Floats:
    return np.array([section.centre for section in weld])


def _angles(positions: Floats, centres: Floats) -> Floats:
    """For each section, the angle in radians between the weld and the travel; 0 if slight."""
    count = max(min(int(np.ptp(positions) / _STRETCH), len(positions) // _STRETCH_SECTIONS), 1)
    angles = np.zeros(len(positions))
    for rows in np.array_split(np.arange(len(positions)), count):
        angles[rows] = math.atan(abs(_slope(positions[rows], centres[rows])))
    return np.where(angles < _LEAST_SKEW, 0.0, angles)


def _slope(places: Floats, centres: Floats) -> float:
    """The median slope between sections half of the stretch apart; 0 if it may be mere wander."""
    places, centres = places[np.isfinite(centres)], centres[np.isfinite(centres)]
    if len(places) < _FEWEST_SECTIONS:
        return 0.0
    lag = len(places) // 2
    slope = float(np.median((centres[lag:] - centres[:-lag]) / (places[lag:] - places[:-lag])))
    residuals = centres - slope * places
    wander = scatter(residuals - np.median(residuals))
    return slope if abs(slope) * np.ptp(places) > max(_LEAST_SHIFT, _SHIFT_SIGMAS * wander) else 0.0


def _turned(profiles: Sequence[Profile], angles: Floats) -> list[Profile]:
    travel, cosines = np.array([profile.position for profile in profiles]), np.cos(angles)
    steps = np.diff(travel) * 2 / (cosines[1:] + cosines[:-1])
    positions = travel[0] + np.r_[0, steps.cumsum()]
    return [
        replace(p, points=p.points.real * cosine + 1j * p.points.imag, position=float(position))
        for p, cosine, position in zip(profiles, cosines, positions, strict=True)
    ]
