"""From a table to its assessment: read, estimate, judge by the code, check, and explain."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from undercut._arrays import Column, Columns, Floats, Mask
from undercut.designs.answers import Answers, significant
from undercut.designs.notes import Note, Notes
from undercut.designs.rows import locate
from undercut.errors import InputError, unknown
from undercut.tables.table import Table
from undercut.welds.assessment.assessment import Assessment, weld_outcomes
from undercut.welds.assessment.cautions import (
    OUTSIDE_SURROGATE,
    SURROGATE_ENDS,
    about_inputs,
    about_uncertainty,
    once_and_by_row,
)
from undercut.welds.assessment.check.check import DIGITS, Check
from undercut.welds.assessment.check.demand import has_demand, require_demand
from undercut.welds.assessment.hints import read_hints
from undercut.welds.assessment.lives import lives
from undercut.welds.assessment.one_weld import WeldCheck
from undercut.welds.assessment.physics import Physics, Strengths, assumed_inputs, designs, modelled
from undercut.welds.assessment.premises import rests_on_models, unmet_premises
from undercut.welds.assessment.reading.inputs import IN_INCHES, OUTPUTS
from undercut.welds.assessment.reading.report import Report, read_rows
from undercut.welds.assessment.verdicts import (
    DECIDERS,
    Basis,
    Evidence,
    next_actions,
    withhold_overloaded,
)
from undercut.welds.solvers.fat.geometry import FILLET
from undercut.welds.standards.code import Code
from undercut.welds.standards.inputs import is_word
from undercut.welds.standards.verdicts import ACCEPT, UNDECIDED, VERDICTS, Judgements
from undercut.welds.standards.wording import INCH

MAX_SOLVES = 300
_LIFE_COST = 10  # a life solve counts as this many FAT solves
_NO_SOLVES_LEFT = Note(
    "depth_needs_solves",
    "Its acceptable_depth needs the exact solver; raise --max-solves.",
    without_flags="Its acceptable_depth needs more exact solves; the command line can run them.",
)


def assess(
    table: Table | None,
    flags: Mapping[str, object],
    code: Code | None,
    *,
    basis: Basis = "design",
    exact: bool = False,
    jobs: int | None = None,
    max_solves: int = MAX_SOLVES,
) -> Assessment:
    """A verdict for each row, or with no table for the one weld that `flags` describe.

    Args:
        table: as `read_report` or `table_of` gives it.
        flags: values of `INPUTS`, which may be written as cells are. They fill missing columns and
            empty cells.
        code: it decides the rows that state no demand, and limits the depth that a category
            tolerates.
        basis: "published" judges a required FAT, or that of the code's class, by the papers' fat.
        exact: run the exact solver even where a surrogate holds.
        jobs: processes for exact solves; all cores if None.
        max_solves: the exact solves to spend on close calls, and as many on depths.
    """
    if basis not in ("design", "published"):
        raise unknown("basis", basis, ("design", "published"), "basis")
    for name in () if table else ("thickness", "depth"):
        if flags.get(name) is None:
            raise InputError(f"{name} is missing: give a table, or one weld's {name}", name)
    report = read_rows(table or Table("", [], [[]], [1], {}, {}), flags, code)
    require_demand(report.given, or_code=code is not None)
    report, check, doubts, checked, by_papers = _checked(report, code, basis, exact, jobs)
    given = report.given
    with_model = modelled(report) & (check.unfit == "")
    physics = Physics(report, designs(report, code), with_model, checked, jobs)
    strengths = physics.estimate(exact)
    by_code = _by_code(report, code, strengths.status == "invalid")
    if code and rests_on_models(code):
        by_code = _withheld(by_code, unmet_premises(code, check, doubts, physics, strengths))
    valid = report.judged & (strengths.status == "ok")
    values = check.category_outputs(valid)
    evidence = Evidence(
        report, check, values["category_strength"], by_code.outcome, bool(code), checked, by_papers
    )
    strengths = physics.settle(strengths, evidence.weigh(strengths).close, max_solves)
    verdicts, valid = evidence.weigh(strengths), valid & (strengths.status == "ok")

    reasons, cautions = Notes(given.size), Notes(given.size)
    # The papers have no model of a load, so its damage is that on the design line.
    strength = np.where(by_papers, strengths.values["design_fat"], verdicts.rating.strength)
    strength = np.where(check.holds, strength, np.nan)
    values |= {n: significant(c, DIGITS) for n, c in check.demands.lives(strength).items()}
    withhold_overloaded(verdicts, values["repeats"], reasons)
    evidence.explain(verdicts, valid, reasons)
    # What the code and the reader say is the reason of a row that is not accepted.
    for messages, rows in (
        (by_code.reason, by_code.outcome != ACCEPT),
        (report.notes, report.held),
    ):
        reasons.extend(np.where(rows, messages, ""))
        cautions.extend(np.where(rows, "", messages))
    about_inputs(cautions, evidence, physics, strengths, basis)

    values |= _strengths(evidence, strengths, code, valid)
    demand = values["fat_demand"]
    values |= _depths(evidence, physics, strengths, demand, code, max_solves, cautions)
    limits = {"the code's limit": by_code.limit, "acceptable_depth": values["acceptable_depth"]}
    about_uncertainty(cautions, report, limits)
    values |= lives(report, physics.rows & valid, exact, jobs, max_solves // _LIFE_COST, cautions)
    # Grinding removes an undercut's depth, and no other size that a rule may limit.
    curable = evidence.checked | (code is None or code.file.measure == "depth")
    ground = np.where(valid & curable, evidence.grinding_depths(verdicts), np.nan)
    values |= {
        "code_limit": by_code.limit,
        "code_verdict": by_code.verdict if code else np.full(given.size, None),
        "verdict": VERDICTS[verdicts.outcome],
        "decided_by": DECIDERS[verdicts.by],
        "utilisation": verdicts.utilisation,
        "grinding_depth": ground,
        "next_action": next_actions(verdicts, ground),
    }
    if len(report.weld_names):
        values["weld_verdict"] = VERDICTS[weld_outcomes(report.layout.weld, verdicts.outcome)]
    values |= _in_inches(values) if report.inch.any() else {}
    shared = once_and_by_row(cautions, valid, reasons)
    answers = _answers(report, values, strengths, reasons)
    if table is None and answers.status[0] == "invalid":
        raise InputError(answers.message[0].removeprefix("line 1: "))
    return Assessment(answers, evidence, verdicts, physics.welds, code, basis, shared)


def check_weld(
    flags: Mapping[str, object],
    code: Code | None = None,
    *,
    basis: Basis = "design",
    exact: bool = False,
    max_solves: int = MAX_SOLVES,
) -> WeldCheck:
    """Everything about one weld, with the arguments of `assess`. Bad input raises InputError."""
    return WeldCheck(
        assess(None, flags, code, basis=basis, exact=exact, jobs=1, max_solves=max_solves)
    )


def _checked(
    report: Report, code: Code | None, basis: Basis, exact: bool, jobs: int | None
) -> tuple[Report, Check, Column, Mask, Mask]:
    """The report with the check's errors, and the check.

    Then come the doubts of `read_hints`, the rows to check, and those that the papers decide.
    """
    given = report.given
    checked, by_papers = has_demand(given), np.zeros(given.size, dtype=bool)
    if basis == "published":
        if code:
            # No weld is rejected for an undercut that it does not have, or a tension it never sees.
            claimed = ~checked & modelled(report) & (given.numbers("depth") > 0)
            claimed &= ~is_word(given, "stress_sign", "compression")
            fat = np.where(claimed, code.required_fats(given), given.numbers("required_fat"))
            given = given.with_columns(required_fat=fat)
        checked = has_demand(given)
        by_papers = checked & ~given.has("required_life") & ~given.has("required_repeats")
    if report.fillet.any():
        given = given.with_columns(joint=np.where(report.fillet, FILLET, given.words("joint")))
    report, doubts = read_hints(report, checked | rests_on_models(code))
    by_papers &= ~report.other_detail
    check = Check.of(
        given, code, other_detail=report.other_detail, doubts=doubts, exact=exact, jobs=jobs
    )
    errors = {row: e for row, e in check.errors.items() if checked[row] and report.judged[row]}
    with_errors = replace(report.given, errors=errors | report.given.errors)
    return replace(report, given=with_errors), check, doubts, checked, by_papers


def _by_code(report: Report, code: Code | None, refused: Mask) -> Judgements:
    """A row that cannot be judged has no verdict, and leaves its weld's sums in doubt."""
    given, judged = report.given, report.judged & ~refused
    if code is None:
        nothing = np.full(given.size, "", dtype=object)
        return Judgements(np.full(given.size, UNDECIDED), np.full(given.size, np.nan), nothing)
    welds = given.with_columns(depth=np.where(judged, given.numbers("depth"), np.nan))
    layout = replace(report.layout, unmeasured=report.layout.unmeasured | refused)
    judgements = code.judge_all(welds, layout, assumed_inputs(given, code))
    withheld = ~judged | (report.held & (judgements.outcome == ACCEPT))
    return Judgements(
        np.where(withheld, UNDECIDED, judgements.outcome),
        np.where(judged, judgements.limit, np.nan),
        np.where(withheld, "", judgements.reason),
    )


