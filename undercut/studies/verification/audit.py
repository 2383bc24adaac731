"""The share of misses among weighted draws, by exact solves of a sample of them.

This is the difference estimator of survey sampling: the share that the surrogate predicts, plus its
mistakes in the sample, each over its chance of being sampled. It is unbiased however poor the
surrogate is. A poor one only makes its standard error large. But that error cannot show a region of
misses that neither the surrogate nor the sample has met, so a last audit adds plain random draws.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import bdtrik, betaincinv

from undercut._arrays import Floats, Ints, Mask

CONFIDENCE = 0.95
# The bound on a risk adds so many standard errors of its audit.
ERRORS = 2.0
# The shares of the sample that go where the surrogate is unsure, by rank from the worst draw
# down, and evenly to all draws. The last two assume nothing of the surrogate's interval.
_SHARES = np.array([0.5, 0.3, 0.2])
# The surrogate counts as sure of the draws that rank above this many times the risk.
_CLEAR = 3.0
# The most plain draws that an audit adds.
_MOST_PLAIN = 640


@dataclass(frozen=True)
class Audit:
    """The estimated `share` of misses, its standard `error`, and the draws that were solved.

    Those that missed, although the surrogate ranked them far from any miss, are `unforeseen`.
    """

    share: float
    error: float
    solved: Ints
    unforeseen: Ints


def audit(
    weights: Floats,
    margins: Floats,
    doubts: Floats,
    risk: float,
    count: int,
    misses: Callable[[Ints], Mask],
    random: np.random.Generator,
    plain: int = 0,
) -> Audit:
    """Solve about `count` of the draws.

    Args:
        weights: each draw's probability.
        margins: each draw's predicted margin, negative for a miss.
        doubts: the chance that its sign is wrong, and NaN for a draw that needs no solve.
        risk: the share of misses that is to be resolved.
        count: the size of the sample.
        misses: solves the draws with these indices, and says which miss.
        random: chooses the sample.
        plain: each draw is at least as likely to be solved as among so many plain random ones.
    """
    predicted = float(weights[margins < 0].sum())
    order = np.argsort(margins, kind="stable")
    order = order[~np.isnan(doubts[order])]
    if not len(order):
        return Audit(predicted, 0.0, order, order)
    weight, doubt = weights[order], doubts[order]
    by_rank = weight / (np.cumsum(weight) + risk)
    by_doubt = weight * np.sqrt(doubt) + 1e-9 * by_rank
    plans = np.array([by_doubt, by_rank, np.ones(len(order))])
    chances = np.maximum(count * (_SHARES / plans.sum(axis=1)) @ plans, plain * weight).clip(0, 1)
    # Systematic sampling in the order of the margins, which stratifies the sample.
    ticks = np.floor(random.random() + np.cumsum(np.append(0, chances)))
    chosen = np.flatnonzero(np.diff(ticks))
    stands_for = weight / chances
    mistakes = misses(order[chosen]).astype(float) - (margins[order[chosen]] < 0)
    variances = (1 - chances) * stands_for**2
    # A sample without a mistake does not prove that there is none. So the variance also holds
    # those that the surrogate expects of itself, up to one.
    expected = chances * doubt
    variance = variances[chosen] @ mistakes**2 + variances @ expected / max(expected.sum(), 1)
    share = max(predicted + float(stands_for[chosen] @ mistakes), 0.0)
    clear = np.cumsum(weight)[chosen] > min(_CLEAR * risk, (1 + risk) / 2)
    unforeseen = order[chosen[clear & (mistakes > 0)]]
    return Audit(min(share, 1.0), math.sqrt(variance), order[chosen], unforeseen)


def plain_draws(risk: float, affordable: int, least_hits: float = 1.0) -> int:
    """So many meet a region that holds half the risk, 19 times in 20, if they can be afforded.

    It is 0 if a region as likely as the risk would get fewer than `least_hits` of those that can.
    """
    count = min(fewest(risk / 2), _MOST_PLAIN, affordable)
    return count if count * risk >= least_hits else 0


def unseen_regions(risk: float, plain: int) -> str:
    """A sentence on what so many plain draws cannot rule out, or "" if that is within the risk."""
    if plain >= fewest(risk):
        return ""
    return (
        "The risk leaves out any isolated region of misses that leaves no trace in the output "
        f"around it, because finding one would take about {fewest(risk):,} random solves."
    )


def upper_bound(share: float, trials: float) -> float:
    """Clopper and Pearson's one-sided bound on a chance, from its share among so many trials."""
    if share >= 1 or trials <= 0:
        return 1.0
    return float(betaincinv(share * trials + 1, (1 - share) * trials, CONFIDENCE))


def largest_share(risk: float, trials: float) -> float:
    """The largest share of misses whose `upper_bound` stays within the risk; 0 if none does."""
    return float(bdtrik(1 - CONFIDENCE, trials, risk)) / trials if trials > fewest(risk) else 0.0


def fewest(risk: float) -> int:
    """The trials that it takes to show the risk if none of them misses."""
    return math.ceil(math.log(1 - CONFIDENCE) / math.log(1 - risk))
