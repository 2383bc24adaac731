"""Variables with steps that a constraint or the limited formula ties together."""

import numpy as np
import pytest
from scipy.stats import norm

import undercut

slow = pytest.mark.slow


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=slow) for seed in (1, 2, 3, 4, 5, 6, 25, 53, 61))]
)
def test_a_rule_holds_on_every_setting_of_the_grid(tolerance_benchmark, tmp_path, seed):
    result = tolerance_benchmark["trial"](seed, tmp_path, "levels")
    assert (result["wrong"], result["tight"]) == (False, True), result


@pytest.mark.parametrize("most", [12, pytest.param(20, marks=slow), pytest.param(29, marks=slow)])
def test_a_risk_holds_at_the_worst_setting_of_the_grid(most, in_process):
    """The worst setting lies on the constraint, where no single variable can rise."""

    def factor(b, c, d, e):
        return b**0.45 * c**0.55 * d**-0.5 * e**0.3

    b, c, d, e = np.meshgrid(*[np.arange(1.0, 9)] * 4)
    required = 3 * float(factor(b, c, d, e)[b * c * e <= most * d].max())
    variables = {name: {"min": 1, "max": 8, "step": 1} for name in "bcde"}
    study = undercut.Study(
        lambda a, b, c, d, e, s: a * factor(b, c, d, e) * np.exp(s),
        {"a": (1, 8), "s": norm(0, 0.02)} | variables,
        constraints=[f"b * c * e <= {most} * d"],
        jobs=1,
    )
    rules = study.tolerance(limit="a", required=required, sense="at_most")
    assert rules.limit() > 2.7
    assert norm.sf(np.log(3 / rules.limit()) / 0.02) <= rules.recommended().risk


def test_a_small_grid_is_solved_whole(in_process):
    """One of its 64 settings loses 25 more, which leaves 75 − 20 w ≥ 60."""
    study = undercut.Study(
        lambda w, a, b: 100 - w * (10 + a + b) - 25 * (a == 7 and b == 3),
        {"w": (0, 3), "a": range(1, 11), "b": range(1, 11)},
        constraints=["a + b <= 12"],
        seed=2,
        jobs=1,
    )
    assert 0.73 <= study.tolerance(limit="w", required=60).limit() <= 0.75


def test_a_formula_may_reach_the_corner_of_the_grid(in_process):
    variables = {"w": {"min": 0, "max": 3, "step": 0.25}, "a": range(1, 11)}
    study = undercut.Study(lambda w, a: 100 - w * a, variables, jobs=1)
    assert study.tolerance(limit="w * a", required=50).limit() == pytest.approx(30)


def test_the_allowable_value_is_that_of_the_worst_level_at_each_station(in_process):
    """Only levels of n above t exist, and the smallest is the worst: x ≤ 1 + n / 10."""
    study = undercut.Study(
        lambda x, t, n: x - n / 10,
        {"x": (0.5, 4), "t": (1.5, 19.5), "n": range(2, 21)},
        constraints=["n >= t"],
        jobs=1,
    )
    rule = study.tolerance(limit="x", over="t", required=1, sense="at_most").recommended()
    truth = 1 + np.ceil(rule.stations) / 10
    assert rule.allowable == pytest.approx(truth, rel=0.03)
