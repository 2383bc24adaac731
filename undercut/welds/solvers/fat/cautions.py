"""What a reader of a FAT answer must know."""

import numpy as np

from undercut._arrays import Columns, Floats
from undercut.designs.notes import Note, Notes
from undercut.welds.solvers.fat import sn
from undercut.welds.solvers.fat.category import about_categories
from undercut.welds.solvers.fat.geometry import fitting_radius
from undercut.welds.solvers.fat.inputs import JOINT_INPUTS
from undercut.welds.solvers.fat.resistance import FAT_CLASSES, fat_class
from undercut.welds.solvers.fat.service import by_load
from undercut.welds.solvers.fat.sn.welds import AS_WELDED_RATIO, USUAL_MISALIGNMENT

_PAPERS_RANGE = {"thickness": (3, 40, " mm"), "stress_ratio": (0.1, 0.5, "")}
_PAPERS_DEEPEST = 1

_YIELDS = Note(
    "net_section_yields",
    "The net section yields at {} of {:.0f} MPa (yield_strength {:g}), which this elastic model "
    "ignores.",
)
_OUTSIDE_PAPERS = Note(
    "outside_papers_range",
    "{} is outside the range of {:g} to {:g}{} that Steimbreger and Chapetti studied.",
)
_LOAD_AS_READ = Note("load_as_read", "{}: {}.")
_RATIO_RAISED = Note(
    "stress_ratio_raised",
    "The load's own stress ratio of {:.3g} is worse than the as-welded 0.5, so stress_ratio is "
    "raised to {:g}.",
)
_PEAK_YIELDS = Note(
    "peak_yields",
    "The load's largest peak, {:.0f} MPa, yields the net section (yield_strength {:g}), which the "
    "damage sum ignores.",
)
_WEAKER_FILLET = Note("weaker_fillet", "The fillet weld is taken as the weaker fillet joint: {}.")
_UNUSED = Note("unused_dimension", "{} is not used: the joint is {}.")
_BOTH_FILLETS = Note(
    "both_fillets",
    "The fillet weld is taken as a cruciform joint in tension and a tee in bending, which is safe "
    "for both; name the joint to get its own strength.",
)
_SHARE_COUNTS = Note("bending_share_counts", "bending_share is used in place of loading.")
_LARGER_COUNTS = Note(
    "larger_misalignment",
    "misalignment_factor is given beside a measured misalignment. The larger k_m counts, which "
    "is {}.",
)
_NO_TOE_CREDIT = Note(
    "no_toe_radius_credit",
    "design_fat and the other S-N outputs give no credit for toe_radius, because they are fitted "
    "to tests of as-welded joints.",
)
_ROUNDED_CORNER = Note(
    "rounded_corner",
    "fat takes the corner between this shallow groove and the weld to have that toe_radius; "
    "if the corner is sharp, leave toe_radius out.",
)
_FLUSH = Note(
    "flush_untested",
    "design_fat is extrapolated: none of the tested welds behind it was ground flush.",
)
_TOE_RADIUS_CUT = Note(
    "toe_radius_cut",
    "That toe_radius does not fit on the flank; the largest that does is used, {:g} mm.",
)
_ENDLESS = Note(
    "fat_endless", "The output fat ignores length: it is for an undercut along the whole weld."
)
_GROWTH_ALONE = Note("growth_constants", "The growth constants affect only propagation_life.")
_KT_SHARP = Note("kt_sharp_toe", "Kt is left empty: it has no finite value at a sharp toe.")
_KT_SMALL = Note(
    "kt_small_notch",
    "Kt is left empty: the notch is so small that only the exact solver may resolve it.",
)
_PAPERS_GAIN = Note(
    "papers_gain",
    "A stress_ratio below 0.5 or a misalignment_factor below 1.3 raises fat, but not design_fat. "
    "Tests of as-welded joints show no such gain, so fat may lie far above their results.",
)
_FAT_BELOW_DESIGN = Note(
    "fat_below_design_fat",
    "fat lies below design_fat here, since its crack runs along the whole toe from the start; "
    "the lower of the two is the cautious choice.",
)
_NO_CLASS = Note("below_lowest_class", "FAT is below the lowest class, {:g}.", FAT_CLASSES[-1:])
_CLASS_UNSURE = Note(
    "class_inside_interval",
    "FAT {:g} lies inside the surrogate's interval, so fat_class is the one below; the exact "
    "solver settles it.",
)
_RUNOUT = Note("runout", "Run-out for propagation_life: the crack stops growing at {:g} mm.")
_TOE_GOVERNS = Note(
    "toe_governs",
    "The sound toe governs fat: this groove is milder than the toe beside it. kt and "
    "nonpropagating_crack are still the groove's.",
)
# The notes on kt, on fat_class and on the length in fat, for an answer that shows none of these.
ON_DETAILS = (_KT_SHARP, _KT_SMALL, _CLASS_UNSURE, _ENDLESS)
# The other notes that bear on the papers' values alone.
ON_PAPERS = (
    *(_OUTSIDE_PAPERS, _TOE_GOVERNS, _ROUNDED_CORNER, _TOE_RADIUS_CUT, _YIELDS),
    *(_PAPERS_GAIN, _FAT_BELOW_DESIGN, _NO_CLASS),
)


def add_cautions(notes: Notes, welds: Columns, outputs: Columns, tested: sn.SnResult) -> None:
    """Add every note on these welds, as `weld_columns` gives them, and on their outputs."""
    notes.add((welds["depth"] > 0) & (outputs["crack_site"] == "toe"), _TOE_GOVERNS)
    about_welds(notes, welds, outputs["fatigue_limit"], tested)
    about_depth(notes, "depth", welds["depth"])
    about_categories(notes, welds)
    _about_outputs(notes, welds, outputs)


