"""A scan's numbers as sections in mm, whether they list points or form a grid of heights."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from undercut._arrays import Floats, Ints
from undercut.errors import InputError, advice
from undercut.tables.account import Part
from undercut.tables.table import ReadOptions
from undercut.tables.titles import judge_line
from undercut.tables.units import base_unit
from undercut.welds.scans import grids
from undercut.welds.scans.columns import Columns, Roles
from undercut.welds.scans.filters import median
from undercut.welds.scans.labels import LENGTH, Labels, is_length, millimetres, read_labels, role_of
from undercut.welds.scans.outline import FEWEST_POINTS
from undercut.welds.scans.text import Numbers

# x travels this many times its span if there is a second sweep. Overhangs add far less.
_TWO_SWEEPS = 1.8
_END_ZONE = 0.4  # of the span from its middle, beyond which a sweep turns round
# A position drifts within the sections if it changes more often than once in so many points.
_STEADY_POINTS = FEWEST_POINTS / 4
# A header that is a place along the weld: "2.5", "2.5 mm", "y=2.5".
_PLACE = re.compile(rf"([^\W\d]+ ?= ?)?([-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?) ?({LENGTH})?")


@dataclass(frozen=True)
class ScanOptions:
    """What the user says of a file: its `unit`, and the mm between points that have no x."""

    unit: str | None = None
    point_spacing: float | None = None
    reading: ReadOptions = field(default_factory=ReadOptions)


@dataclass(frozen=True, eq=False)
class Traces:
    """Each section's x and z in mm, with NaN where a point is missing, and the file's record.

    `places` has a value for each section, and `marks` says what it is, as in `Roles`.
    """

    sections: list[tuple[Floats, Floats]]
    places: Floats | None = None
    marks: str = "order"
    unit_stated: bool = False
    parts: tuple[Part, ...] = ()


@dataclass
class _Units:
    """A column's unit is its own, a title's, the user's, that of x or z, or else mm."""

    labels: Labels
    roles: Roles
    name: str
    given: str | None
    used: dict[int, str] = field(default_factory=dict)

    def stated(self, index: int | None, axis: str) -> str:
        titles, unit = self.labels.axis_units, "" if index is None else self.labels.units[index]
        if index is not None and unit and not is_length(unit):
            # The user's unit settles a bracket that is not understood, but not one in seconds.
            if base_unit(unit) or not self.given:
                raise InputError(
                    f"{self.name}: {self.labels.headers[index]!r} is in {unit!r}, which is no "
                    f"length. Choose another column{advice(' with --column')}, or give the size "
                    f"of one unit, as in {advice('--unit ')}'0.01 mm'"
                )
            unit = ""
        return unit or titles.get(axis) or titles.get("", "")

    @property
    def of_surface(self) -> str:
        x = self.roles.x[0] if self.roles.x else None
        return self.stated(x, "x") or self.stated(self.roles.heights[0], "z")

    def size(self, index: int | None, axis: str) -> float:
        """The mm in one unit of a column, or of an axis that has none."""
        if axis == "z" and "z" in self.labels.pitches and not self.stated(index, axis):
            return self.labels.pitches["z"]
        unit, header = self.stated(index, axis), "" if index is None else self.labels.headers[index]
        # "X10" is the tenth section's x, and a factor in brackets is part of the unit.
        if header and judge_line(0, re.sub(r"^[xX]\d+|[\[(].*", "", header), ()).threat:
            raise InputError(
                f"{self.name}: {header!r} may give a factor for its numbers; head it with the "
                "size of one unit, as in 'z [0.01 mm]'"
            )
        if unit and self.given and axis != "y" and millimetres(unit) != millimetres(self.given):
            raise InputError(
                f"{self.name} says that it is in {unit}, but "
                f"{advice('--unit says', 'you gave')} {self.given}",
                "unit",
            )
        unit = unit or self.given or self.of_surface
        if index is not None:
            self.used[index] = unit
        return millimetres(unit or "mm")


