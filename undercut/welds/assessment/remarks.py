"""What holds for a whole assessment: how its table was read, and what was assumed."""

from dataclasses import replace

import numpy as np

from undercut._arrays import Floats, Ints
from undercut.designs.notes import notes_of
from undercut.welds.assessment.check.check import Check
from undercut.welds.assessment.check.demand import BY_FAT
from undercut.welds.assessment.check.inputs import FACTORS
from undercut.welds.assessment.reading.inputs import INPUTS
from undercut.welds.assessment.reading.report import Report
from undercut.welds.assessment.verdicts import Evidence
from undercut.welds.standards.code import Code

_ALWAYS = ("joint", "side")
_FOR_CHECK = ("loading", "stress_direction", "material", "environment", "temperature", "treatment")
_FOR_CATEGORY = ("covered_misalignment", "offset")
_FOR_DESIGN_FAT = ("radius", "stress_ratio", "misalignment_factor")
# What is taken for the inputs that declare no default.
_TAKEN = {"misalignment_factor": "1.3", "offset": "0"}


def remarks_on(evidence: Evidence, code: Code | None) -> list[str]:
    """Sentences on the columns, the factors, the defaults, and what the code assumes."""
    report, checked = evidence.report, evidence.checked & evidence.report.judged
    lines = [_reading(report)] if report.table.headers else []
    if checked.any():
        lines.append(_factors(evidence.check, np.flatnonzero(checked)))
    if code and not evidence.checked.all():
        lines.append(f"With no demand stated, {code.name} decides and fatigue is not checked.")
    if taken := defaults(evidence, code):
        lines.append(f"Defaults: {', '.join(f'{n} = {value}' for n, value in taken.items())}.")
    if code and code.file.assumes:
        lines.append(f"{code.name} assumes: {'; '.join(code.file.assumes)}.")
    if code and code.file.caution:
        lines.append(f"{code.name}: {code.file.caution}")
    if evidence.by_papers.any():
        lines.append(
            "These verdicts are by fat, which follows Steimbreger and Chapetti (2019) and is not "
            "for design."
        )
        lines += [code.file.fat_source] if code and code.file.fat_source else []
    return lines


def _reading(report: Report) -> str:
    """A column of remarks counts as read once a note quotes it."""
    messages = {*report.notes.tolist(), *report.doubt.tolist()}
    quoted = {note.arguments[0] for m in messages for note in notes_of(m) if note.arguments}
    parts = (
        replace(part, standing="read", quantity="remarks")
        if part.standing == "no bearing" and part.label in quoted
        else part
        for part in report.account.parts
    )
    return replace(report.account, parts=tuple(parts)).summary()


def defaults(evidence: Evidence, code: Code | None, row: int | None = None) -> dict[str, object]:
    """The values taken for the inputs that bear on a verdict and that this row, or all, lack."""
    report, rows = evidence.report, slice(None) if row is None else slice(row, row + 1)
    checked, category = evidence.checked[rows], evidence.check.has_category[rows]
    names = [
        *_ALWAYS,
        *_FOR_CHECK * bool(checked.any()),
        *_FOR_CATEGORY * bool((checked & category).any()),
        *_FOR_DESIGN_FAT * bool((checked & ~category).any()),
        *(key for rule in (code.rules if code else ()) for key in rule.conditions),
    ]
    stated = {*report.given.columns, *(role for role, columns in report.roles.items() if columns)}
    stated = stated if row is None else {*report.given.row(row)}
    stated |= {"loading"} if "bending_share" in stated else set()
    taken = {q.name: q.default or q.word for q in INPUTS} | _TAKEN
    return {name: taken[name] for name in names if name not in stated and taken.get(name)}


def _factors(check: Check, rows: Ints) -> str:
    demands = check.demands

    def spread(values: Floats) -> str:
        low, high = values[rows].min(), values[rows].max()
        return f"{low:g}" if low == high else f"{low:g} to {high:g}"

    curves = dict.fromkeys(demands.curves[at].name for at in np.unique(demands.curve_places[rows]))
    factors = {q.name: check.given.numbers(q.name, 1.0) for q in FACTORS}
    factors["allowed_damage"] = np.where(demands.governing == BY_FAT, 1.0, demands.allowed_damage)
    listed = ", ".join(f"{name} {spread(values)}" for name, values in factors.items())
    return f"Checked on the S-N curve {' or '.join(curves)}, with {listed}."
