"""Ordinary problems get a rule, and it is no stricter than it need be without saying why."""

import pytest
from scipy.stats import norm

import undercut


def tolerance(solver, variables, **keys):
    return undercut.Study(solver, variables, jobs=1).tolerance(limit="x", **keys)


@pytest.mark.parametrize("unit", [1e-9, 1e6])
def test_a_limit_state_may_be_required_to_stay_above_zero(unit):
    """5 − x − y² ≥ 0 for all y up to 1 means x ≤ 4, whatever the output's unit."""
    rules = tolerance(lambda x, y: unit * (5 - x - y**2), {"x": (0, 9), "y": (0, 1)}, required=0)
    assert 3.99 <= rules.limit() <= 4
    assert "% of the typical output" in str(rules)


def test_a_limit_state_at_a_risk():
    rules = tolerance(lambda x, y: 5 - x - y, {"x": (0, 9), "y": norm(0, 0.5)}, required=0)
    assert 0.005 < norm.sf(5 - rules.limit(), 0, 0.5) <= rules.recommended().risk <= 0.023


@pytest.mark.slow
def test_an_output_that_is_clipped_at_the_required_value():
    """The excess is exactly 0 while x + y ≤ 5. Only the worst case needs no surrogate for that."""

    def excess(x, y):
        return max(x + y - 5, 0)

    keys = {"required": 0, "sense": "at_most"}
    assert 3.9 <= tolerance(excess, {"x": (0, 9), "y": (0, 1)}, **keys).limit() <= 4
    scattered = tolerance(excess, {"x": (0, 9), "y": norm(0, 0.5)}, **keys)
    assert "Many designs give exactly the required result" in scattered.recommended().message


@pytest.mark.parametrize(("resolution", "limit"), [(0.01, 0.01), (0.001, 0.019)])
def test_a_rule_says_if_its_resolution_costs_much(resolution, limit):
    """The true limit is 0.01925, and 0.01 is 48 % less."""
    variables = {"x": (0, 0.05), "y": (0, 1)}
    keys = {"required": 20.25, "sense": "at_most", "resolution": resolution}
    rules = tolerance(lambda x, y: 1000 * x + y, variables, **keys)
    assert rules.limit() == pytest.approx(limit)
    assert ("resolution of 0.01 costs 48 %" in str(rules)) == (resolution == 0.01)


def test_a_step_of_the_rule_lies_at_a_jump_of_the_limit():
    """The limit is 1 up to t = 24.5, and 4 above. Steps change at whole values here."""
    variables, keys = {"x": (0, 5), "t": (10, 40)}, {"over": "t", "forms": ["steps"]}
    rules = tolerance(lambda x, t: (2 if t <= 24.5 else 5) - x, variables, required=1, **keys)
    assert 0.99 <= rules.limit(24.5) <= 1
    assert 3.99 <= rules.limit(25.1) <= 4
