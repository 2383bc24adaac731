"""A trained model: one calibrated Gaussian process for each target, over one domain."""

import logging
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from undercut._arrays import Columns, Floats
from undercut._calls import explained
from undercut.errors import InputError, unknown
from undercut.surrogates.domain import Domain
from undercut.surrogates.given import as_column
from undercut.surrogates.process import LocalScale, Process
from undercut.surrogates.support import Support
from undercut.surrogates.tabulated import FEWEST_ROWS, MeanTable, tabulate
from undercut.surrogates.view import ModelView

NORMAL_95 = 1.959964
_CHUNK_ROWS = 65_536
# A table may depart from the mean by this share of the model's error, and of the output's spread.
_OF_ERROR, _OF_SPREAD = 0.02, 1e-3
_ENDS = np.array([0.0, -1.0, 1.0])
_LAST_DIGIT = 1e-6
_WITH_UNIT = re.compile(r"(.*\S)\s*\[(.*)\]")
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Target:
    """One output. `log` and `shifts` are the transforms of the output and of the inputs.

    The process's deviation times `error_scale` is half the 95 % interval, in transformed units.
    The output is at most its `ceiling`, a number or a second target.
    A `correction` adds what a higher fidelity does to the same transformed output.
    `support` is there if the data have gaps, failed solves or run-outs.
    """

    name: str
    unit: str
    log: bool
    shifts: Mapping[str, float]
    process: Process
    error_scale: LocalScale
    correction: "Target | None" = None
    support: Support | None = None
    ceiling: "Target | float | None" = None

    def latent(
        self, domain: Domain, columns: Columns, tables: Sequence[MeanTable | None] = ()
    ) -> Floats:
        """The transformed mean. `tables` stand in for the process, and then for the ceiling's."""
        x = domain.encode(columns, self.shifts)
        mean = self._read(x, tables[0]) if tables and tables[0] else self.process.mean(x)
        if (top := self.ceiling) is not None:
            if isinstance(top, Target):
                mean = np.minimum(
                    mean, self.converted(top, top.latent(domain, columns, tables[1:]))
                )
            else:
                mean = np.minimum(mean, math.log(top) if self.log else top)
        return mean + self.correction.latent(domain, columns) if self.correction else mean

    def latent_interval(self, domain: Domain, columns: Mapping[str, Any]) -> tuple[Floats, Floats]:
        """The transformed mean and half its 95 % interval, at `columns` of the domain's inputs."""
        x = domain.encode(columns, self.shifts)
        mean, deviation = self.process.mean_and_deviation(x)
        half = deviation * self.error_scale(x)
        if (top := self.ceiling) is not None:
            ends = mean + half * _ENDS[:, None]
            if isinstance(top, Target):
                centre, other_half = top.latent_interval(domain, columns)
                ends = np.minimum(ends, self.converted(top, centre + other_half * _ENDS[:, None]))
            else:
                ends = np.minimum(ends, math.log(top) if self.log else top)
            mean, half = ends[0], np.maximum(abs(ends[1:] - ends[0]).max(axis=0), _LAST_DIGIT)
        if self.correction:
            change, other_half = self.correction.latent_interval(domain, columns)
            return mean + change, np.hypot(half, other_half)
        return mean, half

    def _read(self, x: Floats, table: MeanTable) -> Floats:
        """A table ends at the faces of the box."""
        beyond = ~np.asarray((abs(x) <= 0.5 + 1e-9).all(axis=1))
        mean = table(np.where(beyond[:, None], 0, x) if beyond.any() else x)
        if beyond.any():
            mean[beyond] = self.process.mean(x[beyond])
        return mean

    def converted(self, other: "Target", latent: Floats) -> Floats:
        """Another target's transformed values, in this one's transform."""
        if other.log == self.log:
            return latent
        return np.exp(latent) if other.log else np.log(np.maximum(latent, 1e-300))

    def restore(self, latent: Floats) -> Floats:
        """Transformed values, in the output's own unit again."""
        return np.exp(latent) if self.log else latent


