import json
from pathlib import Path

import numpy as np
import pytest

import undercut
from undercut.welds import assessment as inspection
from undercut.welds.standards.code import find_code

A, R, U = "accept", "reject", "undecided"


@pytest.mark.parametrize("name", [None, "iso5817:C"])
def test_verdicts_follow_the_rule(name):
    rng, code = np.random.default_rng(2), name and find_code(name)
    t, depth, needed = (rng.uniform(*ends, 300) for ends in ((8, 40), (0.05, 1.4), (40, 85)))
    table = inspection.table_of({"thickness": t, "depth": depth, "required_fat": needed}, code)
    found = inspection.assess(table, {}, code, max_solves=0)
    strength, sound = (undercut.fat(thickness=t, depth=d).design_fat for d in (depth, 0))
    seen = set()
    for row, answer in enumerate(found.answers):
        # Closer than this, the surrogate's interval decides.
        if min(abs(needed[row] / fat[row] - 1) for fat in (strength, sound)) < 0.003:
            continue
        passes, in_scope = needed[row] <= strength[row], depth[row] <= min(1, 0.1 * t[row])
        if not passes:
            helps = needed[row] <= sound[row]
            expected = (R, "design_fat") if helps or not in_scope else (U, None)
            assert (answer.next_action == "review") == (needed[row] > sound[row])
        elif in_scope:
            expected = (A, "design_fat")
        else:
            expected = (R, "code") if code else (U, None)
        assert (answer.verdict, answer.decided_by) == expected
        assert answer.utilisation == pytest.approx(needed[row] / strength[row], rel=1e-5)
        assert (answer.verdict == A) == (depth[row] <= (answer.acceptable_depth or 0))
        assert ("concession" in answer.message) == ((answer.verdict, answer.code_verdict) == (A, R))
        seen.add((*expected, passes))
    assert len(seen) == 4


@pytest.mark.parametrize("basis", ["design", "published"])
def test_needless_repairs_are_counted_by_the_design_value(cli, basis):
    Path("t.csv").write_text("t,d,required_fat\n20,0.6,50\n20,0.6,80\n20,0.4,100\n20,0.4,70\n")
    counts = cli(f"assess t.csv --code iso5817:C --basis {basis} --json -o out.json").json()
    assert (counts["needless_repairs"], counts["missed_by_code"]) == (1, 1)
    assert counts["accept"] == (3 if basis == "published" else 1)


def test_the_published_basis_judges_by_the_papers_value(cli, root):
    cli(
        "assess --code iso5817:B90 --basis published -o out.json",
        root / "examples" / "inspection.csv",
    )
    for row in json.loads(Path("out.json").read_text(encoding="utf-8")):
        weld = {
            "thickness": row["Plate thickness [mm]"],
            "depth": row["Undercut depth [mm]"],
            "radius": row["Root radius [mm]"],
        }
        fat = undercut.fat(exact=True, joint=row["Joint"], **weld).fat
        assert row["verdict"] == (A if fat >= row["fat_demand"] else R)


@pytest.mark.parametrize(("basis", "output"), [("published", "fat"), ("design", "design_fat")])
def test_a_close_call_is_settled_exactly_or_not_accepted(cli, basis, output):
    needed = undercut.fat(thickness=10, depth=0.9, exact=True).values[output] - 0.001
    line = f"assess --thickness 10 --depth 0.9 --json --basis {basis} --required-fat {needed}"
    settled, left = cli(line).json(), cli(line + " --max-solves 0").json()
    assert (settled["source"], settled["verdict"], settled["decided_by"]) == ("exact", A, output)
    assert left["verdict"] != A
    assert "--max-solves" in left["message"]


def test_no_weld_is_rejected_for_an_undercut_that_it_does_not_have(judged):
    table = "joint,t,d\ncruciform,25,0\n"
    (by_code,), (by_own,) = judged(table, "--code dnvgl:C2"), judged(table, "--required-fat 100")
    assert (by_code["verdict"], by_own["verdict"]) == (A, U)
    assert (by_own["next_action"], "Even a sound weld" in by_own["message"]) == ("review", True)


def test_a_blunt_groove_never_beats_its_toe_and_volvo_reads_the_toe_radius(judged):
    table = "t,d,radius,toe_radius\n20,0.05,3,\n20,0.5,,1\n20,0.5,,0.2\n"
    blunt, *toes = judged(table, "--code volvo:VD")
    assert blunt["fat"] == pytest.approx(undercut.fat(thickness=20, depth=0).fat, rel=1e-4)
    assert [row["verdict"] for row in (blunt, *toes)] == [U, A, R]


