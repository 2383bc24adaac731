"""What a committee's rule needs: derived inputs, a demand that falls, lengths, measured rows."""

import tomllib
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import truncnorm

from undercut.studies.limit import Band, limits

PLATES = """variables.thickness = { min = 10, max = 50 }
variables.depth = { min = 0.05, max = 2 }
design.size = 40
"""


@pytest.fixture
def propose(own_study, cli, in_process):
    def run(formula, names, body):
        own_study(f"def solve({names}):\n    return {formula}\n", body)
        for stage in ("sample", "train", "tolerance"):
            result = cli(f"{stage} study.toml -o out --json")
            assert result.code == 0, result.err
        return result.json()["tolerance"]["proposals"]

    return run


def test_a_derived_input_and_an_exponent_reach_the_rule_and_its_file(propose):
    (proposal,) = propose(
        "100 - 20 * depth - cap",
        "thickness, depth, cap",
        PLATES + 'derived.cap = "0.2 * thickness"\n'
        'tolerance = { required = 85, thickness_exponent = 0.2, forms = "steps" }',
    )
    t = np.linspace(10, 50, 401)
    allowable = (100 - 0.2 * t - 85 * np.minimum(25 / t, 1) ** 0.2) / 20
    used = limits([Band(**band) for band in proposal["bands"]], t) / allowable
    assert 0.97 < used.max() <= 1
    assert proposal["share_of_allowable"] == pytest.approx(used.mean(), abs=0.01)
    rule = tomllib.loads(Path("out", proposal["rule_file"]).read_text(encoding="utf-8"))
    assert (rule["derived"], rule["thickness_exponent"]) == ({"cap": "0.2 * thickness"}, 0.2)


@pytest.mark.parametrize(
    ("formula", "form"),
    [("100 - 20 * depth - thickness / 100", "constant"), ("100 - depth * thickness", "steps")],
)
def test_the_simplest_form_that_is_nearly_the_best_is_recommended(propose, read_csv, formula, form):
    search = 'tolerance = { required = 85, forms = ["steps", "ratio_cap", "constant"] }'
    propose(formula, "thickness, depth", PLATES + search)
    (row,) = (row for row in read_csv("out/tolerances.csv") if row["recommended"] == "true")
    assert (row["form"], Path("out", row["rule_file"]).exists()) == (form, True)


def test_a_short_undercut_gets_its_own_limit(propose):
    """The depth may be 1 / √length: 0.5 up to a length of 4, and 0.25 at the longest."""
    body = """variables.depth = { min = 0.05, max = 2, scale = "log" }
variables.length = { min = 1, max = 16, scale = "log" }
design.size = 30
tolerance = { required = 1, sense = "at_most", longest = 4 }
"""
    (proposal,) = propose("depth * length ** 0.5", "depth, length", body)
    assert 0.24 <= proposal["bands"][0]["cap"] <= 0.25
    assert 0.49 <= proposal["shorter"][0]["bands"][0]["cap"] <= 0.5


def test_measured_rows_are_drawn_whole(propose, tmp_path):
    """Each row has a + b = 1, so y = 99 − 20 depth. Drawn apart, they would cost 0.04 of depth."""
    rows = [f"{a},{1 - a}" for a in np.random.default_rng(0).random(400)]
    (tmp_path / "shop.csv").write_text("\n".join(["a,b", *rows]), encoding="utf-8")
    body = """variables.depth = { min = 0.05, max = 1 }
variables.a = { min = 0, max = 1 }
variables.b = { min = 0, max = 1 }
design.size = 30
scatter.a = { distribution = "measured", table = "shop.csv" }
scatter.b = { distribution = "measured", table = "shop.csv" }
tolerance = { required = 89, resolution = 0.001 }
"""
    (proposal,) = propose("100 - 20 * depth - a - b", "depth, a, b", body)
    assert 0.49 < proposal["bands"][0]["cap"] <= 0.5


def test_a_small_limit_is_found_on_a_formula_that_spans_many_decades(propose, read_csv):
    """The formula runs from 1e-6 to 1e6, and y = 40 where it is 0.002."""
    sizes = "".join(f"variables.{n} = {{ min = 0.1, max = 10, scale = 'log' }}\n" for n in "ab")
    search = "[tolerance]\nrequired = 40\nlimit = '(a / b)**3'\nresolution = 1e-5\n"
    propose("40 * (0.002 / (a / b)**3) ** 0.05", "a, b", f"{sizes}design.size = 30\n{search}")
    (rule,) = read_csv("out/tolerances.csv")
    assert 0.00176 < float(rule["cap"]) <= 0.002


@pytest.mark.parametrize("constraint", ["", "a <= 2 * depth"])
def test_too_few_admitted_measurements_give_no_rule_and_name_the_cause(
    propose, tmp_path, constraint
):
    """A risk of 2.3 % needs 129 depths. The limit is about 0.5, and admits 80 of these."""
    depths = np.linspace(0.06, 0.95, 160)
    (tmp_path / "shop.csv").write_text("\n".join(["depth", *map(str, depths)]), encoding="utf-8")
    body = f"""variables.depth = {{ min = 0.05, max = 1 }}
variables.a = {{ min = 0, max = 1 }}
design = {{ size = 30, constraints = {[constraint] if constraint else []} }}
scatter.depth = {{ distribution = "measured", table = "shop.csv" }}
tolerance = {{ required = 89, basis = "population", samples = 512 }}
"""
    (proposal,) = propose("100 - 20 * depth - a", "depth, a", body)
    assert proposal["rule"] is None
    assert "its risk needs 129" in proposal["message"]
    assert (f"meets {constraint} in the worst case" in proposal["message"]) == bool(constraint)


def test_the_stated_risk_holds_where_a_free_variable_leaves_few_welds(propose):
    """At a = 1 only welds with s ≥ 3 are left, 1 in 740. They miss where s > 11 − 20 depth."""
    body = """variables.depth = { min = 0.05, max = 1 }
variables.a = { min = 0, max = 1 }
variables.s = { min = -5, max = 5 }
design = { size = 40, constraints = ["s >= 8 * a - 5"] }
scatter.s = { distribution = "normal", mean = 0, sd = 1 }
tolerance = { required = 89, risk = 0.1, samples = 1024 }
"""
    (proposal,) = propose("100 - 20 * depth - s", "depth, a, s", body)
    true = truncnorm(3, 5).sf(11 - 20 * proposal["bands"][0]["cap"])
    assert 0.01 < true <= proposal["risk"] <= 0.1
