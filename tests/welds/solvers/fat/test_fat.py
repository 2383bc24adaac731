import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import undercut
from undercut.welds.quantities import JOINTS
from undercut.welds.solvers.fat.growth import GrowthLaw, propagate
from undercut.welds.solvers.fat.resistance import (
    ResistanceCurve,
    fat_class,
    fat_from_limit,
    goodman_limit,
)
from undercut.welds.solvers.fat.section.analysis import analyse
from undercut.welds.solvers.fat.solver import SOLVER, solve
from undercut.welds.solvers.materials import A36
from undercut.welds.validation.papers import validate


def exact(**inputs):
    return undercut.fat(exact=True, **inputs)


def test_published_cases_and_handbook_formulas_are_met():
    comparisons = list(validate(["fat"], jobs=1))
    assert len(comparisons) == 17 * 3 + 6 + 8 + 1 + 8
    assert [comparison for comparison in comparisons if not comparison.passed] == []


def test_threshold_matches_the_2019_papers_section_4_5():
    curve = ResistanceCurve.of(A36, 0.5)
    assert goodman_limit(A36, 0.5) == pytest.approx(272.7, abs=0.05)
    assert curve.threshold(np.array([0.028, 50])) == pytest.approx([2.86, 4.75], abs=0.006)


def test_fat_and_its_class_on_paper():
    assert fat_from_limit(65, 1.3) == pytest.approx(50 * 5 ** (1 / 3))
    assert np.array_equal(fat_class(np.array([200, 90, 89.99, 35])), [125, 90, 80, np.nan], True)


@pytest.mark.parametrize(
    ("joint", "values"), [("tee", (118, 97, 86, 73)), ("cruciform", (93, 79, 72, 62))]
)
def test_fillet_joints_match_an_independent_finite_element_trial(joint, values):
    found = [
        exact(joint=joint, thickness=20, depth=depth, radius=0.1).fat for depth in (0, 0.25, 0.5, 1)
    ]
    assert found == pytest.approx(values, rel=0.03)


@pytest.mark.parametrize(
    ("joint", "thickness", "depth", "radius", "flank_angle"),
    [
        ("butt", 100, 25, 0.02, 60),
        ("butt", 3, 0.75, 3, 5),
        ("butt", 20, 0.02, 3, 60),
        ("tee", 14, 3.4, 3, 60),
        ("cruciform", 100, 0, 1, 60),
    ],
)
def test_refining_the_mesh_moves_the_limit_by_under_half_a_per_cent(
    joint, thickness, depth, radius, flank_angle
):
    design = SOLVER.design(dict(locals()))
    assert solve(design).fatigue_limit == pytest.approx(solve(design, 2).fatigue_limit, rel=0.005)


