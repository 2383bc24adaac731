"""What an allocation is about: which variables are limited, at what cost, to meet what."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from undercut._arrays import Columns, Floats
from undercut.designs.variable import MAX_LEVELS, Variable, tidy
from undercut.errors import InputError, unknown
from undercut.studies.definition import StudyDefinition
from undercut.studies.optimization.formulas import constraints, number, outputs_of, requirements
from undercut.studies.optimization.problem import Term
from undercut.studies.scatter import GAUGE_ERROR, Distribution, Measured, Scatter, read_scatter
from undercut.studies.verification.audit import fewest

Limits = Mapping[str, float]
# What a cost calls the share of the population that lies above any limit.
REPAIR_RATE = "repair_rate"
# Limits are sought down to this share of a range's top, and on a log scale if it spans this ratio.
_SMALLEST_LIMIT, _LOG_RATIO = 1e-5, 20


class AllocationProblem:
    """The study's [allocate], checked. `drawn` is the scatter that its risk rests on."""

    def __init__(self, study: StudyDefinition) -> None:
        assert study.settings.allocate
        self.study, self.settings = study, study.settings.allocate
        self.variables, self.limited = study.space.variables, self.settings.limits
        numeric = [name for name, v in self.variables.items() if not v.categorical]
        for name in self.limited:
            if name not in numeric:
                raise unknown("variable in limits:", name, numeric)
            if self.limited.count(name) > 1:
                raise InputError(f"limits names {name} twice")
        self.requirements = requirements(study, self.settings.subject_to, "subject_to")
        self.constraints = constraints(study)
        named = {name for requirement in self.requirements for name in requirement.names}
        self.outputs = sorted(named & {*outputs_of(study)}) or study.targets[:1]
        self.scatter = read_scatter(study)
        if GAUGE_ERROR in self.scatter.names:
            raise InputError(f"allocate limits true values, so it takes no {GAUGE_ERROR}")
        self._populations = [s for s in self.scatter.sources if {*s.names} & {*self.limited}]
        self.drawn = self._drawn() if self.settings.risk else Scatter()
        self.cost = self._cost()
        self.choices = {name: self._choices(self.variables[name]) for name in self.limited}

    def box(self, limits: Limits) -> dict[str, Variable]:
        """The variables, with the limited ones cut off at their limits."""
        return self.variables | {n: _cut(self.variables[n], top) for n, top in limits.items()}

    def repair_rates(self, limits: Columns) -> Columns:
        """For rows of limits: the share above each that has a distribution, and above any."""
        rates, kept = {}, np.ones(len(limits[self.limited[0]]))
        for source in self._populations:
            if isinstance(source, Distribution):
                rates[source.name] = ndtr(-source.to_normal(limits[source.name] * (1 + 1e-12)))
                kept *= 1 - rates[source.name]
                continue
            # A cell that is empty or only a bound is never accepted.
            above = {
                name: ~(source.values[name] <= limits[name][:, None]) | source.unsure[name]
                for name in self.limited
                if name in source.names
            }
            rates |= {name: rows.mean(axis=1) for name, rows in above.items()}
            kept *= 1 - np.any([*above.values()], axis=0).mean(axis=1)
        return rates | {REPAIR_RATE: 1 - kept} if rates else {}

    @property
    def measurements(self) -> float:
        """What the drawn tables are worth together as independent trials; infinite for none."""
        tables = [source for source in self.drawn.sources if isinstance(source, Measured)]
        return 1 / sum(1 / table.independent for table in tables) if tables else math.inf

    def _cost(self) -> Term:
        text = self.settings.cost or REPAIR_RATE
        if not self._populations and REPAIR_RATE in text:
            raise InputError(
                "give cost as a formula of the limits, such as '1 / a + 4 / b'; "
                f"{REPAIR_RATE}, the default, needs a [scatter] of a limited variable"
            )
        term = number(self.study, text, "cost", [REPAIR_RATE], 1)
        if others := term.names - {*self.limited, REPAIR_RATE}:
            raise InputError(
                f"cost may name only limited variables, and {min(others)} is not one of them"
            )
        if REPAIR_RATE not in term.names:
            return term
        return Term(text, frozenset(self.limited), lambda v: term(v | self.repair_rates(v)))

    def _drawn(self) -> Scatter:
        """A limited variable is taken at its worst, so its own distribution bears on no risk."""
        risk = self.settings.risk
        assert risk
        for source in self._populations:
            if others := {*source.names} - {*self.limited}:
                raise InputError(
                    f"scatter: {min(others)} shares its table with a limited variable, which "
                    "allocate cannot follow; leave it out of [scatter] to take its worst"
                )
        drawn = Scatter(tuple(s for s in self.scatter.sources if s.names[0] not in self.limited))
        if not drawn.sources:
            raise InputError("risk needs a [scatter] of a variable that is not limited")
        outside = drawn.shares_outside(self.variables)
        if 1 - math.prod(1 - share for share in outside.values()) >= risk:
            name = max(outside, key=outside.__getitem__)
            raise InputError(
                f"scatter: {100 * outside[name]:.3g} % of {name} lies beyond its range and counts "
                f"as a miss, which leaves nothing of the risk of {100 * risk:g} %; widen the range"
            )
        self.drawn = drawn
        if self.measurements < 2 * fewest(risk):
            raise InputError(
                f"scatter: the measurements count as {self.measurements:.0f} independent ones, and "
                f"a risk of {100 * risk:g} % needs {2 * fewest(risk)}. Measure more, or assume a "
                "distribution"
            )
        return drawn

    def _choices(self, variable: Variable) -> Variable:
        """The values that a limit may take."""
        name, low, high, step = variable.name, variable.low, variable.high, self.settings.resolution
        if variable.levels:
            return variable
        if step:
            first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
            if not 0 < last - first < MAX_LEVELS:
                raise InputError(f"resolution must give {name} 2 to {MAX_LEVELS:,} limits")
            levels: Floats = tidy(step * np.arange(first, last + 1.0)).clip(low, high)
            return Variable.of_levels(name, levels.tolist())
        if low < 0 or high < _LOG_RATIO * low:
            return Variable(name, low, high)
        return Variable(name, low or _SMALLEST_LIMIT * high, high, log=True)


def _cut(variable: Variable, limit: float) -> Variable:
    levels = tuple(float(level) for level in variable.levels if float(level) <= limit)
    if limit <= variable.low:
        return held(variable, variable.low)
    return replace(variable, high=limit, levels=levels)


def held(variable: Variable, value: float) -> Variable:
    """The variable with one value only."""
    return replace(variable, levels=(value,))
