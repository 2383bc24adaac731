"""What `allocate` found."""

from undercut.designs.record import Record
from undercut.designs.wording import aligned, number
from undercut.studies.findings.optimization import Cell


class WorstDesign(Record):
    """The admitted solve that comes nearest to missing a requirement, and its `slack` there."""

    requirement: str
    slack: float | None
    design: dict[str, Cell]


class Allocation(Record):
    """`limits` has each limited variable's upper limit. If it is None, `message` says why.

    With a `risk`, `audited_risk` is the share of misses in the worst case that the limits admit,
    and `risk_bound` its upper bound. Without one, `worst` has the worst designs. `repair_rates`
    are the shares above each limit, where the variable has a distribution, and `repair_rate` the
    share above any. `tried` has the limited variables of some solves, and `met` says which of
    those met every requirement.
    """

    subject_to: list[str]
    cost_formula: str
    ranges: dict[str, tuple[float, float]]
    limits: dict[str, float] | None = None
    cost: float | None = None
    risk: float | None = None
    audited_risk: float | None = None
    risk_bound: float | None = None
    worst: list[WorstDesign] = []
    repair_rate: float | None = None
    repair_rates: dict[str, float] = {}
    scatter: dict[str, str] = {}
    solves: int
    failed: int
    message: str = ""
    rule_file: str | None = None
    tried: dict[str, list[float]] = {}
    met: list[bool] = []

    @property
    def heading(self) -> str:
        basis = f"at a risk of {100 * self.risk:g} %" if self.risk else "in the worst case"
        return f"Limits for {' and '.join(self.subject_to)} {basis}"

    @property
    def evidence(self) -> str:
        """What verified the limits."""
        if self.limits is None:
            return f"{self.solves:,} exact solves were made."
        if self.risk_bound is None or self.audited_risk is None:
            return (
                f"Of {self.solves:,} exact solves, every one within the limits meets the "
                "requirements."
            )
        return (
            f"Exact solves of a random sample put the risk at {100 * self.audited_risk:.3g} %, and "
            f"at most {100 * self.risk_bound:.3g} %, after {self.solves:,} exact solves in all."
        )

    def remark(self, name: str) -> str:
        """What a reader should know of one limit."""
        assert self.limits
        remarks = ["the top of its range"] * (self.limits[name] >= self.ranges[name][1])
        if name in self.repair_rates:
            remarks.append(f"{100 * self.repair_rates[name]:.3g} % lie above it")
        return "; ".join(remarks)

    def records(self) -> list[dict[str, Cell]]:
        """The rows of allocation.csv."""
        return [
            {"variable": name, "limit": limit, "repair_rate": self.repair_rates.get(name)}
            for name, limit in (self.limits or {}).items()
        ]

    def lines(self) -> list[str]:
        if self.limits is None:
            return ["", f"{self.heading}: none", self.message, self.evidence]
        rows = aligned([f"{n} ≤ {limit:.12g}", self.remark(n)] for n, limit in self.limits.items())
        lines = [f"{self.heading}:", *(f"  {row}" for row in rows)]
        lines.append(f"Cost ({self.cost_formula}): {number(self.cost)}")
        return ["", *lines, *filter(None, [self.message]), self.evidence]
