"""The choice itself is checked against R in tests/peers."""

import numpy as np
import pytest
from program import month, payrolls

ORIGINS = range(60, 150, 9)
ASKED = {"window": 40, "horizons": "1,3", "measure": "level", "keep": "fits"}


@pytest.fixture
def data(aggcast):
    """`late` falls below zero only after some origins, and leaves it before others."""
    columns = dict(list(payrolls(160).items())[:4])
    columns["late"] = 5 + np.cumsum(np.random.default_rng(1).normal(size=160)) / 5
    columns["late"][90] = -1
    return aggcast.write("data.csv", columns), list(columns)


@pytest.mark.parametrize(
    "model",
    ["ar", "boost(steps=10)", "var(lags=1)", "bottom_up(ar)", "bridge(boost(steps=10), ar)"],
)
def test_each_origin_is_fitted_in_its_windows_transforms(aggcast, data, model):
    file, names = data
    span = {"first_origin": month(ORIGINS[0]), "last_origin": month(ORIGINS[-1]), **ASKED}
    chosen = aggcast.backtest(file, target="*", model="mean", transform="auto", **span)
    asked = {"model": model, "components": "rest"}
    run = aggcast.backtest(file, transform="auto", **asked, **span)
    seen = set()
    for origin in ORIGINS:
        rows = chosen.rows("fits", key="transform", origin=month(origin), horizon=1)
        rules = [f"{row['series']}={row['value']}" for row in rows]
        assert len(rules) == len(names)
        seen |= {row["value"] for row in rows}
        cut = {"from_": month(origin - 41), "to": month(origin)}
        fixed = aggcast.forecast(file, transform=rules, **cut, **asked, **ASKED)
        assert run.forecasts(origin=month(origin)) == pytest.approx(fixed.forecasts(), rel=1e-11)
    assert seen >= {"none", "diff", "logdiff", "logdiff2"}


def test_no_origin_is_fitted_twice(aggcast, data):
    asked = {"components": "rest", "transform": "auto", "first_origin": month(59), "horizons": 1}
    run = aggcast.backtest(data[0], model=["A: bottom_up(ar)", "B: bottom_up(ar)"], **asked)
    assert sum(run.record["fits_by_rank"]) == 4 * 100


def test_the_key_is_the_option_and_transformed_means_the_level(aggcast, data):
    option = aggcast.backtest(data[0], model="boost", transform="auto")
    key = aggcast.backtest(data[0], model="boost(transform=auto)", measure="level")
    assert list(option.forecasts()) == list(key.forecasts())
    assert list(option.column("selection", "share")) == list(key.column("selection", "share"))
    assert option.record["targets"][0]["transform"] == "auto"


def test_a_forecast_keeps_the_data_that_it_used(aggcast, data):
    run = aggcast.forecast(data[0], model="boost", transform="auto")
    assert {row["series"] for row in run.rows("data")} == set(data[1])


def test_select_says_what_it_chose(aggcast, data):
    run = aggcast.saved("select", data[0], transform="auto", predictors="late")
    assert "total (logdiff2)" in run.out
    fixed = aggcast.saved("select", data[0], transform=["logdiff2", "late=diff"], predictors="late")
    assert run.rows("selection") == fixed.rows("selection")
