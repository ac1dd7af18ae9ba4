"""The preset of Prince, Marçal and Valls Pereira (2022), on a few origins of three sectors."""

import numpy as np
from program import PAYROLLS, month, payrolls

PARTS = ["construction", "manufacturing", "government"]
FIRST = 120


def test_every_model_forecasts_from_its_last_100_rows(aggcast):
    data = {name: values for name, values in payrolls(140).items() if name in ["total", *PARTS]}
    design = {"preset": "prince", "aggregation": "estimate"}
    design |= {"first_origin": month(FIRST), "last_origin": month(FIRST + 1)}
    run = aggcast.backtest(aggcast.write("data.csv", data), keep="fits", **design)
    assert len(run.record["models"]) == 47
    assert len(run.forecasts()) == 47 * 2 * 12
    assert np.isfinite(run.forecasts()).all()
    assert set(run.fitted("rows", fit="ar")) == set(run.fitted("rows", fit="bridge")) == {100}
    assert set(run.fitted("candidates", fit="bridge")) == {15 + 16 * len(PARTS)}
    # Ten models of four series and three equations, at two origins.
    assert run.record["fits_by_rank"] == [2 * (10 * 4 + 3)]
    families = {"ar", "tvp", "ucsv", "ets", "lasso", "adalasso", "wladalasso", "gets", "bridge"}
    assert set(run.record["seconds_by_family"]) == families

    # The first window starts with the change from row 5 to row 6.
    for values in data.values():
        values[:5] *= 2
    again = aggcast.backtest(aggcast.write("data.csv", data), **design)
    assert (again.forecasts() == run.forecasts()).all()


def without_source(run, **where):
    return [row | {"source": ""} for row in run.rows("tests", **where)]


def test_its_tests_are_those_of_compare(aggcast):
    # A preset's model is replaced by that of the same label, which keeps this quick.
    listed = aggcast("models", "prince").out.splitlines()
    labels = [line.split("'")[1].split(":")[0] for line in listed if line.startswith("  --model")]
    models = [f"{label}: ar(lags={k % 12}, rows={50 + k})" for k, label in enumerate(labels)]
    run = aggcast.backtest(PAYROLLS, preset="prince", to="2019-12", model=models, horizons="1-3")
    assert run.record["targets"][0]["first_origin"] == "2012-03-01"
    tests = {row["test"] for row in run.rows("tests")}
    assert tests == {"dm", "mcs", "encompassing", "uspa", "uspa_bootstrap", "aspa"}
    compared = aggcast.saved("compare", run.folder, preset="prince")
    assert without_source(compared) == without_source(run)
    moving = aggcast.saved("compare", run.folder, test="aspa", bootstrap="moving", block=3)
    assert without_source(moving) == without_source(run, test="aspa")


def test_a_longer_window_gives_more_rows(aggcast):
    data = {name: values for name, values in payrolls(140).items() if name in ["total", *PARTS]}
    run = aggcast.at(135, aggcast.write("data.csv", data), preset="prince", window=130, horizons=1)
    assert set(run.fitted("rows", fit="ar")) == set(run.fitted("rows", fit="bridge")) == {115}