def read_traces(numbers: Numbers, name: str, options: ScanOptions) -> Traces:
    """Find the roles and units of the columns, and cut the numbers into sections."""
    labels = read_labels(numbers, name, options.reading.ignore)
    values, top = numbers.values, None
    if not any(labels.headers):
        values, top = grids.without_top_axis(values)
    columns = Columns(replace(numbers, values=values), labels, name, options.reading)
    if top is not None and np.isnan(top[0]):
        columns.free = [index for index in columns.free if index]
    roles = columns.roles()
    if not roles.heights:
        raise columns.in_doubt()
    grid = len(roles.heights) > 1
    if grid and not roles.x and roles.marker is None:
        grids.adopt_side_axis(roles, values, labels.headers, top)
    units = _Units(labels, roles, name, options.unit)
    if grid:
        traces = _of_grid(values, top, roles, units, options.point_spacing)
    else:
        traces = _of_points(values, roles, units, options.point_spacing)
    settled = bool(options.unit or units.stated(roles.heights[0], "z") or "z" in labels.pitches)
    parts = (*columns.account(roles, units.used), *labels.line_parts(settled, columns.ignore))
    return replace(traces, unit_stated=settled or bool(units.of_surface), parts=parts)


def _across(
    x: Floats | None, size: float, count: int, units: _Units, pitch: float | None
) -> Floats:
    """The points' x in mm: the file's own, unless it has none or only counts them."""
    pitch = pitch or units.labels.pitches.get("x")
    counts = x is not None and size == 1 and bool((np.diff(x) == 1).all())
    if x is not None and not counts:
        return x * size
    if pitch is None:
        raise InputError(
            f"{units.name} holds heights with no x; give the mm between the points of a section"
            + advice(" with --point-spacing"),
            "point_spacing",
        )
    return np.arange(count, dtype=float) * pitch


def _of_points(values: Floats, roles: Roles, units: _Units, pitch: float | None) -> Traces:
    z = values[:, roles.heights[0]] * units.size(roles.heights[0], "z")
    if roles.validity is not None:
        # Scanners differ on whether 0 or 1 is the good mark, but most points are good.
        marks, counts = np.unique(values[:, roles.validity], return_counts=True)
        z[~np.isclose(values[:, roles.validity], marks[counts.argmax()], equal_nan=True)] = np.nan
    written = values[:, roles.x[0]] if roles.x else None
    x = _across(written, units.size(roles.x[0], "x") if roles.x else 1.0, len(z), units, pitch)
    along = None if roles.marker is None else values[:, roles.marker]
    if along is not None and not np.isfinite(along[np.isfinite(x) & np.isfinite(z)]).all():
        raise InputError(f"{units.name}: some points have no position along the weld")
    if along is not None and roles.marks in ("position", "guess"):
        along = along * units.size(roles.marker, "y")
    rows, places = _sections(x, along)
    # Mixed with a second surface, a groove would pass for noise.
    for part, place in zip(rows, () if places is None else places, strict=False):
        if len(_sweeps(x, part)) > 1:
            raise InputError(
                f"{units.name} has several profiles at {place:g}; give each weld, side or sensor "
                "a file of its own, or choose the column that tells them apart"
                + advice(" with --column section=", " as the section")
            )
    return Traces([(x[part], z[part]) for part in rows], places, roles.marks)


def _sections(x: Floats, along: Floats | None) -> tuple[list[Ints], Floats | None]:
    """The rows of each section, and its place."""
    rows = np.isfinite(x if along is None else x + along).nonzero()[0]
    if along is None or not len(rows):
        return _sweeps(x, rows), None
    order = rows[along[rows].argsort(kind="stable")]
    starts = (np.diff(along[order]) > 0).nonzero()[0] + 1
    if len(starts) * _STEADY_POINTS > len(rows):
        # The position drifts within a section, as when the scanner moves while it measures.
        sweeps = sorted(_sweeps(x, rows), key=lambda sweep: median(along[sweep]))
        return sweeps, np.array([median(along[sweep]) for sweep in sweeps])
    if not len(starts) and len(sweeps := _sweeps(x, rows)) > 1:
        return sweeps, None
    return np.split(order, starts), along[order[np.r_[0, starts]]]


