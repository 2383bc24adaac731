"""`governing_life` in studies, so that a rule rests on the same life as a single answer does."""

from dataclasses import replace

import numpy as np

from undercut.designs.solver import Answer, Solver
from undercut.designs.space import Space
from undercut.welds.shipped.calibrated_life import GOVERNING_LIFE
from undercut.welds.shipped.life import with_fitted_lives
from undercut.welds.solvers.life.design import LifeDesign
from undercut.welds.solvers.life.geometry import deep_and_short

# So many points show whether a space holds deep, short undercuts. Half their values lie on a face.
_POINTS = 4096


def with_governing_life(solver: Solver) -> Solver:
    """The life solver with that output too. Its journal holds only the physics, as before."""
    return replace(solver, outputs=(*solver.outputs, GOVERNING_LIFE), amend=_amended)


def _amended(design: LifeDesign, answer: Answer) -> Answer:
    life = with_fitted_lives([design], [answer])[0].values.get(GOVERNING_LIFE.name)
    return replace(answer, values={**answer.values, GOVERNING_LIFE.name: life})


def judged_life(space: Space) -> str:
    """The life that a requirement means. The two are equal unless undercuts are deep and short."""
    fractions = np.random.default_rng(0).uniform(-0.5, 1.5, (_POINTS, len(space.variables)))
    stated = space.fixed | space.at(fractions.clip(0, 1))
    stated |= {name: formula.evaluate(stated) for name, formula in space.derived.items()}
    sizes = {name: np.asarray(stated.get(name, np.nan), float) for name in ("depth", "length")}
    with np.errstate(all="ignore"):
        return GOVERNING_LIFE.name if deep_and_short(sizes).any() else "initiation_life"
