"""A user's own Python model: restating a built-in one gives its results, and slips are caught."""

import multiprocessing
import os
import pickle
import re
import signal
import sys
import threading
import time
import traceback

import aggcast
import joblib
import numpy as np
import pandas as pd
import pytest
from aggcast import Prediction, UserModel
from program import ROOT
from sklearn.ensemble import ExtraTreesRegressor
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline

DESIGN = {"components": "rest", "transform": "logdiff", "horizons": "1,3"}
EVERYWHERE = [
    "alone: @",
    "up: bottom_up(@)",
    "one: bottom_up(naive, b: @)",
    "pool: combine(@, naive, weights=inverse, history=6)",
    "mint: reconcile(@)",
    "groups: grouped(@, choose=in_sample)",
    "bridged: bridge(lasso(x_lags=1), @)",
]


def economy():
    """2001 to 2008."""
    levels = np.exp(np.random.default_rng(5).normal(0.003, 0.01, (96, 3)).cumsum(axis=0))
    dates = pd.date_range("2001-01", periods=96, freq="MS", name="date")
    parts = pd.DataFrame(levels * [100, 60, 30], dates, ["a", "b", "c"])
    return pd.concat([parts.sum(axis=1).rename("total"), parts], axis=1)


def backtest(model, own=None, data=None, **options):
    options = {**DESIGN, "first_origin": "2008-01", **options}
    data = economy() if data is None else data
    return aggcast.backtest(data, model=model, user_models=own, **options)


def everywhere(name):
    return [spec.replace("@", name) for spec in EVERYWHERE]


def assert_same(ours, theirs):
    assert np.isfinite(theirs.forecasts["forecast"]).all()
    pd.testing.assert_frame_equal(ours.forecasts, theirs.forecasts, rtol=1e-8, atol=1e-12)


def my_mean(sample):
    mean = np.nanmean(sample.y)
    return Prediction([mean] * sample.horizon, sample.y - mean)


def my_ar(sample):
    y = sample.y
    slope, intercept = np.polyfit(y[:-1], y[1:], 1)
    path = [y[-1]]
    for _ in range(sample.horizon):
        path.append(intercept + slope * path[-1])
    return Prediction(path[1:], y[1:] - intercept - slope * y[:-1])


def noisy(sample):
    return np.random.default_rng(sample.seed).normal(0, 0.01, sample.horizon)


def slipping(slip):
    """The mean, except for "b" in April 2008."""

    def mine(sample):
        return (slip if (sample.name, sample.origin) == ("b", "2008-04-01") else my_mean)(sample)

    return mine


@pytest.mark.parametrize(
    ("own", "built_in"), [(my_mean, "mean"), (my_ar, "ar(lags=1, multistep=iterated)")]
)
def test_it_restates_a_built_in_model_in_every_strategy(own, built_in):
    assert_same(backtest(everywhere(own.__name__), [own]), backtest(everywhere(built_in)))
    ours, theirs = (
        aggcast.forecast(economy(), model=everywhere(name)[:3], user_models=given, **DESIGN)
        for name, given in [(own.__name__, own), (built_in, None)]
    )
    assert "lower_80" in ours.forecasts
    assert_same(ours, theirs)


@pytest.mark.parametrize("options", [{}, {"window": 40}, {"exclude": "2003-03:2004-06"}])
def test_least_squares_as_a_regressor_is_the_direct_ar(options):
    own = UserModel.from_regressor("ols", LinearRegression(), lags=2, x_lags=0)
    options = {"first_origin": "2008-07", **options}
    ours, theirs = (
        backtest([f"alone: {name}", f"mint: reconcile({name})"], given, **options)
        for name, given in [("ols", own), ("ar(lags=2)", None)]
    )
    assert_same(ours, theirs)


@pytest.mark.parametrize("lags", [{}, {"x_lags": 2}])
def test_a_regressor_gets_the_predictors_that_have_no_gap(lags):
    data = economy()
    data.loc["2004-05-01", "c"] = np.nan
    own = UserModel.from_regressor("ols", LinearRegression(), **lags)
    options = {"data": data, "components": None, "first_origin": "2008-07"}
    with pytest.warns(aggcast.AggcastWarning, match="gap in the window: c"):
        ours = backtest("m: ols", own, **options)
    x_lags = lags.get("x_lags", 1)
    least_squares = f"m: subset(x_lags={x_lags}, predictors='a,b', keep='a,b', keep_lags=true)"
    assert_same(ours, backtest(least_squares, **options))