def _sweeps(x: Floats, rows: Ints) -> list[Ints]:
    """Sections that follow each other with no mark: x flies back, or turns round at each end."""
    x = x[rows]
    span, steps = np.ptp(x) if len(x) else 0, np.diff(x)
    if np.abs(steps).sum() <= _TWO_SWEEPS * span:
        return [rows]
    jumps = (np.abs(steps) > span / 2).nonzero()[0] + 1
    if not len(jumps):
        ends = (np.abs(x - x.min() - span / 2) > _END_ZONE * span).nonzero()[0]
        visits = np.split(ends, (np.abs(np.diff(x[ends])) > span / 2).nonzero()[0] + 1)[1:-1]
        jumps = np.array([v[np.abs(x[v] - x.mean()).argmax()] + 1 for v in visits], dtype=int)
    parts = np.split(rows, jumps)
    # Points in no order at all jump too, and are one section.
    return parts if len(parts) * FEWEST_POINTS <= len(rows) else [rows]


def _of_grid(
    values: Floats, top: Floats | None, roles: Roles, units: _Units, pitch: float | None
) -> Traces:
    """A section in each row or in each column. `top` is the file's first row, if it is an axis."""
    labels = units.labels
    if len(roles.x) > 1:
        return Traces(
            [
                (values[:, x] * units.size(x, "x"), values[:, z] * units.size(z, "z"))
                for x, z in zip(roles.x, roles.heights, strict=True)
            ]
        )
    side = roles.x[0] if roles.x else roles.marker
    if side is not None:
        values = values[~np.isnan(values).all(axis=1)]
    left = None if side is None else values[:, side]
    top, top_unit = _top_axis([labels.headers[at] for at in roles.heights], top, roles.heights)
    # A corner such as "Y\X" names both axes.
    both_named = side is not None and bool(re.match(r"(?i)[xy] ?[\\/] ?[xy]", labels.headers[side]))
    in_rows = grids.sections_are_rows(values[:, roles.heights], bool(roles.x))
    if x_unit := (in_rows and top_unit) or (both_named and units.stated(side, "x")):
        labels.axis_units.setdefault("x", x_unit)
    z = values[:, roles.heights] * [units.size(index, "z") for index in roles.heights]
    if in_rows:
        size = millimetres(top_unit) if top_unit else units.size(side if both_named else None, "x")
        x, places, marks = _across(top, size, z.shape[1], units, pitch), left, roles.marks
        marks = "position" if both_named or roles.x else marks
        if places is not None and marks in ("position", "guess"):
            places = places * units.size(side, "y")
    else:
        z, left = z.T, None if roles.marks == "order" and not roles.x else left
        size = 1.0 if left is None else units.size(side, "x")
        x, places = _across(left, size, z.shape[1], units, pitch), top
        marks = "position" if both_named or top_unit is not None else "guess"
        if places is not None:
            places = places * (millimetres(top_unit) if top_unit else size)
    if places is None and "y" in labels.pitches:
        places, marks = np.arange(len(z), dtype=float) * labels.pitches["y"], "position"
    if places is not None and not np.isfinite(places).all():
        raise InputError(f"{units.name}: some sections have no position along the weld")
    return Traces([(x, heights) for heights in z], places, marks)


def _top_axis(
    headers: list[str], first_row: Floats | None, heights: list[int]
) -> tuple[Floats | None, str | None]:
    """The places of a grid's columns, and their unit: "" if they are only said to be places."""
    if first_row is not None:
        return first_row[heights], None
    places = [match for header in headers if (match := _PLACE.fullmatch(header.lower()))]
    if len(places) < len(headers):
        return None, None
    axis = role_of(places[0][1].strip("= ")) if places[0][1] else ""
    unit = places[0][3] or ("" if axis in ("x", "y", "position") else None)
    if places[0][1] and unit is None:
        return None, None
    return np.array([float(place[2].replace(",", ".")) for place in places]), unit
