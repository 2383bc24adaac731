"""The answers of `allowable`: the depth that the check accepts, beside those of the models."""

import sys
from dataclasses import replace

import numpy as np

from undercut._arrays import Column, Floats, Mask
from undercut.designs.answers import AnswerBuilder, Answers
from undercut.designs.input_columns import InputColumns, repeated
from undercut.designs.notes import Note, Notes, without
from undercut.designs.quantity import Checked, Quantity
from undercut.designs.readable import Lines
from undercut.designs.solver import Answer
from undercut.designs.wording import number
from undercut.errors import InputError
from undercut.welds.assessment.check.check import Check
from undercut.welds.assessment.check.demand import BY_FAT, KINDS
from undercut.welds.assessment.check.depth_search import rounded_down
from undercut.welds.assessment.check.inputs import (
    ACCEPTABLE_DEPTH,
    ALLOWED_DAMAGE,
    CHECK_INPUTS,
    CLEAR_DISTANCE,
    CURVE,
    FACTORS,
)
from undercut.welds.assessment.lives import unmodelled
from undercut.welds.solvers.fat import category, sn
from undercut.welds.solvers.fat.cautions import ON_PAPERS
from undercut.welds.solvers.fat.columns import weld_columns
from undercut.welds.solvers.fat.solver import SOLVER as FAT
from undercut.welds.solvers.life.solver import SOLVER as LIFE
from undercut.welds.standards.code import Code
from undercut.welds.standards.inputs import CASE_INPUTS
from undercut.welds.standards.wording import gauged
from undercut.welds.whatif.allowable import requirements
from undercut.welds.whatif.allowable.cautions import with_cautions
from undercut.welds.whatif.allowable.depths import allowable_depths
from undercut.welds.whatif.allowable.readable import depth_lines
from undercut.welds.whatif.allowable.rows import allowable_rows
from undercut.welds.whatif.allowable.search import DESIGN, PAPERS
from undercut.welds.whatif.asking import Locate, put_invalid

_OF_MODELS = [
    ALLOWED_DAMAGE if q.name == ALLOWED_DAMAGE.name else q for q in requirements.allowable_inputs()
]
INPUTS: list[Quantity] = [*_OF_MODELS, *CHECK_INPUTS, *CASE_INPUTS, CLEAR_DISTANCE]
OUTPUTS = (ACCEPTABLE_DEPTH, *requirements.OUTPUTS)
CAPTION = (
    "acceptable_depth is the deepest undercut that `assess` accepts. design_allowable_depth is by "
    "design_fat, ignores the fatigue check's scope, and is empty if there is a detail category. "
    "allowable_depth is by the published methods and not for design: fat, after Steimbreger and "
    "Chapetti (2019), is near the mean of tests."
)

_SOUND_FAILS = Note("sound_weld_fails", "Even a sound weld falls short of the demand.")
_SCOPE_ENDS = Note(
    "scope_ends",
    "acceptable_depth is set by the fatigue check's scope, not by the strength; see max_depth.",
)
_ENDLESS = Note(
    "acceptable_endless",
    "acceptable_depth is that of a continuous undercut, unless clear_distance shows that no other "
    "is near.",
)
_MEAN_LIFE = Note(
    "by_mean_life",
    "allowable_depth rests on the mean life until a crack starts, with no safety factor. `assess` "
    "decides by the fatigue check, and accepts only acceptable_depth.",
)
_NO_CHECK = Note("not_checked", "There is no acceptable_depth: {}.")
_ONLY_CHECK = Note(
    "life_takes_no_demand",
    "No initiation life: it takes no category, curve, factor or second demand.",
)
_UNUSED = Note(
    "life_input_unused",
    "{} is not used: only the initiation life takes it, which needs required_life and width.",
)
# The inputs that only one of the two solvers takes. A load is a demand, and is never dropped.
_OF_FAT, _OF_LIFE = ({q.name for q in solver.inputs} for solver in (FAT, LIFE))
_FAT_ALONE, _LIFE_ALONE = _OF_FAT - _OF_LIFE - {"spectrum", "history"}, _OF_LIFE - _OF_FAT


