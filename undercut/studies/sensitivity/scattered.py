"""A space whose variables follow a study's [scatter], in the place of an even spread."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from undercut._arrays import Column, Columns, Floats, Mask
from undercut.designs.formula import Formula
from undercut.designs.space import Space
from undercut.designs.variable import Variable
from undercut.errors import InputError
from undercut.studies.scatter import Scatter

_QUANTILES = 2**14


@dataclass(frozen=True)
class _Drawn(Variable):
    """Equally likely rows. Columns measured together are one input, whose value picks the row."""

    rows: Columns = field(default_factory=dict, compare=False)

    def at(self, fraction: Floats) -> Column:
        return fraction if len(self.rows) > 1 else self.values(fraction)[self.name]

    def values(self, fraction: Floats) -> Columns:
        return {
            name: column[np.minimum((fraction * len(column)).astype(int), len(column) - 1)]
            for name, column in self.rows.items()
        }


class Scattered:
    """`space` has a variable for each independent source, and `words` describes it."""

    def __init__(self, even: Space, scatter: Scatter) -> None:
        self.drawn: list[_Drawn] = []
        texts = []
        for source in scatter.sources:
            if names := [name for name in source.names if name in even.variables]:
                rows = source.at((np.arange(_QUANTILES) + 0.5) / _QUANTILES)
                spans = ((rows[name], even.variables[name]) for name in names)
                usable = np.all([(v.low <= x) & (x <= v.high) for x, v in spans], axis=0)
                name = " + ".join(names)
                if not usable.any():
                    raise InputError(
                        f"every measurement of {name} is empty, only a bound, or outside the "
                        "study's range"
                    )
                self.drawn.append(_Drawn(name, 0, 1, rows={n: rows[n][usable] for n in names}))
                lost = (
                    f", without the {1 - usable.mean():.0%} that are empty, only a bound or out of "
                    "range"
                )
                texts.append(f"{name}: {source.text.split(';')[0]}{lost * (not usable.all())}")
        if not self.drawn:
            raise InputError("sensitivity.scatter needs a [scatter] entry for a variable")
        self.owner = {name: variable for variable in self.drawn for name in variable.rows}
        variables = (self.owner.get(name, plain) for name, plain in even.variables.items())
        self.space = Space(list({v.name: v for v in variables}.values()), even.fixed)
        self.space.constraints = [_Through(constraint, self) for constraint in even.constraints]
        self.words = f"Inputs follow [scatter] ({'; '.join(texts)}), and any others spread evenly."

    def expand(self, points: Mapping[str, Any]) -> Columns:
        """The points with the study's own variables."""
        joint = (v for v in self.drawn if len(v.rows) > 1 and v.name in points)
        return {**points, **{n: c for v in joint for n, c in v.values(points[v.name]).items()}}


class _Through(Formula):
    """A constraint on the study's variables, as one on the sources."""

    def __init__(self, constraint: Formula, scattered: Scattered) -> None:
        owner = scattered.owner
        self.text, self._constraint, self._scattered = constraint.text, constraint, scattered
        self.names = frozenset(owner[n].name if n in owner else n for n in constraint.names)

    def holds(self, values: Mapping[str, Any]) -> Mask:
        return self._constraint.holds(self._scattered.expand(values))
