"""A narrow band of a scattered variable raises the output by half, and leaves no other trace."""

import numpy as np
import pytest
from scipy.stats import norm

import undercut

SCATTER = {"s": norm(0, 0.05), "z": norm(0, 1)}
KEYS = {"required": 3, "sense": "at_most"}
# Seeds, and the quantile at which each band starts.
BANDS = list(enumerate([0.15, 0.3, 0.55, 0.7]))


def banded(start, share):
    low, high = norm.ppf([start, start + share])
    return lambda a, s, z: a * np.exp(s) * (1.5 if low < z < high else 1)


def true_risk(a, share):
    outside, inside = norm.sf(np.log(np.array([3, 2]) / a) / 0.05)
    return (1 - share) * outside + share * inside


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize(("seed", "start"), BANDS)
def test_a_rule_counts_the_band(seed, start, in_process):
    study = undercut.Study(banded(start, 0.014), {"a": (1, 8)} | SCATTER, seed=seed, jobs=1)
    (rule,) = study.tolerance(limit="a", risk=0.01, **KEYS).proposals
    if rule.bands:
        assert true_risk(rule.bands[0].cap, 0.014) <= rule.risk
    else:
        assert "max_solves" in rule.message


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "start"), BANDS)
def test_the_interval_of_a_probability_counts_the_band(seed, start, in_process):
    study = undercut.Study(banded(start, 0.04), SCATTER, fixed={"a": 2.72}, seed=seed, jobs=1)
    assert study.failure_probability(**KEYS).high >= true_risk(2.72, 0.04)


@pytest.mark.parametrize(("risk", "admitted"), [(0.05, False), (0.002, True)])
def test_a_rule_says_if_such_a_band_was_not_sought(risk, admitted, in_process):
    study = undercut.Study(lambda a, s: a * np.exp(s), {"a": (1, 8), "s": SCATTER["s"]}, jobs=1)
    rule = study.tolerance(limit="a", risk=risk, **KEYS).recommended()
    assert true_risk(rule.bands[0].cap, 0) <= rule.risk
    assert ("isolated region" in rule.message) == admitted
