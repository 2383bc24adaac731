"""A rule that a study derived accepts no weld that is weaker than the study assumed."""

import pytest

import undercut

A, R, U = "accept", "reject", "undecided"
WELD = {"thickness": 20, "depth": 0.7}


@pytest.fixture
def rule(tmp_path):
    def write(basis, required, more=""):
        text = f'format = 2\nname = "own"\nbasis = "{basis}"\nrequired = {required}\n'
        text += 'source = "A study"\nmeasure = "depth"\nover = "thickness"\n'
        (path := tmp_path / "own.toml").write_text(f"{text}rule = [{{ cap = 0.7 }}]\n{more}")
        return str(path)

    return write


@pytest.mark.parametrize(("basis", "required"), [("category_factor", 0.9), ("design_fat", 55)])
@pytest.mark.parametrize(
    ("change", "weaker"),
    [
        ({}, False),
        ({"offset": 1.0}, False),
        ({"radius": 0.3, "length": 5, "material": "s355", "bending_share": 0.5}, False),
        ({"offset": 3.0}, True),
        ({"misalignment_factor": 1.6}, True),
        ({"angular_misalignment": 1, "span": 600}, True),
    ],
)
def test_it_accepts_only_welds_that_have_the_promised_strength(
    rule, basis, required, change, weaker
):
    strength = undercut.fat(detail_category=90, **WELD, **change).values[basis]
    answer = undercut.assess(code=rule(basis, required), **WELD, **change)
    assert (strength < required) == weaker
    assert answer.verdict == (U if weaker else A)
    assert not weaker or next(iter(change)) in answer.message


@pytest.mark.parametrize("basis", ["category_factor", "design_fat"])
@pytest.mark.parametrize(
    "change",
    [
        {"temperature": 400},
        {"environment": "splash zone"},
        {"treatment": "peened"},
        {"material": "316L"},
        {"joint": "lap"},
        {"angular_misalignment": 1},
    ],
)
def test_it_accepts_nothing_that_the_models_cannot_rate(rule, basis, change):
    answers = undercut.assess(code=rule(basis, 0.9), thickness=20, depth=[0.7, 0.8], **change)
    assert answers.verdict.tolist() == [U, R]


def test_a_weaker_shape_counts_only_where_the_promised_strength_depends_on_it(rule):
    weld = {"thickness": 20, "depth": 0.3, "joint": "cruciform", "leg_length": [10, 19]}
    default = undercut.fat(**weld | {"leg_length": None}).design_fat
    expected = [U if own < default else A for own in undercut.fat(**weld).design_fat]
    assert sorted(expected) == [A, U]
    assert undercut.assess(code=rule("design_fat", 50), **weld).verdict.tolist() == expected
    assert undercut.assess(code=rule("category_factor", 0.9), **weld).verdict.tolist() == [A, A]


def test_an_input_that_the_study_varied_is_left_to_the_rule(rule):
    code = rule("category_factor", 0.9, "valid.offset = { at_most = 1.3 }")
    assert undercut.assess(code=code, offset=[1.3, 1.4], **WELD).verdict.tolist() == [A, U]


def test_remarks_count_and_a_demand_still_decides(rule, judged):
    rule("category_factor", 0.9)
    table = "t,d,offset,required_fat,Remarks\n20,0.7,0,,in seawater\n20,0.7,3,60,\n20,0.7,0,,\n"
    rows = judged(table, "--detail-category 90 --code own.toml")
    assert [(row["code_verdict"], row["verdict"]) for row in rows] == [(U, U), (U, A), (A, A)]


def test_the_rule_of_another_solver_is_not_held_to_our_models(rule):
    assert undercut.assess(code=rule("margin", 2), temperature=400, **WELD).verdict == A
