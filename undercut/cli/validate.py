"""`validate`: the solvers against published results, or the S-N model against fatigue tests."""

import sys
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from undercut.cli import options
from undercut.cli.printing import print_columns, print_json, print_note
from undercut.designs.quantity import Checked
from undercut.errors import InputError, unknown
from undercut.tables.files import check_output
from undercut.tables.reader import ReadOptions
from undercut.welds.validation.fatigue_tests import WELD_INPUTS

if TYPE_CHECKING:
    from undercut.welds.validation.fatigue_tests_score import Comparison, Figures, Score

_PARTS = ("fat", "flaw", "life", "life-all", "full")
_ROWS_NAMED = 10
Parts = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="TESTS | PART", help=f"A table of tests, or any of the parts {', '.join(_PARTS)}."
    ),
]
Plot = Annotated[Path | None, typer.Option(help="Draw the tests into a .png, .svg or .pdf file.")]
Series = Annotated[
    Path | None,
    typer.Option(
        help=(
            "A table that picks other series from the workbook of Deng et al., with the columns "
            "dataset_id, joint and loading."
        )
    ),
]


def register(app: typer.Typer, only: str | None) -> None:
    options.command(app, "validate", validate, WELD_INPUTS)


def validate(
    flags: Checked,
    reading: ReadOptions,
    parts: Parts = None,
    jobs: options.Jobs = None,
    json: options.Json = False,
    plot: Plot = None,
    series: Series = None,
) -> int:
    """Compare the models with your fatigue tests, or with published results.

    TESTS has a row for each test: the weld, stress_range, cycles, and optionally runout and
    series. Flags fill what it leaves out. It may also be the public workbook of Deng et al. (2025).

    With no TESTS, it recomputes published results. The parts fat, flaw and life take under a
    minute. life-all adds the 143 undercuts in Table A1 of Niraula et al. (2024), and full runs
    their Table A2 with full plasticity. Each of these two takes some minutes.
    """
    others = [part for part in parts or () if part not in _PARTS]
    for other in others:
        if not (Path(other).suffix or Path(other).exists()):
            raise unknown("part", other, _PARTS)
    if not others:
        if flags or plot or series or reading != ReadOptions():
            raise InputError("these options need a table of tests: undercut validate TESTS")
        return _papers(parts, jobs, json)
    if len(parts or ()) > 1:
        raise InputError("give one table of tests, or the parts to recompute")
    return _tests(Path(others[0]), flags, reading, json, plot, series)


def _tests(
    path: Path,
    flags: Checked,
    reading: ReadOptions,
    json: bool,
    plot: Path | None,
    series: Path | None,
) -> int:
    from undercut.welds.validation.fatigue_tests_database import read_tests
    from undercut.welds.validation.fatigue_tests_score import compare, score

    if plot:
        check_output(plot, (".png", ".svg", ".pdf"), path)
    tests = read_tests(path, flags, reading, series)
    comparison = compare(tests)
    found = score(comparison)
    if json:
        print_json(_record(comparison, found) | {"invalid": tests.invalid})
    else:
        _print_score(found)
    for problem in tests.invalid[:_ROWS_NAMED]:
        print(f"{tests.name}, {problem}", file=sys.stderr)
    if tests.invalid:
        print(f"invalid rows, which are not scored: {len(tests.invalid)}", file=sys.stderr)
    if plot:
        from undercut._display.figures import save_figure
        from undercut.welds.validation.fatigue_tests_plot import tests_figure

        save_figure(tests_figure(comparison), plot)
    return int(bool(tests.invalid))


def _record(comparison: "Comparison", found: "Score") -> dict[str, object]:
    from undercut.welds.validation.fatigue_tests_score import Figures

    def plain(figures: Figures | None) -> dict[str, object]:
        empty = dict.fromkeys(Figures.__annotations__) | {"failures": 0}
        return vars(figures) if figures else empty

    columns = (comparison.scored, found.mean_strength, found.design_strength)
    return plain(found.overall) | {
        "kinds": {name: plain(figures) for name, figures in found.kinds.items()},
        "other_lives": plain(found.other_lives),
        "runouts": found.runouts,
        "runouts_above_mean": found.runouts_above_mean,
        "message": " ".join(found.notes),
        "tests": [
            {name: getattr(specimen, name) for name in ("line", "series", "stress_range", "cycles")}
            | {"runout": specimen.runout, "scored": scored}
            | {"mean_strength": mean, "design_strength": design}
            for specimen, scored, mean, design in zip(
                comparison.specimens, *(column.tolist() for column in columns), strict=True
            )
        ],
    }


def _print_score(found: "Score") -> None:
    def row(name: str, figures: "Figures") -> list[str]:
        return [
            name,
            str(figures.series),
            str(figures.failures),
            f"{figures.bias:+.3f}",
            f"{figures.scatter:.3f}" if figures.failures > 1 else "-",
            f"{figures.series_rms:.3f}",
            f"{figures.below_design} ({100 * figures.share_below_design:.1f} %)",
            f"{figures.median_margin:.2f}",
        ]

    groups = {"5e4 to 5e6 cycles": found.overall}
    if len(found.kinds) > 1:
        groups |= {f"  {name}": figures for name, figures in found.kinds.items()}
    groups |= {"shorter or longer lives": found.other_lives}
    header = [
        "",
        "series",
        "failures",
        "bias",
        "scatter",
        "RMS of series",
        "below design",
        "margin",
    ]
    if rows := [row(name, figures) for name, figures in groups.items() if figures]:
        print_columns([header, *rows])
        print_note(
            "Bias, scatter and RMS are of log10 (measured / mean strength), with each series "
            "weighted equally; a positive bias is on the safe side. Up to 2.3 % of the failures "
            "may lie below a design line. The margin is the median of measured over design "
            "strength."
        )
    else:
        print("No test failed, so there is nothing to score.")
    runouts = f"Run-outs are not scored: {found.runouts_above_mean} of {found.runouts} lie above"
    print_note(" ".join([f"{runouts} the mean curve."] * bool(found.runouts) + list(found.notes)))


def _papers(parts: list[str] | None, jobs: int | None, json: bool) -> int:
    from undercut.welds.validation import papers

    found = list(papers.validate(parts or papers.PARTS, jobs))
    failed = sum(not comparison.passed for comparison in found)
    if json:
        print_json([vars(c) | {"deviation": c.deviation, "passed": c.passed} for c in found])
        return int(failed > 0)
    for source, group in groupby(found, key=lambda comparison: comparison.source):
        print(f"\n{source}")
        rows = [
            [
                f"  {c.case}",
                c.quantity,
                c.published,
                c.computed,
                f"{c.deviation:+.{1 if c.unit == '%' else 3}f} {c.unit}",
                ""
                if c.allowed is None
                else f"{'within' if c.passed else 'PAST'} {c.allowed:g} {c.unit}",
            ]
            for c in group
        ]
        print_columns([["  case", "quantity", "published", "computed", "deviation", ""], *rows])
    print(f"\n{failed} of {sum(c.allowed is not None for c in found)} checks are past their bound.")
    return int(failed > 0)
