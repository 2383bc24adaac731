"""`scan`: the toes of a weld, measured from laser profiles."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from undercut.cli import options
from undercut.cli.printing import emit_rows
from undercut.designs.quantity import Quantity
from undercut.errors import InputError
from undercut.tables.files import check_output, read_bytes
from undercut.tables.table import ReadOptions
from undercut.tables.writer import SUFFIXES
from undercut.welds.scans import HEADERS, measure_scan, summary_lines
from undercut.welds.scans.summary import where

_FAILURES_NAMED = 10


def register(app: typer.Typer, only: str | None) -> None:
    options.command(app, "scan", scan)


def scan(
    scans: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILES...",
            help=(
                "Text files of points or heights. Each holds one profile across the weld, or many."
            ),
        ),
    ],
    reading: ReadOptions,
    output: options.Output = None,
    unit: Annotated[
        str | None,
        typer.Option(
            help="The files' unit: mm, cm, m, um or in. By default their header's, or mm."
        ),
    ] = None,
    spacing: Annotated[
        str | None,
        typer.Option(metavar="mm", help="The distance along the weld between numbered sections."),
    ] = None,
    point_spacing: Annotated[
        str | None,
        typer.Option(metavar="mm", help="The distance between points, if the file has no x."),
    ] = None,
    joint: Annotated[
        str,
        typer.Option(
            metavar="[tee|cruciform]",
            help="The joint type of fillet welds, which a scan cannot show.",
        ),
    ] = "tee",
    plot: Annotated[
        Path | None,
        typer.Option(help="Plot the deepest sections as .png or .svg, or all of them as .pdf."),
    ] = None,
    json: options.Json = False,
) -> int:
    """Measure undercuts from laser scans, into a table that `assess` reads."""
    paths = _expanded(scans)
    if output:
        check_output(output, SUFFIXES, *paths)
    if plot:
        check_output(plot, (".png", ".svg", ".pdf"), *paths)
    if reading.sheet:
        raise InputError("a scan is a text file, and has no sheet")
    measured = measure_scan(
        ((str(path), read_bytes(path)) for path in paths),
        unit=unit,
        spacing=_length("spacing", spacing),
        joint=joint,
        point_spacing=_length("point_spacing", point_spacing),
        reading=reading,
    )
    emit_rows(HEADERS, (row.cells() for row in measured.rows), output, json)
    if output and json:
        emit_rows(HEADERS, (row.cells() for row in measured.rows), None, json)
    print(
        *summary_lines(measured), sep="\n", file=sys.stdout if output and not json else sys.stderr
    )
    if plot:
        from undercut.welds.scans.plot import write_scan_plot

        write_scan_plot(measured, plot)
    for section in measured.failed[:_FAILURES_NAMED]:
        print(f"{section.profile.file}, {where(section.profile)}: {section.note}", file=sys.stderr)
    if measured.failed:
        print(
            f"{len(measured.failed)} of {len(measured.sections)} sections failed", file=sys.stderr
        )
    if output:
        print(f"wrote {len(measured.rows)} rows to {output}", file=sys.stderr)
    return int(bool(measured.failed))


def _length(name: str, text: str | None) -> float | None:
    decimal = None if "," in (text or "") else "."
    value = Quantity(name, unit="mm", above=0).parse(text, decimal=decimal)
    return None if value is None else float(value)


def _expanded(files: list[Path]) -> list[Path]:
    """A folder stands for its files, and a pattern that the shell left alone for its matches."""
    paths = []
    for path in files:
        if path.is_dir():
            matches = [p for p in path.iterdir() if p.is_file() and not p.name.startswith(".")]
        elif not path.exists() and "*" in path.name:
            matches = list(path.parent.glob(path.name))
        else:
            matches = [path]
        if not matches:
            raise InputError(f"there are no files in {path}")
        paths += sorted(matches)
    return list(dict.fromkeys(paths))
