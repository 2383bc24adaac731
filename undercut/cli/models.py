"""`train`, `sensitivity` and `predict`: making a model, and using it."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from undercut.cli import options
from undercut.cli.printing import emit_table, print_json
from undercut.cli.studies import Retry, Scheduler, stage_command
from undercut.designs.quantity import Quantity
from undercut.designs.rows import wanted
from undercut.errors import InputError
from undercut.surrogates.storage import MODEL_FILE, is_model, save
from undercut.tables.files import check_output
from undercut.tables.reader import ReadOptions, read_table
from undercut.tables.writer import SUFFIXES, write_table
from undercut.training.choices import KernelChoice, Transform
from undercut.training.user_tables.predict import (
    how_to_read,
    model_quantities,
    open_model,
    predict_table,
)
from undercut.welds.catalogue import all_solvers

Inputs = Annotated[
    list[str] | None, typer.Option(metavar="A,B", help="For a table: the columns to predict from.")
]
Targets = Annotated[
    list[str] | None, typer.Option(metavar="A,B", help="For a table: the columns to predict.")
]
Extrapolate = Annotated[
    bool,
    typer.Option(
        "--extrapolate", help="Also predict outside the model's domain, with a note on those rows."
    ),
]


def register(app: typer.Typer, only: str | None) -> None:
    options.command(app, "train", train)
    options.command(app, "sensitivity", sensitivity)
    options.command(app, "predict", predict)


def train(
    reading: ReadOptions,
    source: Annotated[
        Path,
        typer.Argument(metavar="STUDY|TABLE", help="A study file, or a table of your own results."),
    ],
    inputs: Inputs = None,
    target: Targets = None,
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", help="The results folder, or for a table an .npz model file."
        ),
    ] = Path("results"),
    seed: Annotated[
        int, typer.Option(min=0, help="For a table: the seed that picks the test rows.")
    ] = 0,
    transform: Annotated[
        Transform,
        typer.Option(
            help="For a table: learn the target's logarithm (log) or the target itself (none)."
        ),
    ] = "auto",
    kernel: Annotated[
        KernelChoice, typer.Option(help="For a table: the Gaussian process's correlation function.")
    ] = "auto",
    keep_outliers: Annotated[
        bool,
        typer.Option(
            "--keep-outliers",
            help="For a table: keep the rows that look like failed or diverged runs.",
        ),
    ] = False,
    jobs: options.Jobs = None,
    scheduler: Scheduler = None,
    json: options.Json = False,
) -> int:
    """Fit a surrogate to a study's samples, or to a table with --inputs and --target."""
    if source.suffix.lower() == ".toml":
        if inputs or target:
            raise InputError("--inputs and --target go with a table; a study names its own")
        if keep_outliers or transform != "auto" or kernel != "auto":
            raise InputError(
                "a study sets transform, kernel and keep_outliers in its [train] table"
            )
        return stage_command("train")(source, output, jobs, scheduler, False, json)
    if not inputs or not target:
        raise InputError("to train on a table, name its columns: --inputs A,B,C --target Y")
    from undercut.studies.results import MANIFEST
    from undercut.training.findings import Training
    from undercut.training.user_tables.learn import train_on_table

    if output.suffix.lower() != ".npz":
        if (output / MANIFEST).exists():
            raise InputError(
                f"{output} holds a study's results; choose another folder or a .npz name"
            )
        output.mkdir(parents=True, exist_ok=True)
        output /= MODEL_FILE
    check_output(output, (".npz",), source)
    columns = (
        [n.strip() for part in names for n in part.split(",") if n.strip()]
        for names in (inputs, target)
    )
    model = train_on_table(
        source,
        next(columns),
        next(columns),
        reading,
        seed,
        all_solvers(),
        transform=transform,
        kernel=kernel,
        keep_outliers=keep_outliers,
    )
    save(model, output)
    if json:
        print_json({"train": model.origin})
    else:
        print(*Training.model_validate(model.origin).lines(), sep="\n")
        print(f"\nModel: {output.absolute()}")
    return 0


def sensitivity(
    source: Annotated[
        Path, typer.Argument(metavar="STUDY|MODEL", help="A study, or a model's file or folder.")
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The results folder.")] = Path(
        "results"
    ),
    target: Annotated[
        str | None, typer.Option(metavar="NAME", help="For a model: the output to analyse.")
    ] = None,
    log: Annotated[
        bool, typer.Option("--log", help="For a model: analyse the target's logarithm.")
    ] = False,
    jobs: options.Jobs = None,
    scheduler: Scheduler = None,
    retry_failed: Retry = False,
    json: options.Json = False,
) -> int:
    """Find which inputs matter: in a study, or in any trained model, with a plot."""
    if source.suffix.lower() in (*SUFFIXES, ".txt", ".xls", ".ods") and not source.is_dir():
        raise InputError(f"{source} is a table; make a model of it first, with `undercut train`")
    if not is_model(source):
        if target or log:
            raise InputError(
                "--target and --log go with a model; a study has them in [sensitivity]"
            )
        return stage_command("sensitivity")(source, output, jobs, scheduler, retry_failed, json)
    from undercut._display.figures import save_figure
    from undercut.studies.results import MANIFEST
    from undercut.studies.sensitivity.plots import ranking
    from undercut.studies.sensitivity.ranking import rank_inputs

    model = open_model(source, all_solvers())
    if (output / MANIFEST).exists():
        raise InputError(f"{output} holds a study's results; choose another folder with -o")
    if output.suffix.lower() in (*SUFFIXES, ".png", ".svg", ".pdf") or output.is_file():
        raise InputError(f"-o names the folder for the tables and the plot, not the file {output}")
    if target is None and len(model.targets) > 1:
        print(
            f"the model has {', '.join(model.targets)}; choose one with --target", file=sys.stderr
        )
    indices = rank_inputs(model, target, log=log)
    output.mkdir(parents=True, exist_ok=True)
    for name, records in indices.tables().items():
        if records:
            write_table(output / name, list(records[0]), (list(r.values()) for r in records))
        else:
            (output / name).unlink(missing_ok=True)
    save_figure(ranking(indices, model.units), output / "sensitivity.png")
    if json:
        print_json({"sensitivity": indices.as_dict()})
    else:
        print(*indices.lines()[1:], f"\nPlot: {(output / 'sensitivity.png').absolute()}", sep="\n")
    return 0


def predict(
    reading: ReadOptions,
    model: Annotated[Path, typer.Argument(help="A model file, or a results folder.")],
    table: Annotated[
        Path, typer.Argument(help="A CSV, TSV or xlsx file with the model's inputs as columns.")
    ],
    output: options.Output = None,
    extrapolate: Extrapolate = False,
    json: options.Json = False,
) -> int:
    """Predict with a trained model, with 95 % intervals."""
    if output:
        check_output(output, SUFFIXES, table)
    solvers = all_solvers()
    surrogate = open_model(model, solvers)
    rows = read_table(table, wanted(model_quantities(surrogate, solvers)), reading)
    answers = predict_table(surrogate, rows, extrapolate, solvers)
    for note in how_to_read(surrogate):
        print(note, file=sys.stderr)
    return emit_table(
        rows, {}, [Quantity(name) for name in surrogate.targets], answers, output, json
    )
