"""A command for each question: one design from flags, or a table of them."""

import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated

import typer

from undercut.cli import options
from undercut.cli.printing import emit_rows, emit_table, print_answer, print_columns, print_json
from undercut.designs.quantity import Checked
from undercut.designs.rows import wanted
from undercut.designs.solver import Answer, Design
from undercut.errors import InputError
from undercut.tables.files import check_output
from undercut.tables.reader import ReadOptions, read_table
from undercut.tables.writer import SUFFIXES
from undercut.welds.catalogue import QUESTIONS, question
from undercut.welds.whatif.asking import answer_designs, answer_table, record
from undercut.welds.whatif.question import Question

Plot = Annotated[
    Path | None, typer.Option(help="Plot how the answer was reached, as a .png, .svg or .pdf file.")
]


def register(app: typer.Typer, only: str | None) -> None:
    for name in [only] if only else QUESTIONS:
        asked = question(name)
        files = {ending: export.help for ending, export in asked.exports.items()}
        options.command(app, name, _query(asked), asked.solver.inputs, asked.help, files)


def _query(asked: Question) -> Callable[..., int]:
    solver = asked.solver

    def query(
        flags: Checked,
        reading: ReadOptions,
        files: Mapping[str, Path],
        table: options.TableFile = None,
        output: options.Output = None,
        exact: options.Exact = False,
        json: options.Json = False,
        jobs: options.Jobs = None,
        plot: Plot = None,
    ) -> int:
        if output:
            check_output(output, SUFFIXES, table)
        if table and (plot or files):
            flag = next(iter(files), "plot")
            raise InputError(f"--{flag} shows one design; give it by flags, not in a table")
        if table:
            rows = read_table(table, wanted(solver.inputs), reading)
            answers = answer_table(asked, rows, flags, exact, jobs)
            if asked.caption:
                print(asked.caption, file=sys.stderr)
            return emit_table(rows, flags, asked.outputs, answers, output, json)
        if plot:
            check_output(plot, (".png", ".svg", ".pdf"))
        for ending, path in files.items():
            check_output(path, (f".{ending}",))
        design = solver.design(flags)
        (answer,) = answer_designs(asked, [design], bool(exact or plot or files), jobs=1)
        _show(asked, design, answer, output, json)
        if answer.status == "ok":
            _draw(asked, design, plot, files)
        return int(answer.status != "ok")

    return query


def _show(
    asked: Question, design: Design, answer: Answer, output: Path | None, as_json: bool
) -> None:
    if answer.status == "invalid":
        raise InputError(answer.message)
    found = record(asked, design, answer)
    if output:
        emit_rows(list(found), [list(found.values())], output, as_json)
    if answer.status != "ok":
        print(f"error: the solver failed: {answer.message}", file=sys.stderr)
    if as_json:
        print_json(found)
    elif answer.status == "ok":
        print_answer(asked.lines(design, answer), answer)
        if asked.appendix:
            print(f"\n{asked.appendix.title}")
            print_columns([asked.appendix.headers, *asked.appendix.rows(design)])


def _draw(asked: Question, design: Design, plot: Path | None, files: Mapping[str, Path]) -> None:
    if plot:
        from undercut._display.figures import save_figure

        save_figure(asked.plot(design), plot)
    for ending, path in files.items():
        asked.exports[ending].write(design, path)
