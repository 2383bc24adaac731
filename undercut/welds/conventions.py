"""What a study of welds means where its file is silent."""

from collections.abc import Callable

from undercut.designs.solver import Solver
from undercut.designs.space import Space
from undercut.studies.conventions import Conventions
from undercut.surrogates.surrogate import Surrogate
from undercut.welds.standards.beside_rule import comparisons

_GROUNDS = {
    "category_factor": "the utilisation up to which a weld with this undercut passes the check",
    "fat": "FAT by Steimbreger and Chapetti (2019), not for design",
    "design_fat": "the FAT that 97.7 % of welds survive, by a crack-growth model fitted to tests",
    "strength_ratio": "the share of a sound weld's design strength that is left, by crack growth",
    "governing_life": "the mean life until a crack starts, shortened for deep, short undercuts",
    "initiation_life": "the mean life until a crack starts, too long for deep, short undercuts",
}


def _claims(target: str, required: float) -> dict[str, float | str]:
    if target == "category_factor":
        share = f"{100 * required:g} %"
        return {"proviso": f"only if the weld uses at most {share} of its category"}
    if target == "fat":
        return {"caution": f"It rests on {_GROUNDS[target]}."}
    return {"required_life": required} if target in ("initiation_life", "governing_life") else {}


def _studied(solver: Solver) -> Solver:
    if solver.name != "life":
        return solver
    from undercut.welds.shipped.life_studies import with_governing_life

    return with_governing_life(solver)


def _judged(target: str, space: Space) -> str:
    if target != "initiation_life":
        return target
    from undercut.welds.shipped.life_studies import judged_life

    return judged_life(space)


def weld_conventions(
    built_in: Callable[[str], Solver], surrogate: Callable[[str], Surrogate | None] = lambda _: None
) -> Conventions:
    """`built_in` and `surrogate` find a solver, and the surrogate that comes with it, by name."""
    return Conventions(
        solver=lambda name: _studied(built_in(name or "fat")),
        gauged="depth",
        gauge_unit="mm",
        size="thickness",
        symbol="t",
        reference_size=25.0,
        extent="length",
        specimen="undercut_id",
        decisive=(
            *("joint", "thickness", "loading", "stress_ratio", "flank_angle"),
            *("initial_crack", "misalignment_factor", "bending_share"),
            *("offset", "angular_misalignment", "span"),
        ),
        claims=_claims,
        grounds=_GROUNDS,
        compare=comparisons,
        surrogate=surrogate,
        judged=_judged,
    )
