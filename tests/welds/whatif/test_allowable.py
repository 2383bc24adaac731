import numpy as np
import pytest

import undercut
from undercut.designs.input_columns import InputColumns
from undercut.welds.assessment.audit.comparison import audit
from undercut.welds.solvers.fat.inputs import FAT_INPUTS
from undercut.welds.standards.code import find_codes
from undercut.welds.whatif.allowable.depths import allowable_depths


@pytest.mark.parametrize(
    ("weld", "required"),
    [
        ({"thickness": 19}, 90),
        ({"thickness": 40}, 100),
        ({"thickness": 12, "joint": "tee", "loading": "bending", "radius": 1}, 100),
        ({"thickness": 20, "joint": "cruciform"}, 40),
        ({"thickness": 150}, 63),
    ],
)
def test_the_depth_meets_the_fat_and_two_per_cent_more_does_not(weld, required):
    depth = undercut.allowable(required_fat=required, **weld).allowable_depth
    assert (
        undercut.fat(exact=True, depth=depth, **weld).fat
        >= required
        > undercut.fat(exact=True, depth=1.02 * depth, **weld).fat
    )


@pytest.mark.parametrize(
    ("solver", "output", "weld"),
    [
        (undercut.fat, "propagation_life", {"thickness": 19, "stress_range": 52}),
        (
            undercut.life,
            "initiation_life",
            {"radius": 0.09, "width": 0.35, "length": 1.4, "stress_range": 172},
        ),
    ],
)
def test_the_same_for_a_life(solver, output, weld):
    depth = undercut.allowable(required_life=1e6, **weld).allowable_depth
    own, deeper = (
        solver(exact=True, depth=d, **weld).values[output] for d in (depth, 1.02 * depth)
    )
    assert own >= 1e6 > deeper


def test_the_quick_answer_is_on_the_safe_side():
    quick, sure = (
        undercut.allowable(thickness=19, required_fat=90, quick=q) for q in (True, False)
    )
    assert (quick.source, sure.source) == ("surrogate", "exact")
    assert 0.98 * sure.allowable_depth < quick.allowable_depth <= 1.005 * sure.allowable_depth


def test_a_sound_weld_that_falls_short_is_said_to():
    answer = undercut.allowable(thickness=40, joint="cruciform", required_fat=100, radius=2)
    assert answer.allowable_depth is None
    assert "Even a sound weld" in answer.message


def test_the_audit_agrees_with_the_exact_solver():
    rows = [row for row in audit(find_codes("iso5817:B90"), {}) if row.thickness in (6, 15, 24, 50)]
    for row in rows:
        fat = undercut.fat(exact=True, thickness=row.thickness, depth=row.code_limit).fat
        required = 90 * min(25 / row.thickness, 1) ** 0.2
        assert row.finding == ("wastes repairs" if fat > required else "too permissive")
    assert len({row.finding for row in rows}) == 2


@pytest.mark.parametrize("steel", [{}, {"hardness": 250, "thickness": 16}])
def test_no_depth_up_to_the_allowable_one_falls_short_by_either_life(steel):
    """From a depth of 0.3 of the length, the solver's own life is too long."""
    pit = {"radius": 0.06, "width": 0.25, "length": 1.0, "stress_range": 172} | steel
    required = 0.95 * undercut.life(depth=0.35, **pit).governing_life
    answer = undercut.allowable(required_life=required, quick=True, **pit)
    assert answer.initiation_life > 1.1 * answer.governing_life
    lives = undercut.life(depth=np.linspace(0.05, answer.allowable_depth, 80), **pit)
    assert np.nanmin([lives.initiation_life, lives.governing_life]) >= required
    assert undercut.life(depth=1.02 * answer.allowable_depth, **pit).governing_life_low < required


