"""The life solver's outputs from the shipped notch stresses, for columns of pits in any steel."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from undercut._arrays import Column, Columns, Floats, Mask
from undercut.designs.answers import AnswerBuilder, Answers, significant, stacked
from undercut.designs.input_columns import Errors, InputColumns, repeated
from undercut.designs.solver import Answer
from undercut.surrogates.blocks import in_threads
from undercut.surrogates.surrogate import Estimates, Surrogate
from undercut.welds.shipped import pit_domain
from undercut.welds.shipped.calibrated_life import CALIBRATED_LIFE, fitted_lives
from undercut.welds.shipped.pit_model import notch_model
from undercut.welds.solvers.life.columns import pit_columns
from undercut.welds.solvers.life.conclusion import conclude
from undercut.welds.solvers.life.design import LifeDesign, columns_of
from undercut.welds.solvers.life.notch_rule import loops_of_rows, worst_loops
from undercut.welds.solvers.life.strain_life import swt_cycles

_BLOCK = 2048  # rows, whose columns stay in the processor's cache
_DIGITS, _EXACT_DIGITS = 6, 9
# Only zones within this share of the largest stress are cycled. The exact solver's margin is
# wider, and costs twice the time to move the lives by under 0.1 %.
_RIVAL = 0.99


def _swt_interval(pits: Columns, notch: Floats, swt: Floats) -> Columns:
    """The notch rule runs again at the top of the stress's interval; the bottom mirrors that."""
    higher = notch * np.exp(notch_model().half_width(pits))[:, None]
    stress, amplitude = loops_of_rows(pits, np.arange(len(swt)), higher).last_cycle()
    other = stress.clip(0) * amplitude
    mirrored = np.divide(swt**2, other, out=np.zeros_like(swt), where=other > 0)
    low, high = np.minimum(other, mirrored), np.maximum(other, mirrored)
    lives = {"initiation_life_low": high, "initiation_life_high": low}
    return {"swt_low": low, "swt_high": high} | {n: swt_cycles(pits, v) for n, v in lives.items()}


def _rounded(outputs: Columns, digits: int) -> Columns:
    numeric = [name for name, column in outputs.items() if column.dtype.kind == "f"]
    rounded = significant(np.array([outputs[name] for name in numeric]), digits)
    return outputs | dict(zip(numeric, rounded, strict=True))


def _answers(pits: Columns, intervals: bool) -> tuple[Answers, Mask]:
    """Every output of undercuts within the domain, and the rows that the notch rule could solve."""
    zones = notch_model().stresses(pits)
    loops, worst = worst_loops(pits, zones, _RIVAL)
    outputs, notes = conclude(pits, *loops.last_cycle(), zones[..., 0].max(axis=1))
    if intervals:
        outputs |= _swt_interval(pits, zones[np.arange(len(worst)), worst], outputs["swt"])
    lives, messages = fitted_lives(pits, outputs, notes.messages())
    status, source = (repeated(word, len(worst)) for word in ("ok", "surrogate"))
    answers = Answers(_rounded(outputs | lives, _DIGITS), status, messages, source)
    return answers, np.isfinite(outputs["swt"] + outputs.get("swt_high", 0))


def _outside(pits: Columns, errors: Errors) -> Column:
    with np.errstate(all="ignore"):
        reasons = pit_domain.outside(pits)
    reasons[pits["plasticity"] != "neuber"] = "the surrogate does not cover full plasticity"
    reasons[[row for row in errors if not reasons[row]]] = (
        "the surrogate does not cover these inputs"
    )
    return reasons


def _estimates(pits: Columns, errors: Errors, intervals: bool = True) -> Estimates:
    reasons = _outside(pits, errors)
    inside, builder = np.flatnonzero(reasons == ""), AnswerBuilder(len(reasons))
    parts = [inside[start : start + _BLOCK] for start in range(0, len(inside), _BLOCK)]
    blocks = [{name: column[rows] for name, column in pits.items()} for rows in parts]
    results = in_threads(partial(_answers, intervals=intervals), blocks)
    for rows, (answers, solved) in zip(parts, results, strict=True):
        builder.put(rows, answers)
        reasons[rows[~solved]] = "the notch rule found no strain for the surrogate's stress"
    return Estimates(builder.answers(np.flatnonzero(reasons == "")), reasons, errors)


def on_columns(given: InputColumns, intervals: bool = True) -> Estimates:
    """The answers of the rows that the surrogate covers, and why it leaves out each other row."""
    return _estimates(*pit_columns(given), intervals)


def _without_empty_calibration(answer: Answer) -> Answer:
    values = {
        name: value
        for name, value in answer.values.items()
        if value is not None or not name.startswith(CALIBRATED_LIFE.name)
    }
    return replace(answer, values=values)


def predict(designs: Sequence[LifeDesign]) -> list[Answer | str]:
    """For each design an answer, or the reason why the exact solver must give it."""
    estimates = _estimates(columns_of(designs), {})
    answers = map(_without_empty_calibration, estimates.answers)
    return [reason or next(answers) for reason in estimates.reasons.tolist()]


def with_fitted_lives(designs: Sequence[LifeDesign], answers: Sequence[Answer]) -> list[Answer]:
    """The exact solver's answers with the lives and the advice of `fitted_lives`."""
    solved = stacked(answers)
    if "initiation_life" not in solved.values:
        return list(answers)
    lives, messages = fitted_lives(columns_of(designs), dict(solved.values), solved.message)
    fitted = Answers(_rounded(lives, _EXACT_DIGITS), solved.status, messages, solved.source)
    return [
        _without_empty_calibration(replace(more, values={**answer.values, **more.values}))
        if answer.status == "ok"
        else answer
        for answer, more in zip(answers, fitted, strict=True)
    ]


SURROGATE = Surrogate(
    predict, ("initiation_life", "swt"), on_columns, partial(on_columns, intervals=False)
)
