"""From the outcome of a search to proposals, and the one to recommend."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from undercut.designs.methods import rows
from undercut.designs.quantity import Value
from undercut.studies.findings.tolerance import Proposal
from undercut.studies.limit import Band, limits
from undercut.studies.scatter import Scatter
from undercut.studies.tolerance import wording
from undercut.studies.tolerance.at_limit import AtLimit
from undercut.studies.tolerance.at_risk import AtRisk
from undercut.studies.tolerance.basis import Basis
from undercut.studies.tolerance.draws import Draws
from undercut.studies.tolerance.fitting import most_permissive
from undercut.studies.tolerance.forms import Curve, simplest
from undercut.studies.tolerance.front import Fronts
from undercut.studies.tolerance.on_surrogate import OnSurrogate, SurrogateRefutedError
from undercut.studies.tolerance.pool import Cause, Pool
from undercut.studies.tolerance.population import Population, Repairs
from undercut.studies.tolerance.response import Response
from undercut.studies.tolerance.search import Fit, Trial, search
from undercut.studies.tolerance.worst_case import WorstCase
from undercut.studies.verification.audit import unseen_regions
from undercut.studies.verification.solves import OutOfSolvesError, Solved

DRAWS: Mapping[str, type[Draws]] = {"at_limit": AtLimit, "population": Population}
BASES: Mapping[str, Callable[[Scatter, Response], Basis]] = {
    "worst_case": lambda _, response: WorstCase(response),
    **{name: partial(AtRisk, kind) for name, kind in DRAWS.items()},
}
# A simpler rule is recommended if it admits this share of the best one's mean limit.
NEARLY = 0.9
# The cost of rounding a rule is judged against a resolution that is so many times finer.
_FINER = 100
_Record = dict[str, object]


def propose(
    response: Response, scatter: Scatter, edges: Sequence[float] | None = None
) -> list[Proposal]:
    """A proposal for each form. Steps have the given `edges`, or the best."""
    if response.bounds and response.problem.basis == "worst_case":
        with suppress(SurrogateRefutedError):
            return _proposals(OnSurrogate(response), scatter, edges)
    return _proposals(BASES[response.problem.basis](scatter, response), scatter, edges)


def _proposals(basis: Basis, scatter: Scatter, edges: Sequence[float] | None) -> list[Proposal]:
    response = basis.response
    problem, settings = response.problem, response.problem.settings
    names = list(dict.fromkeys(settings.forms)) if problem.over else ["constant"]
    repairs = Repairs.of(problem, scatter)
    fit = partial(most_permissive, steps=settings.steps, edges=edges, repairs=repairs)
    fits = {name: partial(fit, form=name) for name in names}
    try:
        outcome = search(basis, fits)
        none = _no_rule(basis, outcome.pool) if len(outcome.verified) < len(names) else {}
    except OutOfSolvesError:
        stations = problem.stations(2).tolist()
        stopped: _Record = {"stations": stations, "allowable": [None] * len(stations)}
        stopped["message"] = wording.out_of_solves(response.solves.budget)
        return [Proposal.model_validate(_heading(response, name) | stopped) for name in names]
    pool, proposals = outcome.pool, []
    fronts = Fronts(basis, pool, repairs) if repairs and isinstance(basis, AtRisk) else None
    for name in names:
        record = _heading(response, name) | _allowable(pool)
        if trial := outcome.verified.get(name):
            record |= _rule(basis, pool, trial, fits[name])
            record |= {"repair_rate": repairs.rate(trial.bands, *pool.extent)} if repairs else {}
        elif trial := outcome.abandoned.get(name):
            record["message"] = trial.last.refusal or wording.unverified()
        else:
            record |= none
        record["message"] = " ".join(filter(None, (str(record["message"]), _tails(basis))))
        record |= {"front": fronts.of(name)} if fronts else {}
        proposals.append(Proposal.model_validate(record))
    return proposals


def recommended(proposals: Sequence[Proposal]) -> Proposal | None:
    """The rule with the fewest numbers among those nearly the best.

    A power of the size needs a calculator beside the gauge, so it is the last resort.
    """

    def plain(proposal: Proposal) -> list[Band]:
        ends = proposal.stations[0], proposal.stations[-1]
        classes = (proposal.bands, *(short.bands for short in proposal.shorter))
        return [band for bands in classes for band in simplest(bands, *ends)]

    def numbers(proposal: Proposal) -> int:
        return sum(len([*filter(None, (b.ratio, b.cap, b.up_to))]) for b in plain(proposal))

    def worth(proposal: Proposal) -> float:
        means = {short.longest: short.mean_limit for short in proposal.shorter}
        means[np.inf] = proposal.mean_limit or 0
        lengths = sorted({short.longest for other in proposals for short in other.shorter})
        return sum(means[min(n for n in means if n >= length)] for length in [*lengths, np.inf])

    rules = [proposal for proposal in proposals if proposal.rule]
    rules = [p for p in rules if all(band.exponent == 1 for band in plain(p))] or rules
    near = [p for p in rules if worth(p) >= NEARLY * max(map(worth, rules))]
    return min(near, key=lambda p: (numbers(p), -worth(p), p.form != "constant"), default=None)


def _heading(response: Response, form: str) -> _Record:
    """A proposal without a rule."""
    problem = response.problem
    return {
        "target": problem.target,
        "required": response.required,
        "sense": problem.settings.sense,
        "scaling": wording.scaling(problem),
        "measure": problem.limit,
        "over": problem.over.name if problem.over else None,
        "form": form if problem.over else "cap",
        "target_risk": problem.settings.risk if problem.basis in DRAWS else None,
        "basis": problem.basis,
        "rests_on": problem.grounds,
        "rule": None,
        "bands": [],
        "solves": [],
        "exact_solves": 0,
    }


def _allowable(pool: Pool) -> _Record:
    cases = pool.limits.cases
    allowable = [None if np.isnan(value) else value for value in cases.readings.tolist()]
    return {"stations": cases.stations.tolist(), "allowable": allowable}


def _no_rule(basis: Basis, pool: Pool) -> _Record:
    """Why a form has no rule under the limits, with the exact solves that show it."""
    response, cases = basis.response, pool.limits.cases
    if not pool.hopeless:
        return {"message": wording.too_coarse(response.problem, float(cases.readings.min()))}
    hopeless = cases[np.isnan(cases.readings)][:1]
    check = basis.check_case(hopeless.at(pool.span.floor(hopeless.stations)))
    misses = check.solved[response.scores(check.solved) < 0]
    if check.holds or not len(misses):
        return {"message": check.refusal or wording.not_shown(response)}
    message = wording.misses_at_smallest(response, pool, misses)
    return {"message": message} | _solves(response, [misses])


def _rule(basis: Basis, pool: Pool, trial: Trial, fit: Fit) -> _Record:
    response, bands, checks = basis.response, trial.bands, trial.checks.values()
    problem, curve = response.problem, pool.curve(response.problem.settings)
    evenly = np.linspace(*pool.extent, 200)
    record = _solves(response, [check.solved for check in checks]) | {
        "rule": wording.rule_text(problem, bands, *pool.extent),
        "bands": bands,
        "mean_limit": float(f"{curve.permissiveness(bands):.10g}"),
        "share_of_allowable": min(float(np.mean(limits(bands, evenly) / curve.at(evenly))), 1.0),
    }
    by_range, by_failure = (
        wording.set_by(cause, problem, pool, bands) for cause in (Cause.RANGE, Cause.FAILURE)
    )
    notes = [wording.invalid_designs(check.solved) for check in checks]
    notes = [next(filter(None, notes), ""), _rounding(curve, fit)]
    if isinstance(basis, AtRisk):
        risks, target = [check.risk for check in checks if check.risk], problem.settings.risk
        # An audit may lie beside the worst case, or miss a small region, so it shows no lower risk.
        record["risk"] = target
        record["rechecked_risk"] = max((risk.share for risk in risks), default=0.0)
        record["worse_than_interval"] = sum(risk.worse_than_interval for risk in risks)
        by_failure = "" if any(risk.failed > target / 10 for risk in risks) else None
        # An audit with next to no misses right at the limit is no evidence for that limit.
        close = not curve.admits(bands, -basis.jitter) and by_range is None
        idle = close and all(risk.share < basis.aim.first / 10 for risk in risks)
        notes += [wording.rough_surrogate()] * (basis.aim.rough or idle or basis.predicts_failures)
        notes += [unseen_regions(target, basis.plain)] if basis.plain is not None else []
    else:
        least = min(response.scores(check.solved).min(initial=np.inf) for check in checks)
        if least == np.inf:
            return {"message": wording.nothing_solved()}
        record["margin_percent"] = round(100 * float(np.sinh(least)), 3)
    if by_range is not None:
        notes.insert(0, wording.set_by_range(by_range, problem))
    if by_failure is not None:
        notes.insert(0, wording.set_by_failures(by_failure, response))
    return record | {"message": " ".join(filter(None, notes))}


def _rounding(curve: Curve, fit: Fit) -> str:
    """A note if the resolution makes the rule much stricter than it need be."""
    finer = replace(curve, resolution=curve.resolution / _FINER)
    rounded, exact = (c.permissiveness(b) if (b := fit(c)) else 0.0 for c in (curve, finer))
    costly = 0 < rounded < NEARLY * exact
    return wording.rounded_down(curve.resolution, 1 - rounded / exact) if costly else ""


def _tails(basis: Basis) -> str:
    """A note on the tails that take a tenth of the risk or more."""
    if not isinstance(basis, AtRisk):
        return ""
    shares, risk = basis.draws.shares_outside(), basis.response.problem.settings.risk
    return wording.tails(basis.draws, {n: s for n, s in shares.items() if s > risk / 10})


def _solves(response: Response, parts: Sequence[Solved]) -> _Record:
    """The rows of rechecks.csv, each once."""
    target, records = response.problem.target, {}
    for solved in filter(len, parts):
        scores = np.where(solved.invalid | solved.failed(target), np.nan, response.scores(solved))
        margins = (100 * np.sinh(scores)).round(3).tolist()
        for row, answer, margin in zip(rows(solved.designs), solved.answers, margins, strict=True):
            outcome: dict[str, Value] = {
                target: answer.values.get(target),
                "margin_percent": None if np.isnan(margin) else margin,
                "status": answer.status,
                "message": answer.message,
            }
            records[tuple(row.values())] = response.solves.complete(row) | outcome
    solves = list(records.values())
    return {"solves": solves, "exact_solves": sum(s["status"] != "failed" for s in solves)}
