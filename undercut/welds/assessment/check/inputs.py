"""What the fatigue check takes beyond the FAT solver's inputs, and what it gives."""

from dataclasses import replace

from undercut.designs.quantity import Quantity, Value
from undercut.errors import InputError
from undercut.tables.headers import Fallback
from undercut.welds.solvers.fat.solver import SOLVER as FAT
from undercut.welds.standards.curve import CURVE_NAMES, DEFAULT_CURVE


class _Temperature(Quantity):
    """A number in °C. Any other text stays text, and puts its row outside the scope."""

    @property
    def always_float(self) -> bool:
        return False

    def parse(self, given: object, unit: str = "", decimal: str | None = ".") -> Value:
        try:
            return super().parse(given, unit, decimal)
        except InputError:
            return f"{given} {unit}".strip()


def _loosely(*headers: str) -> tuple[str, ...]:
    return tuple(map(Fallback, headers))


CURVE = Quantity(
    "curve",
    f"S-N curve: {', '.join(CURVE_NAMES)}, or a TOML file",
    default=DEFAULT_CURVE,
    text=True,
    aliases=("s-n curve", "fatigue curve"),
)
FACTORS = (
    Quantity(
        "load_factor",
        "partial factor γ_Ff on every stress range",
        default=1.0,
        at_least=0.1,
        at_most=10,
        aliases=("gamma Ff", "γFf", "gamma F", "γF"),
    ),
    # A value below 1 would be an American φ, and here would have the opposite effect.
    Quantity(
        "resistance_factor",
        "partial factor γ_Mf on the strength, which multiplies every stress range",
        default=1.0,
        at_least=1,
        at_most=10,
        aliases=("gamma Mf", "γMf", "gamma M", "γM", "material factor"),
    ),
    Quantity(
        "design_fatigue_factor",
        "safety factor on every count of cycles, which DNV calls DFF",
        default=1.0,
        at_least=1,
        at_most=100,
        aliases=("DFF", "fatigue design factor", "FDF"),
    ),
)
CONDITIONS = (
    Quantity(
        "environment",
        "air, cathodic or free_corrosion; the last two are in seawater, and need the curve "
        "dnv-cathodic or dnv-free",
        default="air",
        text=True,
        aliases=_loosely("service environment", "exposure", "env", "umgebung"),
    ),
    _Temperature(
        "temperature",
        "highest temperature in service; °F and K are read too",
        "°C",
        at_least=-273.15,
        word="ambient",
        synonyms=tuple((word, "ambient") for word in ("room", "room temperature", "rt")),
        aliases=_loosely(
            "temp",
            *(
                f"{kind} {word}"
                for kind in ("service", "operating", "design", "max", "maximum")
                for word in ("temperature", "temp")
            ),
        ),
    ),
    Quantity(
        "treatment",
        "treatment of the toe after welding; the check holds for as-welded toes only",
        default="as-welded",
        text=True,
        aliases=_loosely(
            *("weld treatment", "toe treatment", "post-weld treatment", "weld improvement"),
            *("improvement", "weld finish", "nachbehandlung"),
        ),
    ),
)
MAX_DEPTH = Quantity(
    "max_depth",
    "deepest undercut that the check may accept; if left out, the smaller of 1 mm and 0.1 of the "
    "thickness, where the tests end",
    "mm",
    above=0,
    at_most=100,
)
CLEAR_DISTANCE = Quantity(
    "clear_distance",
    "distance along the weld to the nearest other undercut, where positions do not show it",
    "mm",
    at_least=0,
)
ALLOWED_DAMAGE = replace(
    FAT.quantity("allowed_damage"),
    help="Miner's sum that a life or the repeats may use; 0.5 on the curve iiw, 1 on the others",
    default=None,
)
CHECK_INPUTS = (CURVE, *FACTORS, *CONDITIONS, MAX_DEPTH)
# The inputs that may name a file, with the endings that show it.
FILES = {**FAT.files, CURVE.name: (".toml",)}

UTILISATION = Quantity(
    "utilisation", "strength that the demand needs over the weld's strength; at most 1 to pass"
)
ACCEPTABLE_DEPTH = Quantity(
    "acceptable_depth", "deepest undercut that the fatigue check accepts", "mm"
)
NEXT_ACTION = Quantity("next_action", "leave, grind, repair, supply or review", text=True)
GRINDING_DEPTH = Quantity(
    "grinding_depth", "depth to which the toe may be ground instead of repaired", "mm"
)
