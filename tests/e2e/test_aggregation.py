"""bottom_up under each rule."""

import naive
import numpy as np
import pytest
from naive import lagged, logdiff
from numpy.testing import assert_allclose
from program import month, payrolls

ORIGIN = 100
PARTS = ["construction", "manufacturing", "government"]
ASKED = {"transform": "logdiff", "measure": "level", "horizons": "1-3"}


def level_path(levels, lags=2):
    y = logdiff(levels[: ORIGIN + 1])
    steps = [naive.direct(y, lagged([y], lags), h) for h in (1, 2, 3)]
    return levels[ORIGIN] * np.exp(np.cumsum(steps))


@pytest.fixture
def data():
    return payrolls(120)


def test_sum_carries_the_parts_change_on_from_the_published_total(aggcast, data):
    run = aggcast.at(
        ORIGIN,
        aggcast.write("data.csv", data),
        components="construction,manufacturing,-government",
        model="bottom_up(ar(lags=2), manu*: ar(lags=5))",
        **ASKED,
    )
    changes = [
        sign * (level_path(data[name], lags) - data[name][ORIGIN])
        for name, sign, lags in zip(PARTS, (1, 1, -1), (2, 5, 2), strict=True)
    ]
    assert_allclose(run.forecasts(), data["total"][ORIGIN] + sum(changes), rtol=1e-13)
    assert 'do not rebuild "total"' in run.err


@pytest.mark.parametrize("rule", ["weighted", "log"])
@pytest.mark.parametrize("unit", [1, 1000])
def test_weights_are_those_known_at_the_origin(aggcast, data, rule, unit):
    rows = unit * np.array([[1, 1, 1], [2, 5, 3], [9, 1, 1]])
    dates = [month(0), month(ORIGIN), month(ORIGIN + 1)]
    run = aggcast.at(
        ORIGIN,
        aggcast.write("data.csv", data),
        weights=aggcast.write("weights.csv", dict(zip(PARTS, rows.T, strict=True)), dates),
        aggregation=rule,
        components="rest",
        model="bottom_up(ar(lags=2))",
        **ASKED,
    )
    scale, back = (np.log, np.exp) if rule == "log" else (np.array, np.array)
    changes = [scale(level_path(data[name])) - scale(data[name][ORIGIN]) for name in PARTS]
    expected = back(scale(data["total"][ORIGIN]) + np.array([0.2, 0.5, 0.3]) @ changes)
    assert_allclose(run.forecasts(), expected, rtol=1e-13)


def test_components_add_up_and_give_the_cumulative_error(aggcast, data):
    run = aggcast.backtest(
        aggcast.write("data.csv", data),
        components="rest",
        model=["ar", "BU: bottom_up(ar)"],
        keep="components",
        transform="logdiff",
        measure="level,pop",
        horizons=1,
    )
    assert run.err == ""
    for measure in ("level", "pop"):
        forecast, actual, multiplier = (
            run.column("components", column, model="BU", measure=measure).reshape(-1, 11)
            for column in ("forecast", "actual", "multiplier")
        )
        totals = run.forecasts(model="BU", measure=measure)
        assert_allclose((multiplier * forecast).sum(axis=1), totals, rtol=1e-9)
        cumulative = np.sqrt(np.mean((multiplier * abs(forecast - actual)).sum(axis=1) ** 2))
        assert_allclose(run.column("scores", "cum_rmsfe", measure=measure), [np.nan, cumulative])
    assert set(run.column("components", "weight")) == {1}


def test_a_fit_that_strategies_share_is_done_once(aggcast, data):
    def fits(*models, **more):
        run = aggcast.at(ORIGIN, name, components="rest", model=list(models), **ASKED, **more)
        return run.record["fits_by_rank"]

    name = aggcast.write("data.csv", data)
    assert fits("bottom_up(ar)") == [11 * 3]
    assert fits("bottom_up(ar)", "bottom_up(AR(lags=bic), government: ar(lags=1))") == [12 * 3]
    assert fits("bottom_up(ar)", "bottom_up(bottom_up(ar))") == [11 * 3]
    assert fits("ar(multistep=iterated)") == [1]


def test_a_gap_a_year_before_is_named(aggcast, data):
    data["total"][ORIGIN - 5] = np.nan
    asked = {"transform": "none", "model": "mean", "measure": "yoy", "horizons": 1}
    run = aggcast.backtest(aggcast.write("gap.csv", data), **asked)
    assert [row["date"] for row in run.rows("forecasts", forecast="")] == [month(ORIGIN + 7)]
    assert f"(it has no value in {month(ORIGIN - 5)[:7]})" in run.err


def test_a_failed_component_spoils_only_its_own_origins(aggcast, data):
    clean = aggcast.write("clean.csv", data)
    data["financial"][ORIGIN] = np.nan
    asked = {"components": "rest", "model": ["A: ar(lags=2)", "BU: bottom_up(ar(lags=2))"], **ASKED}
    before = aggcast.backtest(clean, **asked)
    after = aggcast.backtest(aggcast.write("gap.csv", data), **asked)
    empty = {row["origin"] for row in after.rows("forecasts", forecast="")}
    assert empty == {month(ORIGIN + k) for k in range(3)}
    assert after.rows("forecasts", model="A") == before.rows("forecasts", model="A")
    assert 'model "BU" leaves 9 of 120 forecasts empty' in after.err
    assert '"financial" is missing' in after.err
    filled = aggcast.backtest("gap.csv", fill="em", **asked)
    assert_allclose(filled.forecasts(), before.forecasts(), rtol=2e-4, equal_nan=False)


def test_a_part_without_weight_cannot_spoil_the_total(aggcast, data):
    data["government"][50:] = np.nan
    weights = {"construction": [1], "government": [0]}
    run = aggcast.at(
        ORIGIN,
        aggcast.write("data.csv", data),
        weights=aggcast.write("weights.csv", weights),
        aggregation="log",
        components="rest",
        model="bottom_up(ar(lags=2))",
        **ASKED,
    )
    growth = level_path(data["construction"]) / data["construction"][ORIGIN]
    assert_allclose(run.forecasts(), data["total"][ORIGIN] * growth, rtol=1e-13)
