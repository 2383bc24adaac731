"""Studies on which a search that looks only at corners, stations or small depths goes wrong."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm

import undercut

CASES = Path(__file__).parent / "cases"


@pytest.fixture
def rule(cli, tmp_path, in_process):
    shutil.copytree(CASES, tmp_path, dirs_exist_ok=True)

    def run(name):
        for stage in ("sample", "train", "tolerance"):
            result = cli(f"{stage} {name}.toml -o out")
            assert result.code == 0, result.err
        (proposal,) = json.loads(Path("out/tolerance.json").read_bytes())["proposals"]
        return proposal

    return run


def test_a_constraint_that_binds_at_small_depths_hides_no_weld_at_the_limit(rule):
    """The length is uniform from 0.2 to 10 depths, and misses above (40 − 30 depth) / 4."""
    proposal = rule("constraint")
    depth = proposal["bands"][0]["cap"]
    assert 0.88 * 0.579 < depth <= 0.579
    assert (10 * depth - (40 - 30 * depth) / 4) / (10 * depth - 0.2) <= proposal["risk"] <= 0.023


def test_the_worst_value_may_lie_inside_a_range(rule):
    """At a = ½ and b = c = 1, y = 98 − 30 depth + s."""
    proposal = rule("free3")
    depth = proposal["bands"][0]["cap"]
    assert 0.88 * 0.533 < depth <= 0.533
    assert norm.cdf(30 * depth - 18) <= proposal["risk"] <= 0.023


def test_a_step_holds_up_to_its_edge(rule):
    """y = 100 − 2 depth t + s, with a deviation of 0.5."""
    proposal = rule("between")
    products = np.array([band["cap"] * (band["up_to"] or 100) for band in proposal["bands"]])
    assert (products > 0.88 * 9.5).all()
    assert norm.cdf(2 * products - 20, scale=0.5).max() <= proposal["risk"] <= 0.023


def test_the_worst_value_may_lie_on_a_constraint(rule):
    """1 + 2 √(depth / (0.1 + 0.05 depth)) = 4.5 at a depth of 0.3616."""
    assert 0.88 * 0.361 < rule("edge")["bands"][0]["cap"] <= 0.361


def test_five_readings_are_refused_before_any_solve(rule, cli):
    """0.977¹²⁹ is the first power under 0.05."""
    result = cli("run measured.toml -o out")
    assert (result.code, "at least 129" in result.err, Path("out").exists()) == (2, True, False)


def test_words_and_ranges_are_free_together_with_scatter(own_study, rule):
    """The worst has y = 93 − 30 depth, and the gauge's error has a deviation of 0.02."""
    source = "def solve(depth, a, b, r):\n"
    source += "    return 99 - 30 * depth - 4 * (a == 'q') * r - 2 * (b == 'v')\n"
    body = """variables.a.levels = ["p", "q", "r"]
variables.b.levels = ["u", "v"]
variables.r = { min = 0.1, max = 1 }
variables.depth = { min = 0.05, max = 1 }
design.size = 24
scatter.gauge_error = { distribution = "normal", sd = 0.02 }
tolerance.required = 75
"""
    own_study(source, body)
    proposal = rule("study")
    assert 0.88 * 0.56 < proposal["bands"][0]["cap"] <= 0.56
    assert norm.cdf(proposal["bands"][0]["cap"], 0.6, 0.02) <= proposal["risk"]


@pytest.mark.slow
def test_a_fat_rule_holds_at_the_worst_flank_inside_its_range(rule):
    """The shipped surrogate is a second model. Two deviations of the gauge lie past the limit."""
    limit = rule("fat-free")["bands"][0]["cap"]
    fat = undercut.fat(
        thickness=20,
        depth=np.array([limit, limit / 0.88])[:, None, None] + 0.04,
        radius=0.1,
        flank_angle=np.linspace(20, 60, 21)[:, None],
        cap_height=[2, 3, 4],
    ).fat.min(axis=(1, 2))
    assert fat[0] >= 90 > fat[1]


