"""Writes keywords.py and study_keywords.py from the declarations: python -m undercut._api.generate

An editor and mypy see only keywords that stand in the source, so they are spelt out there.
"""

import textwrap
from collections.abc import Sequence
from pathlib import Path

from undercut._api.generate_study import study_source
from undercut.designs.document import Document
from undercut.designs.quantity import Quantity
from undercut.welds.assessment import INPUTS, LIMIT_INPUTS, MAX_SOLVES, acceptable
from undercut.welds.catalogue import QUESTIONS, question

_HEAD = '''"""The questions with their keywords. generate.py writes this file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal, overload

from undercut._api import asking, judging
from undercut._api.inputs import Frame, Number, Scalar, Single, Word
from undercut._calls import explained
from undercut.designs.answers import Answers
from undercut.designs.solver import Answer
'''
_SHAPES = (
    "Single values give an Answer. Arrays and lists broadcast and give Answers, as does a table. "
    'A value may name its own unit, as in "0.02 in".'
)
_OPTIONS = {
    "table: Frame = None": "a DataFrame, a mapping of columns, or a file; keywords give the rest",
    "exact: bool = False": "run the solver even where a surrogate holds",
    "quick: bool = False": "skip the exact solver's confirmation, and stay on the safe side",
    "jobs: int | None = None": "processes for exact solves; all cores if left out",
    "code: str | Path | None = None": 'a name such as "iso5817:C", or a rule file',
    'basis: Literal["design", "published"] = "design"': (
        "published judges by the output fat, which is not for design"
    ),
    f"max_solves: int = {MAX_SOLVES}": (
        "the most exact solves for verdicts that the surrogate leaves open"
    ),
    "code: str | Path | Sequence[str] | None = None": "names or rule files; all codes if left out",
    "ignore: str | Sequence[str] | None = None": (
        'headers, or "line 1", that cannot affect the answer'
    ),
}
_TABLE, _EXACT, _QUICK, _JOBS, _CODE, _BASIS, _SOLVES, _CODES, _IGNORE = _OPTIONS


def _entry(name: str, text: str) -> str:
    return textwrap.fill(
        f"{name}: {text}.", 100, initial_indent=" " * 8, subsequent_indent=" " * 12
    )


def _about(quantity: Quantity) -> str:
    meaning, *details = quantity.help.split("; ")
    parts = [meaning + (f", in {quantity.unit}" if quantity.unit else ""), *details]
    parts += [" or ".join(quantity.choices)] * bool(quantity.choices)
    parts += [f"default {quantity.default}"] * (quantity.default is not None)
    return "; ".join(parts + ["required"] * quantity.required)


def _kind(quantity: Quantity) -> str:
    return "Frame" if isinstance(quantity, Document) else "Number" if quantity.numeric else "Word"


def _overloads(name: str, inputs: Sequence[Quantity], options: Sequence[str]) -> str:
    """Single values give an Answer, and anything else Answers. Each is packed into few lines."""

    def signature(table: str, kinds: Sequence[str], result: str) -> str:
        keywords = [f"{q.name}: {kind} = None" for q, kind in zip(inputs, kinds, strict=True)]
        unbroken = ", ".join(p.replace(" ", "\0") for p in (table, "*", *keywords, *options))
        packed = textwrap.fill(f"{unbroken},", 100, initial_indent="    ", subsequent_indent="    ")
        packed = packed.replace("\0", " ")
        return f"@overload\ndef {name}(\n{packed}\n) -> {result}: ...\n"

    kinds = [_kind(quantity) for quantity in inputs]
    single = [{"Number": "Scalar", "Word": "Single"}.get(kind, kind) for kind in kinds]
    one = signature("table: None = None", single, "Answer")
    return f"# fmt: off\n{one}{signature(_TABLE, kinds, 'Answers')}# fmt: on\n"


def _function(
    name: str, help: str, inputs: Sequence[Quantity], options: Sequence[str], call: str
) -> str:
    """With a table among the options, it takes arrays too."""
    first = [_TABLE] * (_TABLE in options)
    last = [option for option in options if option != _TABLE] + [_IGNORE] * len(first)
    keywords = [f"{q.name}: {_kind(q) if first else 'Scalar'} = None" for q in inputs]
    parameters = "".join(f"    {p},\n" for p in (*first, "*", *keywords, *last))
    before, after = (
        [_entry(o.partition(":")[0], _OPTIONS[o]) for o in own] for own in (first, last)
    )
    shapes = textwrap.fill(_SHAPES, 100, initial_indent=" " * 4, subsequent_indent=" " * 4)
    entries = [*before, *(_entry(q.name, _about(q)) for q in inputs), *after]
    text = "\n".join([help, "", *[shapes, ""] * len(first), "    Args:", *entries])
    result = "Answer | Answers" if first else "Answers"
    overloads = _overloads(name, inputs, last) if first else ""
    return (
        f"\n\n{overloads}@explained\ndef {name}(\n{parameters}) -> {result}:\n"
        f'    """{text}\n    """\n    return {call}\n'
    )


def source() -> str:
    functions = []
    for name in QUESTIONS:
        asked = question(name)
        options = [_TABLE, _EXACT, _JOBS] if asked.surrogate else [_TABLE, _JOBS]
        call = (
            f'asking.ask("{name}", table, locals(), {"exact" if asked.surrogate else True}, jobs)'
        )
        functions.append(_function(name, asked.help, asked.solver.inputs, options, call))
    allowable = _function(
        "allowable",
        "The deepest undercut that meets a requirement.",
        acceptable.INPUTS,
        [_TABLE, _CODE, _QUICK],
        "asking.search(table, locals(), quick)",
    )
    assess = _function(
        "assess",
        "Verdicts by a code and by the fatigue check, on one weld or on an inspector's report.",
        INPUTS,
        [_TABLE, _CODE, _BASIS, _EXACT, _JOBS, _SOLVES],
        "judging.assess(table, locals(), code, basis, exact, jobs, max_solves)",
    )
    help = "Every code's depth limit for one weld, a code a row."
    codes = _function("codes", help, LIMIT_INPUTS, [_CODES], "judging.codes(locals(), code)")
    return "".join([_HEAD, *functions, allowable, assess, codes])


if __name__ == "__main__":
    Path(__file__).with_name("keywords.py").write_text(source(), encoding="utf-8")
    Path(__file__).with_name("study_keywords.py").write_text(study_source(), encoding="utf-8")
