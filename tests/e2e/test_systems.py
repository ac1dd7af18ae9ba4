"""var and bvar against their definitions, on each instruction set."""

import naive_systems as naive
import numpy as np
import pytest
from naive import logdiff
from numpy.testing import assert_allclose
from program import PAYROLLS, month, payrolls

ORIGIN, STEPS = 130, 5
LEVELS = payrolls(140)
PARTS = list(LEVELS)[1:]
FEW = ["total", "construction", "manufacturing"]


def matrix(names, transform=logdiff, window=ORIGIN, levels=LEVELS):
    return np.column_stack([transform(levels[name]) for name in names])[: ORIGIN + 1][-window:]


@pytest.fixture
def run(aggcast):
    """Earlier origins come first, so that the last one builds on their work."""

    def backtest(model, names=LEVELS, levels=LEVELS, **options):
        data = aggcast.write("data.csv", {name: levels[name] for name in names})
        usual = {"transform": "logdiff", "horizons": f"1-{STEPS}", "keep": "fits,components"}
        dates = {"first_origin": month(ORIGIN - 20), "last_origin": month(ORIGIN)}
        return aggcast.backtest(data, model=model, **(usual | dates | options))

    return backtest


LAST = {"origin": month(ORIGIN)}


def assert_close(actual, expected):
    assert_allclose(actual, expected, rtol=0, atol=1e-9 * np.abs(expected).max())


def components(result):
    return result.column("components", "forecast", **LAST).reshape(STEPS, -1)


def test_var_chooses_from_no_lags_up_and_refits(run, devices):
    walks = np.exp(np.random.default_rng(1).normal(size=(3, 140)).cumsum(axis=1))
    noise = dict(zip(FEW, walks, strict=True))
    orders = set()
    for levels in (LEVELS, noise):
        for criterion in ("aic", "bic", "hq"):
            y = matrix(FEW, levels=levels)
            lags = naive.var_order(y, criterion, 6)
            orders.add(lags)
            for device in devices:
                result = run(f"var(lags={criterion}, max_lags=6)", FEW, levels, device=device)
                assert result.fitted("lags", horizon=1, **LAST) == lags
                assert_close(result.forecasts(**LAST), naive.var(y, lags, STEPS)[:, 0])
    assert 0 in orders and len(orders) > 2


def test_direct_var_chooses_an_order_for_each_horizon(run):
    y = matrix(FEW, window=90)
    orders = [naive.var_order(y, "aic", 4, lead) for lead in range(1, STEPS + 1)]
    result = run("var(lags=aic, max_lags=4, multistep=direct)", FEW, window=90)
    assert list(result.fitted("lags", **LAST)) == orders
    expected = [naive.direct_var(y, lags, step + 1)[0] for step, lags in enumerate(orders)]
    assert_close(result.forecasts(**LAST), expected)


def test_rows_take_their_lags_from_before_them(run):
    y = matrix(FEW)
    lags = naive.var_order(y, "aic", 4, rows=60)
    result = run("var(lags=aic, max_lags=4, rows=60)", FEW)
    assert_close(result.forecasts(**LAST), naive.var(y, lags, STEPS, rows=60)[:, 0])


def test_a_gap_costs_the_target_its_rows_and_a_predictor_its_place(run):
    levels = {name: values.copy() for name, values in LEVELS.items()}
    levels["total"][[3, 60]] = levels["financial"][80] = np.nan
    y = matrix(FEW, levels=levels)
    models = ["V: var(lags=bic, max_lags=6)", "B: bvar(tightness=0.3)"]
    result = run(models, [*FEW, "financial"], levels)
    assert "gap in the window: financial" in result.err
    lags = naive.var_order(y, "bic", 6)
    assert lags < 6
    assert_close(result.forecasts(model="V", **LAST), naive.var(y, lags, STEPS)[:, 0])
    assert_close(result.forecasts(model="B", **LAST), naive.bvar(y, 5, 0.3, STEPS)[0][:, 0])


@pytest.mark.parametrize("model", ["var(lags=2)", "bvar"])
def test_a_gap_among_the_latest_lags_is_named(run, model):
    levels = {**LEVELS, "total": LEVELS["total"].copy()}
    levels["total"][ORIGIN - 2] = np.nan
    result = run(model, FEW, levels)
    assert np.isnan(result.forecasts(**LAST)).all()
    assert 'a recent value of "total" is missing' in result.err


