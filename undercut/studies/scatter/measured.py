"""A table of measurements as a distribution. Rows are drawn whole, which keeps correlations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.special import ndtr, ndtri
from scipy.stats import rankdata

from undercut._arrays import Column, Columns, Floats, Ints, Mask
from undercut.designs.input_columns import InputColumns
from undercut.designs.quantity import Quantity
from undercut.designs.rows import locate, require_columns, wanted
from undercut.errors import InputError
from undercut.studies.conventions import Conventions
from undercut.tables.reader import ReadOptions, read_table

_BOUND = "_is_lower_bound"
_YES, _NO = ("true", "yes", "1", "1.0"), ("false", "no", "0", "0.0", "")


@dataclass(frozen=True)
class Measured:
    """Rows in the order of their first column.

    An `unsure` cell is empty, and then NaN, or a lower bound. `independent` is what the rows are
    worth as independent measurements.
    """

    values: Columns
    unsure: Mapping[str, Mask]
    independent: float
    text: str

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.values)

    @property
    def size(self) -> int:
        return len(self.values[self.names[0]])

    def rows(self, fractions: Floats, count: int | None = None) -> Ints:
        """The indices at fractions of the table, or of its first `count` rows."""
        count = count or self.size
        return np.asarray(np.minimum((fractions * count).astype(int), count - 1))

    def at(self, fractions: Floats) -> Columns:
        """The rows at fractions of the table, with NaN in each unsure cell."""
        rows = self.rows(fractions)
        return {n: np.where(self.unsure[n], np.nan, v)[rows] for n, v in self.values.items()}

    def from_normal(self, normal: Floats) -> Columns:
        """The rows whose rank is that of these standard normal values."""
        return self.at(ndtr(normal))

    def to_normal(self, values: Floats) -> Floats:
        """The standard normal values that `from_normal` maps to these of the first column."""
        ranks = np.minimum(np.searchsorted(self.values[self.names[0]], values), self.size - 1)
        return np.asarray(ndtri((ranks + 0.5) / self.size))


def read_measured(
    path: Path,
    quantities: Sequence[Quantity],
    spans: Mapping[str, tuple[float, float]],
    headers: Mapping[str, str],
    conventions: Conventions,
    gauged: Quantity | None,
) -> Measured:
    """The columns of `quantities`, each within its span. `gauged` tells rows with no defect."""
    names = [quantity.name for quantity in quantities]
    numeric = [*quantities, *([gauged] if gauged and gauged.name not in names else [])]
    words = [conventions.specimen, *(quantity.name + _BOUND for quantity in numeric)]
    table = read_table(path, wanted(numeric) | dict.fromkeys(words, ()), ReadOptions(headers))
    require_columns(table, names, {})
    # The study names its columns, so only a line such as a title can change their meaning.
    account = table.account()
    replace(account, parts=tuple(p for p in account.parts if p.kind == "line")).refuse_blocking()
    inputs = InputColumns.of_table(table, numeric, {})
    if inputs.errors:
        raise InputError(f"{path}, {locate(table, *min(inputs.errors.items()))}")
    empty = np.full(inputs.size, np.nan)
    values = {q.name: inputs.columns.get(q.name, empty).astype(float) for q in numeric}

    def text_of(name: str) -> Column:
        cells = table.cells(name) if name in table.columns else [None] * inputs.size
        return np.array(["" if cell is None else str(cell).strip().lower() for cell in cells], str)

    unsure = {}
    for name, column in values.items():
        flags = text_of(name + _BOUND)
        if strange := sorted(set(flags.tolist()) - {*_YES, *_NO}):
            raise InputError(f"{path}: {name}{_BOUND} must be true or false, not {strange[0]!r}")
        unsure[name] = np.isnan(column) | np.isin(flags, _YES)
    used = np.ones(inputs.size, bool)
    if gauged and gauged.name in table.columns:
        read, gaps = values[gauged.name], np.any([unsure[name] for name in names], axis=0)
        unstudied = gauged.name in names and spans[gauged.name][0] > 0
        used = ~np.isnan(read) & ~((read == 0) & ~unsure[gauged.name] & (gaps | unstudied))
    for name in names:
        _check_span(name, values[name][used], unsure[name][used], spans[name], gauged)
    independent = _independent([values[name][used] for name in names], text_of(words[0])[used])
    notes = [f"whole rows of {', '.join(names)}"] if len(names) > 1 else []
    if independent < used.sum():
        notes.append(
            f"worth {independent:.0f} independent ones, because neighbouring ones are correlated"
        )
    if gauged and not used.all():
        notes.append(f"{np.count_nonzero(~used)} more rows with no {gauged.name} are left out")
    for name in names:
        if count := np.count_nonzero(unsure[name][used]):
            notes.append(
                f"{name} is empty or a lower bound in {count}, and taken at its worst there"
            )
    order = np.flatnonzero(used)[np.argsort(values[names[0]][used], kind="stable")]
    return Measured(
        {name: np.maximum(values[name][order], spans[name][0]) for name in names},
        {name: unsure[name][order] for name in names},
        independent,
        "; ".join([f"drawn from the {len(order)} measurements in {path.name}", *notes]),
    )


def _check_span(
    name: str, values: Floats, unsure: Mask, span: tuple[float, float], gauged: Quantity | None
) -> None:
    """A gauge sorts out what is too large. Of other values the study must cover every one."""
    if unsure.all():
        raise InputError(f"no row has a measured {name}")
    if gauged and name == gauged.name:
        if np.nanmin(values) < 0:
            raise InputError(f"{name} = {np.nanmin(values):g}: must be at least 0")
        return
    if not np.isfinite(span).all() and unsure.any():
        raise InputError(f"{name} is empty or a lower bound in {unsure.sum()} rows")
    least, most = values[~unsure].min(), np.nanmax(values)
    if least < span[0] or most > span[1]:
        raise InputError(
            f"the measured {name} runs from {least:g} to {most:g}, past the variable's "
            f"{span[0]:g} to {span[1]:g}; widen the variable"
        )


def _independent(columns: Sequence[Floats], specimens: Column) -> float:
    """The rows over their autocorrelation time, summed as by Geyer (1992); a specimen is one."""
    count, labelled = len(specimens), specimens != ""
    distinct = len(set(specimens[labelled].tolist())) + np.count_nonzero(~labelled)
    if distinct == count:
        return float(count)
    order, longest = np.argsort(specimens, kind="stable"), 1.0
    for column in columns:
        ranks = rankdata(np.nan_to_num(column[order], nan=-np.inf)) - (count + 1) / 2
        if ranks.any():
            lags = np.fft.irfft(abs(np.fft.rfft(ranks, 2 * count)) ** 2)[: count - count % 2]
            pairs = (lags[::2] + lags[1::2]) / lags[0]
            longest = max(longest, 2 * pairs[np.minimum.accumulate(pairs) > 0].sum() - 1)
    return max(float(distinct), count / longest)
