"""Repeats, run-outs and few rows, against second methods and known truths."""

import numpy as np
import pytest
from scipy.optimize import approx_fprime, minimize
from scipy.stats import multivariate_normal, norm

from undercut.surrogates.process import Process
from undercut.training import censoring, likelihood, selection
from undercut.training.fidelity import spread_out, with_correction
from undercut.training.fit import domain_of, train
from undercut.training.left_out import Fit


def fitted(columns, y, bound=None):
    bounds = None if bound is None else {"y": bound}
    return train(domain_of(columns, {}), columns, {"y": y}, {}, bounds=bounds)


def covered(model, columns, truth):
    said = model.predict(columns, extrapolate=True)
    return np.mean((said["y_low"] <= truth) & (truth <= said["y_high"]))


def lives(stress, random):
    return 2e6 * (100 / stress) ** 3 * np.exp(0.4 * random.normal(size=len(stress)))


def test_the_chance_of_bounds_matches_the_normal_integral():
    x = np.linspace(0, 1, 5)[:, None]
    covariance = Process("matern", np.array([0.6]), 0.2, x, x, x).covariance
    bounds = np.array([0.5, -1, 1.2, 0, -6])
    exact = multivariate_normal(cov=covariance, seed=0).cdf(-bounds)
    assert censoring.gaussian_sites(covariance, bounds).log_chance == pytest.approx(
        np.log(exact), abs=0.02
    )


def test_the_censored_likelihoods_gradient_matches_differences(monkeypatch):
    monkeypatch.setattr(censoring, "_SETTLED", 1e-9)
    x = np.random.default_rng(0).random((20, 2))
    y = np.sin(3 * x.sum(axis=1))
    data, theta = ("matern", x, np.minimum(y, 0.6), y > 0.6), np.log([0.8, 1.3, 0.05, 1.2])
    differences = approx_fprime(theta, lambda t: censoring.log_likelihood(t, *data)[0], 1e-5)
    assert censoring.log_likelihood(theta, *data)[1] == pytest.approx(differences, abs=5e-3)


def test_run_outs_give_the_line_and_scatter_of_a_tobit_regression():
    stress = np.repeat([70.0, 80, 100, 130, 170, 220], 12)
    life = lives(stress, np.random.default_rng(0))
    y, out, x = np.log(np.minimum(life, 4e6)), life > 4e6, np.log(stress / 100)

    def loss(p):
        law = norm(p[0] + p[1] * x, np.exp(p[2]))
        return -np.where(out, law.logsf(y), law.logpdf(y)).sum()

    level, slope, log_scatter = minimize(loss, [14, -3, -1]).x
    model = fitted({"s": stress}, np.exp(y), out)[0]
    assert np.log(model.predict({"s": stress})["y"]) == pytest.approx(level + slope * x, abs=0.15)
    assert model.predict({"s": 70})["y"][0] > 4e6
    assert model.origin["training"]["y"]["scatter"] == pytest.approx(np.exp(log_scatter), rel=0.1)
    assert list(model.doubts({"s": [200, 300]})) == [1]


@pytest.mark.parametrize("levels", [4, 30])
def test_the_interval_of_repeated_tests_holds_a_new_one(levels):
    random = np.random.default_rng(levels)
    stress, fresh = np.repeat(np.linspace(100, 250, levels), 120 // levels), np.ones(4000)
    fresh *= random.uniform(100, 250, 4000)
    model, checks = fitted({"s": stress}, lives(stress, random))
    assert 0.9 <= covered(model, {"s": fresh}, lives(fresh, random)) <= 0.99
    assert "one new observation" in " ".join(model.origin["training"]["y"]["notes"])
    tested = stress[checks["y"].rows]
    assert np.isin(stress, tested).sum() == len(tested)


def test_leaving_a_design_out_equals_refitting():
    x, y = np.repeat(np.linspace(0, 1, 6), 3)[:, None], np.random.default_rng(0).normal(size=18)
    whole = likelihood.condition("matern", np.ones(1), 0.1, x, y)
    left = Fit(whole, y, y, np.zeros(18, bool), np.arange(18) // 3, 1.0).without_design()
    matrix = whole.covariance
    gain = np.linalg.solve(matrix[3:, 3:], matrix[3:, :3])
    assert left.residual[:3] == pytest.approx(y[:3] - whole.offset - (y[3:] - whole.offset) @ gain)
    assert left.deviation[:3] ** 2 == pytest.approx(1.1 - np.diag(matrix[:3, 3:] @ gain))


def test_a_tested_row_has_no_part_in_its_own_interval(monkeypatch):
    monkeypatch.setattr(selection, "_FIRST_KERNELS", ("matern",))
    x = np.linspace(0, 1, 10)
    first, second = (
        fitted({"x": x}, np.sin(4 * x) + step * (x == x[4]))[1]["y"] for step in (0, 1)
    )
    row = first.rows.index(4)
    assert (first.low[row], first.high[row]) == (second.low[row], second.high[row])
    assert second.actual[row] > second.high[row]


def test_small_tables_cover_nine_in_ten():
    shares = []
    for seed in range(10):
        random = np.random.default_rng(seed)
        x = random.random((1008 + seed, 2))
        y = abs(x[:, 0] - 0.4) + np.sin(3 * x[:, 1]) - 1 + seed % 2 * random.normal(0, 0.1, len(x))
        known, fresh = ({"a": part[:, 0], "b": part[:, 1]} for part in (x[1000:], x[:1000]))
        model = fitted(known, y[1000:])[0]
        assert (
            "coverage of the 95 % interval is unknown" in model.origin["training"]["y"]["notes"][-1]
        )
        shares.append(covered(model, fresh, y[:1000]))
    assert np.mean(shares) >= 0.9


@pytest.mark.parametrize("factor", [1.0, 1.05])
def test_the_error_at_high_fidelity_includes_that_of_the_coarse_model(factor):
    x = np.random.default_rng(0).random((1040, 2))
    y = 2 + abs(x[:, 0] - x[:, 1]) + np.sin(6 * x[:, 0]) / 3
    known, fresh = ({"a": part[:, 0], "b": part[:, 1]} for part in (x[:40], x[40:]))
    fine = np.where(np.isin(np.arange(40), spread_out(x[:40], 12)), factor * y[:40], np.nan)
    model, checks = with_correction(fitted(known, y[:40])[0], known, {"y": y[:40]}, {"y": fine}, 0)
    error = np.std(model.predict(fresh, extrapolate=True)["y"] - factor * y[40:])
    assert 0.7 < checks["y"].figures().rms / error < 4
