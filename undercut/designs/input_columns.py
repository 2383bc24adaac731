"""The checked inputs of many rows, as columns."""

import logging
import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

import numpy as np

from undercut._arrays import Column, Columns, Floats, Ints, Mask, Rows
from undercut.designs.document import Document
from undercut.designs.quantity import Checked, Quantity
from undercut.errors import InputError, advice, unknown
from undercut.tables.files import protect
from undercut.tables.reader import ReadOptions, Table, is_blank

Errors = dict[int, InputError]
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class InputColumns:
    """Only the inputs that some row gives. NaN among numbers, and None among words, is no value.

    A row in `errors` has the first reason why it cannot be used.
    """

    size: int
    columns: Columns
    errors: Errors = field(default_factory=dict)

    @classmethod
    def of_values(cls, checked: Checked, size: int = 1) -> Self:
        """The same values, checked already, in every row."""
        return cls(size, {n: repeated(v, size) for n, v in checked.items() if v is not None})

    @classmethod
    def of_table(cls, table: Table, quantities: Iterable[Quantity], flags: Checked) -> Self:
        """Flags fill missing columns and empty cells."""
        size = len(table.rows)
        columns = cls.of_values(flags, size).columns
        errors = {row: InputError(fault) for row, fault in table.faults.items()}
        by_name = {quantity.name: quantity for quantity in quantities}
        for quantity in (q for q in by_name.values() if q.name in table.columns):
            name, column = quantity.name, table.columns[quantity.name]
            cells = (row[column.index] for row in table.rows)
            if isinstance(quantity, Document) and not quantity.named_in(cells):
                if not all(is_blank(row[column.index]) for row in table.rows):
                    header = table.headers[column.index]
                    _log.warning("column %r names no file, so it is not read as %s", header, name)
                continue
            if name in flags and column.loose:
                source, header = advice("the flag", "the form"), table.headers[column.index]
                _log.warning("%s is %s's, not that of %r", name, source, header)
                continue
            if name in flags:
                message = "%s has a column for %s; %s fills only its empty cells"
                _log.warning(message, table.name, name, advice("the flag", "the form"))
            if quantity.always_float:
                values, slow = table.numbers(name, quantity.unit)
                reread = _out_of_bounds(quantity, values) | (values < quantity.reread_below)
                slow = np.union1d(slow, np.flatnonzero(reread))
                if flags.get(name) is not None:
                    values[np.isnan(values)] = flags[name]
            else:
                values, slow = np.full(size, None), np.arange(size)
            left = [table.rows[row][column.index] for row in slow.tolist()]
            read = _Reader(quantity, errors, column.unit, column.decimal, flags.get(name))
            values[slow] = read(slow.tolist(), left)
            if isinstance(quantity, Document):
                _look_beside(Path(table.name).parent, values)
            if isinstance(quantity, Document) or quantity.text:
                for file in {cell for cell in values.tolist() if isinstance(cell, str)}:
                    protect(Path(file))
            columns[name] = values
        options = ReadOptions(table.linked, ignore=table.ignore)
        for name in columns.keys() & table.columns.keys() if options != ReadOptions() else ():
            if isinstance(document := by_name.get(name), Document):
                _open(document, cls(size, columns, errors), options)
        return cls(size, columns, errors)

    @classmethod
    def of_arrays(cls, quantities: Iterable[Quantity], arrays: Mapping[str, object]) -> Self:
        """From flat arrays of one length and single values. A bad single value is an error."""
        by_name = {quantity.name: quantity for quantity in quantities}
        size = max((len(a) for a in arrays.values() if isinstance(a, np.ndarray)), default=1)
        columns: Columns = {}
        errors: Errors = {}
        for name in arrays.keys() - by_name:
            raise unknown("input", name, by_name, name)
        for name in filter(arrays.__contains__, by_name):
            quantity, array = by_name[name], arrays[name]
            if not isinstance(array, np.ndarray):
                columns |= cls.of_values({name: quantity.parse(array)}, size).columns
                continue
            slow = np.arange(size)
            if quantity.always_float:
                values, empty = _plain_numbers(array)
                slow = np.flatnonzero(
                    (_out_of_bounds(quantity, values) | ~np.isfinite(values)) & ~empty
                )
            else:
                values = np.full(size, None)
            values[slow] = _Reader(quantity, errors)(slow.tolist(), array[slow].tolist())
            columns[name] = values
        for quantity in by_name.values():
            if isinstance(quantity, Document) and isinstance(arrays.get(quantity.name), np.ndarray):
                _open(quantity, cls(size, columns, errors), ReadOptions())
        return cls(size, columns, errors)

    @classmethod
    def of_rows(cls, quantities: Sequence[Quantity], rows: Sequence[Mapping[str, object]]) -> Self:
        """From a mapping for each row. An unknown name is that row's error."""
        known = [quantity.name for quantity in quantities]
        names = dict.fromkeys(name for row in rows for name in row)
        arrays = {n: as_array([row.get(n) for row in rows]) for n in names if n in known}
        found = cls.of_arrays(quantities, arrays)
        errors = found.errors
        for name in names.keys() - known:
            error = unknown("input", name, known, name)
            errors |= {place: error for place, row in enumerate(rows) if name in row}
        return cls(len(rows), found.columns, errors)

    def __getitem__(self, rows: Rows) -> "InputColumns":
        chosen = np.arange(self.size)[rows]
        places = enumerate(chosen.tolist()) if self.errors else ()
        errors = {new: self.errors[old] for new, old in places if old in self.errors}
        columns = {
            name: column[: len(chosen)] if _is_repeated(column, len(chosen)) else column[rows]
            for name, column in self.columns.items()
        }
        return InputColumns(len(chosen), columns, errors)

    def only(self, names: Iterable[str]) -> "InputColumns":
        """Without the columns that are not named."""
        kept = {name: self.columns[name] for name in names if name in self.columns}
        return InputColumns(self.size, kept, self.errors)

    def with_columns(self, **columns: Column) -> "InputColumns":
        """With these columns added or replaced. They are not checked."""
        return InputColumns(self.size, self.columns | columns, self.errors)

    def numbers(self, name: str, default: float | Floats = math.nan) -> Floats:
        """A number for each row, with the default where the row gives none."""
        if name not in self.columns:
            return np.broadcast_to(np.asarray(default, dtype=float), self.size)
        column = self.columns[name]
        return np.where(np.isnan(column), default, column)

    def words(self, name: str, default: object = None) -> Column:
        """A word or object for each row, with the default where the row gives none."""
        if name not in self.columns:
            return repeated(default, self.size)
        return np.where(self.has(name), self.columns[name], repeated(default, self.size))

    def has(self, name: str) -> Mask:
        """The rows that give this input."""
        column = self.columns.get(name)
        if column is None:
            return np.zeros(self.size, dtype=bool)
        if column.dtype.kind == "f":
            return np.asarray(~np.isnan(column))
        return np.array([cell is not None for cell in column.tolist()], dtype=bool)

    @property
    def usable(self) -> Mask:
        """The rows without an error."""
        mask = np.ones(self.size, dtype=bool)
        mask[list(self.errors)] = False
        return mask

    def row(self, index: int) -> Checked:
        """The values that one row gives, by name."""
        cells = {name: column.item(index) for name, column in self.columns.items()}
        return {
            name: cell
            for name, cell in cells.items()
            if cell is not None and not (isinstance(cell, float) and math.isnan(cell))
        }


