"""Finding how a table's rows spread, the gaps that they leave, and where solves failed."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from undercut._arrays import Column, Columns, Floats, Mask
from undercut.surrogates.model import Model
from undercut.surrogates.support import VOTERS, Axis, Failures, Gaps, Support, View, outvoted

# Evenly spread rows leave a given point in a gap once in e^5.3 = 200 times.
_SURPRISE = 5.3
# Gaps are kept if they fill this share of the box, or are far too large for chance.
_PROBES, _NOTABLE = 2048, 0.015
_MOST_LEVELS, _MOST_ROWS = 50, 5000
# Failures form a region if neighbours misjudge at most this share of what a blind guess would.
_CLUSTERED = 0.6


def axes_of(columns: Columns) -> list[Axis]:
    """How each of the input `columns` that varies is spread: on levels, evenly, or in log."""
    return [_axis(name, c) for name, c in columns.items() if (c != c[0]).any()]


def _axis(name: str, column: Column) -> Axis:
    levels = np.unique(column)
    if column.dtype.kind == "U":
        return Axis(name, levels=levels.tolist())
    stepped = levels.tolist() if len(levels) <= min(len(column) / 2, _MOST_LEVELS) else []
    low, high = float(levels[0]), float(levels[-1])
    plain, log = (Axis(name, low, high, scale, stepped) for scale in (False, True))

    def unevenness(axis: Axis) -> float:
        return float(abs(axis.place(levels) - np.linspace(0, 1, len(levels))).mean())

    # Chance alone leaves an unevenness of about 0.3 / √n.
    skewed = 0 < 3 * low < high and unevenness(plain) > 0.5 / math.sqrt(len(levels)) * (not stepped)
    return log if skewed and unevenness(log) < unevenness(plain) / 2 else plain


def _subsets(axes: Sequence[Axis]) -> Iterator[tuple[Axis, ...]]:
    """Each input, each pair, and all. Inputs that play no part would hide a pattern in the rest."""
    for size in sorted({1, 2, len(axes)} - {0}):
        yield from combinations(axes, size)


def _places(axes: Sequence[Axis], columns: Columns) -> Floats:
    return np.column_stack([axis.place(columns[axis.name]) for axis in axes])


def _distinct(columns: Columns) -> Columns:
    first = np.unique(np.rec.fromarrays(list(columns.values())), return_index=True)[1]
    if len(first) > _MOST_ROWS:
        first = np.random.default_rng(0).choice(first, _MOST_ROWS, replace=False)
    return {name: column[first] for name, column in columns.items()}


def find_gaps(axes: Sequence[Axis], columns: Columns, notable: float = _NOTABLE) -> list[Gaps]:
    """Each view that shows a gap which no simpler one does.

    The `axes` are those of the `columns`. Gaps count if they fill a `notable` share of the box.
    """
    columns, random, probes = _distinct(columns), np.random.default_rng(0), {}
    for axis in axes:
        even = axis.at(random.random(_PROBES))
        probes[axis.name] = random.choice(axis.levels, _PROBES) if axis.words else even
    kept, unexplained = [], np.ones(_PROBES, dtype=bool)
    for subset in _subsets(axes):
        places = _places(subset, columns)
        view = View(subset, np.unique(places, axis=0))
        # Rows that share a place on a continuous axis are one draw; on levels each is its own.
        rows = len(places) if all(axis.levels for axis in subset) else len(view.points)
        gaps = Gaps(view, rows, _SURPRISE + math.log(math.comb(len(axes), len(subset))))
        surprises = gaps.surprises(probes) * unexplained
        if np.mean(surprises > gaps.surprise) > notable or surprises.max() > 3 * gaps.surprise:
            kept.append(gaps)
            unexplained &= surprises <= gaps.surprise / 2
    return kept


def find_failures(axes: Sequence[Axis], columns: Columns, failed: Mask) -> Failures | None:
    """In the view in which a design's neighbours best tell whether it failed."""
    records = np.rec.fromarrays(list(columns.values()))
    _, first, design = np.unique(records, return_index=True, return_inverse=True)
    # A design that was solved at another attempt has not failed.
    failed = np.bincount(design, ~failed) == 0
    if not failed.any() or len(first) <= VOTERS:
        return None
    chosen = np.random.default_rng(0).permutation(len(first))[:_MOST_ROWS]
    columns = {name: column[first[chosen]] for name, column in columns.items()}
    failed, views = failed[chosen], [View(s, _places(s, columns)) for s in _subsets(axes)]

    def mistakes(view: View) -> int:
        distances, nearest = view.tree.query(view.points, VOTERS + 1)
        itself = nearest == np.arange(len(failed))[:, None]
        itself[~itself.any(axis=1), -1] = True
        others = (part[~itself].reshape(-1, VOTERS) for part in (distances, failed[nearest]))
        return int((outvoted(*others) != failed).sum())

    counts = [mistakes(view) for view in views]
    fewer = min(failed.sum(), (~failed).sum())
    if failed.sum() >= VOTERS and min(counts) <= _CLUSTERED * fewer:
        return Failures(views[int(np.argmin(counts))], failed, region=True)
    return Failures(views[-1], failed, region=False)


def find_support(
    columns: Columns, solved: Mask, failed: Mask, bound: Mask, gaps: bool
) -> Support | None:
    """Nothing if the results fill their box. A study's designs do, so its `gaps` are not sought."""
    tried = {name: column[solved | failed] for name, column in columns.items()}
    results = {name: column[solved] for name, column in columns.items()}
    run_outs = find_failures(axes_of(results), results, bound[solved]) if bound.any() else None
    support = Support(
        find_gaps(axes_of(results), results) if gaps else [],
        find_failures(axes_of(tried), tried, failed[solved | failed]) if failed.any() else None,
        run_outs if run_outs and run_outs.region else None,
    )
    return support if support.gaps or support.failures or support.run_outs else None


def with_support(
    model: Model,
    columns: Columns,
    outputs: Mapping[str, Floats],
    bounds: Mapping[str, Mask] | None = None,
    notes: Sequence[str] = (),
) -> Model:
    """The model, knowing where its data are, and with `notes` before those of its training.

    `columns`, `outputs` and `bounds` are as for `train`. Only a table has `bounds`, and may have
    gaps.
    """
    targets, reports = dict(model.targets), dict(model.origin["training"])
    for name, y in outputs.items():
        solved = np.isfinite(y)
        bound = np.zeros(len(y), dtype=bool) if bounds is None else bounds[name]
        support = find_support(columns, solved, ~solved & ~bound, bound, gaps=bounds is not None)
        targets[name] = replace(targets[name], support=support)
        all_notes = [*notes, *reports[name]["notes"], *(_in_words(support) if support else ())]
        reports[name] = reports[name] | {"notes": all_notes}
    return Model(model.domain, targets, {**model.origin, "training": reports})


def _in_words(support: Support) -> Iterator[str]:
    if support.failures and support.failures.region:
        names = " and ".join(support.failures.view.names)
        yield f"The failed solves lie together in {names}; `predict` refuses that region."
    if support.gaps:
        names = "; ".join(" and ".join(gaps.view.names) for gaps in support.gaps[:4])
        yield f"The rows leave gaps (in {names}); `predict` marks any point that lies in a gap."
