"""What a sensitivity analysis found."""

from itertools import pairwise
from typing import Self

from undercut.designs.quantity import Value
from undercut.designs.record import Record
from undercut.designs.wording import aligned
from undercut.studies.findings.source import Predictions

# Past this share of the variance, a model's own error makes every index rough.
_ROUGH = 0.1
# Two shares whose intervals overlap are as good as equal, if together these are narrower than this.
_EQUAL = 0.05


class InputIndices(Record):
    """`given` names the earlier variables that constraints tie this one to.

    Release 0.1.0 stored no Shapley effects. SALib's measures are missing where too many inputs
    are tied for it.
    """

    input: str
    shapley: float | None = None
    shapley_confidence: float | None = None
    first_order: float | None = None
    first_order_confidence: float | None = None
    total_order: float | None = None
    total_order_confidence: float | None = None
    morris_mu_star: float | None = None
    morris_sigma: float | None = None
    pawn_median: float | None = None
    given: str

    def shown(self, measure: str) -> str:
        """A share with its 95 % interval. Only sampling error takes one below 0."""
        value, half = getattr(self, measure), getattr(self, f"{measure}_confidence")
        return "–" if value is None else f"{max(value, 0):.3f} ± {half:.3f}"


class Pair(Record):
    first: str
    second: str
    second_order: float
    second_order_confidence: float


class MainEffect(Record):
    at: list[float] | list[str]
    mean: list[float]


class Indices(Record):
    """Each `_confidence` is half a 95 % interval.

    `sampling_confidence` and `surrogate_confidence` are the largest parts of a Shapley effect's
    that are due to each cause. Releases before 0.3.0 stored neither, and left out the second.
    """

    samples: int
    change_from_half: float
    converged: bool
    inputs: list[InputIndices]
    pairs: list[Pair]
    main_effects: dict[str, MainEffect]
    sampling_confidence: float | None = None
    surrogate_confidence: float | None = None
    ranking_settled: bool | None = None

    def judged(self) -> Self:
        """The same with `ranking_settled`, once the intervals are final."""
        return self.model_copy(update={"ranking_settled": not self.unsettled})

    @property
    def unsettled(self) -> list[list[str]]:
        """Each run of inputs in the ranking that may change places."""
        runs: list[list[str]] = []
        for above, below in pairwise(self.ranked):
            reach = (above.shapley_confidence or 0) + (below.shapley_confidence or 0)
            if reach > max((above.shapley or 0) - (below.shapley or 0), _EQUAL):
                if not runs or runs[-1][-1] != above.input:
                    runs.append([above.input])
                runs[-1].append(below.input)
        return runs

    def tables(self) -> dict[str, list[dict[str, Value]]]:
        """The records of each CSV file. Shapley effects come last, after the released columns."""
        rows = [row.as_dict() for row in self.inputs]
        return {
            "sensitivity.csv": [
                {key: row[key] for key in sorted(row, key=lambda key: "shapley" in key)}
                for row in rows
            ],
            "interactions.csv": [pair.as_dict() for pair in self.pairs],
        }

    @property
    def has_shapley(self) -> bool:
        return self.inputs[0].shapley is not None

    @property
    def tied(self) -> list[str]:
        names = {n for row in self.inputs if row.given for n in (row.input, *row.given.split(", "))}
        return [row.input for row in self.inputs if row.input in names]

    @property
    def measures(self) -> list[str]:
        """What to show. Sobol indices of tied inputs depend on their order, so they stand back."""
        if not self.has_shapley:
            return ["first_order", "total_order"]
        return ["shapley"] if self.tied else ["first_order", "total_order", "shapley"]

    @property
    def ranked(self) -> list[InputIndices]:
        key = "shapley" if self.has_shapley else "total_order"
        return sorted(self.inputs, key=lambda row: -getattr(row, key))


class Sensitivity(Indices):
    """The indices of a surrogate, whose own error is `surrogate_share` of the variance.

    `spread` says over which designs they hold. If the solver itself was analysed, `solves` says
    at how many points. `source` is there if a shipped surrogate was.
    """

    target: str
    log: bool
    surrogate_share: float
    spread: str = ""
    solves: int | None = None
    source: Predictions | None = None

    @property
    def output(self) -> str:
        """Whose variance is shared out: the target's, or its logarithm's."""
        return "log10 " * self.log + self.target

    def tables(self) -> dict[str, list[dict[str, Value]]]:
        return {
            name: [record | {"output": self.output} for record in records]
            for name, records in super().tables().items()
        }

    def notes(self) -> list[str]:
        notes = [self.spread] if self.spread else []
        notes += [self.source.sentence] if self.source else []
        if self.tied and self.has_shapley:
            notes.append(
                f"Some inputs depend on each other ({', '.join(self.tied)}), so one with no "
                "effect of its own can still get a share."
            )
        return notes + self._on_intervals()

    def _on_intervals(self) -> list[str]:
        share = self.surrogate_share
        error = f"{100 * share:.2g} % of" if share < 0.95 else "about as large as, or larger than,"
        error = "under 0.01 % of" if share < 1e-4 else error
        if self.solves:
            notes = [f"The solver itself was analysed, at {self.solves:,} points."]
        else:
            verb = "leave out" if self.surrogate_confidence is None else "include"
            notes = [
                f"The 95 % intervals {verb} the surrogate's error, which is {error} the variance"
                + (": the indices are rough." if share > _ROUGH else ".")
            ]
        if self.ranking_settled is False:
            cure = "Train on more solves, or analyse a cheap solver with sensitivity.direct"
            if (self.sampling_confidence or 0) > (self.surrogate_confidence or 0):
                cure = "Raise the number of samples"
            runs = "; ".join(", ".join(run) for run in self.unsettled)
            notes.append(
                f"The ranking is not settled, and these inputs may change places: {runs}. {cure}."
            )
        return notes

    def lines(self) -> list[str]:
        headers = {"first_order": "first order", "total_order": "total", "shapley": "Shapley"}
        rows = [[f"  {row.input}", *map(row.shown, self.measures)] for row in self.ranked]
        kind = "Shapley effects on" if self.measures == ["shapley"] else "Sobol indices of"
        title = f"{kind} {self.output}, as shares of its variance"
        table = aligned([["  input", *(headers[key] for key in self.measures)], *rows])
        return ["", title, *table, *(f"  {note}" for note in self.notes())]