def test_var_passes_over_a_series_that_the_others_span(run):
    levels = {**LEVELS, "total": LEVELS["construction"] + LEVELS["manufacturing"]}
    levels["flat"] = np.full(140, 0.1)
    y = matrix(FEW[1:], lambda values: np.diff(values, prepend=np.nan))
    lags = naive.var_order(y, "aic", 6)
    result = run("var(lags=aic, max_lags=6)", [*FEW, "flat"], levels, transform="diff")
    assert "combination of the others: flat and manufacturing" in result.err
    assert_close(result.forecasts(**LAST), naive.var(y, lags, STEPS).sum(axis=1))


def test_var_continues_a_trend_whose_lags_repeat_each_other(run):
    levels = {**LEVELS, "total": 3 + 0.1 * np.arange(140)}
    result = run(["var(lags=3)", "var"], FEW, levels, transform="none")
    expected = levels["total"][ORIGIN + 1 :][:STEPS]
    assert_close(result.forecasts(**LAST), np.tile(expected, 2))


def test_the_longest_order_leaves_a_covariance_of_full_rank(run):
    y = matrix(FEW, window=20)
    result = run("var(lags=aic, max_lags=5)", FEW, window=20)
    assert result.fitted("lags", **LAST).max() == naive.var_order(y, "aic", 4) == 4


def test_a_system_too_wide_for_one_lag_fails_alone(run):
    result = run(["ar", "var"], first_origin=month(25), last_origin=month(26), horizons=1)
    # 12 series need 1 + 12 + 12 rows, after the first has gone to a difference and one to a lag.
    assert list(np.isnan(result.forecasts(model="var"))) == [True, False]
    assert np.isfinite(result.forecasts(model="ar")).all()
    assert "too short for a system of 12 series, which bvar may fit" in result.err


@pytest.mark.parametrize("predictors", ["components", "total,financial"])
def test_components_form_one_system_without_the_total(run, predictors):
    result = run("bottom_up(var(lags=2))", components="rest", predictors=predictors)
    assert_close(components(result), naive.var(matrix(PARTS), 2, STEPS))


def test_a_spec_with_predictors_has_a_system_of_its_own(run):
    result = run("bottom_up(var(lags=2, predictors=financial))", components="rest")
    assert_close(
        components(result)[:, 0], naive.var(matrix([PARTS[0], "financial"]), 2, STEPS)[:, 0]
    )


# The regressors, 55, outnumber the rows of the second and third.
@pytest.mark.parametrize(("window", "seasons"), [(ORIGIN, 1), (60, 1), (50, 12), (ORIGIN, 12)])
@pytest.mark.parametrize("tightness", [0.02, 1.5])
def test_bvar_is_least_squares_on_dummy_rows(run, devices, window, seasons, tightness):
    model = f"bottom_up(bvar(tightness={tightness}, seasonal={str(seasons > 1).lower()}))"
    expected, _ = naive.bvar(matrix(PARTS, window=window), 5, tightness, STEPS, seasons=seasons)
    for device in devices:
        result = run(model, components="rest", window=window, device=device)
        assert_close(components(result), expected)


@pytest.mark.parametrize("window", [ORIGIN, 40])
@pytest.mark.parametrize("looseness", [10, 2, None])
def test_levels_get_the_random_walk_prior(run, window, looseness):
    model = f"bottom_up(bvar(lags=4, tightness=0.2, sum_looseness={looseness}))"
    y = matrix(PARTS, np.log, window)
    expected, _ = naive.bvar(y, 4, 0.2, STEPS, True, looseness)
    result = run(model, components="rest", window=window, transform="log")
    assert_allclose(components(result), expected, rtol=0, atol=1e-9)


def test_an_untransformed_series_is_a_random_walk_if_it_is_persistent(run):
    levels = {"total": LEVELS["total"], "noise": np.random.default_rng(2).normal(size=140)}
    y = matrix(levels, np.asarray, 100, levels)
    for prior, walks in [("auto", [1, 0]), ("white_noise", [0, 0]), ("random_walk", [1, 1])]:
        model = f"bvar(tightness=0.1, prior={prior})"
        result = run(model, levels, levels, window=100, transform="none")
        assert_close(result.forecasts(**LAST), naive.bvar(y, 5, 0.1, STEPS, walks)[0][:, 0])


def test_bvar_runs_from_the_mean_to_the_var(run):
    y = matrix(FEW)
    result = run(["T: bvar(tightness=1e-8)", "L: bvar(tightness=1e6)"], FEW)
    assert_close(result.forecasts(model="T", **LAST), np.full(STEPS, y[5:, 0].mean()))
    assert_close(result.forecasts(model="L", **LAST), naive.var(y, 5, STEPS)[:, 0])


