"""A local undercut's initiation life on the page. Only the exact button leaves the surrogate."""

from collections.abc import Iterator
from dataclasses import astuple
from functools import lru_cache

import numpy as np

from undercut.designs.quantity import Checked
from undercut.designs.solver import Answer
from undercut.errors import InputError
from undercut.welds.page.curves import pit_outline
from undercut.welds.page.parts import Card, Chart, Line, Mark, Picture
from undercut.welds.page.typed import require_units
from undercut.welds.solvers.fat.readable import known
from undercut.welds.standards.code import built_in_codes
from undercut.welds.standards.wording import gauged, limit_text
from undercut.welds.whatif import asking
from undercut.welds.whatif.allowable import REQUIRED_LIFE
from undercut.welds.whatif.allowable.pit_lives import PitLives, lives_over_depth
from undercut.welds.whatif.question import Question

_JUDGED = ("thickness", "depth", "joint", "length")
_COMPARISON = "against the required life"
_NO_VERDICT = (
    "This is the mean life until a crack starts, with no safety factor, so it gives no verdict. "
    'To accept or reject the weld, choose the question "fatigue check".'
)


def _headline(answer: Answer | None, required: float | None) -> tuple[Card, Card]:
    if answer is None:
        return Card("initiation life"), Card(_COMPARISON)
    life = answer.values["governing_life"]
    low, high = (
        answer.values.get(f"governing_life_{end}", life) or np.inf for end in ("low", "high")
    )
    fitted = life and life < answer.initiation_life
    value = Card(
        "governing life (fitted)" if fitted else "initiation life",
        f"{known('initiation_life', life)} cycles" if life else "run-out",
        "a mean, with no safety factor",
    )
    if required is None:
        return value, Card(_COMPARISON, note="nothing is required")
    word = "longer" if float(low) >= required else "shorter" if float(high) < required else "close"
    link = "to" if word == "close" else "than"
    return value, Card(_COMPARISON, word, f"{link} {required:,.0f} cycles, on average")


def _allowable(lives: PitLives, required: float | None) -> Card:
    name = "allowable depth"
    if not len(lives.depths):
        return Card(name, note="outside the surrogate")
    if required is None:
        return Card(name, note="give a required life")
    if not (passing := lives.passing(required)):
        return Card(name, note=f"less than {lives.depths[0]:g} mm")
    note = "or more, " * (passing == len(lives.depths)) + "by the mean life"
    return Card(name, gauged(float(lives.depths[passing - 1])), note)


def _charts(
    lives: PitLives, required: float | None, depth: float, answer: Answer | None
) -> list[Chart]:
    cracks = np.isfinite(lives.life)
    if not cracks.any():
        return []
    x = lives.depths[cracks].tolist()
    lines = [Line("governing life", "solid", x, lives.life[cracks].tolist())]
    if required:
        lines.append(Line("required", "dashed", [x[0], x[-1]], [required] * 2))
    life = answer and answer.governing_life
    marks = [Mark("this weld", "own", depth, life)] if life else []
    return [Chart("", "depth (mm)", "cycles", lines, marks, log_y=True)]


@lru_cache(maxsize=8)
def _lives(inputs: tuple[tuple[str, object], ...]) -> PitLives:
    """The curve takes most of a picture's time, and stays the same while the depth changes."""
    return lives_over_depth(dict(inputs))


def _by_every_code(used: Checked) -> Iterator[list[object]]:
    weld = {name: used[name] for name in _JUDGED if used.get(name) is not None}
    for code in built_in_codes():
        verdict, limit, reason = astuple(code.judge(weld))
        yield [
            code.name,
            verdict,
            "" if limit is None else limit_text(limit, False),
            code.fat,
            reason,
        ]


def picture(life: Question, typed: Checked, exact: bool) -> Picture:
    """All that the page shows of one pit, from the life solver's inputs and a required life."""
    require_units(typed, "life")
    stated = dict(typed)
    asked = REQUIRED_LIFE.parse(stated.pop(REQUIRED_LIFE.name, None))
    required, design = float(asked) if asked else None, life.solver.design(stated)
    (estimate,) = (
        asking.answer_designs(life, [design], True, 1)
        if exact
        else asking.estimates(life.surrogate, [design])
    )
    answer = estimate if isinstance(estimate, Answer) else None
    if answer and answer.status != "ok":
        raise InputError(f"The exact solver gave no answer: {answer.message}")
    message = answer.message if answer else f"Run the exact solver for this case: {estimate}."
    value, verdict = _headline(answer, required)
    lives = _lives(tuple((name, given) for name, given in stated.items() if name != "depth"))
    used = life.solver.describe(design)
    return Picture(
        verdict=verdict,
        value=value,
        allowable=_allowable(lives, required),
        sentences=[_NO_VERDICT, *filter(None, [message])],
        outline=pit_outline(design.pit),
        charts=_charts(lives, required, design.pit.depth, answer),
        used={**used, REQUIRED_LIFE.name: required},
        outputs=[line for line in life.lines(design, answer) if line[0]] if answer else [],
        codes=list(_by_every_code(used)),
    )
