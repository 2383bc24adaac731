"""One axis of a design space."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from undercut._arrays import Column, Floats
from undercut.errors import InputError

MAX_LEVELS = 1_000_000
# Decimal steps are not exact in binary, yet 0 to 0.3 in steps of 0.1 must reach 0.3, and a level
# that should be 0 must not be 1e-17. These are shares of a step and of the range.
_STEP_ROUND_OFF, _ZERO_ROUND_OFF = 1e-9, 1e-12
# Designs keep ten digits, so a range of this share of its values holds only 10 to 100 of them.
_NARROWEST = 1e-8


def tidy(values: Floats) -> Floats:
    """Ten significant digits, so that a value reads well and survives a CSV file unchanged."""
    distinct, where = np.unique(values, return_inverse=True)
    return np.array([float(f"{value:.10g}") for value in distinct])[where]


@dataclass(frozen=True)
class Variable:
    """A continuous range, or levels that are numbers or words."""

    name: str
    low: float = math.nan
    high: float = math.nan
    log: bool = False
    levels: tuple[float, ...] | tuple[str, ...] = ()

    @classmethod
    def of_range(
        cls,
        name: str,
        low: float,
        high: float,
        *,
        log: bool = False,
        step: float | None = None,
        steps: int | None = None,
    ) -> "Variable":
        """Continuous, or `steps` levels, or levels `step` apart that start at `low`."""
        if not low < high:
            raise InputError(f"{name}: min ({low:g}) must be below max ({high:g})")
        if log and low <= 0:
            raise InputError(f"{name}: a log scale needs min above 0, not {low:g}")
        if step is not None:
            if steps is not None or log:
                raise InputError(f"{name}: step cannot be combined with steps or with a log scale")
            if step <= 0:
                raise InputError(f"{name}: step must be above 0")
            steps = int(min((high - low) / step + _STEP_ROUND_OFF, MAX_LEVELS)) + 1
            high = low + (steps - 1) * step
        if steps is None:
            if high - low < _NARROWEST * abs(high):
                raise InputError(
                    f"{name}: the range is too narrow for the ten digits that a design keeps; "
                    f"vary the difference from {low:g} instead"
                )
            return cls(name, low, high, log)
        if not 2 <= steps <= MAX_LEVELS:
            raise InputError(f"{name}: the range must have 2 to {MAX_LEVELS:,} levels")
        levels = (np.geomspace if log else np.linspace)(low, high, steps)
        levels[abs(levels) < _ZERO_ROUND_OFF * (high - low) * (not log)] = 0
        return cls.of_levels(name, tidy(levels).tolist(), log=log)

    @classmethod
    def of_levels(cls, name: str, levels: Sequence[Any], *, log: bool = False) -> "Variable":
        """Two or more distinct levels: numbers, which are sorted, or words, which are not."""
        if len(set(levels)) != len(levels) or len(levels) < 2:
            raise InputError(
                f"{name}: give two or more levels, each once; a single value belongs in 'fixed'"
            )
        words = [isinstance(level, str) for level in levels]
        if all(words):
            return cls(name, levels=tuple(levels))
        if any(words):
            raise InputError(f"{name}: the levels must be all numbers or all words")
        if log and min(levels) <= 0:
            raise InputError(f"{name}: a log scale needs levels above 0")
        return cls(name, min(levels), max(levels), log, tuple(sorted(map(float, levels))))

    @property
    def categorical(self) -> bool:
        """Whether its levels are words."""
        return math.isnan(self.low)

    def at(self, fraction: Floats) -> Column:
        """Values at fractions of the axis. Each level takes an equal share of it."""
        if self.levels:
            count = len(self.levels)
            index = np.minimum((fraction * count).astype(int), count - 1)
            return np.asarray(np.take(self.levels, index))
        if self.log:
            values = self.low * (self.high / self.low) ** fraction
        else:
            values = self.low + (self.high - self.low) * fraction
        return np.asarray(np.clip(values, self.low, self.high))

    def fraction(self, values: Column) -> Floats:
        """Where values lie on the axis; the inverse of `at`."""
        if self.categorical:
            index = (values[:, None] == np.array(self.levels)).argmax(axis=1)
            return np.asarray((index + 0.5) / len(self.levels))
        if self.levels:
            count, levels = len(self.levels), np.array(self.levels)
            return np.asarray(np.interp(values, levels, (np.arange(count) + 0.5) / count))
        if self.log:
            return np.asarray(np.log(values / self.low) / math.log(self.high / self.low))
        return np.asarray((values - self.low) / (self.high - self.low))

    def stations(self, count: int) -> Column:
        """Up to `count` values that span the axis, ends included; of words, all."""
        if self.categorical or 0 < len(self.levels) <= count:
            return np.array(self.levels)
        return np.unique(tidy(self.at(np.linspace(0, 1, count))))
