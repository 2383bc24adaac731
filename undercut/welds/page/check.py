"""One weld's fatigue check on the page. Its verdict and its numbers are those of `assess`."""

from collections.abc import Iterator
from dataclasses import replace

from undercut.designs.notes import notes_of
from undercut.designs.quantity import Checked
from undercut.designs.readable import Lines
from undercut.designs.solver import Answer
from undercut.designs.wording import number
from undercut.welds import assessment
from undercut.welds.assessment import WeldCheck
from undercut.welds.assessment.one_weld import utilisation_text
from undercut.welds.assessment.physics import assumed_inputs
from undercut.welds.assessment.reading.report import Report
from undercut.welds.page import charts
from undercut.welds.page.parts import Card, Chart, Picture
from undercut.welds.page.typed import flags_and_code, require_units, still_wanted
from undercut.welds.solvers.fat.design import FatDesign
from undercut.welds.solvers.fat.outline import section_outline
from undercut.welds.solvers.fat.readable import known, share_lost
from undercut.welds.solvers.fat.solver import SOLVER
from undercut.welds.standards.code import built_in_codes
from undercut.welds.standards.wording import gauged, limit_text
from undercut.welds.whatif import asking
from undercut.welds.whatif.question import Question

# `assess` gives no number without a demand. The outputs in `_OF_WELD` do not depend on which, so
# this one stands in while the user's is incomplete, and nothing else of that check is shown.
_ANY_DEMAND = {"required_fat": 10.0}
_OF_WELD = {
    "category_strength": "what the detail category leaves at this depth and misalignment",
    "category_factor": "the share of the category that is left",
    "design_fat": "the model's cautious strength, which decides only without a category",
    "strength_ratio": "design_fat over that of the sound weld",
    "measured_misalignment": "the stress magnification k_m from the measured offset and angle",
    "damage": "Miner's sum of one pass of the load, with the factors",
    "repeats": "the most passes of the load that the check accepts",
    "design_life": "cycles at the stress range to a Miner's sum of 1, with the factors",
}
_OF_DEMAND = {"fat_demand": "the strength at 2·10⁶ cycles that the demand needs"}
_UNITS = {quantity.name: quantity.unit for quantity in assessment.OUTPUTS}
_NEEDS_SOLVES = {"too_close", "depth_needs_solves"}


def _checked(typed: Checked, exact: bool, max_solves: int = assessment.MAX_SOLVES) -> WeldCheck:
    """The check of the weld that the form describes. `typed` may hold a load that has been read."""
    require_units(typed, "fat")
    flags, code = flags_and_code(typed)
    return assessment.check_weld(flags, code, exact=exact, max_solves=max_solves)


def note(typed: Checked, exact: bool) -> str:
    """The calculation note of the form's weld, as an HTML page."""
    from undercut.welds.assessment.page import calculation_note

    return calculation_note(_checked(typed, exact))


def picture(fat: Question, typed: Checked, exact: bool, max_solves: int) -> Picture:
    """All that the page shows of one weld. With an incomplete demand, there is no verdict."""
    if wanted := still_wanted(typed):
        stated = {name: value for name, value in typed.items() if name != "required_life"}
        weld = _checked({**stated, **_ANY_DEMAND}, exact, 0)
    else:
        weld = _checked(typed, exact, max_solves)
    report, values = weld.assessment.report, weld.answer.values
    demanded = not wanted and bool(weld.assessment.evidence.checked[0])
    design = _design(weld)
    model = _model(fat, design, exact) if values["design_fat"] else None
    drawn: list[Chart] = []
    if values[weld.strength_name] and weld.assessment.check.holds[0]:
        drawn += charts.depth_chart(weld, design, demanded)
        drawn.append(charts.sn_chart(weld, design, model, demanded))
    if exact and model:
        drawn.append(charts.resistance_chart(design))
    model_lines = fat.lines(design, model) if model else []
    shown = Picture(
        verdict=Card("verdict", weld.verdict, _decider(weld)),
        value=_utilisation(weld) if demanded else _strength(weld),
        allowable=_acceptable_depth(weld) if demanded else _code_limit(weld),
        sentences=[*filter(None, (weld.headline, weld.margin, weld.reason, weld.advice))],
        remarks=weld.assessment.remarks,
        outline=section_outline(design.section),
        charts=drawn,
        used={**SOLVER.describe(design), "required_fat": report.flags.get("required_fat")},
        outputs=_outputs(weld, _OF_WELD | (_OF_DEMAND if demanded else {})),
        model_outputs=[line for line in model_lines if line[0] not in ("", "source", *_OF_WELD)],
        codes=list(_by_every_code(report)),
        has_note=demanded,
        settled=not _NEEDS_SOLVES & {part.code for part in notes_of(weld.reason)},
    )
    return _without_verdict(shown, weld, wanted) if wanted else shown


