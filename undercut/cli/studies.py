"""`init`, `run`, and the stages of a study that take nothing else."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from undercut.cli import options
from undercut.cli.printing import print_json
from undercut.errors import InputError, unknown
from undercut.tables.files import check_output, write_text

# A wheel carries the examples inside the package; a checkout has them beside it.
_EXAMPLES = (Path(__file__).parent / "examples", Path(__file__).parents[2] / "examples")
_STAGES = {
    "design": "List a study's designs, the sets of inputs to solve, without solving them.",
    "sample": "Solve a study's designs. Running it again goes on where it stopped.",
    "tolerance": "Derive the limits that a study's [tolerance] table asks for, and verify them.",
    "reliability": "Estimate the probability of failure for a study's [reliability] table.",
    "optimize": "Find the best design, or the Pareto front, for a study's [optimize] table.",
    "allocate": (
        "Find and verify the cheapest limits on several variables, for a study's [allocate] table."
    ),
    "report": "Write the HTML report of the stages that have run.",
}
StudyFile = Annotated[
    Path, typer.Argument(metavar="STUDY", help="A study file; see `undercut init`.")
]
Folder = Annotated[Path, typer.Option("--output", "-o", help="The results folder.")]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="tcp://HOST:PORT", help="Solve on the Dask cluster at this address."),
]
Retry = Annotated[bool, typer.Option("--retry-failed", help="Solve failed designs again.")]


def register(app: typer.Typer, only: str | None) -> None:
    listed = ", ".join([*_examples(), "table-a1"])
    options.command(app, "init", init, help=f"{init.__doc__}\n\nThe examples: {listed}.")
    everything = "Run a whole study: solve its designs, fit a surrogate, analyse and report."
    options.command(app, "run", stage_command(None), help=everything)
    for stage, help in _STAGES.items():
        options.command(app, stage, stage_command(stage), help=help)


def init(
    file: Annotated[
        Path, typer.Argument(help="The file to write: .toml for a study, .csv for a table.")
    ],
    example: Annotated[str, typer.Option(help="The example to start from.")] = "butt-fat",
) -> int:
    """Write a commented study file to edit, or a table to try."""
    from undercut.welds.validation.papers import PUBLISHED

    templates = _examples() | {"table-a1": PUBLISHED / "niraula-2024-table-a1.csv"}
    if example not in templates:
        raise unknown("example", example, templates)
    template = templates[example]
    check_output(file, (template.suffix,))
    text = template.read_text(encoding="utf-8")
    files = {file: text}
    for other in template.parent.iterdir():
        # A study's solver and tables go with it. Those that only a comment names do not.
        if re.search(rf'(?m)^[^#\n]*"{re.escape(other.name)}[":]', text):
            files[file.with_name(other.name)] = other.read_text(encoding="utf-8")
    for path in files:
        if path.exists():
            raise InputError(f"{path} exists already; choose another name or folder")
    for path, content in files.items():
        write_text(path, content)
    advice = f"undercut run {file} -o results" if file.suffix == ".toml" else ""
    if stated := re.search(r"(?m)^# Next: (.*)$", text):
        advice = stated[1].replace(template.name, str(file))
    print(f"wrote {file}" + f"; next: {advice}" * bool(advice))
    return 0


def _examples() -> dict[str, Path]:
    folder = next(folder for folder in _EXAMPLES if folder.is_dir())
    return {p.stem: p for p in sorted(folder.iterdir()) if p.suffix in (".toml", ".csv")}


def stage_command(stage: str | None) -> Callable[..., int]:
    def run(
        study: StudyFile,
        output: Folder = Path("results"),
        jobs: options.Jobs = None,
        scheduler: Scheduler = None,
        retry_failed: Retry = False,
        json: options.Json = False,
    ) -> int:
        from undercut._api.study import Study
        from undercut.studies.pipeline import EVERYTHING, REPORT
        from undercut.studies.report import REPORT_FILE

        if study.is_dir():
            raise InputError(f"{study} is a folder; name the study file, and the folder with -o")
        wanted = [stage] if stage else EVERYTHING
        loaded = Study.load(study, folder=output, jobs=jobs, scheduler=scheduler)
        findings = loaded.run(stage, retry_failed=retry_failed)
        records = {name: record for name in wanted if (record := getattr(findings, name, None))}
        if json:
            print_json({k: v for k, v in findings.as_dict().items() if k in (*wanted, "older")})
        else:
            for record in records.values():
                print(*record.lines(), sep="\n")
            path = output / REPORT_FILE if REPORT in wanted else output
            print(f"\n{'Report' if REPORT in wanted else 'Results'}: {path.absolute()}")
        faults = ("invalid", "failed")
        return int(any(getattr(record, key, 0) for record in records.values() for key in faults))

    return run
