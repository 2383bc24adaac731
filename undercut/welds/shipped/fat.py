"""The FAT solver's outputs from the shipped K(a) models, for columns of welds in any material."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from undercut._arrays import Column, Columns, Floats, Ints, Mask, Rows
from undercut.designs.answers import AnswerBuilder, Answers, significant
from undercut.designs.input_columns import Errors, InputColumns, repeated
from undercut.designs.solver import Answer
from undercut.surrogates.blocks import in_threads
from undercut.surrogates.surrogate import Estimates, Surrogate
from undercut.welds.shipped import sections
from undercut.welds.solvers.fat import sn
from undercut.welds.solvers.fat.category import Categories
from undercut.welds.solvers.fat.columns import weld_columns
from undercut.welds.solvers.fat.conclusion import Site, conclude
from undercut.welds.solvers.fat.design import FatDesign, columns_of
from undercut.welds.solvers.fat.growth import paris_lives
from undercut.welds.solvers.fat.resistance import ResistanceCurve, fat_from_limit, fatigue_limit
from undercut.welds.solvers.fat.worst_radius import worst_radius

_RANGES = {"initial_crack": (sections.SHORTEST, 0.3), "stress_ratio": (0.0, 0.7)}
_SLACK = 1e-6
# The search for the fatigue limit ends at this crack, in mm. Most steels' cracks stop far earlier.
_LONGEST_ARREST = 1.2
_SEARCH_POINTS, _BLOCK = 32, 2048
# The cracks, in mm, at which most of an S-N life is spent.
_SLOW_CRACKS = np.array([0.15, 0.4, 1.0])
_DIGITS = 6


def covered(given: InputColumns) -> tuple[Columns, Column]:
    """The welds, and for each one why the surrogate does not cover it, or nothing."""
    welds, errors = weld_columns(given)
    return welds, _outside(welds, errors)


def _outside(welds: Columns, errors: Errors) -> Column:
    with np.errstate(all="ignore"):
        reasons = sections.outside(welds)
    for name, (low, high) in _RANGES.items():
        outside = (welds[name] < low * (1 - _SLACK)) | (welds[name] > high * (1 + _SLACK))
        reasons[outside] = f"{name} is outside the surrogate's range of {low:g} to {high:g}"
    own_law = np.isfinite(welds["stress_range"]) & (welds["growth_law"] != "paris")
    reasons[own_law] = "the surrogate does not cover this growth law"
    reasons[welds["method"] != "notch"] = "the surrogate does not cover this method"
    reasons[[row for row in errors if not reasons[row]]] = (
        "the surrogate does not cover these inputs"
    )
    return reasons


def blocks(rows: Ints) -> list[Ints]:
    """Parts that are small enough for the processor's cache."""
    return [rows[start : start + _BLOCK] for start in range(0, len(rows), _BLOCK)]


