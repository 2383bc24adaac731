"""The fatigue check of many welds: their demands, their scope, and the depths that it accepts."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from undercut._arrays import Column, Columns, Floats, Ints, Mask
from undercut.designs.answers import significant
from undercut.designs.input_columns import Errors, InputColumns, compacted, distinct
from undercut.designs.notes import Notes
from undercut.welds.assessment.check.demand import Demands
from undercut.welds.assessment.check.depth_search import deepest_passing, rounded_down
from undercut.welds.assessment.check.scope import (
    deepest_in_scope,
    overstated,
    unfit_conditions,
    unfit_welds,
)
from undercut.welds.quantities import JOINTS
from undercut.welds.shipped import fat as shipped
from undercut.welds.shipped import sections
from undercut.welds.solvers.fat.category import Categories
from undercut.welds.solvers.fat.columns import weld_columns
from undercut.welds.solvers.fat.geometry import FILLET
from undercut.welds.solvers.fat.solver import SOLVER as FAT
from undercut.welds.standards.code import Code
from undercut.welds.standards.inputs import is_word
from undercut.welds.whatif.allowable.depths import Depths
from undercut.welds.whatif.asking import answer

DIGITS = 6
# About this many exact solves find one depth.
_SOLVES_PER_DEPTH = 12
# Inputs of the FAT solver that bear on neither a category nor a demand.
_UNUSED = {
    *("radius", "toe_radius", "flank_angle", "cap_height", "leg_length", "attachment_thickness"),
    *("length", "stress_range", "method"),
}


def utilisation(required: Floats, strength: Floats) -> Floats:
    """Without round-off, so that a demand equal to the strength gives exactly 1."""
    return significant(required / strength, DIGITS)


@dataclass(frozen=True)
class Check:
    """One row a weld. `given` has the inputs of the FAT solver, of the codes and of the check."""

    given: InputColumns
    # As `weld_columns` gives them, in the joint's default shape.
    welds: Columns
    errors: Errors
    demands: Demands
    categories: Categories
    other_detail: Mask
    # Why no strength holds in the row's environment, heat, treatment or metal; else empty.
    unfit: Column
    # That, and every other reason but the depth for which the row is outside the scope.
    outside: Column
    # The valid rows whose strength is known, or is known to be overstated. These can be rejected.
    rated: Mask
    exact: bool
    jobs: int | None

    @classmethod
    def of(
        cls,
        given: InputColumns,
        code: Code | None,
        *,
        other_detail: Mask | None = None,
        doubts: Column | None = None,
        exact: bool = False,
        jobs: int | None = 1,
    ) -> Self:
        """Prepare the check. No strength is computed yet.

        Args:
            given: checked inputs. A joint that the solver lacks must be an `other_detail`.
            code: its limit counts as the tolerated depth, where that is the smaller one.
            other_detail: the rows whose detail is none of the modelled joints.
            doubts: a message for each row that is known to be outside the scope already.
            exact: whether the exact solver gives the ratios behind a category.
            jobs: processes for exact solves.
        """
        other = np.zeros(given.size, dtype=bool) if other_detail is None else other_detail
        welds, errors = weld_columns(_in_default_shape(given, other))
        welds = compacted(welds)
        demands = Demands.of(given, welds["load"], errors)
        limits = np.full(given.size, np.nan)
        if code and "detail_category" in given.columns:
            limits = code.plain_limits(given)
        categories = Categories.of(welds).narrowed(limits, other)
        unfit, notes = unfit_conditions(demands), Notes(given.size)
        for reasons in (unfit, unfit_welds(demands, welds, other), doubts):
            if reasons is not None:
                notes.extend(reasons)
        rated = np.asarray(notes.messages() == "")
        rated[list(errors)] = False
        notes.extend(overstated(demands, welds))
        return cls(
            given=given,
            welds=welds,
            errors=errors,
            demands=demands,
            categories=categories,
            other_detail=other,
            unfit=unfit,
            outside=notes.messages(),
            rated=rated,
            exact=exact,
            jobs=jobs,
        )

    @cached_property
    def holds(self) -> Mask:
        """The valid rows that are within the scope, whatever their depth."""
        return np.asarray(self.rated & (self.outside == ""))

    @cached_property
    def has_category(self) -> Mask:
        return self.given.has("detail_category")

    @cached_property
    def deepest(self) -> Floats:
        """The deepest undercut within the scope, in mm."""
        return deepest_in_scope(self.given)

    def strength_ratios(self, shapes: InputColumns) -> Floats:
        """From the surrogate where it holds, and else from the exact solver; NaN if that fails."""
        ratios = np.full(shapes.size, np.nan) if self.exact else shipped.strength_ratios(shapes)
        if (left := np.isnan(ratios)).any():
            ratios[left] = answer(FAT, None, shapes[left], True, self.jobs)["strength_ratio"]
        return ratios

    def category_outputs(self, rows: Mask) -> Columns:
        """`category_factor` and `category_strength` of the chosen rows; NaN in the others."""
        rows = rows & self.rated & self.has_category
        chosen = self.categories[rows].outputs(self.welds["depth"][rows], self.strength_ratios)
        outputs = {name: np.full(len(rows), np.nan) for name in chosen}
        for name, column in chosen.items():
            outputs[name][rows] = significant(column, DIGITS)
        return outputs

    def acceptable_depths(
        self, rows: Mask, designs: InputColumns, estimate: Depths, max_solves: int
    ) -> tuple[Floats, Mask]:
        """The deepest undercut in mm that the check accepts; NaN where it accepts none.

        Also gives the rows that were left out for want of exact solves.

        Args:
            rows: those to find it for.
            designs: the inputs behind `design_fat`, for the rows with no category.
            estimate: for these, where the low end of the surrogate's interval meets the demand.
            max_solves: the exact solves to spend on rows outside the surrogate.
        """
        required = self.demands.strength
        rows = rows & self.holds & ~np.isnan(required)
        plain, graded = rows & ~self.has_category, rows & self.has_category
        depth = np.where(plain, np.minimum(rounded_down(estimate.depth), self.deepest), np.nan)
        plain &= ~estimate.covered | (estimate.at_least & (estimate.depth < self.deepest))
        graded &= utilisation(required, self.categories.sound_strength) <= 1
        slow = plain | (graded & ~_surrogate_reaches(self.welds["thickness"], self.deepest))
        skipped = _beyond_budget(slow, designs.with_columns(depth=required), max_solves)
        if len(chosen := np.flatnonzero(graded & ~skipped)):
            depth[chosen] = self._by_category(chosen, required[chosen])
        if len(chosen := np.flatnonzero(plain & ~skipped)):
            depth[chosen] = self._by_design_fat(designs[chosen], chosen, required[chosen])
        return np.where(skipped, np.nan, depth), skipped

    def _by_category(self, rows: Ints, required: Floats) -> Floats:
        categories, deepest = self.categories[rows], self.deepest[rows]
        columns = (categories.thickness, categories.bending_share, *categories.joints.T)
        sound, tolerated = categories.sound_strength, categories.tolerated
        first, same = distinct([*columns, sound, tolerated, deepest, required], len(rows))
        categories, required = categories[first], required[first]
        at_tolerated = categories.ratios(categories.tolerated, self.strength_ratios)

        def used(part: Ints, depth: Floats) -> Floats:
            chosen = categories[part]
            ratios = chosen.ratios(np.maximum(depth, chosen.tolerated), self.strength_ratios)
            share = np.minimum(chosen.governing(ratios, at_tolerated[part])[0], 1.0)
            return utilisation(required[part], significant(share * chosen.sound_strength, DIGITS))

        at_start = utilisation(required, sound[first])
        return deepest_passing(used, tolerated[first], at_start, deepest[first])[same]

    def _by_design_fat(self, designs: InputColumns, rows: Ints, required: Floats) -> Floats:
        def used(part: Ints, depth: Floats) -> Floats:
            welds = designs[part].with_columns(depth=depth)
            first, same = distinct(welds.columns.values(), len(part))
            strength = answer(FAT, None, welds[first], True, self.jobs)["design_fat"][same]
            return utilisation(required[part], strength)

        sound = np.zeros(len(rows))
        return deepest_passing(used, sound, used(np.arange(len(rows)), sound), self.deepest[rows])


def _surrogate_reaches(thickness: Floats, depth: Floats) -> Mask:
    thinnest, thickest = sections.THICKNESSES
    return (
        (thinnest <= thickness) & (thickness <= thickest) & (depth <= sections.deepest(thickness))
    )


def _beyond_budget(rows: Mask, given: InputColumns, max_solves: int) -> Mask:
    """Those of the rows that come after as many different ones as the exact solves allow."""
    chosen, beyond = np.flatnonzero(rows), np.zeros(len(rows), dtype=bool)
    if len(chosen):
        first, same = distinct(given[chosen].columns.values(), len(chosen))
        beyond[chosen] = np.argsort(np.argsort(first))[same] >= max_solves // _SOLVES_PER_DEPTH
    return beyond


def _in_default_shape(given: InputColumns, other_detail: Mask) -> InputColumns:
    """The FAT solver's inputs with no measured shape. Another detail is a butt or fillet weld."""
    inputs = given.only(q.name for q in FAT.inputs if q.name not in _UNUSED)
    if "joint" not in inputs.columns:
        return inputs
    modelled = np.any([is_word(given, "joint", joint) for joint in JOINTS], axis=0)
    modelled &= ~other_detail | is_word(given, "joint", "butt")
    return inputs.with_columns(joint=np.where(modelled, inputs.columns["joint"], FILLET))
