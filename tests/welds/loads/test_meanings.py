"""Files whose numbers mean more than they seem to. Each is read rightly, or refused."""

import json

import numpy as np
import openpyxl
import pytest

from undercut.cli import run
from undercut.errors import InputError
from undercut.tables.reader import ReadOptions
from undercut.welds import loads

BLOCKS = "Range,Cycles\n10,1000\n5,20000"


def spectrum(text):
    return loads.parse_spectrum(text.encode(), "s")


@pytest.mark.parametrize("shape", [0.7, 1, 2])
def test_a_curve_of_exceedances_is_never_understated(shape):
    """Weibull ranges, whose third moment is summed over a fine grid."""

    def exceeding(ranges):
        return 1e8 ** (1 - (ranges / 100) ** shape)

    def cubes(steps):
        ranges = np.linspace(100, 0, steps + 1)
        rows = (f"{s},{n:.6e}" for s, n in zip(ranges, exceeding(ranges), strict=True))
        load = spectrum("Range,Exceedances\n" + "\n".join(rows))
        return load.cycles @ load.ranges**3

    fine = np.linspace(100, 0, 100_001)
    truth = np.diff(exceeding(fine), prepend=0) @ fine**3
    assert truth < cubes(4)
    assert truth < cubes(1000) < 1.1 * truth


def test_a_running_sum_of_blocks_gives_those_blocks_and_a_whole_curve_does_not():
    blocks = spectrum("Range,Cumulative cycles\n120,100\n80,2100\n40,32100")
    assert (blocks.ranges.tolist(), blocks.cycles.tolist()) == ([40, 80, 120], [30000, 2000, 100])
    curve = spectrum("Range,Cumulative cycles\n120,1\n80,2001\n40,32001")
    assert (curve.ranges.tolist(), curve.cycles.tolist()) == ([80, 120], [30000, 2001])


@pytest.mark.parametrize(
    "header",
    ["Stress range", "Stress amplitude", "Max stress", "Mean stress", "RMS", "von Mises"],
)
def test_a_statistic_against_time_is_no_history(header):
    text = f"time,{header} [MPa]\n0,100\n1,20\n2,100".encode()
    with pytest.raises(InputError, match="raw, signed samples"):
        loads.parse_history(text, "h")
    assert loads.parse_history(text, "h", ReadOptions({"stress": "2"})).largest_range == 80


@pytest.mark.parametrize(
    "text",
    [
        "time,Max principal [MPa]\n0,100\n1,20",
        "time,Signed von Mises [MPa]\n0,100\n1,20",
        "Time 1 - default sample rate\tSG_1\ns\tµm/m\n0,0\t500,0\n0,1\t100,0",
        "X_Value\tStrain\tComment\n0.0\t0.0005\n0.1\t0.0001",
    ],
)
def test_samples_are_counted(text):
    load = loads.parse_history(text.encode(), "h", modulus=200_000)
    assert load.largest_range == pytest.approx(80)


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{title}\n{BLOCKS}"
            for title in (
                *("Lastspiele in Tausend", "Cycles (000s)", "Cycles: log10", "Half ranges"),
                *("Stresses in tsi", "Spannungen in kN/cm²", "kips, inches", "Percent of max"),
                *("Dynamic amplification 1.25", "Calibration: 10 MPa/V", "Slope,10"),
            )
        ),
        "Range (±),Cycles\n10,1000",
        "Range,Cycles,Remark\n100,1,000",
    ],
)
def test_a_spectrum_that_may_be_scaled_is_refused(text):
    with pytest.raises(InputError):
        spectrum(text)


@pytest.mark.parametrize(
    "text",
    [
        "Stresses in daN/mm2\n" + BLOCKS,
        "Schwingbreite [kN/cm²];Lastspiele\n10;1000\n5;20000",
        "Count,Range,Start,End\n1000,100,1,5\n20000,50,3,9",
    ],
)
def test_other_names_and_units_are_read(text):
    assert spectrum(text) == loads.spectrum([100, 50], [1000, 20_000])


def test_the_name_of_a_sheet_is_a_title(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "ksi"
    book.active.append(["Range", "Cycles"])
    book.active.append([10, 1000])
    book.save(path := tmp_path / "load.xlsx")
    with pytest.raises(InputError, match="--ignore 'sheet name'"):
        loads.read_spectrum(path)
    assert loads.read_spectrum(path, ReadOptions(ignore=("sheet name",))).largest_range == 10


@pytest.mark.parametrize(("limit", "notes"), [(100, 2), (200, 0)])
def test_a_record_that_is_cut_off_says_so(limit, notes):
    record = np.clip(150 * np.sin(np.arange(2000) / 7), -limit, limit).round(1)
    assert len(loads.open_history(record, ReadOptions()).notes) == notes


def test_options_reach_the_loads_that_rows_name(tmp_path, capsys, caplog):
    def damage(load, *options):
        (tmp_path / "load.csv").write_text(load)
        (tmp_path / "welds.csv").write_text("t,depth,spectrum\n20,0.5,load.csv")
        assert run(["fat", str(tmp_path / "welds.csv"), "--json", "--jobs", "1", *options]) == 0
        return json.loads(capsys.readouterr().out)[0]["damage"]

    options = ["--column", "stress_range=A", "--column", "half_cycles=B", "--ignore", "C"]
    assert damage("A,B,C\n100,2000,1.5", *options) == pytest.approx(damage("Range,n\n100,1000"))
    assert "to be ignored" not in caplog.text
