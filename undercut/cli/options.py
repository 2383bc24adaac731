"""Options that several commands share, and flags made from declared quantities."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from undercut.cli.help import GroupedCommand
from undercut.designs.document import Document, open_documents
from undercut.designs.quantity import Checked, Quantity
from undercut.errors import InputError, unknown
from undercut.tables.account import naming_unmatched
from undercut.tables.files import guarding_inputs, protect
from undercut.tables.reader import ReadOptions

TableFile = Annotated[
    Path | None,
    typer.Argument(
        metavar="TABLE",
        help=(
            "A CSV, TSV or xlsx file with one case in each row. Its columns are named like the "
            "flags, and a flag fills what it leaves out."
        ),
    ),
]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output",
        "-o",
        help=(
            "Write a .csv, .tsv, .json or .xlsx file. Without it, a table's results are printed as "
            "CSV."
        ),
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Exact = Annotated[
    bool,
    typer.Option(
        "--exact", help="Run the exact solver instead of the surrogate, its fast approximation."
    ),
]
Jobs = Annotated[
    int | None, typer.Option(min=-1, help="The number of processes; all cores if left out.")
]

_READ_OPTIONS = {
    "column": (list[str], "Read the input NAME from the column HEADER. Repeatable.", "NAME=HEADER"),
    "ignore": (
        list[str],
        "Skip a column, or a title such as 'line 1', that cannot affect the answer. Repeatable.",
        "HEADER",
    ),
    "sheet": (str, "The worksheet to read.", "NAME"),
    "encoding": (str, "The file's encoding, such as cp1250.", "NAME"),
    "decimal": (str, "The decimal mark, where the file leaves it in doubt.", "[.|,]"),
}


def _parameter(name: str, kind: Any, help: str, metavar: str) -> inspect.Parameter:
    option = typer.Option(f"--{name.replace('_', '-')}", help=help, metavar=metavar)
    annotation = Annotated[kind | None, option]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def _flag(quantity: Quantity) -> inspect.Parameter:
    help = quantity.help + (
        f" [default: {quantity.default}]" if quantity.default is not None else ""
    )
    help += " [required]" if quantity.required else ""
    metavar = f"[{'|'.join(quantity.choices)}]" if quantity.choices else quantity.unit or "VALUE"
    return _parameter(
        quantity.name, str, help, "FILE" if isinstance(quantity, Document) else metavar
    )


def command(
    app: typer.Typer,
    name: str,
    function: Callable[..., int],
    quantities: Iterable[Quantity] = (),
    help: str | None = None,
    files: Mapping[str, str] | None = None,
) -> None:
    """Add a command. Its `flags` gets the quantities that are given, and `reading` the options.

    `files` names further flags for paths, with their help. The command gets those that are given.
    """
    quantities = list(quantities)
    own = dict(inspect.signature(function).parameters)
    own.pop("files", None)
    reads, has_flags = own.pop("reading", None) is not None, own.pop("flags", None) is not None

    @guarding_inputs()
    def call(**given: Any) -> int:
        with naming_unmatched((reads and given["ignore"]) or ()):
            return function(**arguments_of(given))

    def arguments_of(given: Checked) -> dict[str, Any]:
        arguments = {key: given[key] for key in own}
        if reads:
            arguments["reading"] = _read_options(given)
        if files is not None:
            arguments["files"] = {key: given[key] for key in files if given[key]}
        if has_flags:
            decimal = given.get("decimal")
            texts = {q: given[q.name] for q in quantities if given[q.name] is not None}
            for quantity in (q for q in texts if isinstance(q, Document) or q.text):
                protect(Path(texts[quantity]))
            arguments["flags"] = {
                q.name: q.parse(text, decimal=decimal or (None if "," in text else "."))
                for q, text in texts.items()
            }
        if reads and has_flags:
            # A table of designs keeps the sheet and the encoding for itself.
            reading = arguments["reading"]
            shared = ReadOptions(reading.columns, ignore=reading.ignore)
            own_options = shared if given.get("table") else reading
            loads = [q for q in texts if isinstance(q, Document)]
            stray = reading.columns.keys() - {name for load in loads for name in load.columns}
            if loads and stray and not given.get("table"):
                raise unknown(f"column of a {loads[0].name}", min(stray), loads[0].columns)
            arguments["flags"], rest = open_documents(quantities, arguments["flags"], own_options)
            arguments["reading"] = _with_linked(replace(reading, columns=rest.columns), quantities)
        return arguments

    kept = [p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for p in own.values()]
    extra = [_parameter(key, *details) for key, details in _READ_OPTIONS.items()] if reads else []
    paths = [_parameter(key, Path, text, "PATH") for key, text in (files or {}).items()]
    parameters = [*map(_flag, quantities), *kept, *paths, *extra]
    call.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    call.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    app.command(name, cls=GroupedCommand, help=help or function.__doc__)(call)


def _with_linked(reading: ReadOptions, quantities: list[Quantity]) -> ReadOptions:
    """With the chosen headers that may be meant for the files which a table's rows name."""
    of_files = {name for q in quantities if isinstance(q, Document) for name in q.columns}
    only_of_files = of_files - {quantity.name for quantity in quantities}
    return replace(
        reading,
        columns={q: header for q, header in reading.columns.items() if q not in only_of_files},
        linked={q: header for q, header in reading.columns.items() if q in of_files},
    )


def _read_options(given: Checked) -> ReadOptions:
    columns = {}
    for pair in given["column"] or ():
        # A history has one signal, so its header alone will do.
        bare = "=" not in pair and given.get("history")
        name, _, header = ("stress=" * bool(bare) + pair).partition("=")
        if not name.strip() or not header.strip():
            raise InputError(f"--column {pair!r}: write it as NAME=HEADER, such as depth=Tiefe")
        columns[name.strip().replace("-", "_")] = header.strip()
    if given["decimal"] not in (None, ".", ","):
        raise InputError(f"--decimal {given['decimal']!r}: must be '.' or ','")
    ignore = tuple(given["ignore"] or ())
    return ReadOptions(columns, given["sheet"], given["encoding"], given["decimal"], ignore)
