"""Combinations, against the members' own rows of forecasts.csv."""

import numpy as np
import pytest
from program import month, payrolls

MEMBERS = ["ar(lags=1)", "ar(lags=6)", "naive", "mean", "seasonal_naive"]
FIRST = 100


@pytest.fixture
def backtest(aggcast):
    file = aggcast.write("data.csv", payrolls(160))

    def run(*models, first=FIRST, **options):
        options = {"transform": "logdiff", "horizons": "1,3", "keep": "fits", **options}
        return aggcast.backtest(file, model=list(models), first_origin=month(first), **options)

    return run


def combined(keys):
    return f"C: combine({', '.join(MEMBERS)}, {keys})"


def columns(run, horizon):
    return np.array([run.forecasts(model=model, horizon=horizon) for model in MEMBERS]).T


@pytest.mark.parametrize("measure", ["transformed", "level", "yoy", "annual", "horizon-mean"])
@pytest.mark.parametrize(
    ("keys", "kept"),
    [("weights=mean", slice(5)), ("weights=median", slice(2, 3)), ("weights=trimmed", slice(1, 4))],
)
def test_averages_are_taken_in_the_measure(backtest, measure, keys, kept):
    run = backtest(*MEMBERS, combined(keys), measure=measure)
    for horizon in (1, 3):
        expected = np.sort(columns(run, horizon))[:, kept].mean(axis=1)
        np.testing.assert_allclose(run.forecasts(model="C", horizon=horizon), expected, rtol=1e-11)


@pytest.mark.parametrize("first", ["pop", "annualised", "yoy", "annual", "horizon-mean"])
def test_other_measures_follow_from_the_first(backtest, first):
    run = backtest("ar", "C: combine(ar, ar)", measure=f"{first},level", horizons="1,3,14")
    expected = run.forecasts(model="ar", measure="level")
    np.testing.assert_allclose(run.forecasts(model="C", measure="level"), expected, rtol=1e-12)


@pytest.mark.parametrize(("loss", "power"), [("squared", 2), ("absolute", 1)])
def test_inverse_weights_use_the_errors_that_are_out(backtest, loss, power):
    history, early = 20, 50
    members = backtest(*MEMBERS, first=early)
    run = backtest(combined(f"weights=inverse, history={history}"), loss=loss)
    for horizon in (1, 3):
        made = columns(members, horizon)
        actual = members.column("forecasts", "actual", model="naive", horizon=horizon)
        losses = np.abs(actual[:, None] - made) ** power
        expected = []
        for row in range(FIRST - early, len(made)):
            weights = 1 / losses[row - horizon - history + 1 : row - horizon + 1].mean(axis=0)
            expected.append(weights @ made[row] / weights.sum())
        np.testing.assert_allclose(run.forecasts(horizon=horizon), expected, rtol=1e-11)


def test_mcs_averages_the_set_that_compare_finds(aggcast, backtest):
    run = backtest(
        combined("weights=mcs, history=60, level=0.4"), last_origin=month(FIRST), horizons=3
    )
    past = backtest(*MEMBERS, first=FIRST - 62, last_origin=month(FIRST - 3), horizons=3)
    tests = aggcast.saved("compare", past.folder, test="mcs", resamples=1000)
    inside = tests.column("tests", "p_value") >= 0.4
    assert 0 < inside.sum() < len(MEMBERS)
    weights = [run.fitted(f"weight_{k + 1}")[0] for k in range(len(MEMBERS))]
    np.testing.assert_allclose(weights, inside / inside.sum())
    now = backtest(*MEMBERS, last_origin=month(FIRST), horizons=3)
    assert run.forecasts()[0] == pytest.approx(columns(now, 3)[0, inside].mean(), rel=1e-12)


def test_without_known_errors_weights_are_equal_and_it_says_so(backtest):
    run = backtest("C: combine(naive, mean, weights=inverse)", first=1, last_origin=month(3))
    assert list(run.fitted("errors", horizon=1)) == [0, 1, 2]
    assert list(run.fitted("weight_1", horizon=3)) == [0.5] * 3
    assert "equal weights where too few past errors are known" in run.err


