import json

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, Matern, WhiteKernel
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import undercut
from undercut.surrogates.kernels import KERNELS
from undercut.surrogates.process import Process
from undercut.surrogates.storage import FORMAT, save
from undercut.training import fit, likelihood
from undercut.training.active import most_helpful
from undercut.training.fit import domain_of, train

RANDOM = np.random.default_rng(0)
X, FRESH = RANDOM.random((200, 3)), RANDOM.random((2000, 3))
BOX = domain_of(dict.fromkeys("abc", np.array([0.0, 1.0])), {})


def wave(x):
    return np.sin(5 * x[:, 0]) * x[:, 1] + abs(x[:, 2] - 0.4)


def named(x):
    return dict(zip("abc", x.T, strict=True))


def fitted(x, y):
    return train(BOX, named(x), {"y": y}, {})[0]


@pytest.mark.parametrize(
    ("name", "kernel"), [("matern", Matern(0.7, nu=2.5)), ("squared_exponential", RBF(0.7))]
)
def test_the_posterior_matches_scikit_learn(name, kernel):
    y = wave(X)
    process = likelihood.condition(name, np.full(3, 0.7), 1e-4, X, y)
    stock = GaussianProcessRegressor(kernel + WhiteKernel(1e-4), alpha=0, optimizer=None)
    by_ones = np.linalg.solve(stock.kernel(X), np.ones(len(X)))
    level = by_ones @ y / by_ones.sum()  # generalised least squares
    mean, deviation = stock.fit(X, y - level).predict(FRESH, return_std=True)
    assert process.mean(FRESH) == pytest.approx(mean + level, abs=1e-7)
    assert process.deviation(FRESH) == pytest.approx(deviation, rel=1e-5)


@pytest.mark.parametrize("rows", [1, 9, 2100])
@pytest.mark.parametrize("length", [0.02, 1, 200])
def test_the_product_kernel_is_a_product_of_scikit_learns(rows, length):
    x = np.random.default_rng(rows).uniform(-0.5, 1.5, (rows, 3))
    x[1:2] = [-1e6, 1e6, 0]
    expected = np.prod([Matern(length, nu=2.5)(x[:, [i]], X[:, [i]]) for i in range(3)], axis=0)
    process = Process("product_matern", np.full(3, length), 0.0, X, wave(X), np.array(1.0))
    assert np.allclose(process.correlation(x), expected, rtol=0, atol=1e-10)
    many = np.resize(x, (rows * 10, 3))
    assert np.allclose(process.mean(many), np.tile(expected @ wave(X) + 1, 10), rtol=1e-9)


def test_one_design_gets_the_answer_that_it_gets_in_a_batch():
    model = fitted(X, np.exp(wave(X)))
    batch, alone = (
        model.predict(named(FRESH)),
        model.predict(dict(zip("abc", FRESH[0].tolist(), strict=True))),
    )
    for name, column in batch.items():
        assert alone[name] == pytest.approx(column[:1], rel=1e-5)
    for value in (1.01, float("nan")):
        with pytest.raises(undercut.InputError, match="outside"):
            model.predict({"a": value, "b": 0.5, "c": 0.5})


@pytest.mark.parametrize("name", KERNELS)
def test_the_likelihoods_gradient_matches_differences(name):
    kernel = likelihood._Correlation(name, np.array([0.5, 1, 2]), (0.01, 100)) + WhiteKernel(0.01)
    regressor = likelihood._Regressor(kernel, optimizer=None).fit(X, wave(X))
    gradient = regressor.log_marginal_likelihood(kernel.theta, True)[1]
    assert gradient == pytest.approx(
        approx_fprime(kernel.theta, regressor.log_marginal_likelihood, 1e-6), abs=1e-4
    )


def test_leave_one_out_equals_refitting():
    def on(rows):
        return likelihood.condition("matern", np.ones(3), 1e-6, X[rows], wave(X)[rows])

    assert on(slice(None)).leave_one_out()[0][0] == pytest.approx(
        wave(X)[0] - on(slice(1, None)).mean(X[:1])[0], abs=1e-5
    )


@pytest.mark.parametrize("noise", [0, 0.05])
def test_intervals_cover_fresh_points(noise):
    random = np.random.default_rng(1)
    model = fitted(X, wave(X) + noise * random.normal(size=len(X)))
    said, truth = model.predict(named(FRESH)), wave(FRESH) + noise * random.normal(size=len(FRESH))
    assert 0.92 < np.mean((said["y_low"] <= truth) & (truth <= said["y_high"])) < 0.99
    assert any("scatters" in note for note in model.origin["training"]["y"]["notes"]) == bool(noise)


def test_a_power_law_is_learned_through_logarithms():
    columns = {"a": 10 ** (3 * X[:40, 0]), "b": 10 ** (2 * X[:40, 1])}
    model = train(domain_of(columns, {}), columns, {"y": columns["a"] ** -2 * columns["b"]}, {})[0]
    assert model.predict({"a": 10, "b": 50})["y"][0] == pytest.approx(0.5, rel=1e-3)


def branin(a, b):
    a, b = 15 * a - 5, 15 * b
    parabola = b - 5.1 / (4 * np.pi**2) * a**2 + 5 / np.pi * a - 6
    return parabola**2 + 10 * (1 - 1 / (8 * np.pi)) * np.cos(a) + 10


