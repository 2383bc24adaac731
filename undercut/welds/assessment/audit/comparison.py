"""Each code's limit beside what the physics allows for that code's own FAT, over the thickness."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from undercut._arrays import Floats
from undercut.designs.answers import Answers
from undercut.designs.input_columns import InputColumns
from undercut.designs.quantity import Checked
from undercut.designs.wording import spans
from undercut.errors import InputError
from undercut.welds.shipped.fat import on_columns
from undercut.welds.shipped.sections import deepest
from undercut.welds.solvers.fat.solver import SOLVER as FAT
from undercut.welds.standards.code import Code
from undercut.welds.whatif.allowable.depths import Basis, allowable_depths

THICKNESSES = np.concatenate([np.arange(3.0, 41.0), np.arange(45.0, 101.0, 5)])
_SCALED = (
    "joint",
    "loading",
    "radius",
    "flank_angle",
    "stress_ratio",
    "initial_crack",
    "misalignment_factor",
    "material",
)
LAX, STRICT, SHORT = "too permissive", "wastes repairs", "sound weld falls short"
INPUTS = [FAT.quantity(name) for name in _SCALED]


@dataclass(frozen=True)
class Finding:
    """One code at one thickness. `finding` is by the papers' fat, which is not for design."""

    code: str
    thickness: float
    code_limit: float
    required_fat: float
    allowable_depth: float | None
    fat_at_limit: float | None
    finding: str
    design_allowable_depth: float | None
    design_fat_at_limit: float | None
    design_finding: str


def _sweep(inputs: Checked, **varied: ArrayLike) -> InputColumns:
    columns = np.broadcast_arrays(*(np.atleast_1d(values) for values in varied.values()))
    given = InputColumns.of_arrays(
        FAT.inputs, {**inputs, **dict(zip(varied, columns, strict=True))}
    )
    FAT.design_from_checked(given.row(0))
    return given


def welds(inputs: Checked, **varied: ArrayLike) -> Answers:
    """The surrogate's answers for a sweep of some inputs."""
    estimates = on_columns(_sweep(inputs, **varied))
    if reason := next(filter(None, estimates.reasons), ""):
        raise InputError(f"the audit uses only the surrogate, and {reason}")
    return estimates.answers


def fat_over(inputs: Checked, **varied: ArrayLike) -> Floats:
    """The papers' fat in MPa, for `inputs` with these arrays in their place."""
    return welds(inputs, **varied).values["fat"]


def allowable_over(
    inputs: Checked, thickness: Floats, required: ArrayLike, basis: Basis = "fat"
) -> Floats:
    """The depth in mm at which `basis` meets the required value, at each thickness in mm."""
    demand = np.broadcast_to(np.asarray(required, dtype=float), len(thickness))
    return allowable_depths(_sweep(inputs, thickness=thickness, depth=0.0), demand, basis).depth


def audit(codes: Sequence[Code], inputs: Checked) -> Iterator[Finding]:
    """A row for each code that names a FAT, at each thickness where it holds."""
    joint = inputs.get("joint") or "butt"
    for code in codes:
        if code.fat is None or (code.file.measure, code.file.over) != ("depth", "thickness"):
            continue
        limits = code.limits(THICKNESSES, joint=joint)
        t, limits = THICKNESSES[np.isfinite(limits)], limits[np.isfinite(limits)]
        if not len(t):
            continue
        plates = InputColumns.of_values({"joint": joint}, len(t)).with_columns(thickness=t)
        required = code.required_fats(plates)
        reached = welds(inputs, thickness=t, depth=np.minimum(limits, deepest(t))).values
        bases: tuple[Basis, ...] = ("fat", "design_fat")
        depths = {basis: allowable_over(inputs, t, required, basis) for basis in bases}
        for row, (size, limit) in enumerate(zip(t.tolist(), limits.tolist(), strict=True)):
            papers, design = (_finding(size, limit, depths[b][row], reached[b][row]) for b in bases)
            yield Finding(code.name, size, limit, round(float(required[row]), 1), *papers, *design)


def _finding(
    t: float, limit: float, allowable: float, reached: float
) -> tuple[float | None, float | None, str]:
    if np.isnan(allowable):
        finding = SHORT
    elif limit <= allowable:
        finding = STRICT
    else:
        finding = LAX if allowable < deepest(t) else "beyond the surrogate"
    return (
        None if np.isnan(allowable) else round(float(allowable), 3),
        round(float(reached), 1) if limit <= deepest(t) else None,
        finding,
    )


def by_code(rows: Sequence[Finding]) -> dict[str, list[Finding]]:
    """The findings of each code, by its name."""
    groups: dict[str, list[Finding]] = {}
    for row in rows:
        groups.setdefault(row.code, []).append(row)
    return groups


LEGEND = (
    "The ranges are plate thicknesses in mm. Each code's depth limit is too permissive where an "
    "undercut that deep misses the code's FAT even by fat, which follows Steimbreger and Chapetti "
    "(2019), lies near the mean of tests and is not for design. The limit wastes repairs where "
    "even the cautious design_fat meets that FAT. Between the two, the physics does not decide. "
    "The last two columns give the lowest strength at the limit, divided by the code's FAT."
)


def overview(rows: Sequence[Finding]) -> list[list[str]]:
    """A heading, then for each code the thicknesses of each finding and its worst shortfalls."""
    findings = (LAX, "between", STRICT, SHORT)
    table = [["code", *findings, "design_fat", "fat"]]
    for name, of_code in by_code(rows).items():
        t = np.array([row.thickness for row in of_code])
        unproven = (row.finding == STRICT and row.design_finding != STRICT for row in of_code)
        labels = np.where([*unproven], "between", [row.finding for row in of_code])
        ratios = (
            [fat / row.required_fat for row in of_code if (fat := getattr(row, f"{key}_at_limit"))]
            for key in ("design_fat", "fat")
        )
        table.append(
            [
                name,
                *(spans(t, labels == finding) or "–" for finding in findings),
                *(f"{min(each):.2f}" if each else "–" for each in ratios),
            ]
        )
    return table
