"""The designs over which a model's inputs are ranked: those that its data bear out."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
from scipy.spatial import ConvexHull, QhullError
from scipy.stats import rankdata, spearmanr

from undercut._arrays import Column, Columns, Floats, Mask
from undercut.designs.formula import Formula
from undercut.designs.space import Space
from undercut.designs.variable import Variable, tidy
from undercut.errors import InputError
from undercut.surrogates.model import Model, Target
from undercut.surrogates.support import Axis, Gaps
from undercut.training.data_support import axes_of, find_gaps

# Only plain evidence restricts the spread: gaps that fill this share of the box, or a rank
# correlation that independent columns show, in any of their pairs, once in this many tables.
_PLAIN_GAPS, _TABLES = 0.08, 20_000
_THINNEST_HULL = 0.01
_RASTER = 256
_WITH_ROWS = "where the table has rows"


class DataConstraint(Formula):
    """A constraint that comes from data. `text` says in words what it leaves."""

    def __init__(self, text: str, axes: Sequence[Axis], inside: Callable[[Columns], Mask]) -> None:
        self.text, self.names = text, frozenset(axis.name for axis in axes)
        self._axes, self._inside = axes, inside

    def holds(self, values: Mapping[str, Any]) -> Mask:
        if len(self._axes) > 2 or any(axis.levels for axis in self._axes):
            return self._inside({name: values[name] for name in self.names})
        cells = ((axis.place(values[axis.name]) * _RASTER).astype(int) for axis in self._axes)
        return np.asarray(self._raster[tuple(np.minimum(cell, _RASTER - 1) for cell in cells)])

    @cached_property
    def _raster(self) -> Mask:
        """Millions of points are asked about, and a look-up is faster than a search for each."""
        middles = (np.arange(_RASTER) + 0.5) / _RASTER
        grids = np.meshgrid(*(axis.at(middles) for axis in self._axes), indexing="ij")
        points = {axis.name: grid.ravel() for axis, grid in zip(self._axes, grids, strict=True)}
        return self._inside(points).reshape(grids[0].shape)


def restricted(space: Space, regions: Sequence[Formula]) -> Space:
    narrower = Space(list(space.variables.values()), space.fixed)
    narrower.constraints = [*space.constraints, *regions]
    return narrower


def where_it_solves(space: Space, target: Target) -> Space:
    """Without the regions in which solves failed."""
    support = target.support
    if support and support.failures and support.failures.region:
        axes, failed = support.failures.view.axes, support.failed
        space = restricted(
            space, [DataConstraint("where the solves succeed", axes, lambda p: ~failed(p))]
        )
    return space


def in_words(space: Space) -> str:
    logs = [name for name, variable in space.variables.items() if variable.log]
    parts = [
        "The inputs are spread evenly over their ranges"
        + f" ({', '.join(logs)} on a log scale)" * bool(logs)
    ]
    parts += dict.fromkeys(
        c.text if isinstance(c, DataConstraint) else "within the constraints"
        for c in space.constraints
    )
    return ", ".join(parts) + "."


def space_of(model: Model, target: Target) -> Space:
    """A study's space, if the model remembers it. Else an even spread where the table has rows."""
    domain, known = model.domain, model.origin.get("spread")
    rows = {
        name: column if column.dtype.kind == "U" else tidy(column)
        for name, column in domain.decode(target.process.points, target.shifts).items()
    }
    fixed = dict(domain.fixed)
    if known:
        axes = [Axis(item.name, item.low, item.high, **known[item.name]) for item in domain.inputs]
    else:
        axes = axes_of(rows)
        varied = {axis.name for axis in axes}
        fixed |= {name: column[0].item() for name, column in rows.items() if name not in varied}
    variables = [
        Variable.of_levels(axis.name, axis.levels, log=axis.log)
        if axis.levels
        else Variable.of_range(axis.name, axis.low, axis.high, log=axis.log)
        for axis in axes
    ]
    space = Space(variables, fixed, domain.constraints)
    return space if known or domain.constraints else restricted(space, list(_covered(axes, rows)))


def _covered(axes: Sequence[Axis], rows: Columns) -> Iterator[DataConstraint]:
    """Independent columns leave corners empty too if they are bunched, so ranks decide a tie."""
    pairs = list(combinations([axis for axis in axes if not axis.words], 2))
    correlated = [pair for pair in pairs if _chance(pair, rows) * len(pairs) < 1 / _TABLES]
    gapped = find_gaps(axes, rows, _PLAIN_GAPS)
    if any(len(gaps.view.axes) > 1 for gaps in gapped):
        random = np.random.default_rng(0)
        ranks = {axis.name: _ranks(rows[axis.name], random) for axis in axes}
        ties = [set(gaps.view.names) for gaps in find_gaps(axes_of(ranks), ranks, _PLAIN_GAPS)]
        ties += [{axis.name for axis in pair} for pair in correlated]
        gapped = [
            gaps
            for gaps in gapped
            if len(names := set(gaps.view.names)) == 1 or any(tie <= names for tie in ties)
        ]
    yield from map(_outside, gapped)
    for pair in pairs:
        if pair in correlated or any(tuple(gaps.view.axes) == pair for gaps in gapped):
            yield _hull(pair, _places(pair, rows))


def _ranks(column: Column, random: np.random.Generator) -> Floats:
    """Equal values are ranked at random, so that independent columns become a Latin hypercube."""
    levels = np.unique(column, return_inverse=True)[1]
    return np.asarray(rankdata(levels + random.random(len(column))))


def _places(pair: Sequence[Axis], rows: Columns) -> Floats:
    return np.unique(np.column_stack([axis.place(rows[axis.name]) for axis in pair]), axis=0)


def _chance(pair: Sequence[Axis], rows: Columns) -> float:
    """That independent columns correlate as strongly."""
    places = _places(pair, rows)
    return float(spearmanr(*places.T).pvalue) if len(places) > 2 else 0.0


def _outside(gaps: Gaps) -> DataConstraint:
    return DataConstraint(_WITH_ROWS, gaps.view.axes, lambda points: ~gaps.holds(points))


def _hull(pair: Sequence[Axis], places: Floats) -> DataConstraint:
    """A gap begins some way from the last row. The hull ends the spread at the rows themselves."""
    try:
        hull = ConvexHull(places)
    except QhullError:
        hull = None
    if hull is None or hull.volume < _THINNEST_HULL:
        raise InputError(
            f"{pair[0].name} and {pair[1].name} move together in the table, so nothing can tell "
            "their effects apart; train on one of them, or add rows in which they differ"
        )
    sides = hull.equations

    def inside(points: Columns) -> Mask:
        at = np.column_stack([axis.place(points[axis.name]) for axis in pair])
        return np.asarray((at @ sides[:, :2].T + sides[:, 2] < 1e-9).all(axis=1))

    return DataConstraint(_WITH_ROWS, pair, inside)