@pytest.mark.parametrize(
    ("function", "rows", "bound"),
    [
        (lambda x: branin(x[:, 0], x[:, 1]), 60, 0.005),  # its logarithm has three sharp pits
        (lambda x: np.sin(30 * x[:, 0]) + x[:, 0], 60, 0.01),  # long scales take this for noise
        (lambda x: np.sin(9 * x).sum(axis=1), 45, 0.02),  # a sum needs few rows
    ],
)
def test_smooth_functions_that_mislead_a_single_search_are_learned(function, rows, bound):
    predicted = fitted(X[:rows], function(X[:rows])).predict(named(FRESH))["y"]
    assert np.median(abs(predicted - function(FRESH))) < bound * function(FRESH).std()


@pytest.mark.parametrize("kernel", KERNELS)
def test_the_transform_and_the_kernel_can_be_fixed(kernel, tmp_path):
    transform, y = "log" if "matern" in kernel else "none", np.exp(3 * X[:30].sum(axis=1))
    model = train(BOX, named(X[:30]), {"y": y}, {}, transform=transform, kernel=kernel)[0]
    report = model.origin["training"]["y"]
    assert (report["kernel"], report["transform"]) == (kernel, transform)
    save(model, tmp_path / "m.npz")
    with np.load(tmp_path / "m.npz") as file:
        assert json.loads(file["header"].tobytes())["format"] == (3 if kernel == "anova" else 1)
    assert undercut.load_model(tmp_path / "m.npz").predict(named(X[:30]))["y"] == pytest.approx(
        model.predict(named(X[:30]))["y"]
    )


@pytest.mark.parametrize(
    ("choice", "cause"), [({"transform": "log"}, "above 0"), ({"kernel": "rbf"}, "unknown kernel")]
)
def test_an_impossible_choice_is_refused(choice, cause):
    with pytest.raises(undercut.InputError, match=cause):
        train(BOX, named(X), {"y": wave(X)}, {}, **choice)


def test_a_deterministic_solver_is_not_said_to_scatter():
    y = X[:60, 0] + 0.2 * np.sin(1000 * X[:60, 1])
    report = train(BOX, named(X[:60]), {"y": y}, {}, deterministic=True)[0].origin["training"]["y"]
    assert report["scatter"] is None
    assert "scatter" not in " ".join(report["notes"])
    assert "finer detail" in " ".join(report["notes"])


def test_an_output_that_varies_only_in_a_held_out_row_is_still_tested():
    row = train(BOX, named(X[:30]), {"y": wave(X[:30])}, {})[1]["y"].rows[0]
    model = fitted(X[:30], np.eye(30)[row])
    assert model.origin["training"]["y"]["validation"]["rms"] >= 30**-0.5 * 0.99


def test_awkward_rows_are_handled_and_told():
    x = np.vstack([X[:40], X[:3]]) * [1, 1, 0]
    y = wave(x)
    y[5] = np.nan
    model = train(domain_of(named(x), {}), named(x), {"y": y}, {})[0]
    notes = " ".join(model.origin["training"]["y"]["notes"])
    assert all(text in notes for text in ("1 of 43 rows", "3 rows are", "c is 0 in every row"))
    with pytest.raises(undercut.InputError, match=r"c = 0\.5 is outside"):
        model.predict({"a": 0.5, "b": 0.5, "c": 0.5})


@pytest.mark.parametrize(
    ("rows", "y", "cause"), [(20, np.ones(20), "nothing to learn"), (3, np.arange(3.0), "needs 5")]
)
def test_untrainable_data_is_refused(rows, y, cause):
    with pytest.raises(undercut.InputError, match=cause):
        fitted(X[:rows], y)


def test_past_the_row_limit_a_stated_subset_is_used(monkeypatch):
    monkeypatch.setattr(fit, "MAX_ROWS", 60)
    report = fitted(X, wave(X)).origin["training"]["y"]
    assert report["rows"] == 60
    assert "at most 60 rows" in report["notes"][0]


def test_active_learning_fills_a_gap():
    x = X[X[:, 0] < 0.6]
    model = fitted(x, wave(x))
    chosen = most_helpful(model.targets["y"], BOX, named(FRESH[:400]), 8)
    assert len(set(chosen)) == 8
    assert (FRESH[chosen, 0] > 0.6).sum() >= 6  # chance would put 3 there


def test_it_works_as_a_scikit_learn_estimator():
    pipeline = make_pipeline(StandardScaler(), undercut.SurrogateRegressor())
    assert cross_val_score(pipeline, X[:90], wave(X[:90]), cv=3).min() > 0.95
    assert undercut.SurrogateRegressor().fit(X[:30], wave(X[:30])).in_domain(
        [X[0], [2, 0, 0]]
    ).tolist() == [True, False]


def test_a_model_file_is_plain_arrays_and_refuses_what_it_cannot_trust(tmp_path):
    model, path = fitted(X[:40], wave(X[:40])), tmp_path / "m.npz"
    save(model, path)
    assert undercut.load_model(path).predict(named(X))["y_low"] == pytest.approx(
        model.predict(named(X))["y_low"]
    )
    for header, cause in (
        (np.array([{}]), "not an undercut model"),
        (np.frombuffer(json.dumps({"format": FORMAT + 1}).encode(), np.uint8), "newer"),
    ):
        np.savez(path, header=header)
        with pytest.raises(undercut.InputError, match=cause):
            undercut.load_model(path)
