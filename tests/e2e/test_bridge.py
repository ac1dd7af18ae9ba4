"""The bridge equation, against least squares and a loop in NumPy."""

import numpy as np
import pytest

ORIGIN, STEPS = 109, 5


@pytest.fixture
def data():
    rng = np.random.default_rng(5)
    a, b, c, total = np.zeros((4, 130))
    for t in range(2, 130):
        a[t] = 0.7 * a[t - 1] + rng.normal()
        b[t] = 1 - 0.5 * b[t - 1] + rng.normal()
        c[t] = rng.normal()
        total[t] = 2 + 0.4 * total[t - 2] + a[t] + 0.8 * b[t - 1] + 0.1 * rng.normal()
    return {"total": total, "a": a, "b": b, "c": c}


def by_hand(data, terms, feeds, first, seasonal=False):
    """Fits the terms from the row `first` on, and runs the equation forward."""
    paths = {name: [*values[: ORIGIN + 1], *feeds.get(name, [])] for name, values in data.items()}

    def regressors(t):
        dummies = [float(t % 12 == month) for month in range(1, 12)] if seasonal else []
        return [1, *dummies, *(paths[name][t - lag] for name, lag in terms)]

    rows = range(first, ORIGIN + 1)
    fit = np.linalg.lstsq([regressors(t) for t in rows], data["total"][rows], rcond=None)[0]
    for t in range(ORIGIN + 1, ORIGIN + STEPS + 1):
        paths["total"].append(fit @ regressors(t))
    return paths["total"][ORIGIN + 1 :]


def chosen(run, **where):
    rows = run.rows("selection", fit="bridge", horizon=1, **where)
    return sorted((row["variable"], int(row["lag"])) for row in rows)


@pytest.mark.parametrize(
    ("keys", "first"), [("", 2), (", rows=60", ORIGIN - 59), (", seasonal=true", 2)]
)
def test_it_finds_the_equation_and_runs_it_on_the_feeders_forecasts(aggcast, data, keys, first):
    file = aggcast.write("data.csv", data)
    spec = f"bridge(subset(method=exact, criterion=ebic, lags=2, x_lags=3{keys}), ar, b: mean)"
    run = aggcast.at(ORIGIN, file, model=spec, horizons=f"1-{STEPS}")
    assert chosen(run) == [("a", 0), ("b", 1), ("total", 2)]

    alone = aggcast.at(ORIGIN, file, target="a,b", model=["ar", "mean"], horizons=f"1-{STEPS}")
    feeds = {"a": alone.forecasts(target="a", model="ar")}
    feeds["b"] = alone.forecasts(target="b", model="mean")
    expected = by_hand(data, chosen(run), feeds, first, "seasonal" in keys)
    np.testing.assert_allclose(run.forecasts(), expected, rtol=1e-10)


def test_kept_lags_never_include_the_current_value(aggcast, data):
    spec = "bridge(subset(method=exact, criterion=ebic, lags=2, x_lags=2, keep_lags=true), naive)"
    run = aggcast.at(ORIGIN, aggcast.write("data.csv", data), model=spec, horizons=f"1-{STEPS}")
    assert chosen(run) == [("a", 0), ("b", 1), ("total", 1), ("total", 2)]
    feeds = {name: [data[name][ORIGIN]] * STEPS for name in "ab"}
    np.testing.assert_allclose(run.forecasts(), by_hand(data, chosen(run), feeds, 2), rtol=1e-10)


def test_a_feeder_may_work_in_another_transform(aggcast, data):
    file = aggcast.write("data.csv", {name: np.cumsum(values) for name, values in data.items()})
    spec = "bridge(subset(method=exact, criterion=ebic, lags=2, x_lags=2), naive(transform=none))"
    run = aggcast.at(ORIGIN, file, model=spec, transform="diff", horizons=f"1-{STEPS}")
    expected = by_hand(data, chosen(run), {name: [0] * STEPS for name in "abc"}, 3)
    np.testing.assert_allclose(run.forecasts(), expected, rtol=1e-9)


def test_feeders_share_the_equation(aggcast, data):
    file = aggcast.write("data.csv", data)
    run = aggcast.at(ORIGIN, file, model=["bridge(boost, naive)", "bridge(boost, mean)"])
    assert run.record["fits_by_rank"] == [1 + 3 + 3]


def test_a_failed_feeder_matters_only_if_its_series_is_chosen(aggcast, data):
    file = aggcast.write("data.csv", data)
    spec = "bridge(subset(method=exact, criterion=ebic, lags=2, x_lags=2), ar, {}: ar(lags=100))"
    assert np.isfinite(aggcast.at(ORIGIN, file, model=spec.format("c")).forecasts()).all()
    refused = aggcast.at(ORIGIN, file, model=spec.format("a"), status=2)
    assert 'the window is too short to fit "a"' in refused.err


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("bridge(boost)", "bridge takes a selector, one model for all predictors"),
        ("bridge(boost(multistep=direct), ar)", "a bridge is always run forward"),
        ("bridge(ar, ar)", "ar does not select variables"),
        ("bridge(bottom_up(boost), ar)", "bottom_up does not select variables"),
        ("bridge(boost(x_lags=0), ar)", "the bridge has no predictors"),
        ("bridge(boost(predictors='a'), ar, b: mean)", '"b" names no predictor'),
    ],
)
def test_refusals(aggcast, data, spec, message):
    assert message in aggcast("backtest", aggcast.write("d.csv", data), model=spec, status=2).err


def test_a_season_without_a_row_is_not_forecast(aggcast, data):
    """ORIGIN is a February."""
    aprils = [f"{year}-04:{year}-04" for year in range(2000, 2009)]
    model = "bridge(lasso(lags=0, seasonal=true), mean)"
    run = aggcast.at(
        ORIGIN, aggcast.write("d.csv", data), model=model, exclude=aprils, horizons="1,2"
    )
    assert np.isnan(run.forecasts()).tolist() == [False, True]
    assert "a season that the forecast reaches" in run.err
