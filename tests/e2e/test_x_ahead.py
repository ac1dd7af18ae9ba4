"""x_ahead, against least squares in NumPy."""

import naive
import numpy as np
import pytest
from program import month

ROWS, STEPS = 120, 4
MODELS = ["boost", "subset", "lasso", "adalasso", "wladalasso", "gets", "ridge", "pls", "factor"]


@pytest.fixture
def data():
    rng = np.random.default_rng(8)
    y, a, b = np.zeros((3, ROWS))
    for t in range(1, ROWS):
        a[t] = 0.5 + 0.7 * a[t - 1] + rng.normal()
        b[t] = -0.5 * b[t - 1] + rng.normal()
        y[t] = 1 + 0.3 * y[t - 1] + 2 * a[t] - 0.5 * b[t - 1] + 0.2 * rng.normal()
    return {"y": y, "a": a, "b": b}


def by_ar(x, h):
    return naive.iterated(x, naive.lag_order(x, 1, "bic", 12), h, np.empty((ROWS + h, 0)))


def by_hand(y, xs, later, h, x_lags=1):
    """`later` holds each of `xs` at the origin + h."""
    ahead = [
        np.r_[x[h:], np.full(h - 1, np.nan), value] for x, value in zip(xs, later, strict=True)
    ]
    return naive.direct(y, np.column_stack([y, naive.lagged(xs, x_lags), *ahead]), h)


@pytest.mark.parametrize(
    ("spec", "x_lags", "tolerance"),
    [
        ("boost(keep='a,b', keep_lags=true, x_lags=2, x_ahead=true)", 2, 1e-9),
        ("subset(keep='a,b', keep_lags=true, x_lags=0, x_ahead=true)", 0, 1e-9),
        ("lasso(keep='a,b', keep_lags=true, x_ahead=true)", 1, 1e-9),
        ("gets(keep='a,b', keep_lags=true, x_ahead=true)", 1, 1e-9),
        ("pls(factors=5, x_ahead=true)", 1, 1e-8),
        ("ridge(penalty=1e-6, x_ahead=true)", 1, 1e-5),
        ("factor(factors=2, x_ahead=true)", 1, 1e-9),
    ],
)
def test_it_is_least_squares_on_forecast_or_assumed_values(aggcast, data, spec, x_lags, tolerance):
    assumed = [3.0, -1.0, 4.0, 2.0]
    dates = [month(ROWS + row) for row in range(STEPS)]
    run = aggcast.forecast(
        aggcast.write("data.csv", data),
        model=spec,
        horizons=f"1-{STEPS}",
        measure="level",
        assume=aggcast.write("high.csv", {"a": assumed}, dates),
    )
    y, a, b = data.values()
    steps = range(1, STEPS + 1)
    for name, path in [("base", [by_ar(a, h) for h in steps]), ("high", assumed)]:
        expected = [by_hand(y, [a, b], [path[h - 1], by_ar(b, h)], h, x_lags) for h in steps]
        np.testing.assert_allclose(run.forecasts(scenario=name), expected, atol=tolerance)


def test_a_factor_ahead_is_that_of_the_predictors_forecasts(aggcast, data):
    y, a, b = data.values()
    x = np.column_stack([a, b, 5 + 3 * a + np.random.default_rng(1).normal(size=ROWS)])
    holed = np.where(np.arange(ROWS) == 50, np.nan, y**2)
    file = aggcast.write("data.csv", data | {"c": x[:, 2], "holed": holed})
    run = aggcast.forecast(file, model="factor(factors=1, x_ahead=true)", horizons=2)
    weights = np.linalg.eigh(np.corrcoef(x.T))[1][:, -1] / x.std(axis=0)
    later = weights @ [by_ar(column, 2) for column in x.T]
    expected = by_hand(y, [x @ weights], [later], 2)
    np.testing.assert_allclose(run.forecasts(measure="level"), expected, rtol=1e-9)
    assert "have a gap in the window: holed" in run.err


