"""Each model against its definition, on real payrolls."""

import naive
import numpy as np
import pytest
from naive import lagged, logdiff
from numpy.testing import assert_allclose
from program import month, payrolls

ORIGIN, HORIZONS = 180, (1, 2, 7)
ASKED = {"transform": "logdiff", "horizons": "1,2,7"}


def windows(data, window=None):
    """The total's log changes, and the sectors', as they are known at the origin."""
    start = ORIGIN + 1 - window if window else 0
    total, *sectors = (logdiff(levels)[start : ORIGIN + 1] for levels in data.values())
    return total, sectors


def assert_forecasts(run, expected, tolerance=1e-12):
    assert_allclose(run.forecasts(), list(expected), rtol=0, atol=tolerance, equal_nan=False)


@pytest.fixture
def data():
    return payrolls(200)


@pytest.fixture
def run(aggcast, data):
    return lambda model, **more: aggcast.at(
        ORIGIN, aggcast.write("data.csv", data), model=model, **ASKED, **more
    )


def test_simple_models(run, data):
    y, _ = windows(data, 50)
    assert_forecasts(run("naive"), [y[-1]] * 3)
    assert_forecasts(run("seasonal_naive"), [y[-12], y[-11], y[-6]])
    assert_forecasts(run("mean", window=50), [y.mean()] * 3)
    assert_forecasts(run("mean(rows=10)", window=50), [y[-10:].mean()] * 3)


@pytest.mark.parametrize("window", [None, 70])
@pytest.mark.parametrize("rows", [None, 40])
def test_direct_ar(run, data, window, rows):
    y, _ = windows(data, window)
    result = run(f"ar(lags=3, rows={rows or 'all'})", **({"window": window} if window else {}))
    assert_forecasts(result, (naive.direct(y, lagged([y], 3), h, rows) for h in HORIZONS))


@pytest.mark.parametrize("criterion", ["aic", "bic", "hq"])
def test_ar_chooses_its_lags_on_common_rows_then_refits(run, data, criterion):
    y, _ = windows(data)
    orders = [naive.lag_order(y, h, criterion, 12) for h in HORIZONS]
    result = run(f"ar(lags={criterion})")
    assert list(result.fitted("lags")) == orders
    assert_forecasts(
        result, (naive.direct(y, lagged([y], p), h) for p, h in zip(orders, HORIZONS, strict=True))
    )


def test_seasonal_dummies_direct_and_iterated(run, data):
    y, _ = windows(data)
    dummies = np.eye(12)[np.arange(200) % 12, 1:]
    regressors = np.column_stack([lagged([y], 2), dummies[: len(y)]])
    assert_forecasts(
        run("ar(lags=2, seasonal=true)"), (naive.direct(y, regressors, h) for h in HORIZONS)
    )
    assert_forecasts(
        run("ar(lags=2, seasonal=true, multistep=iterated)"),
        (naive.iterated(y, 2, h, dummies) for h in HORIZONS),
    )


@pytest.mark.parametrize("rule", ["2", "70%", "ic1", "ic2", "ic3"])
@pytest.mark.parametrize("lags", [0, 4])
def test_factor(run, data, rule, lags):
    noise = np.random.default_rng(1).normal(size=(200, 40))
    for k, name in enumerate(list(data)[1:4] * 12):  # enough series for the criteria to turn
        data[f"copy{k}"] = data[name] * np.exp(np.cumsum(noise[:, k]) * 0.002)
    y, sectors = windows(data, 120)
    factors = naive.components(np.column_stack(sectors), rule)
    regressors = np.column_stack([lagged([y], lags), lagged(factors.T, 2)])
    result = run(f"factor(factors={rule}, lags={lags}, x_lags=2)", window=120)
    assert set(result.fitted("factors")) == {factors.shape[1]}
    assert_forecasts(result, (naive.direct(y, regressors, h) for h in HORIZONS))


def test_factor_balances_by_em(run, data):
    data["information"][:90] = data["financial"][150] = data["government"][ORIGIN:] = np.nan
    y, sectors = windows(data, 120)
    factors = naive.components(naive.balance(np.column_stack(sectors)), "2")
    regressors = np.column_stack([y, factors])
    result = run("factor(factors=2)", window=120)
    assert_forecasts(result, (naive.direct(y, regressors, h) for h in HORIZONS), 1e-10)