def repeated(value: object, size: int) -> Column:
    """A column of one value, which takes the memory of one."""
    cell = np.empty(1, dtype=float if isinstance(value, float) else object)
    cell[0] = value
    return np.broadcast_to(cell, size)


def compacted(columns: Columns) -> Columns:
    """The same columns, of which each that has only one number or word takes the memory of one."""

    def compact(column: Column) -> Column:
        if column.dtype == object or not len(column):
            return column
        same = np.broadcast_to(column[:1].copy(), column.shape)
        return same if np.array_equal(column, same, equal_nan=column.dtype == float) else column

    return {name: compact(column) for name, column in columns.items()}


def as_array(cells: Sequence[object]) -> Column:
    """Without numpy's habit of turning numbers into text, or True into 1, to fit their company."""
    if set(map(type, cells)) <= {float, np.float64}:
        return np.array(cells, dtype=float)
    return np.fromiter(cells, dtype=object, count=len(cells))


def distinct(columns: Iterable[Column], size: int) -> tuple[Ints, Ints]:
    """One row for each combination of values, and for every row the place of its own among them."""
    codes = np.zeros(size, dtype=np.intp)
    if size == 1:
        return codes, codes.copy()
    for column in (column for column in columns if column.strides != (0,)):
        if column.dtype.kind == "O":
            cells = column.tolist()
            places = {cell: place for place, cell in enumerate(dict.fromkeys(cells))}
            kinds, own = len(places), np.fromiter(map(places.__getitem__, cells), np.intp, size)
        else:
            values, own = np.unique(column, return_inverse=True)
            kinds = len(values)
        if kinds > 1:
            codes = np.unique(codes * kinds + own, return_inverse=True)[1]
    return np.unique(codes, return_index=True)[1], codes