@pytest.mark.parametrize("transform", ["none", "diff", "auto"])
def test_nothing_after_the_origin_is_read(aggcast, data, transform):
    origin = 99
    models = [f"{name}(x_ahead=true)" for name in MODELS]
    options = {"model": models, "horizons": "1,3", "transform": transform, "window": 70}
    options |= {"first_origin": month(origin - 3), "last_origin": month(origin)}
    clean = aggcast.backtest(aggcast.write("data.csv", data), **options)
    later = np.arange(ROWS) > origin
    noise = {name: np.where(later, 1e3 + 50 * x, x) for name, x in data.items()}
    poisoned = aggcast.backtest(aggcast.write("noise.csv", noise), **options)
    assert np.isfinite(clean.forecasts()).all()
    assert list(poisoned.forecasts()) == list(clean.forecasts())
    options["first_origin"] = month(origin)
    alone = aggcast.backtest("data.csv", **options)
    assert list(alone.forecasts()) == list(clean.forecasts(origin=month(origin)))


@pytest.mark.parametrize("command", ["backtest", "select"])
def test_selection_gives_the_term_the_lag_minus_h(aggcast, data, command):
    spec = "subset(method=exact, x_ahead=true)"
    run = aggcast.saved(command, aggcast.write("data.csv", data), model=spec, horizons="1,3")
    for h in (1, 3):
        lags = {int(row["lag"]) for row in run.rows("selection", variable="a", horizon=h)}
        assert -h in lags
        assert lags <= {0, -h}


def test_oil_reaches_the_total_through_energy(aggcast):
    rng = np.random.default_rng(4)
    oil = np.exp(4 + np.cumsum(rng.normal(0, 0.05, ROWS)))
    energy, core = 5 * oil**0.25, np.exp(4 + np.cumsum(rng.normal(0.002, 0.002, ROWS)))
    prices = aggcast.write("data.csv", {"total": energy + core, "energy": energy, "core": core})
    ahead = "energy: subset(predictors=oil, x_ahead=true)"
    run = aggcast.forecast(
        prices,
        aggcast.write("market.csv", {"oil": oil}),
        components="rest",
        transform="logdiff",
        measure="level",
        model=[f"A: bottom_up(ar, {ahead})", f"B: reconcile(ar, {ahead}, method=wls_var)"],
        assume=aggcast.write("dear.csv", {"oil:add": [20]}, [month(ROWS)]),
    )
    base = run.column("components", "forecast", series="energy", scenario="base", model="A")
    gain = run.forecasts(scenario="dear") - run.forecasts(scenario="base")
    np.testing.assert_allclose(gain[:12], base * (1.2**0.25 - 1), rtol=1e-7)
    assert (gain[12:] > 0).all()


@pytest.mark.parametrize("name", ["subset", "factor"])
def test_seasons_are_put_back_once(aggcast, name):
    """y is 2x, pattern and all, so its forecast must be twice the path of x."""
    rng = np.random.default_rng(6)
    x = np.cumsum(rng.normal(size=ROWS)) + np.resize(rng.normal(0, 9, 12), ROWS)
    assumed = [3.0, -1.0, 4.0]
    run = aggcast.forecast(
        aggcast.write("data.csv", {"y": 2 * x, "x": x}),
        model=f"{name}(lags=0, x_ahead=true)",
        transform="diff",
        seasonality="adjust",
        exclude="2003-01:2003-06",
        horizons="1-3",
        measure="level",
        assume=aggcast.write("path.csv", {"x": assumed}, [month(ROWS + k) for k in range(3)]),
    )
    np.testing.assert_allclose(run.forecasts(scenario="path"), np.multiply(2, assumed), rtol=1e-7)


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("boost(x_lags=0, x_ahead=true, multistep=iterated)", "is for direct forecasts"),
        ("bridge(lasso(x_ahead=true), ar)", "current values already"),
        ("ali(x_ahead=true)", "x_ahead"),
    ],
)
def test_refusals(aggcast, data, spec, message):
    assert message in aggcast.forecast(aggcast.write("data.csv", data), model=spec, status=2).err


def test_wladalasso_weighs_the_targets_own_date_least(aggcast):
    x, e = np.random.default_rng(1).normal(size=(2, 200))
    data = aggcast.write("d.csv", {"y": x + np.roll(x, 1) + 0.1 * e, "x": x})
    model = "wladalasso(lags=0, x_lags=1, x_ahead=true, decay=3, penalty=3)"
    run = aggcast.saved("select", data, model=model, transform="none")
    ahead, behind = (run.column("selection", "coefficient", variable="x", lag=k) for k in (-1, 0))
    assert behind + 0.2 < ahead == pytest.approx(1, abs=0.05)
    assert "no term is a longer lag" not in run.err