def test_fill_em_balances_the_target_and_its_predictors(run, data):
    data["total"][ORIGIN - 1] = data["financial"][150] = data["information"][:90] = np.nan
    y, sectors = windows(data, 120)
    y, *sectors = naive.balance(np.column_stack([y, *sectors])).T
    regressors = np.column_stack([lagged([y], 3), lagged(sectors, 2)])
    result = run("boost(lags=3, x_lags=2, steps=50, stop=none)", window=120, fill="em")
    assert_forecasts(result, (naive.boost(y, regressors, h, 50) for h in HORIZONS), 1e-10)
    result = run("ar(lags=3)", window=120, fill="em")
    assert_forecasts(result, (naive.direct(y, lagged([y], 3), h) for h in HORIZONS), 1e-10)


def test_a_predictor_with_a_gap_is_set_aside_only_while_the_gap_is_in_the_window(run, data):
    data["financial"][100] = np.nan
    for window, warned in ((120, True), (60, False)):
        y, sectors = windows(data, window)
        complete = [x for x in sectors if not np.isnan(x).any()]
        assert len(complete) == (10 if warned else 11)
        result = run("boost(steps=50, stop=none)", window=window)
        assert_forecasts(
            result, (naive.boost(y, lagged([y, *complete], 1), h, 50) for h in HORIZONS)
        )
        assert result.err.count("financial") == warned


def test_a_models_own_predictors(run, data):
    y, sectors = windows(data)
    result = run("boost(predictors='construction,manu*', steps=50, stop=none)")
    assert_forecasts(
        result, (naive.boost(y, lagged([y, *sectors[1:3]], 1), h, 50) for h in HORIZONS)
    )


def test_a_models_own_transform_comes_out_in_the_runs_measure(run, data):
    levels = data["total"][: ORIGIN + 1]
    changes = np.r_[np.nan, np.diff(levels)]
    steps = [naive.direct(changes, lagged([changes], 2), h) for h in range(1, 8)]
    expected = logdiff(levels[-1] + np.cumsum([0, *steps]))
    assert_forecasts(run("ar(lags=2, transform=diff)"), expected[list(HORIZONS)])


@pytest.mark.parametrize("skip_the_row", [False, True])
def test_a_gap_is_never_closed(aggcast, skip_the_row):
    z = [10, 12, 11, 13, 15, np.nan, 16, 18, 17, 19, 21, 20]
    rows = [row for row in range(12) if row != 5 or not skip_the_row]
    name = aggcast.write("z.csv", {"z": [z[row] for row in rows]}, [month(row) for row in rows])
    result = aggcast.forecast(name, model="ar(lags=1)", horizons=1, measure="level")
    assert result.forecasts() == pytest.approx([20.360595], abs=1e-6)  # R's lm
    assert ("2000-06" in result.err) == skip_the_row


def test_nearly_dependent_lags_give_the_same_bits_whatever_else_is_fitted(aggcast):
    trend = np.cumsum(1 + 0.001 * np.random.default_rng(0).normal(size=200))
    data = aggcast.write("d.csv", {"y": trend})
    options = {"model": "ar(lags=6)", "transform": "none", "horizons": "1,3"}
    whole = aggcast.backtest(data, threads=1, **options).rows("forecasts")
    assert aggcast.backtest(data, threads=2, **options).rows("forecasts") == whole
    later = aggcast.backtest(data, first_origin="2014-01", **options).rows("forecasts")
    assert all(row in whole for row in later)


@pytest.mark.parametrize("lags", [1, 2, 5, 12])
def test_an_explosive_autoregression_fails_exactly_where_its_roots_say(aggcast, lags):
    rows, origins = 2 * lags + 4, range(60, 150)
    y = np.random.default_rng(lags).normal(size=160).cumsum()
    spec = f"ar(lags={lags}, rows={rows}, multistep=iterated"
    run = aggcast.backtest(
        aggcast.write("d.csv", {"y": y}),
        model=[f"all: {spec})", f"stable: {spec}, explosive=fail)"],
        horizons=1,
        first_origin=month(origins[0]),
        last_origin=month(origins[-1]),
    )

    def largest_root(origin):
        dates = np.arange(origin - rows + 1, origin + 1)
        x = np.column_stack([np.ones(rows), *(y[dates - lag] for lag in range(1, lags + 1))])
        slopes = np.linalg.lstsq(x, y[dates], rcond=None)[0][1:]
        return np.abs(np.roots([1, *-slopes])).max()

    explodes = np.array([largest_root(origin) ** 12 > 2 for origin in origins])
    assert 0 < explodes.sum() < len(origins)
    expected = np.where(explodes, np.nan, run.forecasts(model="all"))
    np.testing.assert_array_equal(run.forecasts(model="stable"), expected)
    assert "the equation is explosive" in run.err