def acceptable_one(checked: Checked, code: Code | None, confirm: bool, exact: bool) -> Answer:
    """`acceptable_rows` for one weld's parsed inputs. Raises the InputError of a bad one."""

    def refuse(row: int, error: InputError) -> str:
        raise error

    return acceptable_rows(InputColumns.of_values(checked), code, confirm, exact, refuse)[0]


def acceptable_rows(
    given: InputColumns, code: Code | None, confirm: bool, exact: bool, locate: Locate | None
) -> Answers:
    """The `OUTPUTS` of each row of `INPUTS`.

    Args:
        given: the checked inputs.
        code: its limit counts as the depth that a category tolerates, where that is the smaller.
        confirm: whether the exact solver confirms the models' depths, where they take the demand.
        exact: whether the exact solver finds the depths.
        locate: words a row's error.
    """
    given = given.with_columns(depth=np.zeros(given.size))
    check, designs = Check.of(given, code, exact=exact), _designs(given)
    required = check.demands.strength
    sought = np.where(check.holds & ~check.has_category, required, np.nan)
    estimate = allowable_depths(designs, sought, "design_fat", cautious=True)
    estimate = replace(estimate, depth=rounded_down(estimate.depth))
    no_life = _no_life(check)
    models = _by_models(check, designs, estimate.depth, no_life, confirm or exact, exact, locate)
    rows, local = models.status == "ok", _is_local(given)
    depth, _ = check.acceptable_depths(rows, designs, estimate, sys.maxsize)

    notes, graded = Notes(given.size), rows & check.has_category
    notes.extend(np.where(rows, check.outside, ""))
    notes.add(rows & check.holds & (_needs_check(check) | local) & np.isnan(depth), _SOUND_FAILS)
    _about_lives(notes, check, rows, no_life)
    notes.add(
        graded & check.holds & category.is_raised(check.welds | {"depth": depth}), category.RAISED
    )
    notes.add(depth >= check.deepest, _SCOPE_ENDS)
    notes.add((depth > 0) & ~graded & given.has("length") & ~designs.has("length"), _ENDLESS)
    # The models know no heat, seawater or treatment, so their depths are withheld there too.
    kept = rows & (check.unfit == "")
    notes.extend(np.where(kept | ~rows, models.message, ""))
    values = {name: np.where(kept, column, np.nan) for name, column in models.values.items()}
    return replace(models, values={"acceptable_depth": depth, **values}, message=notes.messages())


def _designs(given: InputColumns) -> InputColumns:
    """The inputs behind design_fat. A length counts only where no other undercut is near."""
    room = sn.clear_distance(given.numbers("thickness"), given.numbers("length"))
    alone = given.numbers("clear_distance") >= room * (1 - 1e-9)
    names = {q.name for q in FAT.inputs} - {"stress_range", "method", "detail_category"}
    return given.only(names).with_columns(length=np.where(alone, given.numbers("length"), np.nan))


def _needs_check(check: Check) -> Mask:
    """The rows whose demand the models cannot take: they know one, on the plain design line."""
    given = check.given
    beyond = check.has_category | (np.sum([given.has(name) for name in KINDS], axis=0) > 1)
    beyond |= given.words(CURVE.name, CURVE.default) != CURVE.default
    beyond |= np.any([given.numbers(q.name, 1.0) != 1 for q in FACTORS], axis=0)
    return np.asarray(beyond & ~np.isnan(check.demands.strength))


def _is_local(given: InputColumns) -> Mask:
    """The rows that ask for the depth of a local undercut by its initiation life."""
    return given.has("width") & given.has("required_life") & given.has("stress_range")


def _no_life(check: Check) -> Column:
    """For each local undercut, why only the fatigue check can answer for it; else empty."""
    notes, local = Notes(check.given.size), _is_local(check.given)
    if local.any():
        notes.extend(np.where(local, unmodelled(check.given), ""))
        notes.add(local & _needs_check(check), _ONLY_CHECK)
    return notes.messages()


