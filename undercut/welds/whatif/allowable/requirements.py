"""What can be required of a weld, and what the search for a depth gives."""

import re
from dataclasses import replace

from undercut.designs.quantity import Quantity, Value
from undercut.errors import InputError
from undercut.tables.headers import Fallback
from undercut.welds.solvers.fat.inputs import SHORTEST_UNDERCUT
from undercut.welds.solvers.fat.solver import SOLVER as FAT
from undercut.welds.solvers.life.solver import SOLVER as LIFE


class _Count(Quantity):
    """A count of cycles or passes. Written as 2.500, it is as likely to mean 2500 as 2.5."""

    @property
    def reread_below(self) -> float:
        return 1000

    def parse(self, given: object, unit: str = "", decimal: str | None = ".") -> Value:
        text = given.strip() if isinstance(given, str) else ""
        if decimal == "." and (parts := re.fullmatch(r"([1-9]\d{0,2})\.(\d{3})( *cycles)?", text)):
            raise InputError(
                f"{self.name} = {text!r}: '.' may be a decimal mark or a thousands separator "
                f"here; write {parts[1]}{parts[2]}, or {parts[1]}.{parts[2]}0 for the fraction",
                self.name,
            )
        return super().parse(given, unit, decimal)


REQUIRED_FAT = Quantity(
    "required_fat",
    "FAT that the weld must meet",
    "MPa",
    at_least=10,
    at_most=500,
    aliases=("fat required", Fallback("design fat")),
)
REQUIRED_LIFE = _Count(
    "required_life",
    "life that the weld must reach at stress_range",
    "cycles",
    at_least=10,
    at_most=1e11,
)
ALLOWABLE_DEPTH = Quantity("allowable_depth", "deepest undercut that meets the requirement", "mm")
DESIGN_ALLOWABLE_DEPTH = Quantity(
    "design_allowable_depth", "deepest undercut at which 97.7 % of welds meet the requirement", "mm"
)
REQUIRED_REPEATS = _Count(
    "required_repeats",
    "passes of the spectrum or history that the weld must survive",
    at_least=1e-3,
    at_most=1e15,
    aliases=("repeats required",),
)
REQUIREMENTS = (REQUIRED_FAT, REQUIRED_LIFE, REQUIRED_REPEATS)
OUTPUTS = (
    DESIGN_ALLOWABLE_DEPTH,
    ALLOWABLE_DEPTH,
    Quantity(
        "fat",
        "FAT at allowable_depth, by the method of Steimbreger and Chapetti (2019)",
        "MPa",
        occasional=True,
    ),
    Quantity(
        "propagation_life",
        "worst-case life of crack growth at allowable_depth",
        "cycles",
        occasional=True,
    ),
    Quantity("repeats", "at allowable_depth", occasional=True),
    Quantity("initiation_life", "at allowable_depth", "cycles", occasional=True),
    Quantity("governing_life", "the life that decides allowable_depth", "cycles", occasional=True),
)


def allowable_inputs() -> list[Quantity]:
    """The inputs of both solvers but the depth. Each solver checks its own ranges."""
    quantities = {q.name: q for q in LIFE.inputs} | {q.name: q for q in FAT.inputs}
    quantities["length"] = replace(quantities["length"], at_least=SHORTEST_UNDERCUT)
    order = dict.fromkeys([*(q.name for q in FAT.inputs), *quantities])
    optional = [
        replace(quantities[name], required=False, default=None) for name in order if name != "depth"
    ]
    return [*REQUIREMENTS, *optional]
