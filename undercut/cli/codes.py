"""`codes`, `assess` and `audit`: the codes' limits, and how they compare with the physics."""

import sys
import textwrap
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from undercut.cli import options
from undercut.cli.printing import emit_rows, print_columns, print_json, print_note, report_rows
from undercut.designs.quantity import Checked
from undercut.errors import InputError
from undercut.tables.files import check_output, read_bytes, write_text
from undercut.tables.reader import ReadOptions
from undercut.tables.writer import SUFFIXES, write_table
from undercut.welds import assessment as inspection
from undercut.welds.assessment.audit import comparison as auditing
from undercut.welds.assessment.limits import typed_in_inches
from undercut.welds.standards.code import chosen_codes, find_code
from undercut.welds.standards.wording import limit_text


class Basis(StrEnum):
    design = "design"
    published = "published"


_CODE_HELP = (
    "A welding code, such as iso5817:B90, or a rule file. `undercut codes --thickness 20` lists "
    "the names."
)
_BASIS_HELP = (
    "The strength that decides. published takes FAT by the method of Steimbreger and Chapetti "
    "(2019), which is not for design."
)
Codes = Annotated[list[str] | None, typer.Option("--code", help=f"{_CODE_HELP} Repeatable.")]
MaxSolves = Annotated[
    int,
    typer.Option(
        min=0,
        help="The most exact solves for verdicts that the surrogate leaves open. "
        "Initiation lives get a tenth as many.",
    ),
]


def register(app: typer.Typer, only: str | None) -> None:
    options.command(app, "codes", codes, inspection.LIMIT_INPUTS)
    options.command(app, "assess", assess, inspection.INPUTS)
    options.command(app, "audit", audit, auditing.INPUTS)


def codes(flags: Checked, code: Codes = None, json: options.Json = False) -> int:
    """Every code's depth limit at one thickness, side by side."""
    overviews, inch = inspection.limits(flags, code), typed_in_inches(flags)
    if json:
        print_json([vars(entry) for entry in overviews])
        return 0

    def shown(limit: float | None) -> object:
        return limit_text(limit, inch).removesuffix(" in") if inch and limit is not None else limit

    print_columns(
        [
            ["code", f"limit ({'in' if inch else 'mm'})", "FAT", "edition", "note"],
            *([e.code, shown(e.code_limit), e.fat, e.edition, e.message] for e in overviews),
        ]
    )
    print_note(
        "The limits are second-hand: they come from papers and other public sources, not from the "
        "standards' own text. --json names each source. Check the edition that binds you."
    )
    return 0


def assess(
    flags: Checked,
    reading: ReadOptions,
    table: Annotated[
        Path | None,
        typer.Argument(
            metavar="TABLE", help="A CSV file or a workbook with one undercut in each row."
        ),
    ] = None,
    code: Annotated[str | None, typer.Option(help=_CODE_HELP)] = None,
    basis: Annotated[Basis, typer.Option(help=_BASIS_HELP)] = Basis.design,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            help="Write a .csv, .json or .xlsx file, or calculation notes as .html.",
        ),
    ] = None,
    exact: options.Exact = False,
    json: options.Json = False,
    jobs: options.Jobs = None,
    max_solves: MaxSolves = inspection.MAX_SOLVES,
) -> int:
    """Judge one weld or an inspector's report by a code and by a fatigue check.

    A demand is what the weld must survive: --required-fat, --stress-range with --required-life, or
    a --spectrum or --history with --required-repeats. With no demand, --code gives the verdict.

    With a demand, the weld is accepted if it lies within the check's scope and its utilisation,
    the strength needed over the strength it has, is at most 1. Give your design code's
    --detail-category; without it the check uses design_fat, which is more cautious.
    """
    if output:
        check_output(output, (*SUFFIXES, ".html"), table)
    rules = find_code(code) if code else None
    rows = inspection.read_report(read_bytes(table), str(table), rules, reading) if table else None
    assessment = inspection.assess(
        rows,
        flags,
        rules,
        basis="published" if basis == Basis.published else "design",
        exact=exact,
        jobs=jobs,
        max_solves=max_solves,
    )
    if not table and not output:
        return _print_one(assessment, json)
    if output and output.suffix.lower() == ".html":
        from undercut.welds.assessment.page import calculation_note, write_inspection

        if not table:
            write_text(output, calculation_note(inspection.WeldCheck(assessment)))
            print(f"wrote the calculation note to {output}", file=sys.stderr)
            return _print_one(assessment, json)
        write_inspection(output, assessment)
    else:
        emit_rows(*assessment.sheet(), output, json)
    print(*assessment.remarks, sep="\n", file=sys.stderr)
    if output and json:
        print_json(assessment.counts)
    else:
        print(*assessment.summary, sep="\n", file=sys.stdout if output else sys.stderr)
    return report_rows(assessment.table, assessment.answers, output)


def _print_one(assessment: inspection.Assessment, json: bool) -> int:
    answer = assessment.answers[0]
    if json:
        headers, (row,) = assessment.sheet()
        print_json(dict(zip(headers, row, strict=True)))
    else:
        weld = inspection.WeldCheck(assessment)
        for text in filter(None, (weld.headline, weld.margin, weld.reason, weld.advice)):
            print(textwrap.fill(text, 100))
        print_note(" ".join(assessment.remarks))
    return int(answer.status != "ok")


def audit(
    flags: Checked,
    code: Codes = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A folder for audit.csv and audit.html.")
    ] = None,
) -> int:
    """Find where a code's depth limit is too permissive, or demands needless repairs."""
    rows = list(auditing.audit(chosen_codes(code), flags))
    if not rows:
        raise InputError("none of these codes names a FAT and a depth limit for this joint", "code")
    print_columns(auditing.overview(rows))
    print_note(auditing.LEGEND)
    if output:
        from undercut.welds.assessment.audit.page import write_audit

        output.mkdir(parents=True, exist_ok=True)
        write_table(
            output / "audit.csv", list(vars(rows[0])), (list(vars(row).values()) for row in rows)
        )
        write_audit(output / "audit.html", rows, flags)
        print(f"\nReport: {(output / 'audit.html').absolute()}")
    return 0
