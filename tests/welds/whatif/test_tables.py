"""Tables of designs: what is unknown in them is named, and no output replaces an input."""

from pathlib import Path

import pandas as pd
import pytest

import undercut

FLAW = (
    "Flaw,Thickness (mm),Depth (mm),Half length (mm),Pm (MPa),Pb (MPa),{},Fracture toughness,"
    "Yield strength (MPa),Tensile strength (MPa)\nF1,25,6,25,160,30,{},70,355,510"
)


def test_secondary_stresses_are_read_by_their_symbols(cli):
    rows = []
    for headers, cells in (("Qm (MPa),Qb (MPa)", "355,0"), ("Qm,Qb", "300,55"), ("Q", "355")):
        Path("flaws.csv").write_text(FLAW.format(headers, cells))
        rows += cli("flaw flaws.csv --json").json()
    assert [row["verdict"] for row in rows] == ["reject"] * 3
    assert [row["fracture_ratio"] for row in rows] == pytest.approx([0.881] * 3, abs=5e-4)


def test_an_unknown_number_is_refused_and_both_cures_work(cli):
    Path("t.csv").write_text("Weld,t,depth,Notch,Colour\nW1,20,0.5,2,red")
    refused = cli("fat t.csv")
    assert (refused.code, "--column" in refused.err, refused.out) == (2, True, "")
    ignored, mapped = (cli(f"fat t.csv --json --{c}Notch") for c in ("ignore ", "column radius="))
    assert "'Colour'" in ignored.err
    assert ignored.json()[0]["fat"] == pytest.approx(undercut.fat(thickness=20, depth=0.5).fat)
    assert mapped.json()[0]["fat"] == pytest.approx(
        undercut.fat(thickness=20, depth=0.5, radius=2).fat
    )


def test_python_results_name_the_unknown_parts():
    frame = pd.DataFrame({"t": [20], "depth": [0.5], "Kt": [2], "Colour": ["red"]})
    with pytest.raises(undercut.InputError, match="'Kt'"):
        undercut.fat(frame)
    answers = undercut.fat(frame, ignore=["Kt"])
    standings = [part["standing"] for part in answers.reading]
    assert (standings, "'Colour'" in repr(answers)) == (
        ["read", "read", "ignored", "unknown"],
        True,
    )


def test_an_index_is_an_input_as_a_column_is():
    frame = pd.DataFrame({"joint": ["cruciform"], "thickness": [20], "depth": [0.5]})
    assert undercut.fat(frame.set_index("joint")).fat == pytest.approx(undercut.fat(frame).fat)


def test_a_table_of_results_goes_into_the_next_command(cli):
    Path("t.csv").write_text("Weld,t,depth,stress_range\nW1,20,0.5,80")
    steps = (
        "fat t.csv",
        "fat 0.csv",
        "assess 1.csv --code iso5817:B",
        "fat 2.csv",
        "assess 3.csv --code iso5817:B",
    )
    for number, step in enumerate(steps):
        done = cli(f"{step} -o {number}.csv")
        assert (done.code, "Not recognised" in done.err) == (0, False), done.err


@pytest.mark.parametrize(
    "line",
    [
        "fat --thickness 20 --depth 0.5 --spectrum load.csv",
        "allowable --thickness 20 --required-repeats 1 --spectrum load.csv",
        "assess --thickness 20 --depth 0.5 --required-repeats 1 --spectrum load.csv",
        "fat welds.csv",
        "allowable welds.csv --required-repeats 1",
    ],
)
def test_an_output_never_replaces_a_load(line, cli):
    Path("load.csv").write_text(text := "range,cycles\n80,1000")
    Path("welds.csv").write_text("t,depth,spectrum\n20,0.5,load.csv")
    Path("link.csv").hardlink_to("load.csv")
    for output in ("load.csv", "link.csv"):
        done = cli(f"{line} -o {output}")
        assert (done.code, "is the input" in done.err) == (2, True)
    assert Path("load.csv").read_text() == text


def test_ignore_reaches_a_load_that_the_table_names(cli):
    Path("load.csv").write_text("range,cycles,mean\n80,1000,n/a")
    Path("welds.csv").write_text("t,depth,spectrum\n20,0.5,load.csv")
    assert [cli(f"fat welds.csv {flag}").code for flag in ("", "--ignore mean")] == [1, 0]
