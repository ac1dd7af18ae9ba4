"""Forecast weights, the preset and the Monte Carlo of Brüggemann and Lütkepohl (2011)."""

import naive_systems as naive
import numpy as np
import pytest
from numpy.testing import assert_allclose
from program import PAYROLLS, month, numbers, payrolls

ORIGIN, STEPS = 120, 4
PARTS = ["construction", "manufacturing", "financial"]
LEVELS = np.column_stack([payrolls(130)[name] for name in PARTS])
GIVEN = np.array([50.0, 30, 20]) + np.random.default_rng(4).normal(size=(130, 3)).cumsum(axis=0) / 4
AR = "ar(lags=2, multistep=iterated)"


def shares(values):
    return values / values.sum(axis=1, keepdims=True)


def jointly(y, steps):
    return naive.var(y, 2, steps)


def singly(y, steps):
    return np.column_stack([jointly(column[:, None], steps) for column in y.T])


def growth(levels):
    return np.diff(np.log(levels), axis=0)


@pytest.fixture
def run(aggcast):
    def backtest(model, levels=LEVELS, given=None, **options):
        columns = dict(zip(PARTS, levels.T, strict=True))
        data = aggcast.write("data.csv", {"total": np.nansum(levels, axis=1), **columns})
        usual = {"components": "rest", "weights": "own", "aggregation": "log"}
        if given is not None:
            usual["weights"] = aggcast.write("weights.csv", dict(zip(PARTS, given.T, strict=True)))
        usual |= {"transform": "logdiff", "horizons": f"1-{STEPS}"}
        usual |= {"first_origin": month(ORIGIN), "last_origin": month(ORIGIN)}
        return aggcast.backtest(data, model=model, **(usual | options))

    return backtest


@pytest.mark.parametrize("window", [ORIGIN, 40])
def test_own_weights_are_known_one_step_ahead_and_forecast_after_it(run, window):
    known = LEVELS[: ORIGIN + 1][-window - 1 :]
    y, w = growth(known), shares(known)
    models = ["M: bottom_up(var(lags=2), weights=var(lags=2))", f"U: bottom_up({AR}, weights={AR})"]
    models += [f"R: bottom_up({AR}, weights={AR}, rescale=true)", f"L: bottom_up({AR})"]
    result = run(models, **({} if window == ORIGIN else {"window": window}))

    all_but_last = jointly(w[:, :-1], STEPS - 1)
    joint = np.column_stack([all_but_last, 1 - all_but_last.sum(axis=1)])
    single = singly(w, STEPS - 1)
    assert abs(single.sum(axis=1) - 1).min() > 1e-7
    cases = {"M": (jointly, joint), "U": (singly, single), "R": (singly, shares(single))}
    for label, (model, later) in cases.items():
        expected = np.sum(np.vstack([w[-1], later]) * model(y, STEPS), axis=1)
        assert_allclose(result.forecasts(model=label), expected, rtol=1e-10)
    assert_allclose(result.forecasts(model="U")[0], result.forecasts(model="L")[0], rtol=1e-12)
    assert "weight of" not in result.err


def test_a_files_weights_are_forecast_from_the_first_step(run):
    weights = singly(shares(GIVEN[: ORIGIN + 1]), STEPS)
    expected = np.sum(weights * singly(growth(LEVELS[: ORIGIN + 1]), STEPS), axis=1)
    result = run(f"bottom_up({AR}, weights={AR})", given=GIVEN)
    assert_allclose(result.forecasts(), expected, rtol=1e-10)


def test_a_files_shares_apply_to_the_period_after_their_date(run):
    known = shares(GIVEN[: ORIGIN + 1])
    weights = np.vstack([known[-1], singly(known, STEPS - 1)])
    rates = 100 * np.expm1(singly(growth(LEVELS[: ORIGIN + 1]), STEPS))
    result = run(f"bottom_up({AR}, weights={AR})", given=GIVEN, aggregation="shares", measure="pop")
    assert_allclose(result.forecasts(), np.sum(weights * rates, axis=1), rtol=1e-10)


