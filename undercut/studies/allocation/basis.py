"""What the search of the limits needs of a basis: the worst case, or a stated risk."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from undercut._arrays import Columns, Floats
from undercut.studies.allocation.cases import Case, Cases
from undercut.studies.allocation.counterexamples import Scores
from undercut.studies.allocation.problem import AllocationProblem, Limits
from undercut.studies.verification.solves import ExactSolves, Solved


@dataclass(frozen=True)
class Verdict:
    """Whether limits hold. If not, the next must suit the `counterexamples` too.

    `worst` has the worst design for each requirement, and `risk` an audit's estimate and bound.
    A `refusal` says why no limits can be shown to hold, and a `note` what those that hold omit.
    """

    holds: bool = False
    counterexamples: Sequence[Case] = ()
    worst: Solved | None = None
    risk: tuple[float, float] | None = None
    refusal: str = ""
    note: str = ""


class Basis(ABC):
    """`first` are designs that spread over the study's space. Their solves set the scales."""

    def __init__(self, problem: AllocationProblem, solves: ExactSolves, first: Columns) -> None:
        self.problem, self.solves = problem, solves
        self.random = np.random.default_rng(problem.study.settings.seed)
        self.cases = Cases(problem, problem.drawn.names)
        self.scores = Scores(problem, solves.solve(first))

    @abstractmethod
    def excesses(self, cases: list[Case], limits: Limits) -> Floats:
        """By how much each case misses under these limits: at most 0 if not, and NaN if unknown."""

    @abstractmethod
    def affordable(self, cases: list[Case]) -> int:
        """How many calls of `excesses` the solves that remain allow."""

    def doubts_a_miss(self, cases: list[Case], limits: Limits) -> bool:
        """Whether exact solves clear these limits, although `excesses` had a case miss them."""
        return False

    @abstractmethod
    def check(self, limits: Limits, cases: list[Case]) -> Verdict:
        """Seek a counterexample among all that the limits admit. The exact solver decides."""