@pytest.mark.parametrize("quick", [False, True])
@pytest.mark.parametrize(
    ("requirement", "output"),
    [({"required_fat": 63}, "design_fat"), ({"required_life": 5e5}, "design_life")],
)
def test_the_design_depth_meets_the_design_line(requirement, output, quick):
    weld, (required,) = {"thickness": 20, "stress_range": 100}, requirement.values()
    depth = undercut.allowable(**weld, **requirement, quick=quick).design_allowable_depth
    own, deeper = (undercut.fat(exact=True, depth=d, **weld) for d in (depth, 1.03 * depth))
    assert own.values[output] >= required > deeper.values[output]


def test_every_depth_up_to_the_allowable_one_meets_the_requirement():
    random = np.random.default_rng(3)
    welds = {
        "thickness": random.uniform(8, 40, (60, 1)),
        "radius": np.exp(random.uniform(np.log(0.02), np.log(3), (60, 1))),
        "toe_radius": random.choice([0, 3], (60, 1)),
        "length": random.choice([3, 1000], (60, 1)),
    }
    for output, span in (("fat", (115, 150)), ("design_fat", (65, 80))):
        required = random.uniform(*span, (60, 1))
        given = InputColumns.of_arrays(FAT_INPUTS, {k: v.ravel() for k, v in welds.items()})
        found = allowable_depths(given, required.ravel(), output)
        depth, some = np.nan_to_num(found.depth)[:, None], np.isfinite(found.depth)
        below = undercut.fat(depth=depth * np.linspace(0, 1, 12), **welds).values[output]
        past = undercut.fat(depth=np.minimum(1.03 * depth + 0.001, 2), **welds).values[output]
        assert 10 < some.sum() < 60, output
        assert (below >= required * (1 - 1e-5))[some].all(), output
        assert (past < required)[some & (found.depth < 1.9)].all(), output
        assert (below < required)[~some].all(), output


def test_a_result_of_fat_is_not_taken_for_a_requirement(cli, tmp_path):
    (tmp_path / "t.csv").write_text("thickness,depth\n20,0.5\n")
    cli("fat t.csv -o found.csv")
    (row,) = cli("allowable found.csv --required-fat 90 --quick --json").json()
    assert row["fat"] == pytest.approx(90, rel=0.002)


@pytest.mark.parametrize("quick", [False, True])
def test_the_notes_speak_only_of_what_the_answer_shows(quick):
    def message(**inputs):
        return undercut.allowable(thickness=20, quick=quick, **inputs).message

    assert message(required_fat=71) == (
        "allowable_depth is outside the range of 0 to 1 mm that Steimbreger and Chapetti studied."
    )
    assert message(required_life=1e6, stress_range=60).startswith("design_allowable_depth is out")
    # The papers allow no depth here, and the design line does.
    found = message(required_life=1e6, stress_range=80, length=5)
    assert "gain in design_fat from a short length" in found
    assert "Kt" not in found
    assert "mean_life" not in found


@pytest.mark.parametrize("command", ["allowable", "assess --depth 0.4"])
def test_a_required_life_with_a_point_for_thousands_is_not_read_as_a_few_cycles(cli, command):
    result = cli(f"{command} --thickness 20 --stress-range 90 --required-life 500.000")
    assert "thousands separator" in result.err


@pytest.mark.parametrize("command", ["allowable --quick", "assess --depth 0.5"])
def test_required_repeats_with_a_point_for_thousands_are_not_read_as_a_few(cli, tmp_path, command):
    (tmp_path / "load.csv").write_text("stress_range,cycles\n80,100\n")
    (tmp_path / "t.csv").write_text("t,required_repeats\n20,2.500\n20,2.5000\n")
    doubtful, fraction = cli(
        f"{command} t.csv --spectrum load.csv --json --detail-category 90"
    ).json()
    assert (doubtful["status"], fraction["status"]) == ("invalid", "ok")
    assert "write 2500" in doubtful["message"]


def test_a_column_of_required_lives_with_points_for_thousands_accepts_no_weld(cli, tmp_path):
    (tmp_path / "t.csv").write_text("t,depth,required_life\n20,0.5,500.000\n20,0.5,500\n")
    rows = cli("assess t.csv --stress-range 200 --json").json()
    assert [row["verdict"] for row in rows] == ["undecided", "accept"]