def test_a_bracket_gives_members(backtest):
    run = backtest("combine(ar(lags=[1, 6]), naive)", "C: combine(ar(lags=1), ar(lags=6), naive)")
    assert len(run.record["models"]) == 2
    assert (
        run.forecasts(model="combine(ar(lags=[1, 6]), naive)") == run.forecasts(model="C")
    ).all()
    assert set(run.fitted("lags", model="C", fit="ar#2")) == {6}
    rules = backtest("C: combine(ar(lags=[1, 6]), weights=[mean, median])")
    labels = [model["label"] for model in rules.record["models"]]
    assert labels == ["C(weights=mean)", "C(weights=median)"]


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("combine", "combine takes the models to be combined"),
        ("combine(a: ar, naive)", "without labels"),
        ("combine(ar, naive, trim=0.1)", "trim has a meaning only under weights=trimmed"),
        ("combine(ar, naive, weights=trimmed, trim=0.6)", "cannot be above 0.5"),
    ],
)
def test_refusals(backtest, spec, message):
    assert message in backtest(spec, status=2).err


def test_a_forecast_weighs_by_the_loss_that_is_asked_for(aggcast):
    data = aggcast.write("d.csv", payrolls(140))
    options = {"model": "combine(ar, naive, weights=inverse)", "transform": "logdiff"}
    options |= {"measure": "level", "horizons": 1}
    expected = aggcast.at(130, data, loss="absolute", **options).forecasts()
    assert aggcast.forecast(data, to=month(130), loss="absolute", **options).forecasts() == expected
    assert aggcast.forecast(data, to=month(130), **options).forecasts() != expected


@pytest.mark.parametrize("jump", [9, -9])
def test_a_limit_holds_a_member_to_the_series_own_moves(aggcast, jump):
    y = 100 + np.random.default_rng(1).normal(size=40)
    y[-1] = y[-2] + jump
    y[5] = 500  # before the window
    models = ["naive", "held: combine(naive, limit=1.5)", "free: combine(naive, limit=50)"]
    options = {"transform": "diff", "measure": "level", "window": 30, "intervals": "none"}
    run = aggcast.forecast(aggcast.write("d.csv", {"y": y}), model=models, **options)
    known, steps = y[-30:], np.arange(1, 13)
    moves = np.maximum.accumulate([np.abs(known[h:] - known[:-h]).max() for h in steps])
    grown = y[-1] * max(y[-1] / y[-13], 1) ** (steps / 12)
    expected = np.clip(y[-1] + jump * steps, y[-1] - 1.5 * moves, grown + 1.5 * moves)
    np.testing.assert_allclose(run.forecasts(model="held"), expected, rtol=1e-12)
    assert expected[0] == pytest.approx(y[-1] + jump) and abs(expected[-1] - y[-1]) < 40
    assert list(run.forecasts(model="free")) == list(run.forecasts(model="naive"))
    assert "holds back a member that moves far more than its series ever has" in run.err


@pytest.mark.parametrize("seed", range(4))
def test_a_limit_changes_no_bit_before_the_step_that_it_holds(aggcast, seed):
    y = 100 + np.random.default_rng(seed).normal(size=40)
    y[-1] = y[-2] * 0.99
    options = {"transform": "logdiff", "measure": "transformed", "intervals": "none"}
    models = ["naive", "held: combine(naive, limit=1)"]
    run = aggcast.forecast(aggcast.write("d.csv", {"y": y}), model=models, **options)
    held, free = run.forecasts(model="held"), run.forecasts(model="naive")
    assert list(held[:2]) == list(free[:2])
    assert held[-1] > free[-1] / 2


def test_a_limit_lets_high_inflation_go_on(aggcast):
    y = 1.3 ** np.arange(52)
    options = {"transform": "logdiff", "measure": "level", "intervals": "none"}
    run = aggcast.forecast(
        aggcast.write("d.csv", {"y": y[:40]}), model="combine(naive, limit=1)", **options
    )
    np.testing.assert_allclose(run.forecasts(), y[40:], rtol=1e-12)
