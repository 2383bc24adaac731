"""The verdicts of one class of one code on whole columns of undercuts."""

from dataclasses import dataclass

import numpy as np

from undercut._arrays import Floats, Ints, Mask
from undercut.designs.input_columns import InputColumns
from undercut.designs.notes import Note, Notes
from undercut.welds.standards.conditions import NEEDS, Inputs, inputs_of, outside
from undercut.welds.standards.inputs import DEFAULTS, is_word
from undercut.welds.standards.lengths import Layout
from undercut.welds.standards.rules import Rule, RuleFile, within
from undercut.welds.standards.short import Short
from undercut.welds.standards.verdicts import ACCEPT, REJECT, UNDECIDED, Judgements
from undercut.welds.standards.wording import length

_STRICT_BY_DEFAULT = ("stress_direction", "member", "stress_sign")
_SHORTEST = 1e-6
PROVISO = Note("proviso", "{} admits it {}.")
_NO_LIMIT_FOR_SIZE = Note("no_limit_for_size", "{} has no limit for {} {:g}.")
_NO_LIMIT_FOR_CASE = Note("no_limit_for_case", "{} has no limit for this side, case or length.")
_NO_LIMIT_FOR_JOINT = Note("no_limit_for_joint", "{} has no limit for a {} joint.")
_UNLIMITED = Note("unlimited", "{} sets no limit for this case.")
_ONLY_IF_ALONE = Note(
    "only_if_alone", "{} admits this depth only in a short undercut with no other near: give {}."
)
_CROWDED = Note(
    "limit_of_endless", "Another undercut is near, so the limit is that of a continuous undercut."
)
_OUTSIDE_TABLE = Note("outside_table", "The code's table was made for {} {}.")
_NOT_FINITE = Note("measure_not_finite", "{} has no finite value here.")
_NEEDS_TOE_RADIUS = Note("needs_toe_radius", "{} needs a toe_radius of at least {}.")
_STRICT_DEFAULT = Note("strict_default", "The code's limit is the one for {}, the default.")


