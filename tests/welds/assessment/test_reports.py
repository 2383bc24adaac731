from pathlib import Path

import numpy as np
import pytest

import undercut
from undercut.errors import InputError
from undercut.welds import assessment as inspection
from undercut.welds.assessment.reading.sizes import read_size
from undercut.welds.quantities import DEPTH
from undercut.welds.standards.code import find_code

A, R, U = "accept", "reject", "undecided"


@pytest.mark.parametrize(
    ("report", "code", "verdicts", "said"),
    [
        ("weld-type-header", "iiw:80", [R], "weaker"),
        ("joint-words", "iiw:80", [A] * 10, "no model of this detail"),
        ("defect-type", "iso5817:C", [A, U, U], "Not an undercut"),
        ("depth-words", "iso5817:C", [A, A, A, U, U, A, U, U], "upper end"),
        ("accumulate", "aws:static", [R, R, R], "120 mm"),
        ("aws-short-weld", "aws:static", [R, R, A], "strict reading"),
        ("acc-lt-len", "aws:static", [U], "less than its part"),
        ("root", "iso5817:C", [R], "5013"),
        ("api-inch", "api1104", [A], "2 in in any 12 in"),
        ("thick-fillet", "iiw:80", [A, A], ""),
        ("asme", "asme", [A, R, A], "the wall that remains"),
        ("b313", "asme-b31.3", [A], ""),
    ],
)
def test_reports_as_inspectors_write_them(judged, report, code, verdicts, said):
    rows = judged(report, f"--code {code}")
    assert [row["verdict"] for row in rows] == verdicts
    assert said in " ".join(row["message"] for row in rows) + judged.err


@pytest.mark.parametrize("loading", ["tension", "bending"])
def test_joint_words_and_the_weaker_fillet_joint(judged, loading):
    fat = {
        joint: undercut.fat(thickness=10, depth=0.3, joint=joint, loading=loading).fat
        for joint in ("butt", "tee", "cruciform")
    }
    butt, tee, fillet = fat["butt"], fat["tee"], min(fat["tee"], fat["cruciform"])
    found = [row["fat"] or 0 for row in judged("joint-words", f"--code iiw:80 --loading {loading}")]
    expected = [fillet, butt, butt, fillet, tee, tee, 0, 0, butt, butt]
    assert found == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("header", "cell", "verdict"),
    [
        ("Imperfection", "5012", A),
        ("ISO 6520-1", "5011 continuous undercut", A),
        ("Imperfection", "5013", R),
        ("Imperfection", "401", U),
        ("Type of defect", "Root undercut", R),
        ("Type of defect", "Undercut and crack", U),
        ("Type of defect", "Gouge", U),
        ("Indication", "7", A),
        ("Indication", "LOF", U),
        ("Type", "Porosity", U),
        ("Side", "Left", A),
        ("Side", "Cap", A),
        ("Side", "\uff32oot", R),
        ("Side", "ID", R),
        ("Side", "both", U),
        ("Location", "Root", R),
        ("Location", "Girder A", A),
        ("Remarks", "toe crack, see photo", U),
        ("Remarks", "Undercut in the root near the stop", U),
        ("Remarks", "No cracks or porosity; root radius not measured", A),
        ("Remarks", "crack-free", A),
        ("Remarks", "no porosity but a crack", U),
        ("Remarks", "Not acceptable - crack", U),
        ("Remarks", "no fusion at the toe", U),
        ("Remarks", "no sign of lack of fusion", A),
        ("Imperfection", "not an undercut", U),
        ("Location", "NE corner", A),
        ("Tag", "FW-12", A),
        ("Crack found", "yes", U),
        ("Crack found", "no", A),
        ("Root undercut (mm)", "0.8", U),
        ("Position", "3G", A),
        ("Member", "Girder A", A),
    ],
)
def test_a_meaning_is_used_or_the_row_is_undecided(judged, header, cell, verdict):
    (row,) = judged(f't,d,length,{header}\n12,0.3,80,"{cell}"\n', "--code iso5817:C")
    assert (row["verdict"], row["code_verdict"], row["status"]) == (verdict, verdict, "ok")
    assert verdict != U or cell in row["message"]


