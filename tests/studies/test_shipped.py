import csv

import numpy as np
import pytest
from scipy.optimize import brentq

import undercut
from undercut.sampling.folder import JOURNAL
from undercut.studies.shipped import ShippedSource


def study(folder=None, solver="fat", **keys):
    keys = {"variables": {"depth": (0.1, 1.0), "thickness": (10, 30)}, "source": "surrogate"} | keys
    return undercut.Study(solver, folder=folder, jobs=1, **keys)


def solves(folder):
    return len((folder / JOURNAL).read_text().splitlines())


def test_the_indices_are_those_of_the_shipped_model_and_cost_no_solve(tmp_path):
    variables = {"depth": (0.1, 0.6), "stress_range": (150, 250)}
    fixed = {"radius": 0.08, "length": 4, "thickness": 16, "hardness": 250}
    pits = study(tmp_path, "life", variables=variables, fixed=fixed, derived={"width": "2 * depth"})
    ranking = pits.sensitivity(samples=256, log=True)
    # The first-order index by its definition, on a grid of midpoints.
    depth, stress = (np.linspace(*ends, 61)[1::2] for ends in variables.values())
    depth = depth[:, None]
    lives = undercut.life(depth=depth, width=2 * depth, stress_range=stress, **fixed)
    y = np.log10(lives.initiation_life)
    assert ranking.inputs[0].first_order == pytest.approx(y.mean(axis=1).var() / y.var(), abs=0.03)
    assert (solves(tmp_path), (tmp_path / "model.npz").exists()) == (0, False)
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "The shipped surrogate gave all" in report
    assert "64 by the shipped surrogate and 0 by the exact solver" in report


def test_a_rule_is_found_on_the_surrogate_and_verified_exactly(tmp_path):
    welds = study(tmp_path, variables={"depth": (0.1, 1.0)}, fixed={"thickness": 19})
    rule = welds.tolerance(limit="depth", required=90, forms="constant").recommended()
    truth = brentq(lambda d: undercut.fat(thickness=19, depth=d).fat - 90, 0.1, 1, xtol=1e-5)
    assert truth - 0.011 < rule.bands[0].cap <= truth
    assert 0 < rule.exact_solves <= solves(tmp_path) < 40
    assert "The shipped surrogate gave all" in (tmp_path / "report.html").read_text(
        encoding="utf-8"
    )


@pytest.mark.parametrize("factor", [1.03, 0.5])
def test_a_wrong_surrogate_gives_way_to_exact_solves(monkeypatch, in_process, factor):
    """Whether it would admit too much, or nothing at all."""
    bounds = ShippedSource.bounds

    def wrong(source, inputs, **keys):
        return bounds(source, inputs, **keys) * factor

    monkeypatch.setattr(ShippedSource, "bounds", wrong)
    welds = study(variables={"depth": (0.1, 1.0)}, fixed={"thickness": 19})
    limit = welds.tolerance(limit="depth", required=90, forms="constant").limit()
    truth = brentq(lambda d: undercut.fat(thickness=19, depth=d).fat - 90, 0.1, 1, xtol=1e-5)
    assert truth - 0.011 < limit <= truth + 0.001


@pytest.mark.slow
@pytest.mark.parametrize(("sense", "target"), [("at_least", "initiation_life"), ("at_most", "swt")])
def test_a_limit_on_a_life_costs_few_solves_and_holds_exactly(tmp_path, sense, target):
    """The longest pit is the worst, and its exact solve at the limit is the truth."""
    fixed = {"radius": 0.08, "width": 0.3, "stress_range": 172}
    required = undercut.life(depth=0.3, length=2.4, exact=True, **fixed).values[target]
    pits = study(
        tmp_path,
        "life",
        variables={"depth": (0.05, 0.5), "length": (1.2, 2.4)},
        fixed=fixed,
    )
    rules = pits.tolerance(target=target, required=required, sense=sense, resolution=0.001)
    assert 0.28 < rules.limit() <= 0.3
    assert solves(tmp_path) <= 16


@pytest.mark.slow
def test_a_rule_for_deep_short_pits_agrees_with_allowable():
    """Their initiation_life passes at every depth, and is known to be too long."""
    fixed = {"width": 0.6, "radius": 0.12, "length": 1.2, "stress_range": 172}
    pits = study(solver="life", variables={"depth": (0.2, 0.6)}, fixed=fixed)
    rule = pits.tolerance(required=1e6).recommended()
    assert rule.target == "governing_life"
    allowable = undercut.allowable(required_life=1e6, **fixed).allowable_depth
    assert 0.9 * allowable < rule.bands[0].cap <= allowable + 0.001


def test_outside_the_domain_the_exact_solver_stands_in(tmp_path):
    variables = {"depth": (0.1, 1.0), "stress_ratio": (-0.2, 0.5)}
    welds = study(tmp_path, variables=variables, fixed={"thickness": 19})
    welds.sample(size=24)
    with (tmp_path / "samples.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    outside = [float(row["stress_ratio"]) < 0 for row in rows]
    assert [row["source"] == "exact" for row in rows] == outside
    assert solves(tmp_path) == sum(outside) > 0
    source = welds.sensitivity(samples=128).source
    assert source.fitted / (source.fitted + source.shipped) == pytest.approx(2 / 7, abs=0.05)


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        (lambda: study(solver=lambda depth, thickness: depth), "no surrogate comes with"),
        (lambda: study(source="surogate"), "surrogate"),
        (lambda: study().train(), "nothing to train"),
        (lambda: study().train(active={"budget": 5}), "train.active"),
    ],
)
def test_what_needs_a_trained_model_is_refused(step, cause):
    with pytest.raises(undercut.InputError, match=cause):
        step()