@pytest.mark.parametrize("window", [ORIGIN, 50])
def test_the_matched_target_fits_as_well_as_its_autoregression(run, window):
    y = matrix(LEVELS, window=window)
    result = run("bvar", window=window)
    (tightness,) = result.fitted("tightness", horizon=1, **LAST)
    forecasts, errors = naive.bvar(y, 5, tightness, STEPS)
    assert_close(np.sum(errors[:, 0] ** 2), np.sum(naive.own_errors(y, 5)[:, 0] ** 2))
    assert_close(result.forecasts(**LAST), forecasts[:, 0])


@pytest.mark.parametrize("window", [ORIGIN, 50])
@pytest.mark.parametrize("transform", ["diff", "logdiff"])
def test_matched_components_fit_the_total_as_well_as_its_autoregression(run, window, transform):
    apply = logdiff if transform == "logdiff" else lambda values: np.diff(values, prepend=np.nan)
    y, total = matrix(PARTS, apply, window), matrix(["total"], apply, window)
    levels = matrix(PARTS, np.asarray, window)[4:-1]
    shares = levels / levels.sum(axis=1, keepdims=True) if transform == "logdiff" else 1
    result = run("bottom_up(bvar)", components="rest", window=window, transform=transform)
    (tightness,) = set(result.fitted("tightness", **LAST))
    forecasts, errors = naive.bvar(y, 5, tightness, STEPS)
    implied = np.sum(shares * errors, axis=1)
    assert_close(np.sum(implied**2), np.sum(naive.own_errors(total, 5) ** 2))
    assert_close(components(result), forecasts)


def test_targets_of_one_system_each_have_their_own_tightness(run):
    together = run("bvar", target="*")
    assert len(set(together.fitted("tightness", **LAST))) == len(LEVELS)
    for name in FEW:
        assert (together.forecasts(target=name) == run("bvar", target=name).forecasts()).all()


def test_a_fit_that_cannot_be_matched_takes_the_bound_and_says_so(run):
    # The total follows its own past, and its parts as given are noise of a larger size.
    noise = 1e5 + 1e4 * np.random.default_rng(3).normal(size=(2, 140)).cumsum(axis=1)
    levels = {"total": LEVELS["total"], "a": noise[0], "b": noise[1]}
    result = run("bottom_up(bvar)", levels, levels, components="rest", transform="diff")
    assert set(result.fitted("tightness")) == {100}
    assert "no tightness lets bvar match" in result.err


def test_a_tightness_out_of_range_is_refused(run):
    assert "a number from 1e-08 to 1e+06" in run("bvar(tightness=1e9)", status=2).err


@pytest.mark.parametrize("model", ["var(lags=1", "bvar(lags=1", "ar(lags=1, multistep=iterated"])
def test_a_season_without_a_row_is_not_forecast(aggcast, model):
    """As in China's production, which has no January. ORIGIN is a November."""
    levels = {name: LEVELS[name].copy() for name in FEW}
    levels["total"][::12] = np.nan
    data = aggcast.write("data.csv", levels)
    run = aggcast.at(ORIGIN, data, model=model + ", seasonal=true)", horizons="1-3")
    assert np.isnan(run.forecasts()).tolist() == [False, True, True]
    assert run.forecasts()[0] == pytest.approx(LEVELS["total"][ORIGIN + 1], rel=0.005)
    assert "a season that the forecast reaches has no usable row" in run.err
    assert "that of 2011-01" in run.err


@pytest.mark.parametrize("model", ["var(lags=1, multistep=direct", "ar(lags=1"])
def test_a_direct_forecast_passes_over_such_a_season(aggcast, model):
    levels = {name: LEVELS[name].copy() for name in FEW}
    levels["total"][::12] = np.nan
    data = aggcast.write("data.csv", levels)
    run = aggcast.at(ORIGIN, data, model=model + ", seasonal=true)", horizons="1-3")
    assert np.isnan(run.forecasts()).tolist() == [False, True, False]


@pytest.mark.parametrize("model", ["var(lags=1", "bvar(lags=1"])
def test_a_components_system_holds_the_total_if_that_is_named(aggcast, model):
    spec = f"{model}, predictors=total)"
    options = {"transform": "logdiff", "measure": "level", "horizons": "1-3", "to": "2019"}
    run = aggcast.forecast(PAYROLLS, components="rest", model=f"bottom_up({spec})", **options)
    alone = aggcast.forecast(PAYROLLS, target="construction", model=spec, **options)
    ours = run.column("components", "forecast", series="construction")
    np.testing.assert_allclose(ours, alone.forecasts(), rtol=1e-12)
