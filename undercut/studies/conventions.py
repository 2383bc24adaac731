"""What a study file leaves unsaid, and the field of work settles."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from undercut._arrays import Floats
from undercut.designs.solver import Solver
from undercut.designs.space import Space
from undercut.surrogates.surrogate import Surrogate

if TYPE_CHECKING:
    from undercut.studies.findings.tolerance import Proposal
    from undercut.studies.tolerance.population import Repairs


@dataclass(frozen=True)
class Comparison:
    """Codes with the same limits, and the sizes at which they differ from the proposal.

    The shares are of the population, averaged over the sizes that the code covers.
    """

    codes: str
    same_class: bool
    sizes: Floats
    limits: Floats
    laxer: str
    stricter: str
    beyond_physics: str
    repaired: float | None = None
    added: float | None = None
    spared: float | None = None


@dataclass(frozen=True)
class Conventions:
    """`solver` finds a built-in one by the name in the file, which may be left out.

    A rule limits what a gauge reads, `gauged`, as a function of `size`, which is written `symbol`.
    A requirement may fall with the size beyond `reference_size`. A rule may be laxer for a small
    `extent`. It says nothing of other values of the `decisive` inputs. In a table of measurements,
    rows with the same `specimen` are of one defect. `claims` gives further keys by which a rule
    file states a target's required value, and `grounds` says what a target rests on. `compare` sets
    a proposal beside the codes of the field, given the inputs that all designs shared.
    `surrogate` gives the one that comes with a built-in solver, if any. `judged` gives the output
    that a requirement with no target means, from the study's first target and its space.
    """

    solver: Callable[[str | None], Solver]
    gauged: str
    gauge_unit: str
    size: str
    symbol: str
    reference_size: float
    extent: str
    specimen: str
    decisive: tuple[str, ...]
    claims: Callable[[str, float], Mapping[str, float | str]]
    grounds: Mapping[str, str]
    compare: Callable[["Proposal", Mapping[str, object], "Repairs | None"], list[Comparison]]
    surrogate: Callable[[str], Surrogate | None] = lambda _: None
    judged: Callable[[str, Space], str] = lambda target, _: target

    @property
    def exponent_key(self) -> str:
        """What study and rule files call the power by which a requirement falls."""
        return f"{self.size}_exponent"