def _withheld(judgements: Judgements, reasons: Column) -> Judgements:
    """Without the acceptance of the rows that have a reason against it."""
    rows = (judgements.outcome == ACCEPT) & (reasons != "")
    outcome = np.where(rows, UNDECIDED, judgements.outcome)
    return Judgements(outcome, judgements.limit, np.where(rows, reasons, judgements.reason))


def _strengths(evidence: Evidence, strengths: Strengths, code: Code | None, valid: Mask) -> Columns:
    """With `fat_demand`: the user's own, or else the FAT of the code's class."""
    shown = {n: c for n, c in strengths.values.items() if not n.startswith("design_fat_")}
    shown["fat_high"] = np.where(strengths.bound, np.nan, shown["fat_high"])
    demand = evidence.check.demands.strength
    if code:
        demand = np.where(evidence.checked, demand, code.required_fats(evidence.report.given))
    fit = valid.copy()
    fit[list(evidence.check.errors)] = False
    measured = np.where(fit, evidence.check.welds["measured_misalignment"], np.nan)
    shown["measured_misalignment"] = significant(measured, DIGITS)
    return shown | {"fat_demand": significant(np.where(valid, demand, np.nan), DIGITS)}


def _depths(
    evidence: Evidence,
    physics: Physics,
    strengths: Strengths,
    demand: Floats,
    code: Code | None,
    max_solves: int,
    notes: Notes,
) -> Columns:
    report, check, given = evidence.report, evidence.check, evidence.check.given
    live = physics.rows & (strengths.status == "ok")
    # Beside a category, the far smaller depth by design_fat would only mislead.
    by_design = live & ~np.isnan(demand) & (~check.has_category | evidence.by_papers)
    estimate = physics.design_depths(strengths, np.where(by_design, demand, np.nan))
    # A row that is held may hide another demand. A lower bound of its depth changes none.
    rows = evidence.checked & report.judged & (strengths.status == "ok")
    rows &= ~report.held | report.lower_bound
    acceptable, skipped = check.acceptable_depths(
        rows & ~evidence.by_papers, physics.welds, estimate, max_solves * (not physics.is_scan)
    )
    notes.add(skipped & (not physics.is_scan), _NO_SOLVES_LEFT)
    design = estimate.depth
    if code and code.file.basis == "strength_ratio" and code.file.required:
        ratio = code.file.required * code.thickness_factors(report.given)
        by_ratio = live & ~evidence.checked
        depths = physics.depths(np.where(by_ratio, ratio, np.nan), "strength_ratio")
        design = np.where(by_ratio, depths.depth, design)
    # The papers have no model of a load, so both depths are on the design line then.
    loaded = given.has("required_repeats") | given.has("required_life")
    by_fat = physics.depths(np.where(live & ~loaded, demand, np.nan), "fat")
    papers = by_fat.depth
    if physics.report.table.headers:
        notes.add(estimate.at_least | by_fat.at_least, SURROGATE_ENDS)
        notes.add(by_design & ~estimate.covered, OUTSIDE_SURROGATE)
    return {
        "acceptable_depth": np.where(rows & evidence.by_papers & check.holds, papers, acceptable),
        "design_allowable_depth": design,
        "allowable_depth": np.where(loaded, design, papers),
    }


def _in_inches(values: Columns) -> Columns:
    """A limit is as the code has it, a depth to grind to is rounded up, and the others down."""
    inches = {name: values[name] / INCH * 1e4 for name in IN_INCHES}
    rounded = {name: np.floor(column + 1e-6) / 1e4 for name, column in inches.items()}
    rounded["grinding_depth"] = np.ceil(inches["grinding_depth"] - 1e-6) / 1e4
    rounded["code_limit"] = (values["code_limit"] / INCH).round(6)
    return {f"{name}_inch": column for name, column in rounded.items()}


def _answers(report: Report, values: Columns, strengths: Strengths, notes: Notes) -> Answers:
    status = strengths.status.copy()
    message = np.where(status == "invalid", strengths.message, notes.messages())
    message = np.where(report.doubt != "", report.doubt, message)
    for row, error in report.given.errors.items():
        status[row], message[row] = "invalid", locate(report.table, row, error)
    names = (f"{q.name}{end}" for q in OUTPUTS for end in ("", "_low", "_high"))
    return Answers({n: values[n] for n in names if n in values}, status, message, strengths.source)