def test_a_weighted_sum_of_levels_moves_with_its_weights(run):
    known, levels = shares(GIVEN[: ORIGIN + 1]), LEVELS[: ORIGIN + 1]
    later = levels[-1] * np.exp(singly(growth(levels), STEPS).cumsum(axis=0))
    rebuilt = np.sum(shares(singly(known, STEPS)) * later, axis=1)
    model = f"bottom_up({AR}, weights={AR})"
    result = run(model, given=GIVEN, aggregation="weighted", measure="level")
    assert_allclose(
        result.forecasts(), levels[-1].sum() + rebuilt - known[-1] @ levels[-1], rtol=1e-12
    )


def test_the_components_table_shows_each_steps_weights(run):
    known = shares(LEVELS[: ORIGIN + 1])
    result = run(f"bottom_up(mean, weights={AR})", keep="components")
    weights = result.column("components", "weight").reshape(STEPS, -1)
    assert_allclose(weights, np.vstack([known[-1], singly(known, STEPS - 1)]), rtol=1e-10)


@pytest.mark.parametrize("given", [None, GIVEN])
@pytest.mark.parametrize("rule", ["log", "shares", "weighted"])
def test_forecast_weights_see_the_origin_and_nothing_later(run, given, rule):
    models = [f"bottom_up(mean, weights={spec})" for spec in ("ar", "var", "bvar(lags=2)")]

    def forecasts(changed_rows):
        levels, weights = LEVELS.copy(), None if given is None else given.copy()
        (levels if given is None else weights)[changed_rows, 0] *= 3
        return run(models, levels, weights, aggregation=rule).forecasts()

    clean = forecasts(slice(0))
    assert np.isfinite(clean).all()
    assert (forecasts(slice(ORIGIN + 1, None)) == clean).all()
    assert (forecasts(ORIGIN) != clean).all()


def test_constant_weights_are_forecast_as_themselves(run):
    models = [f"bottom_up(ar, weights={spec})" for spec in ("last", "ar", "var", "bvar")]
    forecasts = run(models, given=np.tile([5.0, 3, 2], (130, 1))).forecasts().reshape(4, -1)
    assert_allclose(forecasts[1:], np.tile(forecasts[0], (3, 1)), rtol=1e-12)


def test_two_components_have_one_weight_to_model(run):
    models = [f"bottom_up(ar, weights={spec})" for spec in ("var(lags=2)", AR)]
    joint, single = run(models, components="con*,fin*").forecasts().reshape(2, -1)
    assert_allclose(joint, single, rtol=1e-10)


def test_a_component_that_has_left_stays_out(run):
    levels, given = LEVELS.copy(), GIVEN.copy()
    levels[100:, 2] = given[100:, 2] = np.nan
    result = run([f"bottom_up(ar, weights={spec})" for spec in ("ar", "var")], levels, given)
    assert np.isfinite(result.forecasts()).all()


def test_weights_that_cannot_be_forecast_spoil_only_the_steps_that_need_them(run):
    result = run("bottom_up(ar, weights=ar(lags=200))")
    assert list(np.isfinite(result.forecasts())) == [True, False, False, False]
    assert "the weights cannot be forecast: the window is too short" in result.err
    assert '"weight of construction"' in result.err


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        ("bottom_up(ar, weights=ar)", {"weights": [], "aggregation": "sum"}, "--weights own"),
        ("bottom_up(ar, weights=ar)", {"aggregation": "chain"}, "hold until the next link"),
        ("bottom_up(ar, weights=varr)", {}, 'Did you mean "var"?'),
        ("bottom_up(ar, weights=last(lags=2))", {}, '"last(...)"'),
        ("bottom_up(ar, weights=ar(lag=2))", {}, 'Did you mean "lags"?'),
        ("bottom_up(ar, rescale=true)", {}, "rescale is for forecast weights"),
    ],
)
def test_what_cannot_be_meant_is_refused(run, model, options, message):
    assert message in run(model, status=2, **options).err


