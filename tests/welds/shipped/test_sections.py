from itertools import cycle, product

import numpy as np
import pytest

from undercut.welds.quantities import JOINTS, LOADINGS
from undercut.welds.shipped import sections
from undercut.welds.shipped.files import shipped
from undercut.welds.shipped.recipes.section_solves import (
    random_sites,
    sections_of,
    solve,
    solve_all,
)
from undercut.welds.shipped.section_model import SITES
from undercut.welds.solvers.fat.geometry import Section
from undercut.welds.solvers.fat.section.analysis import VERSION, analyse

REBUILD = "stale: raise analysis.VERSION and run python -m undercut.welds.shipped.recipes.build"
BUTT = {"joint": "butt", "thickness": 20, "depth": 0.5, "radius": 0.1, "flank_angle": 33}
BUTT |= {"cap_height": 4, "leg_length": 0, "attachment_thickness": 0, "toe_radius": 0}
TEE = BUTT | {"joint": "tee", "cap_height": 0, "leg_length": 14, "attachment_thickness": 20}


def columns_of(rows, shares=(0.0, 1.0)):
    columns = {name: np.array([row[name] for row in rows]) for name in BUTT}
    columns |= {"bending_joint": columns["joint"]}
    return columns | {"bending_share": np.resize(shares, len(rows))}


@pytest.fixture(scope="module")
def mixed():
    """Fresh sites of every kind, in no order, with their columns and cracks over the range."""
    sites = [
        site
        for seed, (joint, kind) in enumerate(product(JOINTS, SITES), 100)
        for site in sections_of(joint, random_sites(joint, kind, 6, seed))
    ]
    sites = [sites[row] for row in np.random.default_rng(0).permutation(len(sites))]
    longest = [sections.LONGEST * site.ligament for site in sites]
    cracks = np.geomspace(sections.SHORTEST, longest, 12).T
    return sites, columns_of([vars(site) for site in sites]), cracks


@pytest.mark.parametrize(("joint", "site"), list(product(JOINTS, SITES)))
def test_a_shipped_model_is_not_stale(joint, site):
    content = shipped(f"{joint}-{site}")
    assert content["version"] == VERSION, REBUILD
    (probe,) = content["probes"]
    # A sharp toe's root stress is singular, so it feels round-off.
    kept = slice(-1 if site == "sharp" else None)
    quick = np.array(solve(Section(**probe["section"]), whole=False))[:, kept]
    assert quick == pytest.approx(np.array(probe["results"])[:, kept], rel=1e-4), REBUILD


def test_k_and_its_interval_hold_on_fresh_solves(mixed):
    sites, columns, cracks = mixed
    assert not sections.outside(columns).any()
    quick = sections.respond(columns)
    cases = zip(sites, cracks, cycle(LOADINGS))
    exact = [analyse(site).stress_intensity(own, loading) for site, own, loading in cases]
    errors = abs(np.log(quick.intensity(cracks) / exact))
    assert np.sqrt(np.mean(errors**2)) < 0.0005
    assert errors.max() < 0.004
    assert 0.88 < np.mean(errors <= quick.half_width(cracks)) < 0.995


def test_kt_and_its_interval_hold_on_fresh_solves(mixed):
    sites, columns, _ = mixed
    given = np.array([site.depth + site.toe_radius >= 0.01 for site in sites])
    cases = zip(sites, cycle(LOADINGS))
    exact = np.array([analyse(site).root_stress[loading] for site, loading in cases])[given]
    quick = sections.respond(columns).kt()
    assert np.isnan(quick[:, ~given]).all()
    kt, low, high = quick[:, given]
    assert kt == pytest.approx(exact, rel=0.01)
    assert np.mean((low <= exact) & (exact <= high)) > 0.85


def test_a_row_gives_the_same_alone_in_a_batch_and_in_a_part_of_one(mixed):
    _, columns, cracks = mixed
    whole, rows = sections.respond(columns), np.array([40, 3, 17])
    alone = sections.respond({name: column[rows] for name, column in columns.items()})
    for part in (alone, whole[rows]):
        assert part.intensity(cracks[rows]) == pytest.approx(whole.intensity(cracks)[rows])
        assert part.half_width(cracks[rows]) == pytest.approx(whole.half_width(cracks)[rows])
        assert part.kt() == pytest.approx(whole.kt()[:, rows], nan_ok=True)
    assert sections.respond(columns_of([])).intensity(cracks[:0]).shape == (0, 12)


def test_the_models_meet_where_a_groove_or_an_arc_vanishes():
    sharp = TEE | {"depth": 0}
    rows = [sharp, sharp | {"depth": 1e-9}, sharp | {"toe_radius": 0.002}]
    columns = columns_of(rows, 0.0)
    quick = sections.respond(columns).intensity(np.geomspace(0.05, 10, 8))
    assert quick == pytest.approx(quick[[0, 0, 0]], rel=0.003)


def test_a_toe_radius_counts_only_at_the_sound_toe_and_as_far_as_it_fits():
    small = TEE | {"thickness": 3, "leg_length": 1.2, "attachment_thickness": 3, "flank_angle": 60}
    columns = columns_of([small, small | {"toe_radius": 5}], 1.0)
    grooves = sections.respond(columns).kt()[0]
    assert grooves[0] == pytest.approx(grooves[1])
    toe = Section(**small | {"toe_radius": 5}).sound_toe
    assert toe.toe_radius < 4
    quick = sections.respond(sections.sound_toes(columns)).kt()[0, 1]
    assert quick == pytest.approx(analyse(toe).root_stress["bending"], rel=0.003)


def test_each_row_outside_is_given_its_first_reason():
    cases = [
        (BUTT, ""),
        (BUTT | {"thickness": 120}, "thickness is outside the surrogate's range of 3 to 100"),
        (BUTT | {"depth": 3.5}, "depth is outside the surrogate's range of 0 to 3"),
        (BUTT | {"thickness": 8, "depth": 2.1}, "depth is outside the surrogate's range of 0 to 2"),
        (BUTT | {"depth": np.nan}, "depth is outside the surrogate's range of 0 to 3"),
        (BUTT | {"cap_height": 0}, "cap_height is outside the surrogate's range of 1 to 6"),
        (BUTT | {"toe_radius": 6}, "toe_radius is outside the surrogate's range of 0 to 5"),
        (BUTT | {"flank_angle": 20}, ""),
        (TEE | {"flank_angle": 20}, "flank_angle is outside the surrogate's range of 30 to 60"),
        (TEE | {"leg_length": 21}, "leg_length is outside the surrogate's range of 8 to 20"),
        (TEE | {"radius": 4}, "radius is outside the surrogate's range of 0.02 to 3"),
        (TEE | {"radius": 4, "depth": 0}, ""),
    ]
    rows, reasons = zip(*cases, strict=True)
    assert sections.outside(columns_of(rows)).tolist() == list(reasons)


def test_a_stopped_campaign_goes_on_past_a_torn_line(tmp_path, mixed):
    sites, journal = mixed[0][:2], tmp_path / "solves.jsonl"
    whole = solve_all(sites, False, journal)
    journal.write_text(journal.read_text()[:-40])
    assert solve_all(sites, False, journal) == pytest.approx(whole)
    assert [journal.read_text().count(repr(site)) for site in sites] == [1, 2]
