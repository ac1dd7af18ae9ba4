"""The lassos in a backtest. tests/peers compares their paths with glmnet's."""

import naive
import numpy as np
import pytest
from program import payrolls

LEVELS = payrolls(150)["total"]


@pytest.mark.parametrize("name", ["lasso", "adalasso", "wladalasso"])
def test_it_iterates_between_least_squares_and_the_seasonal_means(aggcast, name):
    file, y = aggcast.write("data.csv", {"y": LEVELS}), naive.logdiff(LEVELS)[:141]
    dummies = np.eye(12)[np.arange(160) % 12, 1:]
    spec = f"{name}(lags=3, x_lags=0, seasonal=true, multistep=iterated, penalty="
    run = aggcast.at(140, file, transform="logdiff", horizons="1-5", model=spec + "1e-30)")
    expected = [naive.iterated(y, 3, horizon, dummies) for horizon in range(1, 6)]
    assert run.forecasts() == pytest.approx(expected, abs=1e-14)
    run = aggcast.at(140, file, transform="logdiff", horizons="1-5", model=spec + "1e30)")
    means = [y[4:][np.arange(4, 141) % 12 == row % 12].mean() for row in range(141, 146)]
    assert run.forecasts() == pytest.approx(means, abs=1e-14)


def test_a_grid_without_a_small_enough_model_fails_those_fits_alone(aggcast):
    y = np.random.default_rng(1).normal(size=120)
    y[60:] = np.cumsum(y[60:])  # only from here on is a lag worth the largest penalty
    file = aggcast.write("data.csv", {"y": y})
    model = "lasso(x_lags=0, grid=paper, max_size=0, rows=20)"
    run = aggcast.backtest(file, model=model, horizons=1, first_origin="2002-01")
    assert 0 < np.isnan(run.forecasts()).sum() < len(run.forecasts())
    assert "selects more than max_size terms" in run.err
    assert "selects more than max_size terms" in aggcast("select", file, model=model, status=2).err


@pytest.mark.parametrize("name", ["lasso", "adalasso", "wladalasso", "gets"])
def test_without_a_candidate_it_forecasts_the_mean(aggcast, name):
    y = np.random.default_rng(2).normal(size=100)
    run = aggcast.at(
        98, aggcast.write("data.csv", {"y": y}), model=f"{name}(lags=bic, x_lags=0)", horizons=1
    )
    assert run.fitted("candidates") == 0
    assert run.forecasts() == pytest.approx(y[1:99].mean(), abs=1e-15)
