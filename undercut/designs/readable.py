"""One answer as people read it: a name, a value and its meaning on each line."""

from collections.abc import Sequence

from undercut.designs.quantity import Quantity
from undercut.designs.solver import Answer
from undercut.designs.wording import number

Lines = list[list[str]]


def listed(outputs: Sequence[Quantity], answer: Answer) -> Lines:
    """Every output that has a value or is always given, with the surrogate's interval."""
    lines = []
    for quantity in outputs:
        value = answer.values.get(quantity.name)
        if value is None and quantity.occasional:
            continue
        low, high = (answer.values.get(f"{quantity.name}_{end}") for end in ("low", "high"))
        shown = number(value) if value is None else f"{number(value)} {quantity.unit}".strip()
        shown += f" ({number(low)} to {number(high)})" if low != high else ""
        lines.append([quantity.name, shown, quantity.help])
    intervals = any(line[1].endswith(")") for line in lines)
    meaning = "brackets give 95 % intervals for the exact solver's value" if intervals else ""
    return [*lines, ["source", answer.source, meaning]]
