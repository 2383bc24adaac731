import io

import numpy as np
import openpyxl
import pytest

from undercut.errors import InputError
from undercut.tables.reader import ReadOptions
from undercut.welds import loads
from undercut.welds.loads import columns, histories

SHORT = [10.5, -20, 105, -42, 21]
LONG = (np.random.default_rng(0).normal(0, 30, 4000).round() * 0.21).round(2).tolist()


def lines(header, row, series):
    rows = (
        row.format(t=t, s=s, pa=s * 1e6, e=s / 0.21, m=t // 60, c=t % 60)
        for t, s in enumerate(series)
    )
    return header + "\n".join(rows) + "\n"


@pytest.mark.parametrize(
    "text",
    [
        "stress_range,cycles\n100,10\n40,2000",
        "Block;Amplitude [MPa];Number of cycles\nA;50,0;10\nB;20,0;2.000",
        "Δσ\tn\nGPa\t-\n0.1\t1e1\n0.04\t2e3",
        "# crane\nrange    count\n40 MPa   1500\n100 MPa  10\n40 MPa   500\n0 MPa    7\n",
    ],
)
def test_a_spectrum_reads_alike_in_every_layout(text):
    assert loads.parse_spectrum(text.encode(), "s") == loads.spectrum([100, 40], [10, 2000])


@pytest.mark.parametrize(
    "text",
    [
        *("max,min,n\n80,-20,10", "range,mean stress,n\n100,30,10", "range,smax,n\n100,80,10"),
        *("range,R,n\n100,-0.25,10", "amplitude,stress ratio,n\n50,-0.25,10"),
    ],
)
def test_a_spectrum_may_place_its_cycles(text):
    assert loads.parse_spectrum(text.encode(), "s") == loads.spectrum(100, 10, 30)


@pytest.mark.parametrize("series", [SHORT, LONG], ids=["short", "long"])
@pytest.mark.parametrize(
    ("header", "row", "fast"),
    [
        ("time,stress\n", "{t},{s}", True),
        ("", "{s:.4f}", True),
        ("", "{t}  {s}", True),
        ("", "{t},{s}", True),
        ("Logger 7\nTime (s),State,Gauge 1 [Pa]\r\n", "{t},ok,{pa}\r", False),
        ("Time (s),State,Gauge 1 [Pa]\n", "{t},ok,{pa}", True),
        ("t;Stress\ns;MPa\n", "{t};{s}", True),
        ("# time strain_ue\n", "{t} {e}", True),
        ("time,microstrain\n", "{t},{e}", True),
        ("time,stress\n", "{t},{s} MPa", False),
        ("time,stress\n", "{m}:{c:02},{s}", False),
    ],
)
def test_a_history_reads_alike_in_every_layout(header, row, fast, series):
    text = lines(header, row, series)
    data = (text.replace(".", ",") if ";" in text else text).encode()
    load = loads.parse_history(data, "h", modulus=210_000 if header else None)
    assert load == loads.history(series)
    if "Logger" not in header:
        table = columns.load_table(
            data, "h", loads.HISTORY_COLUMNS, ReadOptions(), histories._UNNAMED
        )
        assert bool(table.whole) == (fast and series is LONG)


def test_column_and_sheet_choose_the_signal():
    book = openpyxl.Workbook()
    book.active.append(["stress"])
    sheet = book.create_sheet("run 2")
    for row in [("G1 [MPa]", "G2 [MPa]"), *((0, stress) for stress in SHORT)]:
        sheet.append(row)
    book.save(file := io.BytesIO())
    options = ReadOptions({"stress": "G2", "depth": "Tiefe"}, sheet="run 2")
    assert loads.parse_history(file.getvalue(), "h", options) == loads.history(SHORT)
    with pytest.raises(InputError, match="choose with --column stress="):
        loads.parse_history(file.getvalue(), "h", ReadOptions(sheet="run 2"))


def test_a_bare_column_with_decimal_commas_is_not_taken_for_two():
    data = "\n".join(f"{stress:.1f}".replace(".", ",") for stress in SHORT).encode()
    with pytest.raises(InputError, match="backwards"):
        loads.parse_history(data, "h")
    assert loads.parse_history(data, "h", ReadOptions(decimal=",")) == loads.history(SHORT)


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        ("4000,", "line 4002: stress is empty"),
        ("4000,NaN", "line 4002: stress = 'NaN'"),
        ("4000,1e999", "line 4002: stress = inf"),
        ("4000,1,5", "line 4002: 3 cells"),
        ("7,0", "line 4002: the time runs backwards"),
        ("\n7,0", "line 4003: the time runs backwards"),
        (",0", "line 4002: time is empty"),
        ("9000,0", "line 4002: the time has a gap"),
        ("4000,-9876", "line 4002: stress = -9876"),
    ],
)
def test_a_fault_far_down_a_history_is_found_with_its_line(last, cause):
    with pytest.raises(InputError, match=cause):
        loads.parse_history((lines("time,stress\n", "{t},{s}", LONG) + last).encode(), "h")


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (loads.parse_history, "", "is empty"),
        (loads.parse_history, "time,stress\n", "no rows"),
        (loads.parse_history, "stress\n0\n\n50\n0", "line 3: the history has a gap"),
        (loads.parse_history, "strain\n0\n0.001", "needs Young's modulus"),
        (loads.parse_history, "time,force [kN]\n0,1\n1,5", "no column for stress"),
        (loads.parse_history, "stress [kN]\n1\n5", "does not fit"),
        (loads.parse_history, "range [MPa],cycles\n100,1\n50,9", "as a spectrum"),
        (loads.parse_history, "time,stress\n2026-01-02 10:00,0\n2026-01-01 10:00,9", "backwards"),
        (loads.parse_history, "stress\n" + "1\n" * 1_000_001, "limit of 1,000,000 rows"),
        (lambda *file: loads.parse_history(*file, modulus=2e5), "strain\n0\n500", "µε"),
        (loads.parse_spectrum, "stress,cycles\n100,10", "no column for stress_range"),
        (loads.parse_spectrum, "range,cycles\n100,\n50,1", "line 2: cycles is empty"),
        (loads.parse_spectrum, "range,cycles (%)\n100,2", "does not fit"),
        (loads.parse_spectrum, "range,max,min,n\n50,80,-20,1", "is not max_stress less"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_bad_file_names_its_cause(parse, text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text.encode(), "file")


def test_a_clock_may_pass_midnight():
    load = loads.parse_history(b"time,stress\n23:59:59.5,50\n00:00:00,0\n00:00:00.5,50", "h")
    assert (load.total_cycles, load.notes) == (1, ())


def test_a_file_is_read_once_until_it_changes(tmp_path):
    (path := tmp_path / "s.csv").write_text("range,n\n100,10")
    assert loads.read_spectrum(path) is loads.read_spectrum(path, ReadOptions())
    path.write_text("range,n\n100,200")
    assert loads.read_spectrum(path).total_cycles == 200
    with pytest.raises(InputError, match="cannot read"):
        loads.read_history(tmp_path / "none.csv")


@pytest.mark.parametrize(
    ("text", "columns", "cause"),
    [
        (
            "t,gauge\n0,0\n1,1.2\n2,0",
            {"stress": "gauge"},
            "nothing says that the history is strain",
        ),
        ("t,strain\n0,0\n1,1.2\n2,0", {"stress": "strain"}, "strain"),
        ("0\n1.2\n0", {}, "no header"),
    ],
)
def test_beside_a_modulus_bare_numbers_are_not_taken_for_stress(text, columns, cause):
    with pytest.raises(InputError, match=cause):
        loads.parse_history(text.encode(), "h", ReadOptions(columns), 210e3)


def test_a_load_in_gigapascals_is_refused_until_it_says_so():
    with pytest.raises(InputError, match="GPa"):
        loads.parse_spectrum(b"range,n\n0.25,10", "s")
    assert loads.parse_spectrum(b"range [GPa],n\n0.25,10", "s") == loads.spectrum(250, 10)
