"""A history's file as stress against time: from a stress, a strain, or a force and its scale."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from undercut._arrays import Floats
from undercut.errors import InputError, advice
from undercut.tables.account import Part
from undercut.tables.bearing import HOLDS_NUMBERS, words_of
from undercut.tables.headers import unit_of
from undercut.tables.reader import ReadOptions
from undercut.tables.units import base_unit, size
from undercut.welds.loads.columns import MAY_SCALE, LoadTable, load_table
from undercut.welds.loads.counting import history
from undercut.welds.loads.dropouts import bridged, clipped
from undercut.welds.loads.headers import (
    HISTORY_COLUMNS,
    NO_STRESS,
    SCALED_HISTORY_COLUMNS,
    SPECTRUM_COLUMNS,
    LoadVocabulary,
    split_factor,
)
from undercut.welds.loads.layouts import TOA5_PROCESSING_LINE
from undercut.welds.loads.load import Load, refuse

_SIGNALS = ("stress", "strain")
_FORCES = ("N", "N·m")
# What the columns of a history with no header are.
_UNNAMED = (("stress",), ("time", "stress"))
# Steel yields below this, so a larger bare number is in per cent or in millionths.
_LARGEST_STRAIN = 0.01
# A strain beside a stress is the same signal if, at steel's modulus in MPa, its span is no more
# than this many times the stress's. The margin covers moduli from 190 GPa.
_STEEL_MODULUS, _SAME_SIGNAL = 210_000, 1.12
# A logger's own bookkeeping, and the weather.
_HARMLESS = (
    r"record|rec|rn|scan|step|sample|point|counter|cycle|hour|minute|second|ms"
    r"|.*\b(?:p?temp|temperature|batt|battery|humidity|rh|wind|speed|rpm)\b.*"
)
# Columns of these sum up the cycles, or lose their sign. A maximum principal stress does neither.
_NO_SAMPLES = re.compile(
    r"\b(?:range|amplitude|ampl|mean|avg|average|rms|std|stdev|envelope|abs|absolute"
    r"|(?:max|min)(?:imum)?\b(?! (?:in plane )?prin)"
    r"|(?<!signed )(?<!signed von )(?:mises|tresca))\b"
)
_RAW_UNIT = re.compile(r"(?i).*/.*|counts?|bits?|digits?|raw|adc|lsb|m?volts?")


def parse_history(
    data: bytes,
    name: str,
    options: ReadOptions | None = None,
    modulus: float | None = None,
    scale: float | None = None,
) -> Load:
    """The load in the content of the file `name`, counted by rainflow.

    A strain needs the `modulus` in MPa. Any other signal needs a `scale`: the MPa for one of its
    units.
    """
    options = options or ReadOptions()
    source = _with_signal(data, name, options, modulus, scale)
    table = source.table
    signal = next(q for q in (*options.columns, *_SIGNALS) if q in _SIGNALS and q in table.columns)
    header, chosen = source.header(signal), signal in options.columns
    timed = not table.columns.keys().isdisjoint(("time", "date"))
    as_blocks = map(LoadVocabulary(SPECTRUM_COLUMNS, {}).match, table.headers)
    if not (chosen or timed) and any(m and m.quantity == "stress_range" for m in as_blocks):
        raise InputError(f"{name} holds ranges or amplitudes; give it as a spectrum")
    if not chosen and (word := _NO_SAMPLES.search(words_of(header))):
        raise InputError(
            f"{name}: {header!r} does not seem to hold raw, signed samples ({word[0]}), so "
            "counting it would miss cycles. Give the samples, or give ranges as a spectrum. If "
            "these are the samples, "
            + advice(f"pass --column {signal}={header!r}", "choose that column")
        )
    if not timed and table.gaps and len(table.gaps) < len(table.rows) - 1:
        raise InputError(
            f"{name}, line {table.gaps[0]}: the history has a gap. It may hide the largest cycle, "
            "so fill it or remove the empty line"
        )
    parts = source.parts(_HARMLESS, LoadVocabulary(HISTORY_COLUMNS, {}), signal, scale)
    notes = source.notes([*_judged(parts, chosen, scale), *_averaged(source, signal)])
    time = source.times() if timed else None
    if timed and time is None:
        notes.append("its times could not be read, so their order and gaps were not checked")
    others = [p for p in parts if p.kind == "column" and p.quantity not in (signal, "time", "date")]
    if not chosen and (others or signal not in header.lower()):
        notes.append(f"the column {header!r} was counted as the {'load' if scale else signal}")
    stress, per_unit = _stress(source, signal, modulus, scale, notes)
    if not chosen and table.columns.keys() >= set(_SIGNALS):
        _compare_strain(source, stress)
    load = history(stress, time, name=name, place=source.place)
    return replace(load, notes=(*notes, *load.notes), scale=per_unit)


def _with_signal(
    data: bytes, name: str, options: ReadOptions, modulus: float | None, scale: float | None
) -> LoadTable:
    wanted = SCALED_HISTORY_COLUMNS if scale else HISTORY_COLUMNS
    # Beside a modulus, bare numbers are more likely strain than stress.
    source = load_table(data, name, wanted, options, () if modulus and not scale else _UNNAMED)
    if not source.table.columns.keys().isdisjoint(_SIGNALS):
        return source
    # A row of units below the header has only now joined it, and may single out the signal.
    kinds = ("MPa", "strain", *(_FORCES if scale else ()))
    fitting = [
        str(number)
        for number, header in enumerate(source.table.headers, start=1)
        if _kind(header) in kinds and not NO_STRESS.search(header)
        if not Part("column", number, header).is_among(options.ignore)
    ]
    if len(fitting) != 1:
        raise source.missing("stress")
    options = replace(options, columns={**options.columns, "stress": fitting[0]})
    return load_table(data, name, wanted, options)


def _kind(header: str) -> str | None:
    """The kind of a header's unit; None if it has no known one. A per cent may be of anything."""
    unit = unit_of(split_factor(header)[0])
    return None if unit in ("", "%") else base_unit(unit)


