"""`allowable`: the deepest undercut for a requirement."""

import sys
from functools import partial
from typing import Annotated

import typer

from undercut.cli import options
from undercut.cli.printing import emit_rows, emit_table, print_answer, print_json
from undercut.designs.input_columns import InputColumns
from undercut.designs.quantity import Checked
from undercut.designs.rows import locate, wanted
from undercut.tables.files import check_output
from undercut.tables.reader import ReadOptions, read_table
from undercut.tables.writer import SUFFIXES
from undercut.welds.assessment import acceptable
from undercut.welds.assessment.acceptable import CAPTION, INPUTS, OUTPUTS
from undercut.welds.standards.code import find_code
from undercut.welds.whatif.tables import accounted

Quick = Annotated[
    bool,
    typer.Option(
        "--quick",
        help="Use only the surrogate, on the safe side, with no exact solve to confirm it.",
    ),
]
CodeName = Annotated[
    str | None,
    typer.Option(
        "--code",
        help=(
            "A welding code. If its depth limit is smaller than the depth that --detail-category "
            "already covers, the limit counts instead."
        ),
    ),
]


def register(app: typer.Typer, only: str | None) -> None:
    options.command(app, "allowable", deepest, INPUTS)


def deepest(
    flags: Checked,
    reading: ReadOptions,
    table: options.TableFile = None,
    code: CodeName = None,
    output: options.Output = None,
    exact: options.Exact = False,
    quick: Quick = False,
    json: options.Json = False,
) -> int:
    """The deepest undercut that meets a required FAT, life or number of repeats.

    The answer, acceptable_depth, is the deepest undercut that `assess` accepts. Give your design
    code's --detail-category; without it the strength is design_fat, which is more cautious.

    For a short undercut, give --radius, --width and --length with --required-life. The output
    allowable_depth then follows from the cycles until a crack starts, as in `undercut life`.
    """
    if output:
        check_output(output, SUFFIXES, table)
    rules = find_code(code) if code else None
    if table:
        rows = read_table(table, wanted(INPUTS), reading)
        rows, _ = accounted(rows, INPUTS, flags)
        given = InputColumns.of_table(rows, INPUTS, flags)
        answers = acceptable.acceptable_rows(given, rules, not quick, exact, partial(locate, rows))
        print(CAPTION, file=sys.stderr)
        return emit_table(rows, flags, OUTPUTS, answers, output, json)
    answer = acceptable.acceptable_one(flags, rules, not quick, exact)
    record = {
        k: v if isinstance(v, float | None) else str(v) for k, v in flags.items()
    } | answer.as_dict()
    if output:
        emit_rows(list(record), [list(record.values())], output, json)
    if json:
        print_json(record)
    else:
        print_answer(acceptable.readable(answer, flags), answer)
    return 0
