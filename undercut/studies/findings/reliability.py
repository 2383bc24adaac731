"""The probability that a design misses a requirement, with its evidence."""

from typing import Literal

from undercut.designs.quantity import Value
from undercut.designs.record import Record

# Probabilities are resolved down to a tenth of the smallest one of interest.
SMALLEST = 1e-8
# Why an estimate has not converged.
Obstacle = Literal["budget", "rarity", "ranges", "measurements"]
_OBSTACLES: dict[Obstacle, str] = {
    "budget": (
        "The budget of solves ran out, so the probability may lie outside its interval. Raise "
        "max_solves."
    ),
    "rarity": f"The probability is below {SMALLEST:g}, the least that can be resolved. Use only "
    "the upper end of its interval.",
    "ranges": (
        "Much of the probability comes from inputs that lie outside the variables' ranges or were "
        "not measured, and so count as failures. Widen the ranges, cut the distributions, or "
        "complete the measurements."
    ),
    "measurements": "There are too few measurements to show so small a probability. Measure more, "
    "or assume a distribution.",
}
# The summary names the inputs with at least this share.
_NAMED_SHARE = 0.05


class Step(Record):
    """After so many `solves`: the surrogate's own probability, and the bounds from its error."""

    solves: int
    probability: float
    low: float
    high: float


class Reliability(Record):
    """The `probability` that `target` misses `required`, between `low` and `high` (95 %).

    `importance` has each input's share in the failures, the largest first. `design_point` is the
    likeliest design that was solved and failed. Of the `solves`, so many `failed` or were
    `invalid`, and so many were `audited`. `outside` is the probability beyond each variable's
    range, and `even` names the variables that have no distribution.
    """

    target: str
    required: float
    sense: str
    probability: float
    low: float
    high: float
    reliability_index: float | None
    converged: bool
    obstacles: list[Obstacle]
    solves: int
    audited: int
    failed: int
    invalid: int
    importance: dict[str, float]
    design_point: dict[str, Value]
    scatter: dict[str, str]
    outside: dict[str, float]
    even: list[str]
    history: list[Step]

    def event(self, label: str = "") -> str:
        """The failure in words, with this `label` for the target."""
        side = "below" if self.sense == "at_least" else "above"
        return f"{label or self.target} is {side} {self.required:g}"

    @property
    def cautions(self) -> list[str]:
        """What a reader must know beside the number."""
        cautions = [f"Not converged. {_OBSTACLES[obstacle]}" for obstacle in self.obstacles]
        if self.failed or self.invalid:
            cautions.append(
                f"Of the solves, {self.failed} failed and {self.invalid} were invalid. Such "
                "designs count as failures; a constraint can exclude those that cannot exist."
            )
        if self.outside:
            shares = ", ".join(f"{share:.2g} of {name}" for name, share in self.outside.items())
            cautions.append(f"Scatter beyond a variable's range counts as failure: {shares}.")
        if self.even:
            names = ", ".join(self.even)
            cautions.append(f"These have no distribution, so they are taken as uniform: {names}.")
        return cautions

    def lines(self) -> list[str]:
        index = self.reliability_index
        lines = [
            "",
            f"Probability that {self.event()}: {self.probability:.3g} "
            f"(95 % interval {self.low:.2g} to {self.high:.2g})",
            ("" if index is None else f"Reliability index {index:.2f}, from ")
            + f"{self.solves:,} exact solves",
        ]
        if named := [(n, s) for n, s in self.importance.items() if s >= _NAMED_SHARE]:
            lines.append("Driven by " + ", ".join(f"{n} ({100 * s:.0f} %)" for n, s in named))
        return lines + self.cautions

    def row(self) -> dict[str, Value | None]:
        """The line of reliability.csv."""
        names = ("target", "required", "sense", "probability", "low", "high", "reliability_index")
        row = {name: getattr(self, name) for name in (*names, "converged", "solves")}
        row |= {f"importance_{name}": share for name, share in self.importance.items()}
        return row | {"message": " ".join(self.cautions)}