@dataclass(frozen=True)
class Rules:
    """The rules of one class, in the order in which they are tried."""

    name: str
    file: RuleFile
    rules: tuple[Rule, ...]

    def choose(self, welds: InputColumns, inputs: Inputs, notes: Notes) -> Ints:
        """For each row the place of the first rule that fits, or -1 and a note on why none does."""
        left = ~outside(self.name, self.file, welds, inputs, notes)
        chosen, sizes = np.full(welds.size, -1), inputs.values[self.file.over]
        joints = {j: is_word(welds, "joint", j) for j in ("butt", "tee", "cruciform")}
        # Lap and corner joints take the limits that hold for all fillet welds.
        other = ~(joints["butt"] | joints["tee"] | joints["cruciform"])
        for_joint, for_case = np.zeros((2, welds.size), dtype=bool)
        for place, rule in enumerate(self.rules):
            if not left.any():
                return chosen
            fits = other & ({"tee", "cruciform"} <= {*rule.joints})
            for joint in rule.joints:
                fits |= joints[joint]
            for_joint |= fits & (not rule.no_limit)
            for key, word in rule.conditions.items():
                fits &= is_word(welds, key, word)
            if rule.longest is not None:
                fits &= within(welds.numbers("length"), rule.longest)
            for_case |= fits
            fits &= left & rule.covers(sizes)
            chosen[fits] = place
            left = left & ~fits
        if left.any():
            notes.add(left & for_case, _NO_LIMIT_FOR_SIZE(self.name, self.file.over), sizes)
            notes.add(left & ~for_case & for_joint, _NO_LIMIT_FOR_CASE(self.name))
            words = welds.words("joint", DEFAULTS["joint"])
            notes.add(left & ~for_case & ~for_joint, _NO_LIMIT_FOR_JOINT(self.name), words)
        return chosen

    @property
    def reads_length(self) -> bool:
        longest = any(rule.longest is not None for rule in self.rules)
        return self.file.format > 1 and (longest or "length" in self.file.inputs)

    def judge_all(
        self, welds: InputColumns, layout: Layout | None = None, assumed: InputColumns | None = None
    ) -> Judgements:
        """What is needed and missing leaves a row undecided. `assumed` stands in for inputs."""
        layout = layout or Layout.of_single_undercuts(welds.size)
        measured = welds.numbers("length")
        if not self.reads_length:
            return self._judge(welds, measured, layout, assumed)
        # An undercut is as good as endless unless it is known to be short and alone.
        sure = layout.alone & ~layout.open_ended & ~np.isnan(measured)
        worst = np.where(sure, measured, np.inf)
        best = np.where(layout.crowded, np.inf, np.where(np.isnan(measured), _SHORTEST, measured))
        cautious, hoped = (
            self._judge(welds.with_columns(length=taken), measured, layout, assumed)
            for taken in (worst, best)
        )
        unsettled = (cautious.outcome != ACCEPT) & (hoped.outcome == ACCEPT)
        notes = Notes(welds.size)
        notes.extend(np.where(unsettled, "", cautious.reason))
        need = _ONLY_IF_ALONE(self.name)
        unknown = np.isnan(measured) | layout.open_ended
        notes.add(unsettled & unknown, need("its whole length"))
        notes.add(unsettled & ~unknown, need("weld and position, or clear_distance"))
        near = layout.crowded & (cautious.outcome != ACCEPT)
        notes.add(near, _CROWDED)
        outcome = np.where(unsettled, UNDECIDED, cautious.outcome)
        return Judgements(outcome, cautious.limit, notes.messages())

    def _judge(
        self, welds: InputColumns, long: Floats, layout: Layout, assumed: InputColumns | None
    ) -> Judgements:
        file, notes = self.file, Notes(welds.size)
        inputs = inputs_of(file, welds, assumed)
        chosen, sizes = self.choose(welds, inputs, notes), inputs.values[file.over]
        used = [(r, rows) for at, r in enumerate(self.rules) if (rows := chosen == at).any()]
        limit = np.full(welds.size, np.nan)
        for rule, rows in used:
            limit[rows] = rule.limits(sizes[rows])
        free = np.isinf(limit)
        notes.add(free, _UNLIMITED(self.name))
        limit[free] = np.nan
        value = self._measure(inputs, ~np.isnan(limit), notes)
        admitted = free | within(value, limit)
        deep = ~admitted & ~np.isnan(limit + value)
        outcome = np.where(admitted, ACCEPT, np.where(deep, REJECT, UNDECIDED))
        for rule, rows in used:
            if rule.exception and (rows & deep).any():
                deeper = rule.exception.limits(sizes)
                short = Short(self.name, rule.exception, welds, rows & deep & within(value, deeper))
                side = rule.when.side or "face"
                by_side = any(other.when.side for other in self.rules)
                counted = deep & is_word(welds, "side", side) if by_side else deep
                outcome[short.rows] = short.judge(deeper, counted, long, layout, notes)[short.rows]
                limit = np.where(short.rows & (outcome == ACCEPT), deeper, limit)
            if rule.toe_radius:
                self._toe(rule.toe_radius, welds, rows & (outcome != REJECT), outcome, notes)
            self._remarks(rule, welds, rows, outcome, notes)
        for key, span in file.tabulated.items():
            if key in welds.columns:
                far = (chosen >= 0) & ~free & welds.has(key) & ~span.holds(welds.columns[key])
                notes.add(far, _OUTSIDE_TABLE(key, str(span)))
        if file.proviso:
            notes.add((outcome == ACCEPT) & (value > 0), PROVISO(self.name, file.proviso))
        return Judgements(outcome, limit, notes.messages())

    def _measure(self, inputs: Inputs, rows: Mask, notes: Notes) -> Floats:
        formula, lacking = self.file.formula, np.zeros(len(rows), dtype=bool)
        for name in sorted(formula.names):
            notes.add(rows & ~inputs.known[name], NEEDS(self.name, name))
            lacking |= ~inputs.known[name]
        value = np.where(lacking, np.nan, formula.evaluate(inputs.values).astype(float))
        # An endless undercut's measure may be infinite, and is then past any limit.
        unfit = np.isnan(value) if self.reads_length else ~np.isfinite(value)
        notes.add(rows & ~lacking & unfit, _NOT_FINITE(formula.text))
        return np.where(unfit, np.nan, value)

    def _toe(
        self, least: float, welds: InputColumns, rows: Mask, outcome: Ints, notes: Notes
    ) -> None:
        radius, inch = welds.numbers("toe_radius"), is_word(welds, "units", "inch")
        short = rows & ~within(least, radius)
        outcome[short] = np.where(np.isnan(radius[short]), UNDECIDED, REJECT)
        for unit in (False, True):
            need = _NEEDS_TOE_RADIUS(self.name, length(least, unit))
            notes.add(short & (inch == unit), need)

    def _remarks(
        self, rule: Rule, welds: InputColumns, rows: Mask, outcome: Ints, notes: Notes
    ) -> None:
        if rule.note:
            notes.add(rows, rule.note)
        strict = [name for name in _STRICT_BY_DEFAULT if name in rule.conditions]
        if taken := [name for name in strict if name not in welds.columns]:
            stated = ", ".join(f"{name} {DEFAULTS[name]}" for name in taken)
            notes.add(rows & (outcome == REJECT), _STRICT_DEFAULT(stated))