def test_a_regressor_is_seeded_by_the_run_and_left_unfitted():
    trees = ExtraTreesRegressor(n_estimators=1)
    own = UserModel.from_regressor("trees", make_pipeline(trees), lags=2)
    first, again, other = (
        backtest("trees", own, seed=seed, first_origin="2008-07").forecasts for seed in (1, 1, 2)
    )
    assert first.equals(again)
    assert not first.equals(other)
    assert trees.random_state is None
    assert not hasattr(trees, "estimators_")


def samples(data, **options):
    kept = []
    spy = UserModel("spy", lambda each: kept.append(each) or my_mean(each), uses_predictors=True)
    backtest(everywhere("spy"), spy, data, last_origin="2008-03", **options)
    # Read after the run, when a view of the library's memory would dangle.
    return sorted((s.name, s.origin, s.seed, s.y.tobytes(), s.x.tobytes()) for s in kept)


@pytest.mark.filterwarnings("ignore:outliers")
def test_it_sees_nothing_after_the_origin_and_the_same_on_any_threads():
    def poisoned(first):
        data = economy()
        data.loc[first:] *= 1e6
        return data

    clean = samples(economy(), threads=1)
    assert samples(poisoned("2008-04"), threads=3) == clean
    assert samples(poisoned("2008-03"), threads=3) != clean


def test_the_sample_is_the_window():
    kept, data = [], economy()
    spy = UserModel("spy", lambda each: kept.append(each) or my_mean(each), uses_predictors=True)
    backtest("spy(transform=none)", spy, window=5, last_origin="2008-01")
    [sample], window = kept, data.loc["2007-09":"2008-01"]
    assert (sample.name, sample.origin, sample.periods_per_year) == ("total", "2008-01-01", 12)
    assert (sample.horizon, sample.predictors) == (3, ["a", "b", "c"])
    assert np.array_equal(sample.y, window["total"])
    assert np.array_equal(sample.x, window[["a", "b", "c"]])


def test_changing_a_sample_or_reusing_a_path_changes_nothing():
    path = np.empty(3)

    def vandal(sample):
        path[:] = sample.y.mean()
        sample.y[:] = sample.x[:] = 1e9
        return path[: sample.horizon]

    own = UserModel("vandal", vandal, uses_predictors=True)
    assert_same(
        backtest(["m: bottom_up(vandal)", "boost"], own), backtest(["m: bottom_up(mean)", "boost"])
    )


def test_every_fit_runs_on_the_calling_thread():
    threads = set()

    def mine(sample):
        threads.add(threading.get_ident())
        return noisy(sample)

    one, four = (backtest("bottom_up(mine)", mine, threads=count).forecasts for count in (1, 4))
    assert one.equals(four)
    assert threads == {threading.get_ident()}


def test_a_model_may_call_aggcast():
    def nested(sample):
        dates = pd.date_range(end=sample.origin, periods=len(sample.y), freq="MS")
        run = aggcast.forecast(
            pd.DataFrame({"y": sample.y}, dates),
            model=["mean", "ar", "ets"],
            horizons=f"1-{sample.horizon}",
            measure="level",
            intervals="none",
            threads=3,
        )
        return run.forecasts.query("model == 'mean'")["forecast"]

    assert_same(backtest("m: bottom_up(nested)", nested, threads=3), backtest("m: bottom_up(mean)"))


@pytest.mark.skipif(sys.version_info < (3, 11), reason="exceptions have no notes")
@pytest.mark.parametrize("threads", [1, 3])
def test_its_exception_arrives_with_its_traceback_and_place(threads):
    def divide(sample):
        return 1 / 0

    before = threading.active_count()
    with pytest.raises(ZeroDivisionError) as caught:
        backtest(["ets", "bottom_up(mine)"], slipping(divide), threads=threads)
    text = "".join(traceback.format_exception(caught.value))
    assert "return 1 / 0" in text
    assert 'your model "mine", for "b" at the origin 2008-04-01,' in text
    assert threading.active_count() == before


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (None, "gave None as its path"),
        (["1", "2", "3"], "must be numbers"),
        ([1j, 2, 3], "must be numbers"),
        (([1, 2, 3], [0.5]), "must be numbers"),
        (0.5, "length 1, but sample.horizon is 3"),
        ([1, 2, 3, 4], "length 4"),
        (np.zeros((3, 1)), r"shape \(3, 1\)"),
        ([0, np.nan, 0], "nan at step 2"),
        ([0, 0, -np.inf], "-inf at step 3"),
        (np.ma.array([1, 2, 3], mask=[1, 0, 0]), "nan at step 1"),
        (Prediction([0, 0, 0], np.zeros(88)), "88 residuals for 87 rows"),
        (Prediction([0, 0, 0], [np.inf]), "infinite residual"),
    ],
)
def test_a_bad_answer_is_refused_with_its_place(given, message):
    with pytest.raises(aggcast.InputError, match=f'"b" at the origin 2008-04-01.*{message}'):
        backtest("bottom_up(mine)", slipping(lambda sample: given))


