"""One declaration per input or output. Flags, columns, checks and help text derive from it."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from os import PathLike, fspath
from typing import Any, TypeAlias

from undercut.errors import InputError, unknown
from undercut.tables.numbers import parse_number, unambiguous
from undercut.tables.reader import is_blank
from undercut.tables.units import convert, likely_units

Value: TypeAlias = float | str | bool | None
# Inputs by name, after their check. Each one's declaration fixes its type, which mypy cannot see.
Checked: TypeAlias = Mapping[str, Any]


@dataclass(frozen=True)
class Quantity:
    """A named number with its unit and range, or a word from `choices`, or free `text`."""

    name: str
    help: str = ""
    unit: str = ""
    default: Value = None
    required: bool = False
    above: float | None = None
    at_least: float | None = None
    below: float | None = None
    at_most: float | None = None
    choices: tuple[str, ...] = ()
    text: bool = False
    # A word that a number may be replaced by, and that means the same as leaving it out.
    word: str = ""
    aliases: tuple[str, ...] = ()
    # An output that only some designs ask for.
    occasional: bool = False
    # Other words for the choices or the `word`, as (word, choice). Case does not count.
    synonyms: tuple[tuple[str, str], ...] = ()
    # Recognises a unit whose size depends on another input. A number with such a unit is parsed
    # to the text of both, for the solver to convert.
    late_unit: Callable[[str], bool] | None = None

    @property
    def numeric(self) -> bool:
        return not (self.choices or self.text)

    @property
    def reread_below(self) -> float:
        """In a table, even a plain number goes through `parse` if it is smaller than this."""
        return -math.inf

    @property
    def always_float(self) -> bool:
        """Whether `parse` gives only numbers and None."""
        return self.numeric and not self.late_unit

    def parse(self, given: object, unit: str = "", decimal: str | None = ".") -> Value:
        """The checked value in the project's unit, or None if nothing is given."""
        if is_blank(given):
            return None
        try:
            if self.numeric:
                return self._number(given, unit, decimal)
            return self._word(fspath(given) if isinstance(given, PathLike) else str(given))
        except InputError as error:
            shown = repr(given) if isinstance(given, str) else _printed(given)
            raise InputError(f"{self.name} = {shown[:60]}: {error}", self.name) from None

    def missing(self) -> InputError:
        """The error for a row that needs this quantity and does not give it."""
        return InputError(f"{self.name} is missing: give the {self.help}", self.name)

    def _word(self, given: str) -> str:
        if self.text:
            return given.strip()
        for choice in self.choices:
            if given.strip().casefold().replace(" ", "_").replace("-", "_") == choice.casefold():
                return choice
        if given.strip() in self.choices:
            return given.strip()
        for word, choice in self.synonyms:
            if _letters(word) == _letters(given):
                return choice
        raise InputError(f"must be one of {', '.join(self.choices)}")

    def _number(self, given: object, unit: str, decimal: str | None) -> Value:
        if isinstance(given, str):
            words = (self.word, *(word for word, _ in self.synonyms))
            if self.word and given.strip().casefold() in words:
                return None
            written, own_unit = parse_number(given, decimal)
            unit = own_unit or unit
        elif isinstance(given, Real) and not isinstance(given, bool):
            try:
                written = float(given)
            except OverflowError:
                written = math.inf
        else:
            raise InputError("not a number")
        late = bool(unit and self.late_unit and self.late_unit(unit))
        number = written if late else convert(written, unit, self.unit)
        if not math.isfinite(number):
            raise InputError("not a finite number")
        if not self._within(number):
            advice = unit_advice(number, self.unit, self._within) if number == written else ""
            converted = f"is {number:g} {self.unit}, and " if number != written else ""
            raise InputError(f"{converted}must be {self.allowed}{advice}")
        return f"{unambiguous(number)} {unit}" if late else number + 0.0

    def _within(self, number: float) -> bool:
        return not (
            (self.above is not None and number <= self.above)
            or (self.at_least is not None and number < self.at_least)
            or (self.below is not None and number >= self.below)
            or (self.at_most is not None and number > self.at_most)
        )

    @property
    def allowed(self) -> str:
        bounds = {
            "above": self.above,
            "at least": self.at_least,
            "below": self.below,
            "at most": self.at_most,
        }
        stated = " and ".join(f"{word} {n:g}" for word, n in bounds.items() if n is not None)
        return f"{stated} {self.unit}".strip()

    @property
    def label(self) -> str:
        """The name as an axis or a form shows it."""
        words = {"fat": "FAT", "kt": "Kt", "swt": "SWT"}
        name = " ".join(words.get(word, word) for word in self.name.split("_"))
        return f"{name} ({self.unit})" if self.unit else name


def _letters(text: str) -> str:
    return re.sub(r"[\s_-]", "", text).casefold()


def _printed(given: object) -> str:
    # Python refuses to print an integer of thousands of digits.
    return "a huge number" if isinstance(given, int) and given.bit_length() > 1024 else str(given)


def unit_advice(number: float, unit: str, fits: Callable[[float], bool]) -> str:
    """The end of an error about a number, if it `fits` once it is read in another usual unit."""
    others = likely_units(number, unit, -math.inf, math.inf)
    likely = [other for other in others if fits(convert(number, other, unit))][:2]
    if not likely:
        return ""
    forms = " or ".join(f'"{unambiguous(number)} {other}"' for other in likely)
    return f"; if it is in {' or '.join(likely)}, write {forms}"


def declare(help: str, unit: str = "", **details: Any) -> Any:
    """A dataclass field that is also a quantity. An occasional one defaults to None."""
    metadata = {"quantity": {"help": help, "unit": unit, **details}}
    if details.get("occasional"):
        return field(default=None, metadata=metadata)
    return field(metadata=metadata)


def declared(cls: type) -> tuple[Quantity, ...]:
    """The quantities among a dataclass's fields."""
    return tuple(Quantity(f.name, **f.metadata["quantity"]) for f in fields(cls) if f.metadata)


class Inputs:
    """A set of quantities, prepared for checking many rows."""

    def __init__(self, quantities: Iterable[Quantity]) -> None:
        self._by_name = {quantity.name: quantity for quantity in quantities}
        self._defaults = {name: quantity.default for name, quantity in self._by_name.items()}
        self._required = [quantity for quantity in self._by_name.values() if quantity.required]

    def parse(self, given: Mapping[str, object]) -> Checked:
        """Every quantity's checked value or default."""
        for name in given:
            if name not in self._by_name:
                raise unknown("input", name, self._by_name, name)
        return self.complete({name: self._by_name[name].parse(raw) for name, raw in given.items()})

    def complete(self, checked: Mapping[str, Value]) -> Checked:
        """The same for values that are checked already."""
        values = self._defaults | {
            name: value for name, value in checked.items() if value is not None
        }
        for quantity in self._required:
            if values[quantity.name] is None:
                raise quantity.missing()
        return values
