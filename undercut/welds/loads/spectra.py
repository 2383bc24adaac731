"""A spectrum's file as blocks of cycles: a list, bins, a cumulative count or a matrix."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from undercut._arrays import Floats
from undercut.errors import InputError, advice
from undercut.tables.account import Part
from undercut.tables.bearing import words_of
from undercut.tables.numbers import decimal_marks
from undercut.tables.reader import ReadOptions
from undercut.tables.units import size
from undercut.welds.loads.columns import LoadTable, load_table
from undercut.welds.loads.headers import (
    BLOCK_RATIO,
    MATRIX_CORNER,
    SCALED_SPECTRUM_COLUMNS,
    SPECTRUM_COLUMNS,
    LoadVocabulary,
)
from undercut.welds.loads.load import Load, refuse, spectrum

_STRESSES = ("stress_range", "mean_stress", "max_stress", "min_stress", "from_stress", "to_stress")
_COUNTS = ("cycles", "half_cycles", "cumulative_cycles")
# Labels, a bin's middle, and the results of an earlier calculation.
_HARMLESS = (
    r"(?:block|bin|level|class|step|stage|event|load case)(?: (?:no|nr|id|number))?"
    r"|(?:(?:stress )?range |bin )?(?:mid|middle|cent(?:re|er))"
    r"|(?:start|end)(?: index| time)?|i (?:start|end)"
    r"|(?:\w+ )?damage(?: \w+)?|endurance|(?:cycles|n) to failure|allowable cycles|nf|n n"
)
_PERIOD = r"per|period|basis|interval|frequency|every"
# Beside a count for each hour or day, these say how long each block lasts.
_DURATION = r"(?:(?:no|number) (?:of )?)?(?:time|shift|day|week|month|year)"
# A title with one of these words contradicts a table that lacks the column of that meaning.
_MEANINGS = {
    r"amplitude|half.?range|±": "amplitude",
    r"cumul|exceed": "cumulative_cycles",
    r"half.?cycle|reversal": "half_cycles",
}
# Columns that were rounded for print agree within this share, or within this many MPa.
_AGREEMENT, _ROUNDING = 0.02, 1.0
_THREE_DECIMALS = re.compile(r"-?\d+\.\d{3}")
# Two blocks of minimum and maximum may adjoin by chance.
_FEWEST_BINS = {"from_stress": 2, "min_stress": 3}


def parse_spectrum(
    data: bytes, name: str, options: ReadOptions | None = None, scale: float | None = None
) -> Load:
    """The load in the content of the file `name`: counts, each with a range or its two ends.

    `scale` is the MPa for one unit of the file's values, if they are no stresses.
    """
    options = options or ReadOptions()
    mapped = {q: header for q, header in options.columns.items() if q in SPECTRUM_COLUMNS}
    wanted = (SCALED_SPECTRUM_COLUMNS if scale else SPECTRUM_COLUMNS) | BLOCK_RATIO | MATRIX_CORNER
    source = load_table(data, name, wanted, replace(options, columns=mapped))
    given = source.table.columns.keys()
    ends = [{"max_stress", "min_stress"}, {"from_stress", "to_stress"}]
    if "stress_range" not in given and not any(pair <= given for pair in ends):
        raise source.missing("stress_range")
    if given.isdisjoint(_COUNTS):
        raise source.missing("cycles")
    names = [quantity for quantity in _STRESSES if quantity in given]
    parts = source.parts(_HARMLESS, LoadVocabulary(wanted, {}), names[0], scale)
    notes = source.notes(list(_judged(source, parts)))
    if options.decimal is None:
        _check_separators(source)
    unit = source.unit(names[0])
    stress = {
        q: source.column(q, unit if scale else "MPa", binned=q in _STRESSES[:2]) * (scale or 1)
        for q in names
    }
    if binned := any(source.has_bins(quantity) for quantity in names):
        notes.append("each bin was counted at its upper edge")
    ranges, means = _blocks(source, stress, notes)
    cycles = _counts(source, ranges, notes)
    levels = "stress_range" in given and "from_stress" not in given and not binned
    summed = levels and given.isdisjoint(_COUNTS[:2])
    if summed and _are_exceedances(source, ranges):
        ranges = _upper_ends(ranges, cycles, notes)
    elif summed:
        notes.append(
            "each row was taken as a block; if the rows are points on a smooth curve, name the "
            "column exceedances"
        )
    load = spectrum(ranges, cycles, means, name=name, place=source.place)
    return replace(load, notes=tuple(notes), scale=scale or size(unit, "MPa"))


def _judged(source: LoadTable, parts: list[Part]) -> Iterator[Part]:
    columns = source.table.columns
    read = {*columns, *("amplitude" for column in columns.values() if column.source is not None)}
    rates = any(re.search(r"(?i)\bper\b|/", source.header(q)) for q in _COUNTS if q in columns)
    periods = re.compile(f"{_PERIOD}|{_DURATION}" if rates else _PERIOD)
    for part in parts:
        threat = ""
        if part.kind == "line":
            named = (q for words, q in _MEANINGS.items() if re.search(words, part.text.lower()))
            # "Variable amplitude" is the name of any spectrum.
            plain = re.search(r"(?i)(?:variable|constant).amplitude", part.text)
            if not plain and not read.issuperset(named):
                threat = "may change what the ranges or the counts mean"
        elif part.standing != "read" and periods.fullmatch(words_of(part.text)):
            threat = "may give each count its own period"
        if threat and part.standing != "ignored":
            part = replace(part, standing="unknown", threat=threat)
        yield replace(part, quantity="cycles") if part.threat and not part.quantity else part


def _check_separators(source: LoadTable) -> None:
    """A count of 1.500 is fifteen hundred in much of the world, so a point needs evidence."""
    table = source.table
    places = {q: c.index if c.source is None else c.source for q, c in table.columns.items()}
    texts = {
        quantity: [cell.strip() for row in table.rows if isinstance(cell := row[index], str)]
        for quantity, index in places.items()
    }
    every = [text for column in texts.values() for text in column]
    if decimal_marks(every) or all(map(_THREE_DECIMALS.fullmatch, every)):
        return
    for quantity in (quantity for quantity in _COUNTS if quantity in texts):
        if count := next(filter(_THREE_DECIMALS.fullmatch, texts[quantity]), None):
            raise InputError(
                f"{table.name}: the point in {count!r} under {source.header(quantity)!r} may be a "
                "thousands separator. "
                + advice(
                    "If so, pass --decimal , and otherwise --decimal .",
                    "Give the file's decimal mark",
                )
            )


def _blocks(
    source: LoadTable, stress: dict[str, Floats], notes: list[str]
) -> tuple[Floats, Floats | None]:
    """Each row's range, and its mean if the table places the cycles."""
    name, place = source.table.name, source.place
    ranges, means = stress.get("stress_range"), stress.get("mean_stress")
    for first, second in (("min_stress", "max_stress"), ("from_stress", "to_stress")):
        if first not in stress or second not in stress:
            continue
        start, end = stress.pop(first), stress.pop(second)
        if first == "min_stress":
            refuse(end < start, end, "max_stress", "is below min_stress", name, place)
        low, high = np.minimum(start, end), np.maximum(start, end)
        if ranges is not None:
            differs = ~np.isclose(ranges, high - low, rtol=_AGREEMENT, atol=_ROUNDING)
            refuse(differs, ranges, "stress_range", f"is not {second} less {first}", name, place)
        elif _are_bins(low, high, _FEWEST_BINS[first], adjoining=first == "min_stress"):
            notes.append(
                f"{source.header(first)!r} and {source.header(second)!r} look like bins of the "
                "range, and each was counted at its upper edge; if they are a cycle's two ends, "
                "add a column of ranges"
            )
            return high, means
        ranges = high - low if ranges is None else ranges
        means = (low + high) / 2 if means is None else means
    # Beside a range, a lone "from" is its bin's lower edge. No such edge is negative.
    if ranges is None or "to_stress" in stress or np.any(stress.get("from_stress", 0) < 0):
        raise source.missing("to_stress" if "from_stress" in stress else "from_stress")
    for extreme, side in (("max_stress", -0.5), ("min_stress", 0.5)):
        if means is None and extreme in stress:
            means = stress[extreme] + side * ranges
    if means is None and "stress_ratio" in source.table.columns:
        ratio = source.column("stress_ratio", "")
        refuse(ratio == 1, ratio, "stress_ratio", "is a cycle with no range", name, place)
        means = ranges / 2 * (1 + ratio) / (1 - ratio)
    return ranges, means