@pytest.mark.parametrize(
    ("headers", "cells", "limit"),
    [
        ("Joint type,Type of weld", "T,CJP", 0.6),
        ("Joint,Weld type", "J12,FW", 0.6),
        ("Weld,Note", "fillet,", 0.6),
        ("Type,Note", "Tee,", 0.6),
        ("Detail,Note", "Fillet weld,", 0.6),
        ("Weld,Note", "T-12,", 0.9),
        ("Joint type,Weld type", "butt,fillet", None),
        ("Detail,Note", "stiffener fillet,", None),
        ("Weld type,Note", "plug,", None),
    ],
)
def test_the_joint_is_found_in_any_column(judged, headers, cells, limit):
    (row,) = judged(f"t,d,{headers}\n12,0.3,{cells}\n", "--code iiw:80")
    assert row["code_limit"] == limit


def test_compression_and_seams_change_the_limit(judged):
    rows = judged("t,d,Loading\n20,0.8,compression\n20,0.8,tension\n", "--code aws:cyclic")
    assert [row["verdict"] for row in rows] == [A, R]
    rows = judged("t,d,Weld type\n9,0.3,Longitudinal butt\n9,0.3,Girth\n", "--code asme-b31.3")
    assert [row["verdict"] for row in rows] == [R, A]


@pytest.mark.parametrize(
    ("cell", "mm", "inch", "at_least"),
    [
        ("≤ 1/32 in", 0.79375, True, False),
        ('0.01-0.02"', 0.508, True, False),
        ("0.3 mm to 0.5 mm", 0.5, False, False),
        ("1-1/2", 1.5, False, False),
        ("1e-1", 0.1, False, False),
        (">1", 1, False, True),
        ("NIL", 0, False, False),
    ],
)
def test_depths_as_they_are_written(cell, mm, inch, at_least):
    found = read_size(DEPTH, cell)
    assert (found.mm, found.inch, found.at_least) == (pytest.approx(mm), inch, at_least)


@pytest.mark.parametrize("cell", ["0.5-0.3", "<", "-", "<-1", "0.3-x"])
def test_other_depths_are_refused(cell):
    with pytest.raises(InputError, match="depth = "):
        read_size(DEPTH, cell)


def test_a_sound_weld_needs_no_sizes_of_a_groove(judged):
    table = "t,d,radius,length,km\n12,nil,-,0,\n12,0.3,,0,\n12,0,-,-,x\n"
    assert [row["status"] for row in judged(table, "--code iiw:80")] == ["ok", "invalid", "invalid"]


def test_it_says_once_what_was_read_and_notes_an_empty_cell(judged):
    first, second = judged(
        "Weld No,t,d,Weld type,Shift\n1,12,0.3,FW,A\n2,12,0.3,,B\n", "--code iiw:80"
    )
    assert judged.err.count("'Weld No' as weld") == judged.err.count("side = face") == 1
    assert "Not used: 'Shift'" in judged.err
    assert "warning" not in judged.err
    assert ["joint is empty" in row["message"] for row in (first, second)] == [False, True]


def test_its_own_results_can_be_assessed_again(judged, cli):
    Path("a.csv").write_text("t,d,side\n12,0.3,root\n12,0.9,\n20,0.2,\n")
    cli("assess a.csv --code iso5817:B90 -o b.csv")
    rows = judged(Path("b.csv").read_text(encoding="utf-8"), "--code iso5817:B90")
    assert [row["verdict"] for row in rows] == [row["input_verdict"] for row in rows] == [U, R, A]