def test_any_valid_section_has_a_rising_driving_force():
    random = np.random.default_rng(5)

    def draw(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    # Slits, under which K is almost level at first, and then the whole range.
    cases = [(61, 0.5, 0.0078, 2, 1), (10, 0.74, 0.005, 80, 1)]
    cases += [
        (draw(1, 500), 0.74 * random.random() ** 2, draw(0.005, 50), draw(1.5, 80), draw(0.05, 2))
        for _ in range(57)
    ]
    for index, (thickness, share, radius, angle, size) in enumerate(cases):
        inputs = {"joint": JOINTS[index % 3], "thickness": thickness, "depth": share * thickness}
        inputs |= {"radius": radius, "flank_angle": angle, "cap_height": min(size * thickness, 110)}
        section = SOLVER.design(inputs | {"leg_length": min(size * thickness, 500)}).section
        cracks = np.geomspace(0.01, 0.7 * section.ligament, 12)
        intensity = analyse(section).stress_intensity(cracks, "tension")
        assert intensity[0] > 0, section
        assert (np.diff(intensity) > 0).all(), section


@pytest.mark.parametrize(("thickness", "depth"), [(61, 30), (500, 370)])
def test_a_slit_acts_as_tadas_edge_crack_of_its_own_depth(thickness, depth):
    """Under the deepest, K rises by less than the mesh's ripple, so its size is checked."""
    inputs = {"thickness": thickness, "depth": depth, "radius": 0.005, "cap_height": 0}
    cracks = np.geomspace(0.02, 1, 8)
    found = analyse(SOLVER.design(inputs).section).stress_intensity(cracks, "tension")
    x = (depth + cracks) / thickness
    beta = np.pi * x / 2
    factor = np.sqrt(np.tan(beta) / beta) * (0.752 + 2.02 * x + 0.37 * (1 - np.sin(beta)) ** 3)
    tada = factor / np.cos(beta) * np.sqrt(np.pi * (depth + cracks) / 1000)
    assert found == pytest.approx(tada, rel=0.007)


def test_the_limit_is_smooth_where_the_groove_turns_into_a_u_and_where_it_vanishes():
    limits = [
        exact(thickness=19, depth=d, radius=0.3).fatigue_limit for d in np.linspace(0.28, 0.32, 9)
    ]
    assert abs(np.diff(np.log(limits), 3)).max() < 1e-4
    assert exact(thickness=19, depth=1e-7).fat == pytest.approx(
        exact(thickness=19, depth=0).fat, rel=5e-4
    )


def test_the_default_radius_is_the_worst_within_a_quarter_per_cent():
    radii = [
        exact(thickness=19, depth=1, radius=radius).fat for radius in (0.01, 0.05, 0.1, 0.3, 1)
    ]
    assert exact(thickness=19, depth=1).fat < 1.0025 * min(radii)


def test_one_geometry_serves_every_material_ratio_and_loading():
    analyse.cache_clear()
    for inputs in ({}, {"loading": "bending"}, {"stress_ratio": 0.1}, {"grain_size": 0.02}):
        exact(thickness=12, depth=0.3, **inputs)
    assert analyse.cache_info().misses == len(["root", "toe"])


def test_the_equivalent_crack_gives_the_papers_bound():
    weld = {
        "thickness": 19,
        "loading": "bending",
        "stress_ratio": 0.1,
        "method": "equivalent_crack",
    }
    assert [exact(depth=d, **weld).fatigue_limit for d in (0.25, 0.5, 1)] == pytest.approx(
        [114, 101, 87], rel=0.02
    )


def test_a_material_file_equals_its_single_properties(tmp_path):
    (tmp_path / "m.toml").write_text('grain_size = "20 µm"\nlong_crack_threshold = 7')
    weld = {"thickness": 19, "depth": 0.5}
    from_file = pytest.approx(exact(material=tmp_path / "m.toml", **weld).fat, rel=1e-9)
    assert exact(grain_size=0.02, long_crack_threshold=7, **weld).fat == from_file
    assert exact(**weld).fat != from_file


@pytest.mark.parametrize(
    ("inputs", "caution"),
    [
        ({"depth": 0}, "Kt is left empty"),
        ({"leg_length": 9}, "leg_length is not used"),
        ({"thickness": 60}, "that Steimbreger and Chapetti studied"),
        ({"yield_strength": 130}, "net section yields"),
        ({"depth": 0.05, "radius": 3}, "sound toe governs"),
    ],
)
def test_cautions_are_given(inputs, caution):
    assert caution in exact(**{"thickness": 19, "depth": 0.5} | inputs).message


@given(st.floats(2.2, 5), st.floats(50, 300))
def test_paris_life_matches_the_closed_form_for_constant_y(exponent, stress):
    factor, power = 1.12 * stress * np.sqrt(np.pi), 1 - exponent / 2
    life, _ = propagate(
        GrowthLaw("paris", 1e-11, exponent),
        lambda a: factor * np.sqrt(a / 1000),
        lambda a: 0 * a + 0.1,
        0.05,
        8,
    )
    assert life == pytest.approx(
        (0.008**power - 0.00005**power) / (power * 1e-11 * factor**exponent)
    )


def test_both_threshold_laws_match_their_closed_forms_for_an_exponent_of_two():
    def life(name):
        return propagate(GrowthLaw(name, 1e-9, 2), np.sqrt, lambda a: 0 * a + 1, 4, 9)[0] * 1e-6

    assert life("power_difference") == pytest.approx(np.log(8 / 3))
    assert life("threshold_difference") == pytest.approx(2 * np.log(2) + 1)


def test_a_crack_runs_out_just_below_the_fatigue_limit():
    weld = {"thickness": 19, "depth": 0.5, "misalignment_factor": 1}
    law = {"growth_law": "threshold_difference", "growth_coefficient": 1e-9, "growth_exponent": 2}
    limit = exact(**weld)
    below, above = (
        exact(stress_range=limit.fatigue_limit * f, **weld, **law) for f in (0.999, 1.001)
    )
    assert (below.runout, below.propagation_life, above.runout, above.crack_reached) == (
        True,
        None,
        False,
        9.25,
    )
    assert below.crack_reached == pytest.approx(limit.nonpropagating_crack, rel=0.2)
