"""A user's own C and m of a growth law, in any usual units, checked against real steels."""

from undercut.designs.notes import Note
from undercut.designs.quantity import Checked, Quantity
from undercut.errors import InputError
from undercut.tables.numbers import parse_number, unambiguous
from undercut.tables.units import convert_growth, is_growth_unit

GROWTH_COEFFICIENT = Quantity(
    "growth_coefficient",
    'coefficient C of the growth law, for m/cycle and MPa·√m, or with its units: "5.21e-13 N,mm"',
    above=0,
    at_most=0.01,
    late_unit=is_growth_unit,
)
GROWTH_EXPONENT = Quantity(
    "growth_exponent", "exponent m of the growth law", at_least=1, at_most=10
)

# C means nothing without m, so a law is judged by its rate. Somewhere between these two ΔK, in
# MPa·√m, it must lie between two laws of slope 3: 1/16 and 150 times the IIW's design law. The
# slower is below steels in air, and the faster above steels in sea water or hydrogen.
_INTENSITIES = (10.0, 30.0)
_SLOPE, _SLOWEST, _FASTEST = 3.0, 1e-12, 2.5e-9
# A fast law for N and mm, taken as one for m and MPa·√m, lies below this but can pass as a steel's.
_DOUBTFUL = 2.5e-12
_USUAL_UNITS = {
    "N,mm": "N and mm (mm/cycle and N/mm^1.5)",
    "mm/cycle": "mm/cycle and MPa·√m",
    "in,ksi": "in/cycle and ksi·√in",
}
_SLOW = Note(
    "slow_growth",
    "These growth constants are slow for a steel. If they are for N and mm, the life is far too "
    'long: write "{} N,mm".',
)


def growth_constants(values: Checked) -> tuple[float | None, float | None]:
    """C for m/cycle and MPa·√m, and m. A C with no m is judged as if m were 3."""
    given, exponent = values.get("growth_coefficient"), values.get("growth_exponent")
    if given is None:
        return None, exponent
    written, unit = parse_number(given, ".") if isinstance(given, str) else (given, "")
    slope = exponent or _SLOPE
    coefficient = convert_growth(written, unit, slope)
    if _like_steel(coefficient, slope):
        return coefficient, exponent
    pace = "slower" if _at_slope_3(coefficient, slope)[1] < _SLOWEST else "faster"
    advice = "; check both, and the units"
    for other, words in _USUAL_UNITS.items():
        if _like_steel(convert_growth(written, other, slope), slope):
            advice = f'; if it is for {words}, write "{unambiguous(written)} {other}"'
            break
    raise InputError(
        f"growth_coefficient = {given}: with {'' if exponent else 'the usual '}growth_exponent "
        f"{slope:g}{'' if unit else ', in m/cycle and MPa·√m'}, a crack would grow {pace} than in "
        f"any steel{advice}",
        "growth_coefficient",
    )


def growth_caution(coefficient: float | None, exponent: float | None) -> Note | str:
    """A note for constants, as `growth_constants` gives them, that may be in other units."""
    if not coefficient or not exponent or _at_slope_3(coefficient, exponent)[1] >= _DOUBTFUL:
        return ""
    return _SLOW(unambiguous(coefficient))


def _at_slope_3(coefficient: float, exponent: float) -> list[float]:
    """The least and the largest C of a law of slope 3 that crosses this one."""
    return sorted(coefficient * intensity ** (exponent - _SLOPE) for intensity in _INTENSITIES)


def _like_steel(coefficient: float, exponent: float) -> bool:
    least, largest = _at_slope_3(coefficient, exponent)
    return largest >= _SLOWEST and least <= _FASTEST
