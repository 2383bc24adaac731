"""`assess` and `allowable` give the life of `life` for the same inputs, or say why they do not."""

import pytest

import undercut

PIT = {"thickness": 10, "radius": 0.09, "width": 0.35, "length": 1.4, "stress_range": 172}
FLAGS = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in PIT.items())
DEMAND = {"required_life": 3e4}
UNMODELLED = [
    {"offset": 1},
    {"misalignment_factor": 1.2},
    {"bending_share": 0.3},
    {"initial_crack": 0.2},
    {"yield_strength": 690},
]


@pytest.mark.parametrize(
    "change",
    [{}, {"elastic_modulus": 190e3}, {"material": "S355J2"}, {"cap_height": 0.62}, "file"],
)
def test_assess_uses_the_steel_that_is_given(change, tmp_path):
    if change == "file":
        (file := tmp_path / "soft.toml").write_text("yield_strength = 235\nhardness = 130\n")
        change = {"material": str(file)}
    answer = undercut.assess(depth=0.2, **PIT, **DEMAND, **change)
    life = undercut.life(depth=0.2, **PIT, **change).governing_life
    assert answer.governing_life == pytest.approx(life, rel=1e-5)


def test_one_weld_is_told_its_life(cli):
    life = round(undercut.life(depth=0.2, **PIT).governing_life, -4)
    out = cli(f"assess --depth 0.2 --required-life 3e4 {FLAGS}").out
    assert f"a crack starts after {life:,.0f} cycles" in " ".join(out.split())


@pytest.mark.parametrize(
    "change",
    [
        *UNMODELLED,
        *({"cap_height": 2}, {"flank_angle": 40}, {"toe_radius": 0.2}),
        *({"material": "s690"}, {"material": "A516 Gr 70"}, {"depth": ">0.2"}),
    ],
)
def test_assess_gives_no_life_of_another_weld(change):
    answer = undercut.assess(**{"depth": 0.2} | PIT | DEMAND | change)
    assert answer.governing_life is None
    assert "initiation life" in answer.message


def test_a_column_that_is_not_understood_withholds_the_life(judged):
    table = "t,d,radius,width,length,stress_range,hardness\n"
    table += "10,0.2,0.09,0.35,1.4,172,130\n10,0.2,0.09,0.35,1.4,172,\n"
    soft, plain = judged(table, "--required-life 3e4")
    assert soft["governing_life"] is None
    assert plain["governing_life"] > 0


@pytest.mark.parametrize("change", [*UNMODELLED, {"load_factor": 1.1}])
def test_allowable_answers_by_the_check_where_there_is_no_life(change):
    answer = undercut.allowable(quick=True, **PIT, **DEMAND, **change)
    assert answer.allowable_depth is None
    assert "No initiation life" in answer.message
    depths = [answer.acceptable_depth, 1.03 * answer.acceptable_depth]
    verdicts = undercut.assess(depth=depths, **PIT, **DEMAND, **change).verdict
    assert [verdict == "accept" for verdict in verdicts] == [True, False]


@pytest.mark.parametrize("change", [{"side": "root"}, {"temperature": 400}])
def test_allowable_says_why_it_gives_no_depth(change):
    answer = undercut.allowable(quick=True, **PIT, **DEMAND, **change)
    assert (answer.allowable_depth, answer.acceptable_depth) == (None, None)
    assert "check" in answer.message


def test_a_depth_by_the_mean_life_is_not_passed_off_as_an_acceptance(cli):
    answer = undercut.allowable(quick=True, required_life=3e5, offset=0, **PIT)
    assert undercut.life(depth=answer.allowable_depth, **PIT).governing_life >= 3e5
    out = cli(f"allowable --quick --required-life 3e5 {FLAGS}").out
    assert out.split()[:2] == ["acceptable_depth", "none"]
    assert "accepts only acceptable_depth" in answer.message


def test_a_table_of_pits_can_be_asked_for_a_fat():
    answer = undercut.allowable(quick=True, required_fat=60, **PIT)
    plain = undercut.allowable(quick=True, required_fat=60, **PIT | {"width": None})
    assert answer.acceptable_depth == plain.acceptable_depth
    assert "width is not used" in answer.message
