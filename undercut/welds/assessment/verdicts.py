"""From the utilisation and the code's verdict to one verdict, its reason, and what to do next."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from undercut._arrays import Column, Floats, Ints, Mask
from undercut.designs.notes import Note, Notes
from undercut.welds.assessment.check import grinding
from undercut.welds.assessment.check.check import Check, utilisation
from undercut.welds.assessment.check.demand import BY_LIFE, BY_REPEATS, Demands
from undercut.welds.assessment.physics import Strengths
from undercut.welds.assessment.reading.report import Report
from undercut.welds.standards.inputs import is_word
from undercut.welds.standards.verdicts import ACCEPT, REJECT, UNDECIDED

Basis = Literal["design", "published"]
DECIDERS = np.array([None, "code", "fat", "design_fat", "repeats", "category_strength"])
NOTHING, CODE, FAT, DESIGN, REPEATS, CATEGORY = range(len(DECIDERS))
ACTIONS = np.array(["leave", "grind", "repair", "supply", "review"], dtype=object)
LEAVE, GRIND, REPAIR, SUPPLY, REVIEW = range(len(ACTIONS))

_OVER = Note("over_utilised", "The utilisation is above 1: the weld does not meet the demand.")
_SOUND_FAILS = Note(
    "sound_weld_fails",
    "Even a sound weld falls short of the demand, so a repair would not meet it.",
)
_TRY_CATEGORY = Note(
    "try_category",
    "design_fat is cautious: if your code has a category for this detail, give detail_category.",
)
_CONCESSION = Note("concession", "It meets the demand but not the code, so it needs a concession.")
_CODE_REJECTS = Note("code_rejects", "The code rejects it.")
_TOO_DEEP = Note(
    "too_deep",
    "The undercut is deeper than the check's scope, which ends at the smaller of 1 mm and 0.1 of "
    "the thickness. You may raise max_depth on your own responsibility.",
)
_PAST_MAX_DEPTH = Note("past_max_depth", "The undercut is deeper than max_depth.")
_CLOSE = Note(
    "too_close",
    "Too close to call on the surrogate; raise --max-solves to settle it.",
    without_flags="Too close to call on the surrogate; the command line can settle it.",
)
_BY_PAPERS = Note(
    "by_papers",
    "The verdict is by fat, which follows Steimbreger and Chapetti (2019) and lies near the mean "
    "of tests: not for design.",
)
_LOWER_BOUND = Note("lower_bound", "The depth is a lower bound, so it cannot be accepted.")
_HELD = Note("held", "The row cannot be accepted as it is written.")
_NOTHING_ASKED = Note(
    "nothing_asked", "This row states no demand, and there is no code to judge by."
)
_NOT_ONCE = Note(
    "not_once", "The weld does not survive one pass of the load; give required_repeats to check it."
)
_CONSTANT = Note(
    "constant_range",
    "An allowed_damage below 1 is meant for variable ranges. If this stress range is truly "
    "constant, give an allowed_damage of 1, as a required_fat has; the weld meets that demand.",
)


@dataclass(frozen=True)
class Rating:
    """The strength in MPa that decides, the ends of its interval, and that of the sound weld.

    All are NaN in the rows that the check does not rate.
    """

    strength: Floats
    low: Floats
    high: Floats
    sound: Floats
    by: Ints


@dataclass(frozen=True)
class Verdicts:
    outcome: Ints
    by: Ints
    rating: Rating
    utilisation: Floats
    fails: Mask
    sound_fails: Mask
    # The rows that an exact solve might change.
    close: Mask


@dataclass(frozen=True)
class Evidence:
    """All but the solver's strengths, which an exact solve may sharpen."""

    report: Report
    check: Check
    category_strength: Floats
    by_code: Ints
    has_code: bool
    # The rows that the fatigue check decides; and among them, those that the papers' fat does.
    checked: Mask
    by_papers: Mask

    @property
    def too_deep(self) -> Mask:
        """The papers' method has no such limit."""
        return (self.check.welds["depth"] > self.check.deepest) & ~self.by_papers

    def rate(self, strengths: Strengths) -> Rating:
        check, values = self.check, strengths.values
        kinds = [~check.rated, self.by_papers, check.has_category]

        def chosen(by_papers: Floats | float, by_category: Floats, by_design: Floats) -> Floats:
            return np.select(kinds, [np.nan, by_papers, by_category], by_design)

        strength, low, high = (
            chosen(values[f"fat{end}"], self.category_strength, values[f"design_fat{end}"])
            for end in ("", "_low", "_high")
        )
        sound_design_fat = values["design_fat"] / values["strength_ratio"]
        sound = chosen(np.nan, check.categories.sound_strength, sound_design_fat)
        by_load = check.demands.governing == BY_REPEATS
        by = np.select([*kinds[1:], by_load], [FAT, CATEGORY, REPEATS], DESIGN)
        return Rating(strength, low, high, sound, by)

    def weigh(self, strengths: Strengths) -> Verdicts:
        """Only a utilisation that is known to be at most 1, within the scope, waives a code.

        Where a sound weld fails too, a repair would not help, so the row is undecided.
        """
        report, rating, required = self.report, self.rate(strengths), self.check.demands.strength
        passes = self.checked & self.check.holds & (utilisation(required, rating.low) <= 1)
        fails = self.checked & (utilisation(required, rating.high) > 1)
        sound_fails = fails & (utilisation(required, rating.sound) > 1)
        valid = report.judged & (strengths.status == "ok")
        accepted = passes & ~self.too_deep & ~report.held
        rejected = fails & (~sound_fails | self.too_deep)
        # Unless the check finds that a weld within its scope fails, a code's rejection stands.
        unsettled = ~accepted & ~rejected & ~(fails & self.check.holds)
        by_code = ~self.checked | (unsettled & (self.by_code == REJECT))
        cases = [~valid, by_code, accepted, rejected]
        outcome = np.select(cases, [UNDECIDED, self.by_code, ACCEPT, REJECT], UNDECIDED)
        unsure = valid & self.checked & self.check.holds & ~passes & ~fails & ~self.too_deep
        close = unsure & (rating.by != CATEGORY) & (strengths.source != "exact")
        # The utilisation of a held or overstated row may be higher, so a passing one is not shown.
        shown = valid & self.checked & (fails | (self.check.holds & ~report.held))
        used = np.where(shown, utilisation(required, rating.strength), np.nan)
        by = np.select([outcome == UNDECIDED, by_code], [NOTHING, CODE], rating.by)
        return Verdicts(outcome, by, rating, used, fails & valid, sound_fails & valid, close)

    def explain(self, verdicts: Verdicts, valid: Mask, notes: Notes) -> None:
        """Add the reason for each verdict that is neither simply the code's nor a plain pass."""
        report, check, outcome = self.report, self.check, verdicts.outcome
        checked, refused = valid & self.checked, valid & (self.by_code == REJECT)
        notes.add(verdicts.fails, _OVER)
        notes.add(verdicts.sound_fails, _SOUND_FAILS)
        notes.add(verdicts.sound_fails & ~check.has_category, _TRY_CATEGORY)
        notes.add(self._passes_if_constant(verdicts), _CONSTANT)
        notes.extend(np.where(checked, check.outside, ""))
        deep, limited = checked & self.too_deep & ~verdicts.fails, check.given.has("max_depth")
        notes.add(deep & ~limited, _TOO_DEEP)
        notes.add(deep & limited, _PAST_MAX_DEPTH)
        notes.add(verdicts.close, _CLOSE)
        notes.add(refused & (outcome == ACCEPT), _CONCESSION)
        notes.add(refused & checked & (outcome != ACCEPT), _CODE_REJECTS)
        notes.add((verdicts.by == FAT) & (outcome != self.by_code), _BY_PAPERS)
        notes.add(valid & ~self.checked & (not self.has_code), _NOTHING_ASKED)
        open_ = valid & (outcome != REJECT)
        notes.add(open_ & report.lower_bound, _LOWER_BOUND)
        notes.add(open_ & report.held & ~report.lower_bound, _HELD)

    def _passes_if_constant(self, verdicts: Verdicts) -> Mask:
        demands, rows = self.check.demands, verdicts.fails.copy()
        rows &= (demands.governing == BY_LIFE) & ~demands.given.has("allowed_damage")
        if rows.any():
            whole = demands.given.with_columns(allowed_damage=np.ones(len(rows)))
            required = Demands.of(whole, demands.loads, {}).strength
            rows &= utilisation(required, verdicts.rating.strength) <= 1
        return rows

    def grinding_depths(self, verdicts: Verdicts) -> Floats:
        """NaN where the rules forbid grinding, or the toe would not meet the demand after it.

        The ground toe counts as sound, on the wall that remains, and earns no further credit.
        """
        report, check = self.report, self.check
        thickness, share = check.welds["thickness"], check.welds["bending_share"]
        ground = grinding.grinding_depths(thickness, check.welds["depth"])
        required = check.demands.strength * grinding.stress_rise(thickness, ground, share)
        enough = check.holds & (utilisation(required, verdicts.rating.sound) <= 1)
        plain = is_word(check.given, "side", "face") & (check.unfit == "") & ~report.other_metal
        allowed = report.judged & ~report.held & np.where(self.checked, enough, plain)
        return np.where(allowed, ground, np.nan)


def withhold_overloaded(verdicts: Verdicts, repeats: Floats, notes: Notes) -> None:
    """A load with no required repeats is no demand, but a weld must at least survive it once."""
    rows = (verdicts.by == CODE) & (verdicts.outcome == ACCEPT) & (repeats < 1)
    verdicts.outcome[rows], verdicts.by[rows] = UNDECIDED, NOTHING
    notes.add(rows, _NOT_ONCE)


def next_actions(verdicts: Verdicts, ground: Floats) -> Column:
    """For each row one of `ACTIONS`. `ground` is its grinding depth, or NaN."""
    rejected = verdicts.outcome == REJECT
    cases = [verdicts.outcome == ACCEPT, verdicts.sound_fails, rejected & (ground > 0), rejected]
    return ACTIONS.take(np.select(cases, [LEAVE, REVIEW, GRIND, REPAIR], SUPPLY))