def test_the_preset_is_the_papers_four_predictors_each_against_its_own_benchmark(aggcast):
    data = aggcast.write("data.csv", dict(zip(PARTS, LEVELS.T, strict=True)))
    result = aggcast.at(ORIGIN, data, preset="bruggemann", define="A=*", target="A")
    y, w = growth(LEVELS[: ORIGIN + 1]), shares(LEVELS[: ORIGIN + 1])
    a = np.sum(w[:-1] * y, axis=1, keepdims=True)
    assert_allclose(result.column("forecasts", "actual")[0], w[-1] @ growth(LEVELS)[ORIGIN])
    for name, criterion in (("AIC", "aic"), ("SC", "bic")):

        def last(series, steps, criterion=criterion):
            return naive.var(series, naive.var_order(series, criterion, 4), steps)[-1]

        joint = last(w[:, :-1], 3)
        expected = {
            "AR": last(a, 4)[0],
            "O": last(np.column_stack([a, y]), 4)[0],
            "MULT": np.r_[joint, 1 - joint.sum()] @ last(y, 4),
            "UNI": sum(last(w[:, [k]], 3)[0] * last(y[:, [k]], 4)[0] for k in range(3)),
        }
        (benchmark,) = result.column("scores", "rmse", model=f"AR-{name}", horizon=4)
        for label, value in expected.items():
            where = {"model": f"{label}-{name}", "horizon": 4}
            assert_allclose(result.forecasts(**where), value, rtol=1e-9)
            relative = result.column("scores", "rmse", **where) / benchmark
            assert_allclose(result.column("scores", "relative_rmse", **where), relative)


def test_a_short_replication_agrees_with_the_paper_and_ignores_threads(aggcast):
    run = aggcast.saved("replicate", "weights", runs=1000, threads=3)
    for table in (3, 4):
        rows = run.rows("replication", table=table)
        assert len(rows) == 54
        gaps = numbers(rows, "ours") - numbers(rows, "printed")
        z = gaps / numbers(rows, "standard_error") / np.sqrt(1 + 1000 / 5000)
        assert 0.5 < np.sqrt(np.mean(z**2)) < 1.3
    asked = {"runs": 700, "weight_process": "random_walk"}
    one, three = (aggcast.saved("replicate", "weights", threads=n, **asked) for n in (1, 3))
    assert one.rows("replication") == three.rows("replication")
    assert {row["printed"] for row in one.rows("replication")} == {""}


def test_a_replication_on_a_panel_fits_its_processes(aggcast):
    asked = {"components": ",".join(PARTS), "from_": 1985, "to": 2019, "runs": 50}
    walk = aggcast.saved("replicate", "weights", PAYROLLS, weight_process="random_walk", **asked)
    y = growth(np.column_stack([payrolls(420)[name] for name in PARTS]))
    assert f"components follow a VAR({naive.var_order(y, 'aic', 4)})" in walk.out
    assert "from 1985-02 to 2019-12" in walk.out
    ours = walk.column("replication", "ours")
    assert len(ours) == 54 and (abs(ours - 1) < 0.5).all()
    again = aggcast.saved("replicate", config=walk.folder / "config.toml")
    assert again.rows("replication") == walk.rows("replication")
    other = aggcast.saved("replicate", "weights", PAYROLLS, **asked)
    assert "weights follow a VAR" in other.out
    assert (other.column("replication", "ours") != ours).all()


def test_a_replication_refuses_what_it_cannot_simulate(aggcast):
    steps = np.random.default_rng(5).normal(size=(2, 60)) / 100
    a = 1 + np.exp(np.arange(60) / 8 + steps[0]) / 5000
    data = aggcast.write("data.csv", {"total": a + 9, "a": a, "b": 9 + steps[1] / 100})
    assert "would explode" in aggcast("replicate", "weights", data, status=2).err
    short = aggcast("replicate", "weights", data, to=month(3), status=2)
    assert "too few for a VAR of 2 series" in short.err
    assert "draws its own data" in aggcast("replicate", "boosting", data, status=2).err
    assert "needs DATA" in aggcast("replicate", "weights", components="a,b", status=2).err
    assert "random_walk" in aggcast("replicate", "weights", weight_process="rw", status=2).err