def _look_beside(folder: Path, names: Column) -> None:
    """A file beside the table comes before one of that name in the working folder."""
    for name in {cell for cell in names.tolist() if isinstance(cell, str)}:
        with suppress(OSError):
            if (folder / name).is_file():
                names[names == name] = str(folder / name)


def _open(document: Document, given: InputColumns, options: ReadOptions) -> None:
    """Rows are compared by their cells, so each list or table in this column is read in place.

    A file's name is left for the solver to open, unless `options` say how to read the file.
    """
    column, needed = given.columns[document.name], given.only(document.needs)
    known: dict[object, object] = {}
    for row, cell in enumerate(column.tolist()):
        if cell is None or (isinstance(cell, str) and options == ReadOptions()):
            continue
        values = needed.row(row)
        if (key := (cell if isinstance(cell, str) else id(cell), *values.items())) not in known:
            try:
                known[key] = document.opened(cell, values, options)
            except InputError as error:
                known[key] = error.with_traceback(None)
        if isinstance(found := known[key], InputError):
            given.errors.setdefault(row, found)
        column[row] = None if isinstance(found, InputError) else found


def _plain_numbers(array: Column) -> tuple[Floats, Mask]:
    """NaN in place of anything else; and which cells are None."""
    if array.dtype.kind in "fiu":
        return array.astype(float) + 0.0, np.zeros(len(array), dtype=bool)
    cells = array.tolist()
    plain = [cell if isinstance(cell, float) else math.nan for cell in cells]
    return np.array(plain, dtype=float) + 0.0, np.array(
        [cell is None for cell in cells], dtype=bool
    )


def _is_repeated(column: Column, count: int) -> bool:
    return column.strides == (0,) and count <= len(column)


def _out_of_bounds(quantity: Quantity, values: Floats) -> Mask:
    bounds = (quantity.above, quantity.at_least, quantity.below, quantity.at_most)
    outside = np.zeros(len(values), dtype=bool)
    for bound, past in zip(
        bounds, (np.less_equal, np.less, np.greater_equal, np.greater), strict=True
    ):
        if bound is not None:
            outside |= past(values, bound)
    return outside


@dataclass(frozen=True)
class _Reader:
    """Parses the cells that are no plain numbers within bounds, each distinct one once."""

    quantity: Quantity
    errors: Errors
    unit: str = ""
    decimal: str | None = "."
    fill: object = None

    def __call__(self, rows: Sequence[int], cells: Sequence[object]) -> Column:
        known: dict[object, object] = {}
        values = np.full(len(cells), math.nan if self.quantity.always_float else None)
        for place, (row, cell) in enumerate(zip(rows, cells, strict=True)):
            key = (
                cell
                if isinstance(cell, str)
                else (type(cell), cell if isinstance(cell, float | int) else id(cell))
            )
            if key not in known:
                known[key] = self._value(cell)
            if isinstance(value := known[key], InputError):
                self.errors.setdefault(row, value)
            elif value is not None:
                values[place] = value
        return values

    def _value(self, cell: object) -> object:
        try:
            return (
                self.fill if is_blank(cell) else self.quantity.parse(cell, self.unit, self.decimal)
            )
        except InputError as error:
            return error.with_traceback(None)