def _judged(parts: list[Part], chosen: bool, scale: float | None) -> Iterator[Part]:
    """Another column of numbers could be the signal, unless the user or its unit says it is not."""
    rivals = (None, "", "MPa", "strain", *(_FORCES if scale else ()))
    for part in parts:
        unsettled = part.standing not in ("read", "ignored") and part.threat != MAY_SCALE
        if part.kind == "column" and unsettled:
            speed = re.search(r"/s", unit_of(part.text))
            other = _kind(part.text) not in rivals or speed or NO_STRESS.search(words_of(part.text))
            if chosen or other:
                part = replace(part, standing="no bearing", threat="")
            elif part.threat or _kind(part.text) in ("MPa", "strain"):
                part = replace(part, standing="unknown", quantity="stress", threat=HOLDS_NUMBERS)
        yield part


def _averaged(source: LoadTable, signal: str) -> Iterator[Part]:
    """A logger's averages or maxima over an interval have smaller ranges than its samples."""
    index = source.table.columns[signal].index
    if index < len(source.processing) and source.processing[index].lower() not in ("", "smp"):
        part = Part("line", TOA5_PROCESSING_LINE, source.processing[index])
        if not part.is_among(source.table.ignore):
            threat = f"says that {source.header(signal)!r} holds no samples, and so hides cycles"
            yield replace(part, threat=threat)


def _stress(
    source: LoadTable, signal: str, modulus: float | None, scale: float | None, notes: list[str]
) -> tuple[Floats, float]:
    """The signal in MPa without its dropouts, and the MPa for one unit of its column."""
    name, header, unit = source.table.name, source.header(signal), source.unit(signal)
    if not unit and base_unit(header) == "strain":
        unit = header
    named = LoadVocabulary(HISTORY_COLUMNS, {}).match(header)
    is_strain = "strain" in (signal, base_unit(unit), named and named.quantity)
    if scale and modulus and is_strain:
        raise InputError(f"{name}: give load_scale or elastic_modulus, not both", "load_scale")
    if not scale and not unit and _RAW_UNIT.fullmatch(unit_of(header)):
        raise InputError(
            f"{name}: {header!r} is not a stress; give load_scale, the MPa for one of its units",
            "load_scale",
        )
    if not scale and is_strain and modulus is None:
        raise InputError(
            f"{name} holds strain, which needs Young's modulus: give elastic_modulus, as in '210 "
            "GPa'",
            "elastic_modulus",
        )
    if not (scale or is_strain or modulus is None or unit or named):
        raise InputError(
            f"{name}: elastic_modulus is given, but nothing says that the history is strain. Give "
            "its column a header such as 'strain [µε]'; or, if it is stress, leave the modulus out",
            "elastic_modulus",
        )
    kind = "strain" if is_strain else "MPa"
    if not scale and base_unit(unit) not in (kind, ""):
        source.column(signal, kind)  # refuses a unit that does not fit, with the cure
    # Codes are known by their digits, so they are sought in the column's own unit.
    factor = split_factor(header)[1]
    written = source.column(signal, source.unit(signal) or ("" if scale else kind))
    written, lost = bridged(written / factor, name, source.place)
    notes += lost + clipped(written)
    if scale:
        return written * factor * scale, scale
    values = written * factor * size(unit, kind)
    if modulus is None or not is_strain:
        return values, size(unit, kind)
    cause = "is past yield; if it is in another unit, write 'strain [µε]' or 'strain [%]'"
    refuse(np.abs(values) > _LARGEST_STRAIN, values, "strain", cause, name, source.place)
    notes.append(f"its strain was multiplied by a modulus of {modulus:,.0f} MPa")
    return values * modulus, size(unit, kind) * modulus


def _compare_strain(source: LoadTable, stress: Floats) -> None:
    """A strain that the stress does not explain is another gauge, which may matter more."""
    if np.ptp(source.column("strain", "strain")) * _STEEL_MODULUS > _SAME_SIGNAL * np.ptp(stress):
        first, second = source.header("stress"), source.header("strain")
        raise InputError(
            f"{source.table.name}: {second!r} swings more than {first!r} explains. Choose one"
            + advice(f", as in --column strain={second!r}, or pass --ignore {second!r}")
        )
