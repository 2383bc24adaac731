"""Whether a weld lies within what a rule file holds for: ranges, constraints, derived inputs."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from undercut._arrays import Column, Columns, Mask
from undercut.designs.formula import Formula
from undercut.designs.input_columns import InputColumns
from undercut.designs.notes import Note, Notes
from undercut.welds.standards.inputs import DEFAULTS, is_word
from undercut.welds.standards.plausibility import known_inputs
from undercut.welds.standards.rules import RuleFile

# A derived input may be written to the digits that a gauge gives.
_AS_DERIVED = 0.01
NEEDS = Note("code_needs_input", "{} needs {}.")
_HOLDS_ONLY = Note("outside_code", "{} holds only for {}.")
_MAY_NOT_HOLD = Note("condition_needs_input", "{} holds only for {}: give {}.")
_TAKEN_AS_MET = Note(
    "conditions_not_shown",
    "The rule's conditions that this row does not state are taken as met: {}.",
)


@dataclass(frozen=True)
class Inputs:
    """The inputs that a file reads. Where one is not `shown`, it has the value taken for it."""

    values: Columns
    shown: dict[str, Mask]
    known: dict[str, Mask]


def inputs_of(file: RuleFile, welds: InputColumns, assumed: InputColumns | None = None) -> Inputs:
    """`assumed` has the values that stand in for missing ones. Format 1 takes none of them."""
    inputs = Inputs({}, {}, {})
    assumed = assumed if assumed and file.format > 1 else InputColumns(welds.size, {})
    for name in file.inputs:
        column = welds.columns.get(name, assumed.columns.get(name))
        inputs.shown[name] = welds.has(name)
        surrogate = InputColumns(welds.size, {}) if name in file.scattered else assumed
        if column is None:
            words = name in file.word_inputs or name in DEFAULTS
        else:
            words = column.dtype.kind != "f"
        if words:
            taken = surrogate.words(name, DEFAULTS.get(name))
            values = np.where(inputs.shown[name], welds.words(name), taken)
            inputs.values[name], inputs.known[name] = values, values.astype(bool)
        else:
            values = welds.numbers(name, surrogate.numbers(name))
            inputs.values[name], inputs.known[name] = values, ~np.isnan(values)
    for name, formula in file.derivations.items():
        inputs.values[name] = np.where(
            inputs.shown[name], inputs.values[name], formula.evaluate(inputs.values)
        )
        inputs.known[name] = inputs.shown[name] | _all(inputs.known, formula.names, welds.size)
    return inputs


def outside(name: str, file: RuleFile, welds: InputColumns, inputs: Inputs, notes: Notes) -> Mask:
    """The rows that the file does not hold for. Each gets its first reason."""
    size = welds.size
    out = ~inputs.known[file.over]
    notes.add(out, NEEDS(name, file.over))
    if file.basis:
        root = ~out & is_word(welds, "side", "root")
        notes.add(root, _HOLDS_ONLY(name, "the face of a weld"))
        out = out | root
    unshown: list[tuple[Mask, str]] = []

    def check(text: str, names: Iterable[str], holds: Mask, needed: Mask | bool = True) -> None:
        nonlocal out
        names = sorted(names)
        shown, known = _all(inputs.shown, names, size), _all(inputs.known, names, size)
        broken = ~out & np.where(known, ~holds, needed)
        if broken.any():
            notes.add(broken & shown, _HOLDS_ONLY(name, text))
            if file.format == 1:
                notes.add(broken & ~shown, _HOLDS_ONLY(name, text))
            else:
                missing = _missing(inputs, names, broken & ~shown)
                notes.add(broken & ~shown, _MAY_NOT_HOLD(name, text), missing)
            out = out | broken
        unshown.append((~shown, text))

    for key, span in file.valid.items():
        # Outside a proposal, a name that only this file knows may be a misspelt one.
        foreign = not (file.basis or file.is_general) and key not in known_inputs()
        check(f"{key} {span}", [key], span.holds(inputs.values[key]), needed=foreign)
    for formula in file.conditions:
        needed = ~_all(inputs.known, formula.names - {*file.scattered}, size)
        check(formula.text, formula.names, _holds(formula, inputs, size), needed)
    bounded = {*file.valid}.union(*(formula.names for formula in file.conditions))
    for key, formula in file.derivations.items():
        value, stated = formula.evaluate(inputs.values), inputs.values[key]
        same = (
            stated == value
            if stated.dtype.kind != "f"
            else np.isclose(stated, value, _AS_DERIVED, 0)
        )
        if key not in bounded:
            check(f"{key} = {formula.text}", [key], same)
    if file.basis or file.conditions or file.derived:
        _name_unshown(unshown, ~out, notes)
    return out


def _all(masks: dict[str, Mask], names: Iterable[str], size: int) -> Mask:
    every = np.ones(size, dtype=bool)
    for name in names:
        every &= masks[name]
    return every


def _holds(formula: Formula, inputs: Inputs, size: int) -> Mask:
    return np.broadcast_to(formula.holds(inputs.values), size)


def _missing(inputs: Inputs, names: Iterable[str], rows: Mask) -> Column:
    return _listed([(rows & ~inputs.shown[name], name) for name in names], len(rows), " and ")


def _name_unshown(unshown: list[tuple[Mask, str]], rows: Mask, notes: Notes) -> None:
    listed = _listed([(rows & mask, text) for mask, text in unshown], len(rows), "; ")
    notes.add(listed != "", _TAKEN_AS_MET, listed)


def _listed(items: list[tuple[Mask, str]], size: int, between: str) -> Column:
    texts, places = [""], np.zeros(size, dtype=np.intp)
    for rows, text in items:
        before, among = np.unique(places[rows], return_inverse=True)
        places[rows] = among + len(texts)
        texts += [texts[at] + between * bool(at) + text for at in before.tolist()]
    return np.array(texts, dtype=object)[places]