@dataclass(frozen=True, repr=False)
class Model(ModelView):
    """A surrogate. `origin` says what it was trained on and how well it validated."""

    domain: Domain
    targets: Mapping[str, Target]
    origin: Mapping[str, Any] = field(default_factory=dict)

    @property
    def units(self) -> dict[str, str]:
        """The unit of each input and target; empty where the training data stated none."""
        return {part.name: part.unit for part in self.domain.inputs} | {
            name: target.unit for name, target in self.targets.items()
        }

    @explained
    def doubts(self, inputs: Mapping[str, ArrayLike]) -> dict[int, str]:
        """Why the data do not bear out a row: outside, in a gap, or among failures or run-outs."""
        columns = self.columns(inputs)
        reasons = self.domain.violations(columns)
        inside = np.setdiff1d(np.arange(len(next(iter(columns.values())))), list(reasons))
        unsupported = self._unsupported({name: column[inside] for name, column in columns.items()})
        return dict(
            sorted((reasons | {int(inside[row]): why for row, why in unsupported.items()}).items())
        )

    def _unsupported(self, columns: Columns) -> dict[int, str]:
        reasons: dict[int, str] = {}
        for target in self.targets.values():
            reasons = target.support.doubts(columns) | reasons if target.support else reasons
        return reasons

    @cached_property
    def _fills_its_domain(self) -> bool:
        return not any(target.support for target in self.targets.values())

    @explained
    def predict(
        self, inputs: Mapping[str, ArrayLike], *, intervals: bool = True, extrapolate: bool = False
    ) -> dict[str, Floats]:
        """Each target, with `<name>_low` and `<name>_high` at 95 %. Scalars are broadcast.

        The interval is for one new observation. Numbers are in the model's `units`, unless the
        key names another, as in "stress [ksi]", or the value does, as in "30 ksi".

        Rows outside the domain raise InputError, and other `doubts` are logged as a warning,
        unless `extrapolate` is set.

        Without `intervals`, 20,000 rows or more may be read from a table of the mean, which
        departs from it by under 2 % of the model's own RMS error.
        """
        if intervals and self._fills_its_domain and (point := self.domain.single_point(inputs)):
            return self._at_point(point)
        columns = self.columns(inputs)
        if not extrapolate:
            for row, reason in self.domain.violations(columns).items():
                raise InputError(f"row {row}: {reason}")
            if doubts := self._unsupported(columns):
                message = "%d row(s) are not supported by the model's training data; row %d: %s"
                _log.warning(message, len(doubts), *min(doubts.items()))
        count = len(next(iter(columns.values())))
        suffixes = ("", "_low", "_high") if intervals else ("",)
        result = {name + suffix: np.empty(count) for name in self.targets for suffix in suffixes}
        for start in range(0, count, _CHUNK_ROWS):
            rows = slice(start, start + _CHUNK_ROWS)
            chunk = {name: column[rows] for name, column in columns.items()}
            for name, target in self.targets.items():
                if intervals:
                    mean, half = target.latent_interval(self.domain, chunk)
                    result[f"{name}_low"][rows] = target.restore(mean - half)
                    result[f"{name}_high"][rows] = target.restore(mean + half)
                else:
                    tables = self._tables[name] if count >= FEWEST_ROWS else []
                    mean = target.latent(self.domain, chunk, tables)
                result[name][rows] = target.restore(mean)
        return dict(result)

    @cached_property
    def _tables(self) -> dict[str, list[MeanTable | None]]:
        def table(target: Target) -> MeanTable | None:
            errors = self.origin.get("training", {}).get(target.name, {}).get("leave_one_out", {})
            error = errors.get("rms_log10", 0) * math.log(10) if target.log else errors.get("rms")
            if not error:
                return None
            spread = float(target.process.mean(target.process.points[:128]).std())
            return tabulate(target.process, min(_OF_ERROR * error, _OF_SPREAD * spread))

        return {
            name: [table(part) for part in (target, target.ceiling) if isinstance(part, Target)]
            for name, target in self.targets.items()
        }

    def _at_point(self, point: Mapping[str, float]) -> dict[str, Floats]:
        """The same for one design, without the cost of handling columns."""
        result: dict[str, Floats] = {}
        for name, target in self.targets.items():
            mean, half = target.latent_interval(self.domain, point)
            ends = target.restore(mean + half * _ENDS)
            result |= {name: ends[:1], f"{name}_low": ends[1:2], f"{name}_high": ends[2:]}
        return result

    def columns(self, inputs: Mapping[str, ArrayLike]) -> Columns:
        """The model's inputs as arrays of one length, in its own units."""
        # Iterating over a pandas Series, such as a row of a DataFrame, gives values and no names.
        names, units, inputs = self.domain.names, {}, {**inputs}
        for key in [key for key in inputs if key not in names]:
            if (split := _WITH_UNIT.fullmatch(str(key))) and split[1] in names:
                if split[1] in inputs:
                    raise InputError(f"{split[1]} is given twice", split[1])
                inputs = {split[1] if k == key else k: value for k, value in inputs.items()}
                units[split[1]] = split[2]
        for name in inputs:
            known = name in names or name in self.domain.derived
            if not known and not np.all(np.asarray(inputs[name]) == self._fixed(name)):
                raise InputError(
                    f"the model was trained only at {name} = {self._fixed(name)}", name
                )
        arrays = []
        for item in self.domain.inputs:
            if item.name not in inputs:
                raise InputError(f"{item.name} is missing: the model needs it", item.name)
            arrays.append(as_column(item, inputs[item.name], units.get(item.name, "")))
        if len(lengths := {len(array) for array in arrays}) > 1:
            if len(lengths - {1}) > 1:
                raise InputError(f"the inputs differ in length: {sorted(lengths)}")
            arrays = list(np.broadcast_arrays(*arrays))
        columns = dict(zip(names, arrays, strict=True))
        for name in self.domain.derived.keys() & {*inputs}:
            if reason := self.domain.contradiction(name, inputs[name], columns):
                raise InputError(reason, name)
        return columns

    def _fixed(self, name: str) -> object:
        if name not in self.domain.fixed:
            raise unknown("input", name, self.domain.names, name)
        return self.domain.fixed[name]
