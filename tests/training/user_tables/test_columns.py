"""Training on DataFrames and columns, against the formulas that made the data."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import qmc

import undercut
from undercut.training import train
from undercut.training.findings import Training

X = np.linspace(1, 2, 24)
GRADE = np.tile(["316L", "7075"], 12)
LINE = {"x": X, "y": 3 * X}


def test_a_dataframe_with_categories_units_failures_and_several_outputs():
    steel = GRADE == "316L"
    frame = pd.DataFrame({"load [kN]": X, "grade": GRADE, "up": X + steel, "down": 5 - X**2})
    frame["status"] = ["ok"] * 23 + ["failed"]
    frame.loc[23, "up"] = 0
    model = train(frame, targets=["up", "down"])
    predicted = model.predict({"load": "1500 N", "grade": "316L"})
    assert [predicted["up"][0], predicted["down"][0]] == pytest.approx([2.5, 2.75], rel=0.01)
    table = model.to_pandas()
    assert table["rows"].tolist() == [23, 23]
    assert table["rms"].tolist() == list(model.error.values())
    assert table["coverage"].tolist() == list(model.coverage.values())
    assert model.plot()._repr_png_().startswith(b"\x89PNG")


def test_numbers_may_be_categories_and_a_saved_model_keeps_its_plot(tmp_path):
    batch = np.tile([7, 1, 4], 8)
    frame = pd.DataFrame({"x": X, "batch": pd.Categorical(batch), "y": X + (batch == 4)})
    train(frame, ["x", "batch"], "y").save(tmp_path / "model.npz")
    model = undercut.load_model(tmp_path / "model.npz")
    assert model.predict({"x": 1.5, "batch": 4})["y"][0] == pytest.approx(2.5, rel=0.01)
    assert len(model.plot().axes) == 1
    for wrong in (lambda: model.predict(x=1.5), lambda: model.predict([1.5, 4])):
        with pytest.raises(undercut.InputError, match="inputs"):
            wrong()


def test_the_regressor_keeps_its_columns_names_for_a_ranking():
    frame = pd.DataFrame(np.random.default_rng(0).random((20, 2)), columns=["width", "y"])
    regressor = undercut.SurrogateRegressor().fit(frame, 0.1 * frame["width"] + frame["y"])
    assert regressor.predict(frame)[0] == pytest.approx(frame.iloc[0] @ [0.1, 1], abs=0.01)
    ranking = undercut.sensitivity(regressor, samples=64)
    assert [row.input for row in ranking.ranked] == ["y", "width"]
    with pytest.raises(undercut.InputError, match="same order"):
        regressor.predict(frame[["y", "width"]])


@pytest.mark.parametrize(
    ("arguments", "cure"),
    [
        ((LINE,), "targets="),
        ((LINE, "xx", "y"), "unknown column 'xx'"),
        ((X, "x", "y"), "a dict of columns"),
        ((LINE | {"x": X[:5]}, "x", "y"), "one length"),
        ((LINE | {"x": np.c_[X, X]}, "x", "y"), "its own column"),
        ((LINE | {"x": [*X[1:], np.nan]}, "x", "y"), "x is empty"),
        ((LINE | {"x": [*X[1:], "oops"]}, "x", "y"), "oops"),
    ],
)
def test_a_wrong_table_names_its_cure(arguments, cure):
    with pytest.raises(undercut.InputError, match=cure):
        train(*arguments)


def test_masked_values_are_empty_cells_and_a_row_can_be_predicted():
    x, kind = np.linspace(0, 1, 30), np.tile([1, 2], 15)
    hidden = np.arange(30) % 7 == 3
    y = np.ma.array(x + kind + hidden, mask=hidden)
    model = undercut.train({"x": x, "kind": kind.astype(str), "y": y}, ["x", "kind"], "y")
    row = pd.DataFrame({"x": [x[3]], "kind": [2]}).iloc[0]  # which makes the kind 2.0
    assert model.predict(row)["y"] == pytest.approx(x[3] + 2, abs=0.01)
    with pytest.raises(undercut.InputError, match="masked"):
        model.predict({"x": np.ma.array([0.2, 0.4], mask=[True, False]), "kind": "1"})


def test_a_lucky_test_is_named_and_a_note_of_all_targets_is_shown_once():
    a, b = qmc.Sobol(2, seed=1).random(64)[:40].T
    peak = 1 / ((a - 0.4) ** 2 + (b - 0.6) ** 2 + 1e-4)
    model = undercut.train({"a": a, "b": b, "y": peak, "z": a + b}, ["a", "b"], ["y", "z"])
    text = "\n".join(Training(**model.origin).lines())
    assert ["where y is hardest" in text, "where z is hardest" in text] == [True, False]
    assert text.count("true coverage of the 95 % interval is unknown") == 1
