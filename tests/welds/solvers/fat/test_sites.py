"""A crack starts at the undercut's root or at the sound toe, and the weaker one governs."""

import numpy as np
import pytest

import undercut
from undercut.welds.quantities import JOINTS

BLUNT = {"thickness": 20, "depth": 0.05, "radius": 3}
# The surrogate rounds its outputs to six digits, and the last may depend on the batch.
DIGITS = 2e-5


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(("joint", "at_the_edge"), [("butt", 145), ("tee", 123)])
def test_a_blunt_groove_has_the_strength_of_its_toe(joint, at_the_edge, exact):
    """An independent model, with the crack at the groove's edge, gives the upper bound."""
    weld = BLUNT | {"joint": joint, "exact": exact, "stress_range": 120}
    grooved, sound = undercut.fat(**weld), undercut.fat(**weld | {"depth": 0})
    assert grooved.fat == pytest.approx(sound.fat, rel=DIGITS)
    assert sound.fat < at_the_edge
    assert grooved.propagation_life == pytest.approx(sound.propagation_life, rel=1e-5)
    assert (grooved.crack_site, grooved.strength_ratio) == ("toe", 1)
    assert "sound toe governs" in grooved.message


def test_no_undercut_makes_a_weld_stronger():
    random = np.random.default_rng(1)
    welds = {
        "joint": random.choice(JOINTS, 2000),
        "loading": random.choice(["tension", "bending"], 2000),
        "thickness": random.uniform(6, 60, 2000),
        "radius": np.exp(random.uniform(np.log(0.02), np.log(3), 2000)),
        "toe_radius": random.choice([0, 0.3, 2], 2000),
    }
    grooved = undercut.fat(depth=random.uniform(0, 1.2, 2000) ** 3 * 0.8, **welds)
    sound = undercut.fat(depth=0, **welds)
    for name in ("fat", "fat_class", "design_fat", "mean_strength"):
        assert (grooved.values[name] <= sound.values[name] * (1 + DIGITS)).all(), name
    assert grooved.strength_ratio == pytest.approx(grooved.design_fat / sound.design_fat, rel=1e-4)
    assert set(grooved.crack_site) == {"root", "toe"}


def test_a_rounded_toe_raises_the_papers_value_but_not_the_design_value():
    answer = undercut.fat(thickness=20, depth=0, toe_radius=[0, 1, 5])
    assert (np.diff(answer.fat) > 0).all()
    assert answer.design_fat == pytest.approx(answer.design_fat[0], rel=DIGITS)
    assert "no credit for toe_radius" in answer.message[1]
    assert answer.kt[1] > answer.kt[2] > 1


def test_the_outputs_agree_with_each_other():
    weld = {"thickness": 20, "depth": 0.6}
    answer = undercut.fat(**weld, cycles=5e5)
    at_mean = undercut.fat(**weld, cycles=5e5, stress_range=answer.mean_strength)
    on_line = undercut.fat(**weld, stress_range=answer.design_fat)
    assert (at_mean.survival, at_mean.mean_life) == pytest.approx((0.5, 5e5), rel=1e-3)
    assert on_line.design_life == pytest.approx(2e6, rel=1e-4)
    assert on_line.survival >= 0.977


@pytest.mark.parametrize("stress_range", [20, 45, 100])
@pytest.mark.parametrize("stress_ratio", [0.1, 0.5])
def test_the_surrogate_gives_the_lives_with_no_solve(stress_range, stress_ratio):
    weld = {
        "thickness": 16,
        "depth": 0.2,
        "stress_range": stress_range,
        "stress_ratio": stress_ratio,
    }
    quick, exact = undercut.fat(**weld), undercut.fat(**weld, exact=True)
    assert (quick.source, quick.runout) == ("surrogate", exact.runout)
    for name in ("mean_life", "design_life", "propagation_life", "crack_reached"):
        assert (quick.values[name] or 0) == pytest.approx(exact.values[name] or 0, rel=0.01)


def test_a_grade_changes_only_the_yield_check():
    weld = {"thickness": 20, "depth": 0.5, "stress_range": 200}
    mild, strong = undercut.fat(**weld), undercut.fat(**weld, material="s690")
    for name in ("fat", "design_fat", "mean_life", "propagation_life"):
        assert mild.values[name] == pytest.approx(strong.values[name], rel=DIGITS)
    assert ("yields" in mild.message, "yields" in strong.message) == (True, False)
    assert "only the yield check" in strong.message


def test_growth_constants_in_newtons_and_millimetres(cli):
    line = "fat --thickness 20 --depth 0.5 --stress-range 100 --growth-exponent 3 --json"
    assert cli(line, "--growth-coefficient", "5.21e-13").code == 2
    written = cli(line, "--growth-coefficient", "5.21e-13 N,mm").json()["propagation_life"]
    usual = undercut.fat(thickness=20, depth=0.5, stress_range=100).propagation_life
    assert written == pytest.approx(usual, rel=0.005)


def test_a_deeper_initial_crack_never_adds_strength():
    """Its ends grow under the toe's magnification, which the crack's own depth does not lower."""
    answer = undercut.fat(
        thickness=45,
        depth=np.array([0, 0.5, 2])[:, None, None],
        length=[[None], [1], [5]],
        initial_crack=np.linspace(0.15, 0.3, 8),
        joint="cruciform",
        loading="bending",
    )
    assert (np.diff(answer.design_fat) < 0).all()
    assert (np.diff(answer.mean_strength) < 0).all()


@pytest.mark.parametrize(
    ("change", "note"),
    [
        ({"stress_ratio": 0.1}, "raises fat, but not design_fat"),
        ({"misalignment_factor": 1}, "raises fat, but not design_fat"),
        ({"depth": 0.05, "radius": 3, "toe_radius": 2}, "if the corner is sharp"),
        ({"thickness": 80, "depth": 3, "length": 2, "loading": "bending"}, "below design_fat"),
    ],
)
def test_an_answer_says_where_fat_parts_from_the_design_line(change, note):
    weld = {"thickness": 20, "depth": 0.5, "radius": 0.5, "toe_radius": 1}
    assert note in undercut.fat(**weld | change).message
    assert note not in undercut.fat(**weld).message


def test_the_intervals_are_there_though_no_row_is_valid():
    assert np.isnan(undercut.fat(thickness=20, depth=[-1]).design_fat_low).all()
