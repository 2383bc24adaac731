"""From the keywords of `assess` and `codes` to their answers."""

from collections.abc import Mapping, Sequence
from os import PathLike, fspath
from pathlib import Path
from typing import Literal

from undercut._api.asking import stated
from undercut._api.inputs import Frame, broadcast, is_pandas, read_options, single, with_documents
from undercut.designs.answers import Answers, shaped, stacked
from undercut.designs.notes import Message
from undercut.designs.solver import Answer
from undercut.errors import InputError
from undercut.tables.account import naming_unmatched
from undercut.tables.files import read_bytes

_CAPTION = (
    "fat and allowable_depth follow Steimbreger and Chapetti (2019): near the mean of tests, not "
    "for design."
)


def assess(
    table: Frame,
    arguments: Mapping[str, object],
    code: str | Path | None,
    basis: Literal["design", "published"],
    exact: bool,
    jobs: int | None,
    max_solves: int,
) -> Answer | Answers:
    """Turn the keywords of `undercut.assess` into a report or one weld, and judge it."""
    from undercut.welds import assessment as inspection
    from undercut.welds.standards.code import find_code

    rules = find_code(fspath(code)) if code else None
    options = read_options(arguments.get("ignore"))
    with naming_unmatched(options.ignore):
        inputs = with_documents(inspection.INPUTS, stated(arguments), options)
        spread = broadcast(inspection.INPUTS, inputs)
        flags = single({name: value for name, value in inputs.items() if name not in spread.flat})
        if table is None:
            rows = inspection.table_of(spread.flat, rules) if spread.flat else None
        elif spread.flat:
            raise InputError(f"with a table, {min(spread.flat)} must be one value or a column")
        elif isinstance(table, str | PathLike):
            rows = inspection.read_report(read_bytes(Path(table)), fspath(table), rules, options)
        elif isinstance(table, Mapping) or is_pandas(table, "DataFrame"):
            rows = inspection.table_of(table, rules, options)
        else:
            raise InputError(
                f"a table is a DataFrame or a file's path, not a {type(table).__name__}"
            )
        assessment = inspection.assess(
            rows, flags, rules, basis=basis, exact=exact, jobs=jobs, max_solves=max_solves
        )
    if rows is None:
        one = assessment.answers[0]
        answer = Answer(
            one.values, one.status, Message.of(one.message, *assessment.remarks), one.source
        )
        weld = inspection.WeldCheck(assessment)
        verdict = ["verdict", weld.verdict, f"{weld.headline} {weld.margin}".strip()]
        return answer.worded([verdict, ["next_action", answer.next_action, weld.advice]])
    shape = spread.shape if table is None else (len(rows.rows),)
    index = table.index if is_pandas(table, "DataFrame") else spread.index
    caption = " ".join([*assessment.summary, *assessment.remarks, _CAPTION])
    return shaped(assessment.answers, shape, index, caption, assessment.report.account)


def codes(arguments: Mapping[str, object], code: str | Path | Sequence[str] | None) -> Answers:
    """The answer of `undercut.codes`: a row for each class that `code` names."""
    from undercut.welds import assessment as inspection

    names = [fspath(code)] if isinstance(code, str | PathLike) else code
    answers = []
    for entry in inspection.limits(stated(arguments), names):
        values = {k: v for k, v in vars(entry).items() if k not in ("message", "source")}
        answers.append(Answer(values, message=entry.message, source=entry.source))
    caption = (
        "Limits are in mm, and second-hand: they come from papers and other public sources, which "
        "the column source names."
    )
    return shaped(stacked(answers), (len(answers),), None, caption)
