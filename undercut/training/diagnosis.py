"""What a fit shows about its data, in plain words."""

from collections.abc import Iterator

import numpy as np

from undercut.surrogates.domain import Domain
from undercut.training.findings import Errors, TargetTraining, rms
from undercut.training.likelihood import LENGTH_BOUNDS
from undercut.training.tobit import is_linear
from undercut.training.validation import Tested

# A model that explains less of the variance than this is called poor.
_POOR_FIT = 0.9
# Noise is told of from these shares of the output's standard deviation, in a table and in a
# solver's results, where a kink passes for a little. It must also be this share of the error.
_NOTABLE_NOISE, _NOTABLE_DETAIL, _OF_THE_ERROR = 0.01, 0.1, 0.4
# An input is idle if shuffling it moves the output by less than this share of its deviation.
_IDLE = 0.02
# The test rows were lucky if the leave-one-out error is this many times theirs. That is told of
# if the error is also this share of the output's standard deviation.
_LUCKY, _NOTABLE_ERROR = 3.0, 0.05


def report(domain: Domain, tested: Tested, notes: list[str], deterministic: bool) -> TargetTraining:
    """The figures and notes of one target, after the `notes` on its rows."""
    target, fit = tested.target, tested.fit
    results = ~fit.bound
    latent, residual = fit.latent[results], fit.without_design().residual[results]
    notable = (_NOTABLE_DETAIL if deterministic else _NOTABLE_NOISE) * float(latent.std())
    noisy = fit.scatter > max(notable, _OF_THE_ERROR * rms(residual))
    # Only repeats or run-outs show that the rows are tests. Fine detail looks like noise too.
    tests = bool(fit.bound.any()) or len(np.unique(fit.design)) < len(fit.design)
    notes = [*notes, *_inputs(domain, tested)]
    explained = 1 - (rms(residual) / latent.std()) ** 2
    if explained < _POOR_FIT:
        advice = "The rest is scatter" if noisy and tests else "Add rows"
        notes.append(
            f"The model explains only {max(explained, 0):.0%} of the variation in {target.name}. "
            + ("More solves would help." if deterministic else f"{advice}, or an input is missing.")
        )
    if is_linear(target.process):
        names = (f"log {name}" if name in target.shifts else name for name in domain.names)
        notes.append(
            "The data show no curvature beyond their scatter, so "
            f"{'log ' * target.log}{target.name} is fitted as linear in {', '.join(names)}."
        )
    if noisy:
        notes.append(_noise(tested, tests, deterministic))
    actual, validation = target.restore(latent), tested.validation.figures()
    left_out = Errors.of(actual, target.restore(latent - residual))
    if left_out.rms > max(_LUCKY * validation.rms, _NOTABLE_ERROR * float(actual.std())):
        notes.append(
            f"The test rows missed the places where {target.name} is hardest to predict. Each row, "
            f"predicted from all the others, gives an RMS error of {left_out.rms:.3g}."
        )
    return TargetTraining(
        rows=len(fit.latent),
        kernel=target.process.kernel,
        transform="log" if target.log else "none",
        validation=validation,
        leave_one_out=left_out,
        notes=[*notes, *_coverage(tested)],
        scatter=fit.scatter if noisy and not deterministic else None,
    )


def _inputs(domain: Domain, tested: Tested) -> Iterator[str]:
    target = tested.target
    lengths = iter(target.process.length_scales)
    for item in domain.inputs:
        of_input = [next(lengths) for _ in item.coordinates(np.ones(1) * item.high, None)]
        if not of_input:
            yield f"{item.name} is {item.extent} in every row, so the model holds only there."
        elif min(of_input) > 0.9 * LENGTH_BOUNDS[1] and _idle(tested, item.name, domain):
            yield (
                f"{target.name} hardly changes with {item.name} while the other inputs are held "
                "constant."
            )


def _idle(tested: Tested, name: str, domain: Domain) -> bool:
    """A long length scale may also be a straight line, so the effect itself is looked at."""
    target = tested.target
    rows = domain.decode(target.process.points[:200], target.shifts)
    moved = target.latent(domain, rows | {name: np.roll(rows[name], 1)})
    return rms(moved - target.latent(domain, rows)) < _IDLE * float(tested.fit.latent.std())


def _noise(tested: Tested, tests: bool, deterministic: bool) -> str:
    target, fit = tested.target, tested.fit

    def size(latent: float) -> str:
        return f"{latent:.1%}" if target.log else f"{latent:.3g} {target.unit}".strip()

    if deterministic or not tests:
        missed = (
            f"The model does not follow about {size(fit.scatter)} of {target.name} (one standard "
            "deviation), and its interval includes that."
        )
        if deterministic:
            return f"{missed} The solver has finer detail than these solves resolve."
        return (
            f"{missed} Either it is detail that more rows would resolve, or, if the rows are "
            f"measurements, {target.name} scatters. Repeating some designs would tell which."
        )
    deviation = rms(fit.process.deviation(fit.process.points[:256])) * fit.spread
    of_mean = np.sqrt(max(deviation**2 - fit.scatter**2, 0))
    return (
        f"{target.name} scatters by about {size(fit.scatter)} (one standard deviation). The "
        "interval is for one new observation, so it includes that; the mean alone is uncertain by "
        f"about {size(of_mean)} near the rows."
    )


def _coverage(tested: Tested) -> Iterator[str]:
    if tested.widened >= 1.05:
        yield (
            f"The interval was then widened {tested.widened:.1f} times, to cover the errors on the "
            "test rows."
        )
    yield from tested.validation.figures().caveats()