def _are_bins(low: Floats, high: Floats, fewest: int, *, adjoining: bool) -> bool:
    """Whether intervals above zero follow each other without overlap, as no real cycles do."""
    intervals = np.unique(np.column_stack([low, high]), axis=0)
    gaps = intervals[1:, 0] - intervals[:-1, 1]
    touching = not adjoining or bool((gaps <= _ROUNDING).any())
    return len(intervals) >= fewest and low.min() >= 0 and bool((gaps >= 0).all()) and touching


def _counts(source: LoadTable, ranges: Floats, notes: list[str]) -> Floats:
    """Each row's whole cycles."""
    name, given = source.table.name, source.table.columns
    counts = {q: source.column(q, "cycles") for q in (*_COUNTS, "block_repeats") if q in given}
    for quantity, column in counts.items():
        refuse(column < 0, column, quantity, "is negative", name, source.place)
    cycles = counts.get("cycles", np.zeros(len(ranges))) + counts.get("half_cycles", 0.0) / 2
    if "cumulative_cycles" in counts:
        total = counts["cumulative_cycles"]
        if given.keys().isdisjoint(_COUNTS[:2]):
            cycles = _differences(source, ranges, total)
            notes.append("its counts are cumulative")
        elif total.max() > (1 + _AGREEMENT) * cycles.sum():
            header = source.header("cumulative_cycles")
            raise InputError(
                f"{name}: {header!r} reaches {total.max():g}, but the cycles add up to "
                f"{cycles.sum():g}. Keep one of the two, and "
                + advice("name the other with --ignore", "confirm that the other has no bearing")
            )
    if "block_repeats" in counts:
        notes.append(f"each block's cycles were multiplied by {source.header('block_repeats')!r}")
    return np.asarray(cycles * counts.get("block_repeats", 1.0))