def about_welds(
    notes: Notes, welds: Columns, fatigue_limit: Floats, tested: sn.SnResult | None = None
) -> None:
    """Add what bears on every strength of these welds, whichever outputs are shown."""
    about_load(notes, welds)
    for caution in sn.cautions(sn.Welds.of(welds), tested):
        notes.add(caution.rows, caution.note)
    _about_inputs(notes, welds)
    ranges = {"the fatigue limit": fatigue_limit, "a range": welds["stress_range"]}
    for name, stress_range in ranges.items():
        peak = _net_stress(welds, stress_range / (1 - welds["stress_ratio"]))
        strength = welds["yield_strength"]
        notes.add(peak > strength, _YIELDS(name), np.rint(stress_range), strength)


def about_depth(notes: Notes, name: str, depth: Floats) -> None:
    """Add a note where a depth in mm, which is shown as `name`, lies beyond the papers' range."""
    notes.add(depth > _PAPERS_DEEPEST, _OUTSIDE_PAPERS(name, 0, _PAPERS_DEEPEST, " mm"))


def _net_stress(welds: Columns, nominal: Floats) -> Floats:
    ratio = welds["thickness"] / (welds["thickness"] - welds["depth"])
    return np.asarray(nominal * ratio * (1 + welds["bending_share"] * (ratio - 1)))


def about_load(notes: Notes, welds: Columns) -> None:
    """Add the notes on each weld's load: how it was read, its stress ratio and its peak."""
    peak, ratio = np.full((2, len(welds["load"])), np.nan)
    for load, rows in by_load(welds["load"]):
        peak[rows], ratio[rows] = load.peak(welds["stress_ratio"][rows]), load.stress_ratio
        for note in load.notes:
            notes.add(rows, _LOAD_AS_READ(load.name, note.rstrip(".")))
    raised, strength = welds["load_ratio"], welds["yield_strength"]
    notes.add(raised >= welds["stress_ratio"], _RATIO_RAISED, ratio, raised)
    notes.add(_net_stress(welds, peak) > strength, _PEAK_YIELDS, np.rint(peak), strength)


def _about_inputs(notes: Notes, welds: Columns) -> None:
    both = (welds["joint"] != welds["bending_joint"]) & (welds["bending_share"] > 0)
    notes.add(welds["fillet"] & ~both, _WEAKER_FILLET, welds["joint"])
    notes.add(both, _BOTH_FILLETS)
    notes.add(welds["loading_overruled"], _SHARE_COUNTS)
    measured, factor = welds["measured_misalignment"], welds["misalignment_factor"]
    notes.add(welds["factor_is_given"] & (measured > factor), _LARGER_COUNTS("the measured one"))
    notes.add(welds["factor_is_given"] & (measured <= factor), _LARGER_COUNTS("the given one"))
    for name in (*JOINT_INPUTS, "offset"):
        notes.add(welds[f"unused_{name}"], _UNUSED(name), welds["joint"])
    notes.extend(welds["material_note"])
    notes.extend(welds["growth_caution"])
    for name, (low, high, unit) in _PAPERS_RANGE.items():
        outside = (welds[name] < low) | (welds[name] > high)
        outside &= (name != "stress_ratio") | (welds["load_ratio"] < welds["stress_ratio"])
        notes.add(outside, _OUTSIDE_PAPERS(name, low, high, unit))
    cap, radius, depth = welds["cap_height"], welds["toe_radius"], welds["depth"]
    notes.add(radius > 0, _NO_TOE_CREDIT)
    # A groove that ends less steeply than the weld rises leaves a corner between the two.
    rise = 1 - np.cos(np.radians(welds["flank_angle"]))
    notes.add((radius > 0) & (depth > 0) & (depth < rise * welds["radius"]), _ROUNDED_CORNER)
    notes.add((welds["joint"] == "butt") & (cap == 0), _FLUSH)
    fitting = fitting_radius(radius, welds["flank_angle"], welds["leg_length"])
    notes.add((fitting > 0) & (fitting < radius), _TOE_RADIUS_CUT, np.round(fitting, 1))
    notes.add(np.isfinite(welds["length"]) & (depth > 0), _ENDLESS)
    notes.add(welds["own_growth"] & np.isfinite(welds["stress_range"]), _GROWTH_ALONE)


def _about_outputs(notes: Notes, welds: Columns, outputs: Columns) -> None:
    sharp = (welds["depth"] == 0) & (welds["toe_radius"] == 0) | (welds["method"] != "notch")
    no_kt = np.isnan(outputs["kt"])
    notes.add(no_kt & sharp, _KT_SHARP)
    notes.add(no_kt & ~sharp, _KT_SMALL)
    low_ratio = welds["stress_ratio"] < AS_WELDED_RATIO
    notes.add(low_ratio | (welds["magnification"] < USUAL_MISALIGNMENT), _PAPERS_GAIN)
    notes.add(outputs["fat"] < outputs["design_fat"], _FAT_BELOW_DESIGN)
    notes.add(outputs["fat_high"] < FAT_CLASSES[-1], _NO_CLASS)
    higher = fat_class(outputs["fat_high"])
    notes.add(np.nan_to_num(higher) > np.nan_to_num(outputs["fat_class"]), _CLASS_UNSURE, higher)
    stops = np.isfinite(welds["stress_range"]) & np.isnan(outputs["propagation_life"])
    notes.add(stops, _RUNOUT, np.round(outputs["crack_reached"], 3))