HEADERS = {
    "weld": ["weld", "Weld", "Weld ID", "Weld No.", "Joint No", "WELD #"],
    "joint": ["joint", "Weld type", "Type of weld", "Joint type"],
    "kind": ["imperfection", "Defect type", "Type of imperfection", "ISO 6520-1"],
    "thickness": ["thickness", "t", "Plate thickness", "THK"],
    "depth": ["depth", "Undercut", "Undercut depth"],
    "length": ["length", "Length", "Undercut length"],
    "position": ["position", "Position", "Distance from datum"],
}
WORDS = {
    "butt": ["butt", "BW", "Butt weld", "groove", "CJP"],
    "tee": ["tee", "T", "T-joint"],
    "fillet": ["fillet", "FW", "Fillet weld"],
    "undercut": ["Undercut", "5012", "U/C"],
    "root": ["5013", "Shrinkage groove", "root undercut"],
    "crack": ["Crack", "100", "lack of fusion"],
}
UNITS = {"mm": 1, "cm": 10, "µm": 1e-3, "in": 25.4}


def made_up_report(size=40):
    rng = np.random.default_rng(3)
    weld = rng.integers(0, 10, size)
    return {
        "weld": [f"W{number}" for number in weld],
        "joint": np.array(["butt", "tee", "fillet"])[weld % 3],
        "kind": rng.choice(["undercut", "root", "crack"], size, p=[0.6, 0.3, 0.1]),
        "thickness": np.array([10.0, 12, 16, 20])[weld % 4],
        "depth": rng.integers(1, 23, size) / 10 + 0.03,
        "length": rng.integers(4, 22, size) + 0.3,
        "position": rng.integers(0, 30, size) * 30.0,
    }


def written(report, rng, units):
    """The report in some layout, and the order of its rows."""
    delimiter, order, columns = rng.choice([",", ";", "\t"]), rng.permutation(40), []
    for name in rng.permutation([*report]):
        header, cells, under = rng.choice(HEADERS[name]), [report[name][row] for row in order], ""
        if isinstance(cells[0], str):
            cells = [rng.choice(WORDS.get(cell, [cell])) for cell in cells]
        else:
            unit, style = str(rng.choice(units)), int(rng.integers(3))
            cells = [f"{cell / UNITS[unit]:.8f}" + f" {unit}" * (style == 0) for cell in cells]
            cells = [cell.replace(".", "," if delimiter == ";" else ".") for cell in cells]
            header, under = header + f" ({unit})" * (style == 1), unit * (style == 2)
        columns.append([header, under, *cells])
    lines = ["Visual inspection report", ""] * int(rng.integers(2))
    return "\n".join([*lines, *map(delimiter.join, zip(*columns, strict=True))]), order


@pytest.mark.parametrize("name", ["iso5817:C", "iiw:80", "aws:static"])
def test_one_report_in_many_layouts_and_units_gets_the_same_verdicts(name):
    code, report, rng = find_code(name), made_up_report(), np.random.default_rng(0)
    # AWS has other limits for inches.
    units, seen = [unit for unit in UNITS if unit != "in" or name != "aws:static"], set()
    for _ in range(15):
        text, order = written(report, rng, units)
        table = inspection.read_report(text.encode(), "report.csv", code)
        found = inspection.assess(table, {}, code, jobs=1, max_solves=0).answers
        assert set(found.status) == {"ok"}, text
        columns = (found.values[key] for key in ("verdict", "code_verdict", "weld_verdict"))
        seen.add(tuple(tuple(column[np.argsort(order)]) for column in columns))
    ((verdicts, *_),) = seen
    assert set(verdicts) == {A, R, U}


def test_columns_in_python_are_read_as_a_file_is():
    columns = {
        "Thickness (in)": np.array([0.5, 0.5]),
        "depth": [0.3, np.nan],
        "Joint": ["FW", None],
    }
    code = find_code("iiw:80")
    found = inspection.assess(inspection.table_of(columns, code), {}, code).answers
    assert (found.code_limit[0], found.status.tolist()) == (0.635, ["ok", "invalid"])
