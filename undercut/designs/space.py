"""A design space: variables, fixed values and the constraints between them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

import numpy as np

from undercut._arrays import Columns, Floats, Ints, Mask
from undercut.designs.formula import Formula
from undercut.designs.quantity import Value
from undercut.designs.variable import Variable
from undercut.errors import InputError, unknown

# Variables that share constraints are enumerated together, up to this many combinations.
MAX_GROUP_CELLS = 4_000_000
# A group's continuous variables are cut into about this many cells in all, which takes under a
# second to check. Each gets enough cuts to follow a constraint, and no more than are of use.
_CONTINUOUS_CELLS, _FEWEST_CUTS, _MOST_CUTS = 1_000_000, 16, 2048
# Cells are checked this many at a time, to bound the memory.
_CHUNK = 200_000


@dataclass(frozen=True)
class Group:
    """Variables tied by constraints, and the flat indices of their feasible combinations.

    A continuous variable is cut into thin cells. `cells` is None where there are too many.
    """

    variables: tuple[Variable, ...]
    shape: tuple[int, ...]
    cells: Ints | None

    def values(self, flat: Ints) -> Columns:
        """The variables at the centres of the cells with these flat indices."""
        indices = np.unravel_index(flat, self.shape)
        return {
            variable.name: variable.at((index + 0.5) / size)
            for variable, index, size in zip(self.variables, indices, self.shape, strict=True)
        }


def _written_out(derived: Mapping[str, str], known: Sequence[str]) -> dict[str, Formula]:
    """Each formula in the known names alone, whatever the order in which they build on another."""
    formulas = {name: Formula(text) for name, text in derived.items()}
    for name, formula in formulas.items():
        if name in known:
            raise InputError(f"{name} is derived, so it can be neither a variable nor fixed")
        if missing := formula.names.difference(known, formulas):
            raise unknown(f"name in derived.{name}:", min(missing), [*known, *formulas])
    graph = {name: formula.names & formulas.keys() for name, formula in formulas.items()}
    try:
        for name in TopologicalSorter(graph).static_order():
            formulas[name] = formulas[name].substituted(formulas)
    except CycleError as error:
        raise InputError(
            f"derived: {' needs '.join(error.args[1])}, which is a circular definition"
        ) from None
    return formulas


class Space:
    """The designs that a study may draw from.

    `derived` are inputs given as formulas of others. Here they, and the constraints that name
    them, are written out in the variables and fixed values.
    """

    def __init__(
        self,
        variables: Sequence[Variable],
        fixed: Mapping[str, Value] | None = None,
        constraints: Sequence[str] = (),
        derived: Mapping[str, str] | None = None,
    ) -> None:
        self.variables = {variable.name: variable for variable in variables}
        self.fixed = dict(fixed or {})
        if not variables:
            raise InputError("a design space needs at least one variable")
        if both := self.variables.keys() & self.fixed.keys():
            raise InputError(f"{min(both)} is both a variable and a fixed value")
        names = [*self.variables, *self.fixed]
        self.derived = _written_out(derived or {}, names)
        self.constraints = [Formula(text).substituted(self.derived) for text in constraints]
        for constraint in self.constraints:
            if missing := constraint.names.difference(names):
                raise unknown(f"name in the constraint {constraint.text!r}:", min(missing), names)
        self.feasible(self.at(np.zeros((1, len(variables)))))

    def at(self, fractions: Floats) -> Columns:
        """Points of the box, feasible or not, from `fractions` of shape (points, variables)."""
        return {
            name: variable.at(column)
            for (name, variable), column in zip(self.variables.items(), fractions.T, strict=True)
        }

    def derive(self, design: Mapping[str, object]) -> dict[str, Value]:
        """The derived inputs of one design, to the ten digits of its variables."""
        values = {n: f.evaluate({**self.fixed, **design}).item() for n, f in self.derived.items()}
        return {n: float(f"{v:.10g}") if isinstance(v, float) else v for n, v in values.items()}

    def feasible(self, points: Columns, constraints: Sequence[Formula] | None = None) -> Mask:
        """For each point, whether it meets the `constraints`, which default to all the space's."""
        mask = np.ones(len(next(iter(points.values()))), dtype=bool)
        for constraint in self.constraints if constraints is None else constraints:
            mask &= constraint.holds(self.fixed | points)
        return mask

    @property
    def combinations(self) -> int | None:
        """The size of the full grid, or None if a variable is continuous."""
        return math.prod(len(variable.levels) for variable in self.variables.values()) or None

    @property
    def feasible_count(self) -> int | None:
        """How many combinations meet the constraints, if that can be counted."""
        if self.combinations is None or any(group.cells is None for group in self.groups):
            return None
        return math.prod(len(group.cells) for group in self.groups if group.cells is not None)

    @cached_property
    def groups(self) -> list[Group]:
        """Independent groups of variables. The feasible set is the product of theirs."""
        tied = [{name} for name in self.variables]
        for constraint in self.constraints:
            touched = [names for names in tied if names & constraint.names]
            if touched:
                tied = [names for names in tied if names not in touched] + [set().union(*touched)]
            elif not constraint.holds(self.fixed):
                raise self.emptied_by([constraint])
        groups = [self._group(names) for names in tied]
        order = list(self.variables)
        return sorted(groups, key=lambda group: order.index(group.variables[0].name))

    def _group(self, names: set[str]) -> Group:
        variables = tuple(v for name, v in self.variables.items() if name in names)
        constraints = [c for c in self.constraints if c.names & names]
        stepped = math.prod(len(v.levels) or 1 for v in variables)
        continuous = sum(not v.levels for v in variables)
        cuts = min(int((_CONTINUOUS_CELLS / stepped) ** (1 / max(continuous, 1))), _MOST_CUTS)
        shape = tuple(len(v.levels) or max(cuts, _FEWEST_CUTS) for v in variables)
        group, total = Group(variables, shape, None), math.prod(shape)
        if total > MAX_GROUP_CELLS:
            return group
        cells = np.arange(total, dtype=np.int32)
        for count, constraint in enumerate(constraints, start=1):
            chunks = np.array_split(cells, len(cells) // _CHUNK + 1)
            cells = np.concatenate(
                [c[self.feasible(group.values(c), [constraint])] for c in chunks]
            )
            if not len(cells):
                raise self.emptied_by(constraints[:count])
        return Group(variables, shape, cells)

    @staticmethod
    def emptied_by(constraints: Sequence[Formula]) -> InputError:
        """The error for a space that the last of these constraints leaves without a point."""
        *earlier, last = constraints
        company = " and ".join(repr(c.text) for c in earlier if c.names & last.names)
        return InputError(
            f"no feasible design: the constraint {last.text!r} leaves none"
            + (f" of those that meet {company}" if company else "")
        )

    def extent(self, variable: Variable) -> tuple[float, float]:
        """The part of a variable's range in which the constraints leave a design."""
        group = next(group for group in self.groups if variable in group.variables)
        if group.cells is None:
            return variable.low, variable.high
        axis = group.variables.index(variable)
        reached, size = np.unravel_index(group.cells, group.shape)[axis], group.shape[axis]
        first, last = variable.at((np.array([reached.min(), reached.max()]) + 0.5) / size).tolist()
        return (
            variable.low if reached.min() == 0 else first,
            variable.high if reached.max() == size - 1 else last,
        )

    def spread(self, fractions: Floats) -> Columns:
        """Map independent uniform inputs onto an even spread over the feasible set.

        This is Rosenblatt's transform: within a group, each variable follows its distribution
        given the variables declared before it.
        """
        points = self.at(fractions)
        column = dict(zip(self.variables, fractions.T, strict=True))
        for group in self.groups:
            if group.cells is None:
                names = ", ".join(variable.name for variable in group.variables)
                raise InputError(
                    f"the constraints tie {names} into more than the limit of "
                    f"{MAX_GROUP_CELLS:,} combinations; use fewer levels or constraints"
                )
            if len(group.cells) == math.prod(group.shape):
                continue
            start, stride = np.zeros(len(fractions), dtype=np.int64), math.prod(group.shape)
            for variable, size in zip(group.variables, group.shape, strict=True):
                first, last = np.searchsorted(group.cells, [start, start + stride])
                rank = (column[variable.name] * (last - first)).astype(np.int64)
                stride //= size
                start = group.cells[np.minimum(first + rank, last - 1)] // stride * stride
            points |= group.values(start)
        return points