def test_a_failed_fit_leaves_only_its_own_forecasts_empty():
    def give_up(sample):
        raise aggcast.FitFailed("no convergence")

    with pytest.warns(aggcast.AggcastWarning, match='"b".*no convergence'):
        table = backtest("bottom_up(mine)", slipping(give_up)).forecasts
    assert list(table["forecast"].isna()) == list(table["origin"] == "2008-04-01")
    with pytest.raises(aggcast.InputError, match=r"(?s)at no origin.*no convergence"):
        backtest("give_up", give_up)


def test_slips_in_passing_a_model_say_what_to_do(tmp_path):
    with pytest.raises(AttributeError, match="uses_predictors=True"):
        backtest("mine", UserModel("mine", lambda sample: sample.x))
    with pytest.raises(aggcast.InputError, match="no name"):
        backtest("mine", [lambda sample: 0])
    with pytest.raises(TypeError, match="from_regressor"):
        backtest("mine", [LinearRegression()])
    with pytest.raises(TypeError, match="from_regressor"):
        UserModel("mine", LinearRegression())
    with pytest.raises(TypeError, match="list of functions"):
        backtest("mine", {"mine": my_mean})
    with pytest.raises(TypeError, match="version must be a str"):
        UserModel("mine", my_mean, version=2)
    with pytest.raises(TypeError, match="no fit and predict"):
        UserModel.from_regressor("mine", my_mean)
    with pytest.raises(aggcast.InputError, match="not both 0"):
        UserModel.from_regressor("mine", LinearRegression(), lags=0, x_lags=0)
    with pytest.raises(aggcast.InputError, match="built-in"):
        backtest("ar", UserModel("ar", my_ar))
    with pytest.raises(aggcast.InputError, match='"my_ar" needs a version'):
        backtest("my_ar", my_ar, checkpoint=tmp_path)
    with pytest.warns(aggcast.AggcastWarning, match="no spec calls"):
        backtest("ar", my_ar)


def test_ctrl_c_stops_a_fit_that_would_never_end():
    calls = []

    def endless(sample):
        calls.append(sample)
        os.kill(os.getpid(), signal.SIGINT)
        time.sleep(1e6)

    with pytest.raises(KeyboardInterrupt):
        backtest("bottom_up(endless)", endless, threads=3)
    assert len(calls) == 1


def test_progress_comes_on_the_calling_thread_and_can_stop_built_in_work():
    def stop(done):
        raise LookupError(threading.get_ident())

    with pytest.raises(LookupError) as caught:
        backtest(["my_mean", "tvp(draws=1000000)"], my_mean, progress=stop)
    assert caught.value.args == (threading.get_ident(),)


def forecasts_of(own):
    return backtest("bottom_up(mine)", own, threads=2, first_origin="2008-09").forecasts


@pytest.mark.filterwarnings("ignore:.*fork")
def test_it_works_under_joblib_and_after_fork():
    models = [UserModel("mine", noisy), UserModel.from_regressor("mine", LinearRegression())]
    expected = [forecasts_of(own) for own in pickle.loads(pickle.dumps(models))]
    with multiprocessing.get_context("fork").Pool(1) as pool:
        runs = [pool.map(forecasts_of, models)]
    for backend in ("threading", "loky"):
        runs.append(joblib.Parallel(2, backend)(map(joblib.delayed(forecasts_of), models)))
    assert all(a.equals(b) for run in runs for a, b in zip(run, expected, strict=True))


def test_a_saved_run_needs_the_code_again(tmp_path):
    own = UserModel("mine", noisy, version="7")
    first = backtest("bottom_up(mine)", own, out=tmp_path)
    config = tmp_path / "config.toml"
    with pytest.raises(aggcast.InputError, match=r'"mine" \(version 7\) is a model of your own'):
        aggcast.backtest(config=config)
    assert aggcast.backtest(config=config, user_models=own).forecasts.equals(first.forecasts)


def test_the_manuals_code_runs():
    text, names = (ROOT / "docs/own-models.md").read_text(encoding="utf-8"), {}
    models = set()
    for block in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(block, names)
        assert np.isfinite(names["run"].forecasts["forecast"]).all()
        models.update(names["run"].scores["model"])
    assert {"bottom_up(median)", "forest(rows=120)"} <= models


def test_a_sample_can_be_made_by_hand():
    y = np.arange(5.0)
    assert aggcast.Sample(y=y, horizon=2, x=y[:, None], predictors=["a"]).x.shape == (5, 1)
    with pytest.raises(AttributeError, match="uses_predictors"):
        aggcast.Sample(y=y, horizon=2).x  # noqa: B018
