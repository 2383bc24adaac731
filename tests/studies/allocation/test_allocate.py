"""Minimising Σ c / t under Σ a t ≤ 1 costs (Σ √(a c))². Each test checks safety in closed form."""

import math
import tomllib

import pytest
from scipy import stats

import undercut

SQUARE = {"a": (0.0, 1.0), "b": (0.0, 1.0)}
KEYS = {"limits": ["a", "b"], "cost": "1 / a + 4 / b", "subject_to": ["y <= 1"]}


def allocated(solver, variables=SQUARE, **keys):
    return undercut.Study(solver, variables, jobs=1).allocate(**KEYS | keys)


def test_a_worst_case_inside_the_range_of_a_free_variable_is_found(tmp_path):
    result = allocated(lambda a, b, z: (a + b) * (1 + math.sin(3 * z)), SQUARE | {"z": (0.0, 1.0)})
    assert 2 * sum(result.limits.values()) <= 1
    assert result.cost == pytest.approx(18, rel=0.005)
    assert result.worst[0].design["z"] == pytest.approx(math.pi / 6, abs=0.02)
    result.save(tmp_path / "rule.toml")
    rule = tomllib.loads((tmp_path / "rule.toml").read_text(encoding="utf-8"))
    assert rule["measure"] == "max(a / {a}, b / {b})".format(**result.limits)
    assert result.to_pandas()["limit"].tolist() == list(result.limits.values())


def test_a_stated_risk_holds_and_is_nearly_used_up():
    load = stats.lognorm(0.3)
    study = undercut.Study(lambda a, b, load: load * (a + b), SQUARE | {"load": load}, jobs=1)
    result = study.allocate(**KEYS, risk=0.01)
    risk = load.sf(1 / sum(result.limits.values()))
    assert 0.008 < risk <= result.risk_bound <= 0.01
    assert result.cost == pytest.approx(9 * load.isf(0.01), rel=0.02)
    # The designs that the allocation solved do not use up the budget of a later search.
    best = study.optimize(maximize="a", subject_to=["y <= 0.5", "load >= 1"], max_solves=20).best
    assert best["a"] == pytest.approx(0.5, rel=0.01)


SCATTERED = SQUARE | {"e": stats.norm(0, 0.05), "f": stats.norm(0, 1)}


def test_a_narrow_band_of_misses_that_the_surrogate_lacks_supports_no_limits():
    # The band holds 1.9 % of the draws under any limits.
    result = allocated(lambda a, b, e, f: a + b + e + 2 * (1 < f < 1.08), SCATTERED, risk=0.01)
    assert result.limits is None


@pytest.mark.slow
def test_plain_draws_are_solved_however_small_the_risk():
    """All 640 of them, which would meet a band of 0.5 % 19 times in 20."""
    result = allocated(lambda a, b, e, f: a + b + e, SCATTERED, risk=0.001)
    assert stats.norm.sf((1 - sum(result.limits.values())) / 0.05) <= 0.001
    assert result.solves > 640
    assert "isolated region" in result.message


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_solves_that_fail_in_a_tail_use_up_only_their_share_of_the_risk():
    def failing(a, b, e, f):
        return math.nan if f > 2.5 else a + b + e

    result = allocated(failing, SCATTERED, risk=0.01, cost="1 / a + 1 / b")
    total = sum(result.limits.values())
    assert 1 - stats.norm.cdf(2.5) * stats.norm.cdf((1 - total) / 0.05) <= 0.01
    assert total > 0.75  # The closed form is 0.867.


@pytest.mark.slow
def test_a_worst_case_at_an_end_with_many_digits_is_within_the_limits():
    variables = SQUARE | {"z": (0.0, math.pi), "share": [1 / 3, 2 / 3]}
    result = allocated(lambda a, b, z, share: (a + b) * z * share, variables)
    assert 0.99 < sum(result.limits.values()) * math.pi * 2 / 3 <= 1


def test_there_are_no_limits_if_the_smallest_miss_or_the_solves_run_out():
    hopeless = allocated(lambda a, b: 2 + a + b)
    assert (hopeless.limits, hopeless.cost) == (None, None)
    assert "Even the smallest limits miss" in hopeless.message
    short = allocated(lambda a, b: a + b, max_solves=8)
    assert short.limits is None
    assert "raise max_solves" in short.message


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"limits": ["a", "c"]}, "variable in limits"),
        ({"limits": "a"}, "only limited variables"),
        ({"cost": None}, "needs a .scatter."),
        ({"risk": 0.01}, "risk needs"),
        ({"resolution": 5}, "resolution"),
    ],
)
def test_a_wrong_table_is_named(keys, cause):
    with pytest.raises(undercut.InputError, match=cause):
        allocated(lambda a, b: a + b, **keys)


@pytest.mark.slow
def test_a_limit_never_jumps_over_a_peak():
    def bump(a, b):
        return 0.3 * a + b + 1.5 * math.exp(-(((a - 0.4) / 0.03) ** 2))

    limits = allocated(bump).limits
    assert limits["a"] < 0.4
    assert 0.99 < bump(**limits) <= 1


@pytest.mark.slow
def test_the_limits_admit_no_design_that_fails():
    def failing(a, b, z):
        if a + 0.2 * z > 0.4:
            raise ValueError("no mesh")
        return a + b

    result = allocated(failing, SQUARE | {"z": (0.0, 1.0)})
    assert result.limits["a"] <= 0.2
    assert result.cost == pytest.approx(1 / 0.2 + 4 / 0.8, rel=0.02)
    assert "no mesh" in result.message


@pytest.mark.slow
def test_the_weld_example_gives_a_rule_that_assess_applies(cli, tmp_path):
    assert cli("init s.toml --example butt-allocation").code == 0
    result = cli("allocate s.toml -o out --json").json()["allocate"]
    depth, offset = result["limits"]["depth"], result["limits"]["offset"]
    weld = {"joint": "butt", "thickness": 20, "detail_category": 90, "exact": True, "jobs": 1}
    factors = undercut.fat(
        depth=[depth, depth + 0.1, depth], offset=[offset, offset, offset + 0.1], **weld
    ).category_factor
    assert factors[0] >= 0.9 > factors[1:].max()
    rows = [(depth, offset), (depth + 0.01, 0), (0.1, offset + 0.01)]
    lines = ["thickness,detail_category,depth,offset", *(f"20,90,{d},{e}" for d, e in rows)]
    (tmp_path / "welds.csv").write_text("\n".join(lines))
    judged = cli("assess welds.csv --code out/rule-allocation.toml --json").json()
    assert [row["code_verdict"] for row in judged] == ["accept", "reject", "reject"]
    assert judged[2]["next_action"] == "repair"
