"""The deepest undercut of one weld, by whichever solver its requirement needs."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from undercut.designs.notes import Message, Note
from undercut.designs.quantity import Checked, Value
from undercut.designs.solver import Answer, Solver
from undercut.errors import InputError
from undercut.sampling.batch import solve_designs
from undercut.surrogates.surrogate import Surrogate
from undercut.welds.shipped import fat as shipped_fat
from undercut.welds.shipped import life as shipped_life
from undercut.welds.solvers.fat import geometry as section
from undercut.welds.solvers.fat.solver import SOLVER as FAT
from undercut.welds.solvers.life import geometry as pit
from undercut.welds.solvers.life.solver import SOLVER as LIFE
from undercut.welds.whatif.allowable.bracket import CLOSENESS, FINEST, deepest_passing, readable
from undercut.welds.whatif.allowable.pit_lives import lives_over_depth
from undercut.welds.whatif.allowable.requirements import REQUIREMENTS
from undercut.welds.whatif.question import Finish

PAPERS, DESIGN = "allowable_depth", "design_allowable_depth"
_RUNOUT_MARGIN = 3.0
# A typical depth in mm, and the factor by which the search first steps from it.
_ANY_START = (0.25, 1.3)
FALLS_SHORT = Note(
    "falls_short",
    "Even {} falls short of {} {:,.10g}, so by that measure no undercut is allowable.",
)
_MODEL_ENDS = Note("model_ends", "{} is as deep as the model goes; the requirement is still met.")


def _pit_start(inputs: Checked, required: float) -> tuple[float, float]:
    """Just short of the first depth that fails, since a deeper pit may pass again."""
    lives = lives_over_depth(inputs)
    if not len(lives.depths):
        return _ANY_START
    return float(lives.depths[max(lives.passing(required) - 1, 0)]), 1 + CLOSENESS


@dataclass(frozen=True)
class _Kind:
    """The depths that a solver takes, and a first step about as large as its surrogate's error."""

    solver: Solver
    surrogate: Surrogate
    least: float
    deepest_share: float
    first_step: float
    start: Callable[[Checked, float], tuple[float, float]] = lambda *_: _ANY_START
    finish: Finish = lambda _, answers: answers


_SECTION = _Kind(FAT, shipped_fat.SURROGATE, 0.0, section.DEEPEST, 1.0033)
_LOCAL = _Kind(
    LIFE,
    shipped_life.SURROGATE,
    pit.SHALLOWEST,
    pit.DEEPEST,
    1.01,
    _pit_start,
    shipped_life.with_fitted_lives,
)


def _goal(given: Checked) -> tuple[_Kind, dict[str, str], float]:
    """The solver, the output behind each depth, and its required value."""
    stated = {q.name: given[q.name] for q in REQUIREMENTS if given.get(q.name) is not None}
    if len(stated) != 1:
        raise InputError(
            "give either required_fat, required_life with stress_range, or required_repeats with "
            "a spectrum or a history",
            "required_fat",
        )
    ((name, required),) = stated.items()
    loaded = any(given.get(load) is not None for load in ("spectrum", "history"))
    if loaded != (name == "required_repeats"):
        raise InputError("required_repeats and a spectrum or a history go together", name)
    if loaded:
        return _SECTION, {PAPERS: "repeats"}, required
    if name == "required_fat":
        return _SECTION, {PAPERS: "fat", DESIGN: "design_fat"}, required
    if given.get("stress_range") is None:
        raise InputError("required_life needs a stress_range", "stress_range")
    if given.get("width") is not None:
        return _LOCAL, {PAPERS: "governing_life"}, required
    return _SECTION, {PAPERS: "propagation_life", DESIGN: "design_life"}, required


def search(given: Checked, starts: Mapping[str, float], confirm: bool, surrogate: bool) -> Answer:
    """The surrogate finds each depth that `starts` lacks, and the exact solver confirms it.

    Unconfirmed, it is the depth at which the lower end of the interval meets the requirement.
    """
    kind, outputs, required = _goal(given)
    inputs = {k: v for k, v in given.items() if k not in [q.name for q in REQUIREMENTS]}
    least, most = _depth_range(kind, inputs)
    answers: dict[float, Answer] = {}

    def margin(output: str, exact: bool, depth: float) -> float:
        design = kind.solver.design(inputs | {"depth": depth})
        answer = "" if exact else kind.surrogate.predict([design])[0]
        if isinstance(answer, str):
            (answer,) = kind.finish([design], solve_designs(kind.solver, [design], 1))
        if answer.status != "ok":
            raise InputError(f"at a depth of {depth:g} mm: {answer.message}")
        answers[depth] = answer
        value = answer.values.get(output if confirm else f"{output}_low", answer.values[output])
        if isinstance(value, float):
            return math.log(value / required)
        stops = answer.values.get("runout") and output in ("propagation_life", "governing_life")
        return _RUNOUT_MARGIN if stops else -_RUNOUT_MARGIN

    def deepest(output: str, exact: bool, start: float, step: float) -> float | None:
        if least == 0 and margin(output, exact, 0.0) < 0:
            return None
        # The smallest undercut cuts a rounded toe back to a sharp one.
        if least == 0 and inputs.get("toe_radius") and margin(output, exact, FINEST) < 0:
            return 0.0
        return deepest_passing(lambda d: margin(output, exact, d), least, most, start, step)

    depths: dict[str, float | None] = {}
    for name, output in reversed(outputs.items()):
        answers.clear()
        depth: float | None = float(np.nan_to_num(starts.get(name, 0.0)))
        if name not in starts:
            start, step = kind.start(inputs, required)
            depth = deepest(output, not surrogate, min(max(start, least), most), step)
        if name in starts or (confirm and any(a.source != "exact" for a in answers.values())):
            depth = deepest(output, True, min(readable(depth or least), most), kind.first_step)
        depths[name] = depth

    shown = answers[least if depth is None else depth]
    reported = (output, "initiation_life") if kind is _LOCAL else (output,)
    names = [
        name for name in shown.values if name.removesuffix("_low").removesuffix("_high") in reported
    ]
    values: dict[str, Value] = {
        DESIGN: depth if output == "repeats" else None,
        **depths,
        **{n: shown.values[n] for n in names},
    }
    notes = [_verdict(n, d, least, most, outputs[n], required) for n, d in depths.items()]
    notes.append(shown.message if kind is _LOCAL else "")
    return replace(shown, values=values, message=Message.of(*notes))


def _depth_range(kind: _Kind, inputs: Checked) -> tuple[float, float]:
    """The depths at which the other inputs make a valid design."""
    solver, least = kind.solver, kind.least
    thickness = solver.describe(solver.design({**inputs, "depth": least}))["thickness"]
    most = kind.deepest_share * float(thickness or 0)
    while True:
        try:
            solver.design({**inputs, "depth": readable(most)})
        except InputError:
            most *= 0.98
        else:
            return least, max(readable(most), least)


def _verdict(
    name: str, depth: float | None, least: float, most: float, output: str, required: float
) -> Note | str:
    if depth is None:
        weld = f"an undercut of {least:g} mm" if least else "a sound weld"
        return FALLS_SHORT(weld, output, required)
    return _MODEL_ENDS(name) if depth >= most else ""
