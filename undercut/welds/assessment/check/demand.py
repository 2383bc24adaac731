"""What each weld must survive, as the least strength that does so on its S-N curve.

Damage depends only on the ranges over the strength. So the factor on all ranges at which it reaches
the allowed damage is the weld's strength over this least one, and the utilisation is its inverse.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from undercut._arrays import Column, Columns, Floats, Ints, Mask
from undercut.designs.checks import read_distinct
from undercut.designs.input_columns import Errors, InputColumns, distinct
from undercut.designs.quantity import Checked
from undercut.errors import InputError, advice
from undercut.welds.assessment.check.inputs import FACTORS
from undercut.welds.loads import Load, spectrum
from undercut.welds.quantities import FAT_CYCLES
from undercut.welds.solvers.fat import miner
from undercut.welds.solvers.fat.service import LOAD_FILES
from undercut.welds.standards.curve import DEFAULT_CURVE, Curve, find_curve

# The input that states each kind of demand, and what it needs besides.
KINDS = {
    "required_fat": "",
    "required_life": "a stress_range",
    "required_repeats": "a spectrum or a history",
}
BY_FAT, BY_LIFE, BY_REPEATS = range(len(KINDS))


def has_demand(given: InputColumns) -> Mask:
    """The rows that state a demand of the user's own, even an incomplete one."""
    return np.asarray(np.any([given.has(name) for name in KINDS], axis=0))


def require_demand(given: InputColumns, or_code: bool) -> None:
    """Raise an InputError if no row can be judged, or a demand lacks its load in every row."""
    names = given.columns.keys()
    if not or_code and not names & KINDS.keys():
        raise InputError(
            advice(
                "there is nothing to judge by: give a --code, a --required-fat, a --stress-range "
                "with --required-life, or a load with --required-repeats",
                "choose a code, or state a demand",
            ),
            "code",
        )
    loads = {"required_life": {"stress_range"}, "required_repeats": {*LOAD_FILES}}
    for name, needed in loads.items():
        if given.has(name).any() and not names & needed:
            raise InputError(f"{name} needs {KINDS[name]}", name)


def _curve(values: Checked) -> Curve:
    return find_curve(values.get("curve", DEFAULT_CURVE))


@dataclass(frozen=True)
class Demands:
    """One row a weld. `curves[curve_places]` and `loads` are each row's; a load may be None."""

    given: InputColumns
    loads: Column
    curves: list[Curve]
    curve_places: Ints
    # (kind, weld): the least strength in MPa, factors included; NaN where that is not demanded.
    by_kind: Floats

    @classmethod
    def of(cls, given: InputColumns, loads: Column, errors: Errors) -> Self:
        """A row whose curve cannot be read is added to `errors`."""
        curves, places = read_distinct(errors, given.only(["curve"]), _curve, _curve({}))
        demands = cls(given, loads, curves, places, np.full((len(KINDS), given.size), np.nan))
        fat, life, repeats = (given.numbers(name) for name in KINDS)
        more, allowed = demands.count_factor, demands.allowed_damage
        for curve, load, rows in demands.groups:
            share = curve.shape.stress_range(1.0, FAT_CYCLES * more[rows])
            demands.by_kind[BY_FAT, rows] = fat[rows] / share
            share = curve.shape.stress_range(1.0, life[rows] * more[rows] / allowed[rows])
            demands.by_kind[BY_LIFE, rows] = demands.stress_range(rows) / share
            if load and len(asked := rows[~np.isnan(repeats[rows])]):
                passes = repeats[asked] * more[asked]
                least = miner.required_fat(load, passes, allowed[asked], curve.shape)
                demands.by_kind[BY_REPEATS, asked] = least
        demands.by_kind[:] *= demands.range_factor
        return demands

    @cached_property
    def groups(self) -> list[tuple[Curve, Load | None, Ints]]:
        """Each pair of a curve and a load, with its rows."""
        loaded = bool(LOAD_FILES.keys() & self.given.columns.keys())
        first, same = distinct([self.curve_places, *[self.loads] * loaded], self.given.size)
        rows = np.split(np.argsort(same, kind="stable"), np.cumsum(np.bincount(same))[:-1])
        return [
            (self.curve(row), self.loads[row], part) for row, part in zip(first, rows, strict=True)
        ]

    def curve(self, row: int) -> Curve:
        return self.curves[int(self.curve_places[row])]

    def stress_range(self, rows: Ints) -> Floats:
        column = self.given.columns.get("stress_range")
        return np.full(len(rows), np.nan) if column is None else column[rows]

    @property
    def range_factor(self) -> Floats:
        """γ_Ff · γ_Mf."""
        load, resistance, _ = (self.given.numbers(factor.name, 1.0) for factor in FACTORS)
        return load * resistance

    @property
    def count_factor(self) -> Floats:
        return self.given.numbers("design_fatigue_factor", 1.0)

    @property
    def allowed_damage(self) -> Floats:
        """For a life or repeats. That of a required_fat is always 1."""
        usual = np.array([curve.allowed_damage for curve in self.curves])[self.curve_places]
        return self.given.numbers("allowed_damage", usual)

    @property
    def strength(self) -> Floats:
        """The least strength in MPa that meets every demand of the row; NaN with none."""
        return np.asarray(np.fmax.reduce(self.by_kind))

    @property
    def governing(self) -> Ints:
        """The kind of demand that asks for that strength."""
        return np.asarray(np.nan_to_num(self.by_kind).argmax(axis=0))

    @property
    def largest_range(self) -> Floats:
        """In MPa, without factors, of all the loads of a row; NaN if it states no demand."""
        given, of_load = self.given, np.full(self.given.size, np.nan)
        for _, load, rows in self.groups:
            of_load[rows] = load.largest_range if load else np.nan
        ranges = [given.numbers("required_fat"), given.numbers("stress_range"), of_load]
        return np.where(has_demand(given), np.fmax.reduce(ranges), np.nan)

    def lives(self, strength: Floats) -> Columns:
        """What a strength in MPa gives on each row's curve, with the factors on the ranges.

        `damage` is that of one pass of the load, and `repeats` the passes that may be required.
        `design_life` is the cycles at the stress range. A life with no end is NaN.
        """
        damage, life = np.full((2, self.given.size), np.nan)
        strength = strength / self.range_factor
        for curve, load, rows in self.groups:
            life[rows] = curve.shape.life(strength[rows], self.stress_range(rows))
            if load:
                damage[rows] = miner.damage(strength[rows], load, curve.shape)
        used = np.where(damage > 0, damage * self.count_factor, np.nan)
        life[np.isinf(life)] = np.nan
        return {"damage": damage, "repeats": self.allowed_damage / used, "design_life": life}

    def as_load(self, row: int) -> tuple[Load, float, float]:
        """One row's governing demand as a load, its required passes and its allowed damage."""
        values, kind, allowed = self.given.row(row), self.governing[row], self.allowed_damage[row]
        if kind == BY_REPEATS:
            return self.loads[row], values["required_repeats"], allowed
        if kind == BY_LIFE:
            return spectrum(values["stress_range"], values["required_life"]), 1.0, allowed
        return spectrum(values["required_fat"], FAT_CYCLES), 1.0, 1.0