def _without_verdict(shown: Picture, weld: WeldCheck, wanted: dict[str, str]) -> Picture:
    sentences = [*wanted.values(), weld.assessment.check.outside[0]]
    if isinstance(repeats := weld.answer.values["repeats"], float):
        survives = f"It survives the load {known('repeats', repeats)} times."
        sentences.insert(0, survives if repeats >= 1 else "It does not survive the load once.")
    return replace(
        shown,
        verdict=Card("verdict", note="the demand is incomplete"),
        allowable=Card("acceptable depth"),
        sentences=[*filter(None, sentences)],
        remarks=(),
        used={**shown.used, "required_fat": None},
        wanted=wanted,
        settled=True,
    )


def _design(weld: WeldCheck) -> FatDesign:
    """The weld as the check gave it to the model, so that both describe the same one."""
    stress = weld.assessment.report.given.only(["stress_range"]).row(0)
    design: FatDesign = SOLVER.design_from_checked({**weld.assessment.designs.row(0), **stress})
    return design


def _model(fat: Question, design: FatDesign, exact: bool) -> Answer | None:
    """The FAT solver's own answer; None outside the surrogate, unless `exact`."""
    (answer,) = (
        asking.answer_designs(fat, [design], True, 1)
        if exact
        else asking.estimates(fat.surrogate, [design])
    )
    return answer if isinstance(answer, Answer) and answer.status == "ok" else None


def _decider(weld: WeldCheck) -> str:
    decider, code = weld.answer.values["decided_by"], weld.assessment.code
    if decider == "code" and code:
        return f"by {code.name}"
    concession = weld.verdict == "accept" and weld.answer.values["code_verdict"] == "reject"
    return f"by the fatigue check{', with a concession' * concession}" if decider else "see below"


def _utilisation(weld: WeldCheck) -> Card:
    if not isinstance(used := weld.answer.values["utilisation"], float):
        return Card("utilisation")
    return Card("utilisation", utilisation_text(used), "at most 1 passes")


def _strength(weld: WeldCheck) -> Card:
    name, values = weld.strength_name, weld.answer.values
    by_model = name == "design_fat"
    label = "design FAT" if by_model else "category strength"
    if not values[name] or not weld.assessment.check.holds[0]:
        return Card(label)
    loss = share_lost(weld.answer.strength_ratio) if by_model else ""
    return Card(label, f"{known(name, values[name])} MPa", loss)


def _acceptable_depth(weld: WeldCheck) -> Card:
    name, depth = "acceptable depth", weld.answer.values["acceptable_depth"]
    if isinstance(depth, float):
        return Card(
            name, gauged(depth, bool(weld.assessment.report.inch[0])), "by the fatigue check"
        )
    if weld.assessment.verdicts.sound_fails[0]:
        return Card(name, "none", "a sound weld falls short")
    return Card(name)


def _code_limit(weld: WeldCheck) -> Card:
    name, limit = "the code's limit", weld.answer.values["code_limit"]
    if not isinstance(limit, float):
        return Card(name)
    return Card(name, limit_text(limit, bool(weld.assessment.report.inch[0])))


def _outputs(weld: WeldCheck, meanings: dict[str, str]) -> Lines:
    def text(name: str, value: object) -> str:
        # The strengths have the digits of the sentences above them.
        if _UNITS[name] == "MPa":
            return f"{value:.1f} MPa"
        digits = number(value) if name in ("damage", "category_factor") else known(name, value)
        return f"{digits} {_UNITS[name]}".strip()

    values = weld.answer.values
    lines = [[n, text(n, values[n]), meanings[n]] for n in meanings if values.get(n) is not None]
    return [*lines, ["source", weld.answer.source, ""]]


def _by_every_code(report: Report) -> Iterator[list[object]]:
    for code in built_in_codes():
        judged = code.judge_all(report.given, report.layout, assumed_inputs(report.given, code))
        verdict, limit = judged.verdict[0], float(judged.limit[0])
        if verdict == "accept" and report.held[0]:
            verdict = "undecided"
        text = limit_text(limit, bool(report.inch[0])) if limit >= 0 else ""
        yield [code.name, verdict, text, code.fat, judged.reason[0]]