def test_a_fat_rule_holds_for_the_cracks_that_its_constraint_admits(rule):
    proposal = rule("fat-constraint")
    limit, cracks = proposal["bands"][0]["cap"], np.linspace(0.03, 0.3, 500)
    fat = undercut.fat(thickness=20, radius=0.5, depth=limit, initial_crack=cracks).fat
    assert np.mean(fat < 90) <= proposal["risk"] <= 0.023
    assert limit > 0.88 * 0.49


def test_a_passing_fault_leaves_no_trace(rule, cli, monkeypatch):
    assert [cli(f"{stage} lic.toml -o out --jobs 1").code for stage in ("sample", "train")] == [
        0,
        0,
    ]
    monkeypatch.setenv("NO_LICENCE", "1")
    result = cli("tolerance lic.toml -o out --jobs 1")
    assert result.code == 1
    assert "(RuntimeError: no licence)" in result.out
    assert not list(Path("out").glob("rule-*"))
    monkeypatch.delenv("NO_LICENCE")
    # 1 + 2 √(depth / 0.2) = 4.5 at a depth of 0.6125.
    proposal = rule("lic")
    assert (proposal["bands"][0]["cap"], proposal["message"]) == (pytest.approx(0.61), "")


def test_what_a_solver_prints_stays_out_of_the_json(tmp_path):
    shutil.copytree(CASES, tmp_path, dirs_exist_ok=True)
    with (tmp_path / "lic.py").open("a", encoding="utf-8") as file:
        file.write("print('on import')\nos.write(1, b'from a library')\n")
    line = [sys.executable, "-m", "undercut", "sample", "lic.toml", "--json", "--jobs", "1"]
    run = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert json.loads(run.stdout)["sample"]["ok"] == 30
    assert all(text in run.stderr for text in ("solver banner", "on import", "from a library"))


def test_a_rule_file_is_undecided_outside_its_constraints(rule, cli):
    code = f"out/{rule('edge')['rule_file']}"
    Path("t.csv").write_text("thickness,depth,radius\n9,0.3,0.2\n9,0.3,0.11\n9,0.5,0.2\n9,0.3,4\n")
    rows = cli(f"assess t.csv --json --code {code}").json()
    assert [row["code_verdict"] for row in rows] == ["accept", "undecided", "reject", "undecided"]


def test_a_rule_for_fillet_welds_judges_one(rule, cli):
    Path("f.toml").write_text(
        'fixed = { joint = "fillet", thickness = 12 }\nvariables.depth = { min = 0.05, max = 1 }\n'
        "design.size = 10\ntolerance.required = 80\n"
    )
    weld = f"--thickness 12 --depth 0.1 --joint fillet --code out/{rule('f')['rule_file']}"
    assert cli(f"assess {weld} --json").json()["code_verdict"] == "accept"


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1, 2])
@pytest.mark.parametrize(
    "kind", ["broad", "formula", "peak", "resonance", "ridge", "jump", "failing", "tails", "rough"]
)
def test_a_rule_holds_on_the_true_function(tolerance_benchmark, tmp_path, kind, seed):
    result = tolerance_benchmark["trial"](seed, tmp_path, kind)
    assert result["rule"], result
    assert not result["wrong"], result


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "seed"),
    [
        ("broad", 7007),
        ("broad", 8013),
        ("jump", 4028),
        ("formula", 4016),
        ("failing", 3002),
        ("failing", 9002),
        ("failing", 2011),
        ("failing", 2015),
        ("failing", 2019),
        ("ridge", 2027),
        ("rough", 2016),
    ],
)
def test_a_rule_holds_where_the_worst_setting_is_hard_to_place(
    tolerance_benchmark, tmp_path, kind, seed
):
    """The tip of a failing region at a stated risk, the top of a ridge, the highest of ripples."""
    result = tolerance_benchmark["trial"](seed, tmp_path, kind)
    assert result["rule"], result
    assert not result["wrong"], result
