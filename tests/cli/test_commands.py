from pathlib import Path

import meshio
import openpyxl
import pytest
from matplotlib.image import imread

import undercut
from undercut.welds.validation.papers import PUBLISHED

LIFE = "life --depth 0.2 --radius 0.09 --width 0.35 --length 1.4 --stress-range 172"
FLAW = (
    "flaw --thickness 40 --yield-strength 848 --tensile-strength 917 --ctod 0.121 "
    "--membrane-stress 315"
)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("fat --thickness 19 --depth 20", "of the thickness"),
        ("fat --thickness 19 --depth 0.5 --stress-ratio 1", "below 1"),
        ("fat --thickness 19 --depth 0.5 --radius -1", "radius"),
        ("fat --thickness 19 --depth nan", "not a number"),
        ("fat --thickness 19", "depth is missing"),
        ("fat --thickness 19 --dept 1", "--depth"),
        ("fat --thickness 19 --depth 1 --grain-size 0.1", "initial_crack"),
        (
            "fat --thickness 19 --depth 1 --stress-range 90 --growth-law power_difference",
            "growth_coefficient",
        ),
        ("fat missing.csv", "cannot read"),
        ("fat --thickness 19 --depth 1 --plot no/p.png", "no folder"),
        (LIFE + " --left-width 0.05", "radius"),
        (LIFE + " --joint tee", "only butt"),
        (FLAW + " --charpy-energy 60", "exactly one"),
        ("allowable --thickness 19", "required_fat"),
        ("assess t.csv --code iso5817", "several classes"),
        ("codes --thickness 19 --code iso5817:B80", "did you mean"),
        ("frobnicate", "No such command"),
    ],
)
def test_a_mistake_gets_one_line_and_exit_2(cli, line, cause):
    result = cli(line)
    assert (result.code, result.out, len(result.err.splitlines())) == (2, "", 1)
    assert cause in result.err


def test_help_lists_every_command(cli):
    assert all(
        name in cli("--help").out
        for name in ("fat", "allowable", "assess", "run", "predict", "serve")
    )


def test_flags_take_units(cli):
    found = cli("fat --json --thickness 3/4in --depth 500µm").json()
    assert (found["thickness"], found["depth"]) == (19.05, 0.5)
    assert found["fat"] == pytest.approx(undercut.fat(thickness=19.05, depth=0.5).fat, rel=1e-5)


def test_a_table_keeps_its_order_its_columns_and_its_bad_rows(cli, read_csv):
    Path("t.csv").write_text(
        "id,Depth,status\n007,0.5,open\n008,deep,open\n009,30,done\n010,0,done\n"
    )
    result = cli("fat t.csv --thickness 19 --exact -o out.csv")
    rows = read_csv("out.csv")
    assert result.code == 1
    assert [(row["id"], row["input_status"], row["status"]) for row in rows] == [
        ("007", "open", "ok"),
        ("008", "open", "invalid"),
        ("009", "done", "invalid"),
        ("010", "done", "ok"),
    ]
    assert rows[1]["message"] == "line 3, column 'Depth': depth = 'deep': not a number"
    exact = undercut.fat(thickness=19, depth=0.5, exact=True)
    assert float(rows[0]["fat"]) == pytest.approx(exact.fat, rel=1e-7)
    assert "is the input file" in cli("fat t.csv --thickness 19 -o ./t.csv").err


def test_assess_judges_inches_by_inch_limits_and_adds_life(cli):
    Path("t.csv").write_text(
        "t,d,radius,width,length,stress range\n10,0.01 in,,,,\n10,0.254,0.09,0.35,1.4,172\n"
    )
    inch, metric = cli("assess t.csv --code aws:cyclic --json").json()
    assert (inch["code_verdict"], metric["code_verdict"], inch["initiation_life"]) == (
        "accept",
        "reject",
        None,
    )
    assert (
        metric["initiation_life"]
        == cli(LIFE.replace("0.2 ", "0.254 ") + " --json").json()["initiation_life"]
    )


def test_users_text_stays_text_in_pages_and_workbooks(cli):
    Path("t.csv").write_text("<i>id,t,d\n<img src=x>,19,0.3\n=1+1,19,<b>\n")
    assert [cli(f"assess t.csv --code iiw:90 -o out.{kind}").code for kind in ("html", "xlsx")] == [
        1,
        1,
    ]
    assert not any(
        tag in Path("out.html").read_text(encoding="utf-8") for tag in ("<img", "<i>", "<b>")
    )
    assert openpyxl.load_workbook("out.xlsx").active["A3"].data_type == "s"


def test_train_on_table_a1_and_predict(cli):
    table = PUBLISHED / "niraula-2024-table-a1.csv"
    trained = cli(
        "train --json --inputs depth,radius,width,length,stress_range --target "
        "published_reversals -o m.npz",
        table,
    ).json()
    assert trained["train"]["training"]["published_reversals"]["leave_one_out"]["rms_log10"] < 0.11
    Path("t.csv").write_text(
        "d [µm],radius,width,length,stress_range\n200,0.09,0.35,1.4,172\n900,0.09,0.35,1.4,172\n"
    )
    inside, outside = cli("predict m.npz t.csv --json --extrapolate").json()
    assert inside["published_reversals_low"] < 1_174_122 < inside["published_reversals_high"]
    assert "Extrapolated" in outside["message"]


@pytest.mark.parametrize(
    "line",
    ["fat --joint tee --thickness 12 --depth 0 --stress-range 90", LIFE, FLAW + " --half-length 2"],
)
def test_plots_are_drawn(cli, line):
    assert cli(line + " --plot p.png").code == 0
    assert imread("p.png").std() > 0.03


def test_the_field_file_holds_the_nominal_stress_far_away(cli):
    cli(LIFE + " --vtu f.vtu")
    field = meshio.read("f.vtu")
    far = field.points[:, 0] > field.points[:, 0].max() - 0.01
    assert field.point_data["largest_principal_stress"][far].mean() == pytest.approx(172, rel=0.03)


def test_audit_writes_its_table_and_page(cli, read_csv):
    assert "iiw:90" in cli("audit --code iiw -o out").out
    assert {
        row["code_limit"] for row in read_csv("out/audit.csv") if row["thickness"] == "100.0"
    } == {"1.0"}
    assert Path("out/audit.html").read_text(encoding="utf-8").count("<img") == 2


def test_a_flag_beats_a_column_that_only_sounds_like_its_input(cli, tmp_path):
    (tmp_path / "t.csv").write_text("depth,Weld type,wt\n0.5,MIG,3.2\n")
    (row,) = cli("fat t.csv --joint tee --thickness 20 --json").json()
    assert row["fat"] == pytest.approx(undercut.fat(joint="tee", thickness=20, depth=0.5).fat, 1e-5)
    assert "Weld type" in cli("fat t.csv --thickness 20").err


@pytest.mark.parametrize("command", ["fat", "life", "flaw", "allowable", "assess", "validate"])
def test_a_long_help_puts_every_flag_under_a_subject(cli, command):
    shown = cli(f"{command} --help").out
    subject = "The plate and its flaw:" if command == "flaw" else "The weld and its undercut:"
    assert shown.index(subject) < shown.index("  --thickness ")
    assert "Other inputs" not in shown
