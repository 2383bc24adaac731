"""A study with `source = "surrogate"`, whose solver comes with a surrogate of its own."""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice

import numpy as np

from undercut._arrays import Columns, Floats
from undercut.designs.answers import stacked
from undercut.designs.input_columns import InputColumns
from undercut.designs.methods import rows
from undercut.designs.quantity import Value
from undercut.designs.solver import Answer
from undercut.sampling.campaign import Campaign
from undercut.studies.definition import StudyDefinition, constants, invalid_designs
from undercut.studies.findings.source import Predictions
from undercut.surrogates.model import Model
from undercut.surrogates.surrogate import Estimates

_PART = 20_000  # rows whose answers memory holds at a time
_DESIGNS_COMPARED = 50  # enough to show which inputs vary
_ENDS = ("", "_low", "_high")


def _parts(points: Columns) -> Iterator[tuple[int, Columns]]:
    for start in range(0, len(next(iter(points.values()))), _PART):
        yield start, {name: column[start : start + _PART] for name, column in points.items()}


class ShippedSource:
    """Answers from the shipped surrogate, with the exact solver standing in outside its domain.

    An analysis asks for far more points than can be solved. Where the surrogate has no value, those
    get the prediction of a model that is trained on the answers at the study's `points`.
    """

    def __init__(self, study: StudyDefinition, points: Columns, campaign: Campaign) -> None:
        self._study, self._points, self._campaign = study, points, campaign
        self._shipped = self._fitted = 0

    def answers(self) -> Iterator[Answer]:
        """One for each of the study's designs, in order. Its `source` says who gave it."""
        for _, part in _parts(self._points):
            estimates = self._estimates(part)
            outside = estimates.reasons != ""
            designs = list(rows({name: column[outside] for name, column in part.items()}))
            solved, estimated = iter(self._campaign.solve(designs)), iter(estimates.answers)
            yield from (next(solved if beyond else estimated) for beyond in outside)

    @property
    def constants(self) -> dict[str, Value]:
        """The inputs, defaults included, that all the study's designs share."""
        valid = (row for row in rows(self._points) if not invalid_designs(self._study, [row]))
        some = list(islice(valid, _DESIGNS_COMPARED))
        return constants(self._study, some) if some else {}

    def covers_the_design(self) -> bool:
        """Whether the surrogate answers every one of the study's designs that is valid."""
        parts = (self._estimates(part) for _, part in _parts(self._points))
        return all(np.count_nonzero(part.reasons != "") == len(part.errors) for part in parts)

    def predict(
        self, inputs: Columns, *, intervals: bool = True, extrapolate: bool = True
    ) -> dict[str, Floats]:
        """Each of the study's targets, for columns of its variables, as `Model.predict` has them.

        An output to which the surrogate gives no interval gets one of no width.
        """
        ends, count = _ENDS if intervals else _ENDS[:1], len(next(iter(inputs.values())))
        targets = self._study.targets
        outputs = {name + end: np.full(count, np.nan) for name in targets for end in ends}
        for start, part in _parts(inputs):
            estimates = self._estimates(part, intervals)
            inside, values = (
                start + np.flatnonzero(estimates.reasons == ""),
                estimates.answers.values,
            )
            for name in set(targets) & values.keys():
                for end in ends:
                    bound = values.get(name + end, values[name])
                    outputs[name + end][inside] = np.where(np.isnan(bound), values[name], bound)
        lacking = np.isnan([outputs[name] for name in targets]).any(axis=0)
        if lacking.any():
            beyond = {name: inputs[name][lacking] for name in self._study.space.variables}
            fitted = self._model.predict(beyond, intervals=intervals, extrapolate=True)
            for name, column in outputs.items():
                column[lacking] = np.where(np.isnan(column[lacking]), fitted[name], column[lacking])
        self._fitted += int(lacking.sum())
        self._shipped += int(count - lacking.sum())
        return dict(outputs)

    def bounds(self, inputs: Columns, *, target: str, sign: int) -> Floats:
        """The low end of a target's interval if `sign` is 1, and the high end if it is -1.

        It is infinite for a run-out, and NaN where the surrogate has no answer.
        """
        estimates = self._estimates(inputs)
        inside, values = estimates.reasons == "", estimates.answers.values
        bounds = np.full(len(inside), np.nan)
        if target in values:
            ends = values.get(target + ("_low" if sign > 0 else "_high"), values[target])
            runout = np.isnan(ends) & np.asarray(values.get("runout", False), bool)
            bounds[inside] = np.where(runout, np.inf, ends)
        self._shipped += int(np.count_nonzero(~np.isnan(bounds)))
        return bounds

    def tally(self) -> Predictions:
        """Who gave the predictions so far."""
        return Predictions(shipped=self._shipped, fitted=self._fitted)

    @cached_property
    def _model(self) -> Model:
        from undercut.training.fit import train

        study, choices = self._study, self._study.settings.train
        answers = stacked(list(self.answers()))
        outputs = {name: answers.cells(name).astype(float) for name in study.targets}
        return train(
            *(study.domain, self._points, outputs, study.units, study.settings.seed),
            transform=choices.transform,
            kernel=choices.kernel,
            deterministic=True,
        )[0]

    def _estimates(self, points: Columns, intervals: bool = True) -> Estimates:
        study, space = self._study, self._study.space
        assert study.surrogate
        assert study.surrogate.on_columns
        count, stated = len(next(iter(points.values()))), {**space.fixed, **points}
        derived = {n: np.broadcast_to(f.evaluate(stated), count) for n, f in space.derived.items()}
        arrays = {name: self._located(name, value) for name, value in (stated | derived).items()}
        given = InputColumns.of_arrays(study.solver.inputs, arrays)
        quicker = None if intervals else study.surrogate.means_on_columns
        return (quicker or study.surrogate.on_columns)(given)

    def _located(self, name: str, value: object) -> object:
        """A file's name, or a column of them, is relative to the study's home."""
        if isinstance(value, np.ndarray) and name in self._study.solver.files:
            return np.array([self._located(name, cell) for cell in value.tolist()], dtype=object)
        is_file = self._study.solver.names_file(name, value)
        return str(self._study.home / str(value)) if is_file else value
