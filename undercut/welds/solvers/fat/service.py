"""A service load as an input of the FAT solver, and the damage that it does."""

import numpy as np

from undercut._arrays import Column, Columns, Floats, Mask
from undercut.designs.checks import read_distinct
from undercut.designs.document import Document
from undercut.designs.input_columns import Errors, InputColumns, as_array, distinct
from undercut.designs.quantity import Checked, Quantity
from undercut.errors import InputError
from undercut.tables.reader import ReadOptions
from undercut.welds import loads
from undercut.welds.solvers.fat import miner
from undercut.welds.solvers.fat.sn.welds import AS_WELDED_RATIO
from undercut.welds.solvers.materials import ELASTIC_MODULI

# A small range on a large dead load has a ratio near 1. At that ratio Goodman's relation would put
# the mean stress near the tensile strength, far above the load's own, and leave no strength at all.
HIGHEST_LOAD_RATIO = 0.7


def _spectrum(given: object, values: Checked, options: ReadOptions) -> loads.Load:
    return loads.open_spectrum(given, options, values.get("load_scale"))


def _history(given: object, values: Checked, options: ReadOptions) -> loads.Load:
    modulus, scale = values.get("elastic_modulus"), values.get("load_scale")
    return loads.open_history(given, options, modulus, scale)


SERVICE_INPUTS = (
    Document(
        "spectrum",
        "one pass of a service load, as a table of stress_range and cycles",
        text=True,
        opened=_spectrum,
        columns=tuple(loads.SPECTRUM_COLUMNS),
        needs=("load_scale",),
    ),
    Document(
        "history",
        "one pass of a service load, as a table of stress or strain against time, which is "
        "counted by rainflow",
        text=True,
        opened=_history,
        columns=tuple(loads.HISTORY_COLUMNS),
        needs=("elastic_modulus", "load_scale"),
    ),
    Quantity(
        "allowed_damage",
        "Miner's sum at which the weld counts as failed, for repeats",
        default=miner.ALLOWED_DAMAGE,
        at_least=0.01,
        at_most=1,
    ),
    Quantity(
        "elastic_modulus",
        "Young's modulus, for a history of strain",
        "MPa",
        at_least=ELASTIC_MODULI[0],
        at_most=ELASTIC_MODULI[1],
    ),
    Quantity(
        "load_scale",
        "MPa for one unit of the load's values, such as 1 / area for a force",
        above=0,
        at_most=1e9,
    ),
)
# A load is a file whatever its name ends in.
LOAD_FILES = {"spectrum": ("",), "history": ("",)}


def _load(values: Checked) -> loads.Load | None:
    blocks, record = values.get("spectrum"), values.get("history")
    if blocks is not None and record is not None:
        raise InputError("give a spectrum or a history, not both", "history")
    if blocks is not None:
        return _spectrum(blocks, values, ReadOptions())
    if record is None and values.get("load_scale") is not None:
        raise InputError("load_scale needs a spectrum or a history to apply to", "load_scale")
    return None if record is None else _history(record, values, ReadOptions())


def _own_ratio(load: loads.Load | None) -> float:
    """The load's stress ratio if it is worse than the as-welded one, which then gives way to it."""
    ratio = load.stress_ratio if load else None
    ratio = min(round(ratio or 0.0, 3), HIGHEST_LOAD_RATIO)
    return ratio if ratio > AS_WELDED_RATIO else -np.inf


def load_columns(given: InputColumns, errors: Errors) -> Columns:
    """Each row's `load` or None, its `load_ratio` and its `allowed_damage`.

    A row whose load cannot be read is added to `errors`.
    """
    stated = given.only(("spectrum", "history", "elastic_modulus", "load_scale"))
    opened, places = read_distinct(errors, stated, _load, None)
    return {
        "load": as_array(opened)[places],
        "load_ratio": np.array([_own_ratio(load) for load in opened])[places],
        "allowed_damage": given.numbers("allowed_damage", miner.ALLOWED_DAMAGE),
    }


def by_load(column: Column) -> list[tuple[loads.Load, Mask]]:
    """Each load of a column, with its rows."""
    first, same = distinct([column], len(column))
    return [(column[row], same == place) for place, row in enumerate(first) if column[row]]


def damages(welds: Columns, design_fat: Floats) -> Columns:
    """NaN for the rows with no load."""
    names = ("damage", "equivalent_range", "repeats")
    found = np.full((len(names), len(design_fat)), np.nan)
    for load, rows in by_load(welds["load"]):
        strength = design_fat[rows]
        found[:, rows] = (
            miner.damage(strength, load),
            miner.equivalent_range(strength, load),
            miner.repeats(strength, load, welds["allowed_damage"][rows]),
        )
    return dict(zip(names, found, strict=True))


def required_fat(given: InputColumns, repeats: Floats) -> Floats:
    """The design_fat at which each row's load can be repeated so often; NaN with no load."""
    columns, found = load_columns(given, {}), np.full(given.size, np.nan)
    for load, rows in by_load(columns["load"]):
        found[rows] = miner.required_fat(load, repeats[rows], columns["allowed_damage"][rows])
    return found