def test_a_load_must_be_survived_as_often_as_required(judged):
    Path("load.csv").write_text("stress_range,cycles\n100,4000\n")
    rows = judged("t,d\n20,0.2\n20,1\n", "--spectrum load.csv --required-repeats 50")
    for row in rows:
        # One block above the knee: Miner's sum of 0.5 on a slope of 3.
        assert row["repeats"] == pytest.approx(
            0.5 * 2e6 * (row["design_fat"] / 100) ** 3 / 4000, 1e-4
        )
        assert row["fat_demand"] == pytest.approx(100 * (50 * 4000 / 1e6) ** (1 / 3), rel=1e-4)
    assert [(row["verdict"], row["decided_by"]) for row in rows] == [(A, "repeats"), (R, "repeats")]
    at_limit = undercut.fat(
        thickness=20, depth=rows[0]["design_allowable_depth"], spectrum="load.csv"
    )
    assert 50 <= at_limit.repeats < 50.5


RULE = 'format = 2\nname = "own"\nrule = [{ cap = 1.2 }]\n'


def test_a_rule_is_undecided_outside_its_constraint_and_for_the_worst_radius(judged):
    Path("r.toml").write_text(
        RULE + 'basis = "fat"\nrequired = 100\nconstraints = ["radius >= 2 * depth"]'
    )
    rows = judged("t,d,radius\n20,1.1,0.2\n20,0.2,\n20,0.2,1\n", "--code r.toml")
    assert [(row["code_verdict"], row["verdict"]) for row in rows] == [(U, U), (U, U), (A, A)]
    assert "give radius" in rows[1]["message"]


def test_a_rule_brings_its_derived_inputs_its_own_columns_and_its_basis(judged):
    more = 'basis = "strength_ratio"\nrequired = 0.8\nderived.cap_height = "0.1 * thickness"\n'
    Path("r.toml").write_text(RULE + more + "valid.passes = { at_most = 3 }")
    rows = judged("t,d,passes\n20,0.1,2\n20,1,2\n20,0.1,4\n", "--code r.toml")
    assert rows[0]["fat"] == pytest.approx(undercut.fat(thickness=20, depth=0.1, cap_height=2).fat)
    assert [(row["code_verdict"], row["verdict"]) for row in rows] == [(A, A), (A, A), (U, U)]
    depth = rows[0]["design_allowable_depth"]
    ratio = undercut.fat(thickness=20, depth=depth, cap_height=2).strength_ratio
    assert ratio == pytest.approx(0.8, abs=0.002)


def test_a_depth_that_is_a_lower_bound_is_never_accepted(judged):
    rows = judged("t,d\n20,>0.1\n20,>2\n", "--code iso5817:C63")
    assert [(row["code_verdict"], row["verdict"]) for row in rows] == [(U, U), (R, R)]


def test_one_weld_gets_a_sentence_in_the_units_that_were_typed(cli):
    metric = cli("assess --thickness 20 --depth 0.6 --code iso5817:C").out
    assert metric.startswith("Reject: an undercut of 0.6 mm")
    assert "0.5 mm" in metric
    line = "assess --thickness 20 --depth 1.1 --required-fat 45 --max-depth 2"
    checked, published = cli(line).out, cli(f"{line} --basis published").out
    assert ("utilisation of 0." in checked, "Steimbreger" in checked) == (True, False)
    assert "Steimbreger" in published
    inch = cli("assess --thickness 1/2in --depth 0.04in --code aws:static --length 1in").out
    assert inch.startswith("Accept: an undercut of 0.04 in")
    assert ("1/16 in" in inch, " mm" in inch) == (True, False)
    limits = cli("codes --thickness 0.5in --code api1104").out
    assert ("1/64" in limits, "mm" in limits) == (True, False)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--thickness 20 --code iiw:80", "depth is missing"),
        ("--thickness 20 --depth 18 --code iiw:80", "at most 0.75"),
        ("--thickness 20 --depth 1 --joint plug --code iiw:80", "must be one of"),
        ("--thickness 20 --depth 1", "give a --code"),
        ("--thickness 20 --depth 1 --required-repeats 5", "needs a spectrum"),
    ],
)
def test_a_mistake_about_one_weld_names_its_cause(cli, flags, cause):
    result = cli(f"assess {flags}")
    assert (result.code, cause in result.err) == (2, True)
