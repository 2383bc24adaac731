"""How well a model was trained: its errors on unseen rows, and what else its user must know."""

from dataclasses import dataclass

import numpy as np

from undercut._arrays import Floats
from undercut.designs.quantity import Value
from undercut.designs.record import Record

# With fewer rows to test on, the coverage that they show says little.
_ENOUGH_TO_TELL = 25


def rms(values: Floats) -> float:
    """The root mean square, in the unit of the values."""
    return float(np.sqrt(np.mean(values**2)))


class Errors(Record):
    """Only a positive output has relative errors."""

    rms: float
    rms_percent: float | None = None
    rms_log10: float | None = None

    @staticmethod
    def of(actual: Floats, predicted: Floats) -> "Errors":
        if min(actual.min(), predicted.min()) <= 0:
            return Errors(rms=rms(predicted - actual))
        return Errors(
            rms=rms(predicted - actual),
            rms_percent=100 * rms((predicted - actual) / actual),
            rms_log10=rms(np.log10(predicted / actual)),
        )


class Figures(Errors):
    method: str
    rows: int
    coverage: float
    worst_percent: float | None = None

    @property
    def sentence(self) -> str:
        error = f"{self.rms:.3g}"
        if self.rms_percent is not None:
            error = f"{self.rms_percent:.2f} % ({self.rms_log10:.2g} in log₁₀)"
            error += f", worst {self.worst_percent:.1f} %"
        return (
            f"RMS error {error} on {self.rows} rows ({self.method}); "
            f"the 95 % interval covered {100 * self.coverage:.0f} % of them"
        )

    def caveats(self) -> list[str]:
        if self.rows >= _ENOUGH_TO_TELL:
            return []
        return [
            f"The true coverage of the 95 % interval is unknown: {self.rows} test rows are too "
            "few to tell."
        ]


@dataclass(frozen=True)
class Validation:
    """Predictions for rows that the predicting model had not seen."""

    method: str
    rows: list[int]
    actual: list[float]
    predicted: list[float]
    low: list[float]
    high: list[float]

    def figures(self) -> Figures:
        actual, predicted = np.array(self.actual), np.array(self.predicted)
        errors = Errors.of(actual, predicted).as_dict()
        if "rms_percent" in errors:
            errors["worst_percent"] = float(100 * abs((predicted - actual) / actual).max())
        coverage = float(np.mean((actual >= self.low) & (actual <= self.high)))
        return Figures(method=self.method, rows=len(actual), coverage=coverage, **errors)


class TargetTraining(Record):
    """Of one target. `scatter` is a standard deviation, of the logarithm if that was learned."""

    rows: int
    kernel: str
    transform: str | None = None
    validation: Figures
    leave_one_out: Errors
    notes: list[str]
    low_fidelity_validation: Figures | None = None
    scatter: float | None = None


class Training(Record):
    """A model's origin, and what a study adds to it."""

    title: str = ""
    solver: str | None = None
    solver_version: str = ""
    constants: dict[str, Value] = {}
    units: dict[str, str] = {}
    training: dict[str, TargetTraining]
    added: int = 0
    parity: dict[str, Validation] = {}

    @property
    def shared_notes(self) -> list[str]:
        """The notes that each of several targets has, so that they can be shown once."""
        first, *others = (report.notes for report in self.training.values())
        return [note for note in first if others and all(note in notes for notes in others)]

    def lines(self) -> list[str]:
        units = ", ".join(f"{name} in {u}" for name, u in self.units.items() if u not in ("", name))
        lines, shared = [f"Units: {units}"] * bool(units), self.shared_notes
        for name, report in self.training.items():
            lines.append(f"Surrogate of {name}: {report.validation.sentence}")
            lines += [f"  {note}" for note in report.notes if note not in shared]
        return lines + shared