def _are_exceedances(source: LoadTable, ranges: Floats) -> bool:
    """Whether a cumulative count samples a curve, and is no running sum of blocks.

    A curve falls as the range grows. Its header says so, or it runs to one of its natural ends:
    a range of 0, or the range that is reached once.
    """
    total = source.column("cumulative_cycles", "cycles")
    named = "exceed" in source.header("cumulative_cycles").lower()
    falls = total[ranges.argmin()] > total[ranges.argmax()]
    return bool(falls and (named or ranges.min() == 0 or total.min() <= 1))


def _upper_ends(ranges: Floats, cycles: Floats, notes: list[str]) -> Floats:
    """The next larger range of each row.

    The cycles that exceed one range and not the next lie anywhere between the two. Only the
    larger one bounds their damage, whatever the shape of the curve.
    """
    levels = np.unique(ranges)
    upper = levels[np.minimum(levels.searchsorted(ranges, side="right"), len(levels) - 1)]
    if as_blocks := cycles @ ranges**3:
        notes.append(
            "the cycles between two rows were counted at the larger range. At slope 3, that gives "
            f"{cycles @ upper**3 / as_blocks:.3g} times the damage of the smaller one. For a "
            "curve, give finer steps; for blocks, give each one's own count as cycles"
        )
    return np.asarray(upper)


def _differences(source: LoadTable, ranges: Floats, total: Floats) -> Floats:
    """Each row's own count, from one that is summed from the largest range or from the smallest."""
    header = source.header("cumulative_cycles")
    for sign in (-1,) if "exceed" in header.lower() else (-1, 1):
        order = np.lexsort((total, sign * ranges))
        if ((steps := np.diff(total[order], prepend=0)) >= 0).all():
            return np.asarray(steps[order.argsort()])
    raise InputError(
        f"{source.table.name}: {header!r} is no cumulative count: it must grow as the range falls"
    )