def _about_lives(notes: Notes, check: Check, rows: Mask, no_life: Column) -> None:
    """Add to these rows what became of the initiation life, and of its inputs."""
    given, local = check.given, _is_local(check.given)
    notes.extend(np.where(rows, no_life, ""))
    notes.add(rows & local & (no_life == "") & (check.unfit == ""), _MEAN_LIFE)
    errors = np.full(given.size, "", dtype=object)
    errors[list(check.errors)] = [str(error) for error in check.errors.values()]
    notes.add(rows & local & (errors != ""), _NO_CHECK, errors)
    for name in sorted(_LIFE_ALONE & given.columns.keys()):
        notes.add(rows & ~local & given.has(name), _UNUSED(name))


def _for_own_solver(given: InputColumns) -> InputColumns:
    """Each row without the inputs that the solver of its requirement does not take."""
    local, columns = _is_local(given), {}
    for name in (_FAT_ALONE | _LIFE_ALONE) & given.columns.keys():
        columns[name] = given.columns[name].copy()
        empty = np.nan if columns[name].dtype.kind == "f" else None
        columns[name][local if name in _FAT_ALONE else ~local] = empty
    return given.with_columns(**columns)


def _by_models(
    check: Check,
    designs: InputColumns,
    by_design_fat: Floats,
    no_life: Column,
    confirm: bool,
    exact: bool,
    locate: Locate | None,
) -> Answers:
    """Each row's depths by design_fat and by the papers, its status, and the solver's cautions."""
    given, beyond = check.given, _needs_check(check) | (no_life != "")
    builder, errors = AnswerBuilder(given.size), weld_columns(designs)[1] | check.errors
    # The 3D model of a local undercut takes inputs that the FAT solver may refuse.
    errors = {row: e for row, e in errors.items() if beyond[row] or e.field == CURVE.name}
    errors |= given.errors
    if len(rows := np.flatnonzero(beyond)):
        # The papers have no model of a load, so both depths are on the design line then.
        loaded = check.demands.governing[rows] != BY_FAT
        welds = designs[rows].only(designs.columns.keys() - {"length"})
        required = np.where(loaded | ~check.holds[rows], np.nan, check.demands.strength[rows])
        papers = rounded_down(allowable_depths(welds, required, "fat").depth)
        papers = np.where(loaded, by_design_fat[rows], papers)
        depths = {
            DESIGN: by_design_fat[rows],
            PAPERS: np.where(no_life[rows] == "", papers, np.nan),
        }
        states = ("ok", "", "exact" if exact else "surrogate")
        status, message, source = (repeated(word, len(rows)) for word in states)
        answers = Answers(depths, status, message, source)
        cautions = without(with_cautions(designs[rows], answers), ON_PAPERS)
        builder.put(rows, replace(answers, message=cautions))
    plain = ~beyond
    plain[list(errors)] = False
    if len(rows := np.flatnonzero(plain)):

        def placed(row: int, error: InputError) -> str:
            return locate(int(rows[row]), error) if locate else str(error)

        asked = _for_own_solver(given[rows]).only(
            {q.name for q in _OF_MODELS} - {q.name for q in category.CATEGORY_INPUTS}
        )
        builder.put(rows, allowable_rows(asked, confirm, not exact, placed))
    for name in (DESIGN, PAPERS):
        builder.declare(name, numeric=True)
    put_invalid(builder, errors, locate, "exact")
    return builder.answers()


def readable(answer: Answer, checked: Checked) -> Lines:
    """One answer for people. The models' depths are left out beside a category."""
    depth = answer.acceptable_depth
    first = [
        ACCEPTABLE_DEPTH.name,
        "none" if depth is None else gauged(depth),
        ACCEPTABLE_DEPTH.help,
    ]
    if "initiation_life" in answer.values:
        return [*[first] * bool(checked.get("thickness")), *depth_lines(answer)]
    factors = [[q.name, number(checked.get(q.name) or q.default), ""] for q in (CURVE, *FACTORS)]
    *models, source = depth_lines(answer)
    return [first, *(() if checked.get("detail_category") else models), *factors, source]