@dataclass(frozen=True)
class Batch:
    """Welds within the domain. Each site's K(a) is predicted when it is first needed."""

    welds: Columns

    def __getitem__(self, rows: Rows) -> "Batch":
        return Batch({name: column[rows] for name, column in self.welds.items()})

    def changed(self, **columns: Column) -> "Batch":
        """The same welds with other values in some columns, which are not checked again."""
        return Batch(self.welds | columns)

    @cached_property
    def toe(self) -> sections.Responses:
        """The same joints' sound toes, rounded where a `toe_radius` is given."""
        return sections.respond(sections.sound_toes(self.welds))

    @cached_property
    def sharp_toe(self) -> sections.Responses:
        """The sound toes as the S-N model takes them, with no rounding."""
        radius = self.welds["toe_radius"]
        return self.changed(toe_radius=0 * radius).toe if radius.any() else self.toe

    @cached_property
    def root(self) -> sections.Responses:
        """The undercut's root at the radius in the columns; of a weld with no undercut, its toe."""
        welds = self.welds
        radius = np.where(welds["depth"] > 0, 0.0, sections.sound_toes(welds)["toe_radius"])
        return sections.respond(welds | {"toe_radius": radius})

    def weakest_root(self, strength: Callable[["Batch", Ints], Floats]) -> sections.Responses:
        """The root at each weld's given radius, or else at the worst one for a strength.

        `strength` gets some of the welds with a trial radius, and their rows in this batch.
        """

        def tried(rows: Ints, radius: float) -> Floats:
            return strength(self[rows].changed(radius=np.full(len(rows), radius)), rows)

        radius = worst_radius(self.welds, tried)
        if not len(blunt := np.flatnonzero(radius > self.welds["radius"])):
            return self.root
        return self.root.with_rows(blunt, self.changed(radius=radius)[blunt].root)

    @cached_property
    def sn_root(self) -> sections.Responses:
        """The root that the S-N outputs take."""

        def design_fat(part: Batch, rows: Ints) -> Floats:
            toe = self.sharp_toe[rows].intensity
            return sn.design_fat(sn.Welds.of(part.welds), part.root.intensity, toe)

        return self.weakest_root(design_fat)

    def limit(self, site: sections.Responses) -> tuple[Floats, Floats, Mask]:
        """The fatigue limit, its crack, and whether no longer crack can stop at a higher stress."""
        welds = self.welds
        curve = ResistanceCurve(*(welds[n][:, None] for n in ResistanceCurve.__annotations__))
        shortest = welds["initial_crack"][:, None]
        limit, crack = fatigue_limit(
            curve, site.intensity, shortest, _LONGEST_ARREST, _SEARCH_POINTS
        )
        beyond = welds["long_crack"] / site.intensity(np.full_like(shortest, _LONGEST_ARREST))[:, 0]
        return limit, crack, beyond < limit

    def fat(self, limit: Floats) -> Floats:
        """The papers' FAT for each weld's fatigue limit, both in MPa."""
        return fat_from_limit(limit, self.welds["magnification"])

    def design_half_width(self, site: sections.Responses) -> Floats:
        """Half the interval of an S-N strength's logarithm, as if K erred alike along the path."""
        cracks = np.broadcast_to(_SLOW_CRACKS, (len(self.welds["depth"]), len(_SLOW_CRACKS)))
        return np.asarray(site.half_width(cracks).max(axis=1))

    def propagation(self, site: sections.Responses, final: Floats) -> tuple[Floats, Floats]:
        """The cycles for a crack at the site to reach `final` mm, and where it ends or stops.

        A crack that stops has an infinite life. Both are NaN for a weld with no stress range.
        """
        welds = self.welds
        stress = (welds["stress_range"] * welds["magnification"])[:, None]
        if np.isnan(stress).all():
            return stress[:, 0], stress[:, 0]
        life, reached = paris_lives(
            lambda cracks: stress * site.intensity(cracks),
            site.half_width,
            welds["stress_ratio"],
            (welds["growth_coefficient"], welds["growth_exponent"]),
            welds["initial_crack"],
            np.where(np.isnan(stress[:, 0]), _LONGEST_ARREST, final),
        )
        return life, np.where(np.isnan(life), np.nan, reached)

    def _site(self, site: sections.Responses, growth: tuple[Floats, Floats]) -> tuple[Site, Mask]:
        limit, crack, certain = self.limit(site)
        return Site(limit, crack, site.half_width(crack[:, None])[:, 0], *growth), certain

    def _root_site(self) -> tuple[Site, Mask]:
        final = self.welds["final_crack"]
        for_limit = for_life = self.weakest_root(lambda part, _: part.limit(part.root)[0])
        if np.isfinite(self.welds["stress_range"]).any():
            for_life = self.weakest_root(
                lambda part, rows: part.propagation(part.root, final[rows])[0]
            )
        return self._site(for_limit, self.propagation(for_life, final))

    def answers(self, with_kt: bool = True) -> tuple[Answers, Mask]:
        """Every output, and the rows for which the surrogate can give them."""
        welds = self.welds
        final = welds["final_crack"] * welds["thickness"] / (welds["thickness"] - welds["depth"])
        root, root_certain = self._root_site()
        toe, toe_certain = self._site(self.toe, self.propagation(self.toe, final))
        tested = sn.evaluate(sn.Welds.of(welds), self.sn_root.intensity, self.sharp_toe.intensity)
        kt, kt_low, kt_high = self.root.kt() if with_kt else np.full((3, len(final)), np.nan)
        outputs, notes = conclude(welds, kt, root, toe, tested)
        outputs |= Categories.of(welds).outputs(welds["depth"], strength_ratios)
        at_root = tested.strength_ratio < 1
        half_width = np.where(at_root, *map(self.design_half_width, (self.sn_root, self.sharp_toe)))
        outputs |= {"kt_low": kt_low, "kt_high": kt_high}
        for name in ("design_fat", "mean_strength"):
            outputs[f"{name}_low"] = outputs[name] * np.exp(-half_width)
            outputs[f"{name}_high"] = outputs[name] * np.exp(half_width)
        numeric = [name for name, column in outputs.items() if column.dtype.kind == "f"]
        rounded = significant(np.array([outputs[name] for name in numeric]), _DIGITS)
        outputs |= dict(zip(numeric, rounded, strict=True))
        status, source = (repeated(word, len(kt)) for word in ("ok", "surrogate"))
        answers = Answers(outputs, status, notes.messages(), source, frozenset({"fat_class"}))
        # A limit that might be higher still is no matter where the other site is lower.
        certain = np.where(root.limit <= toe.limit, root_certain, toe_certain)
        return answers, certain


def strength_ratios(given: InputColumns) -> Floats:
    """`strength_ratio` alone, for each row; NaN where the surrogate does not cover it."""
    welds, reasons = covered(given)
    ratios = np.full(given.size, np.nan)
    for rows in blocks(np.flatnonzero(reasons == "")):
        batch = Batch(welds)[rows]
        sites = batch.sn_root.intensity, batch.sharp_toe.intensity
        ratios[rows] = sn.evaluate(sn.Welds.of(batch.welds), *sites).strength_ratio
    return ratios


def on_columns(given: InputColumns, with_kt: bool = True) -> Estimates:
    """The answers of the rows that the surrogate covers, and why it leaves out each other row."""
    return _estimates(*weld_columns(given), with_kt)


def _estimates(welds: Columns, errors: Errors, with_kt: bool = True) -> Estimates:
    reasons = _outside(welds, errors)
    inside = np.flatnonzero(reasons == "")
    builder, parts = AnswerBuilder(len(reasons)), blocks(inside)
    for rows, (answers, certain) in zip(
        parts, in_threads(lambda rows: Batch(welds)[rows].answers(with_kt), parts), strict=True
    ):
        builder.put(rows, answers)
        reasons[rows[~certain]] = (
            f"in this material a crack may stop past the surrogate's {_LONGEST_ARREST:g} mm"
        )
    return Estimates(builder.answers(np.flatnonzero(reasons == "")), reasons, errors)


def predict(designs: Sequence[FatDesign]) -> list[Answer | str]:
    """For each design an answer, or the reason why the exact solver must give it."""
    estimates = _estimates(columns_of(designs), {})
    answers = iter(estimates.answers)
    return [reason or next(answers) for reason in estimates.reasons.tolist()]


SURROGATE = Surrogate(predict, ("design_fat", "mean_strength", "fatigue_limit", "fat"), on_columns)
# For callers that show no Kt, which takes a fifth of the time.
WITHOUT_KT = Surrogate(predict, SURROGATE.intervals, partial(on_columns, with_kt=False))
