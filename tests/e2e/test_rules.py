"""Forecasts under the rules that change their weights, and their contributions."""

import naive_aggregation as naive
import numpy as np
import pytest
from baskets import NAMES, ROWS, Basket, by_period
from numpy.testing import assert_allclose
from program import PAYROLLS, month

STEPS = 15
ASKED = {"model": "bottom_up(ar(lags=1))", "transform": "logdiff", "horizons": f"1-{STEPS}"}
MEASURES = ["level", "pop", "annualised", "yoy", "annual", "transformed", "horizon-mean"]


def paths(aggcast, name, options, first, last):
    """For each origin: itself, the parts' forecast levels, and the total's."""
    run = aggcast.backtest(
        name,
        first_origin=month(first),
        last_origin=month(last),
        keep="components",
        **{"measure": "level", **ASKED, **options},
    )
    parts = run.column("components", "forecast").reshape(-1, STEPS, len(NAMES))
    return zip(range(first, last + 1), parts, run.forecasts().reshape(-1, STEPS), strict=True)


@pytest.mark.parametrize("rule", naive.WEIGHTED_RULES)
@pytest.mark.parametrize("every", [12, 3, 24])
def test_forecasts_follow_the_rule_across_links_with_the_weights_known(aggcast, rule, every):
    basket = Basket(rule, every)
    if rule in ("chain", "double-chain") and every == 24:
        basket.weights[12] = basket.weights[0]
    published = basket.total() + np.linspace(0, 3, ROWS)
    name, options = basket.write(aggcast, published)
    for origin, parts, total in paths(aggcast, name, options, 57, 73):
        known = {row: weights for row, weights in basket.weights.items() if row <= origin}
        if rule == "overlap":  # a year's prices are known once it is over
            known = {row: known[row] for row in known if row < (origin + 1) // 12 * 12}
        rebuilt = naive.index(rule, np.vstack([basket.x[: origin + 1], parts]), known)[origin:]
        change = rebuilt[1:] - rebuilt[0]
        scale = 1 if rule == "weighted" else published[origin] / rebuilt[0]
        assert_allclose(total, published[origin] + scale * change, rtol=1e-12)


@pytest.mark.parametrize("rule", ["log", "shares"])
def test_own_weights_are_the_shares_at_the_origin(aggcast, rule):
    basket = Basket(rule)
    published = basket.x.sum(axis=1)
    name, options = basket.write(aggcast, published)
    for origin, parts, total in paths(aggcast, name, options | {"weights": "own"}, 60, 62):
        shares = basket.x[origin] / published[origin]
        growth = parts / np.vstack([basket.x[origin], parts[:-1]])
        factors = np.exp(np.log(growth) @ shares) if rule == "log" else growth @ shares
        assert_allclose(total, published[origin] * np.cumprod(factors), rtol=1e-12)


@pytest.mark.parametrize("window", [None, 30])
def test_estimated_weights_come_from_the_window_alone(aggcast, window):
    basket = Basket("estimate")
    published = basket.x @ [0.5, 0.2, 0.4, -0.05] + np.random.default_rng(1).normal(0, 0.3, ROWS)
    name, options = basket.write(aggcast, published)
    del options["weights"]
    options |= {"window": window} if window else {}
    zeros = 0
    for origin, parts, total in paths(aggcast, name, options, 50, 70):
        rows = slice(origin + 1 - window if window else 0, origin + 1)
        weights = naive.nonnegative(basket.x[rows], published[rows])
        assert_allclose(total, published[origin] + (parts - basket.x[origin]) @ weights, rtol=1e-11)
        zeros += np.sum(weights == 0)
    assert zeros > 0


def test_parts_enter_and_leave_at_a_link(aggcast):
    basket = Basket("chain")
    basket.x[:47, 1] = basket.x[60:, 2] = np.nan
    for row, weights in basket.weights.items():
        weights[1] = np.nan if row < 48 else weights[1]
        weights[2] = np.nan if row >= 60 else weights[2]
    published = basket.total()
    name, options = basket.write(aggcast)
    model = {"model": "bottom_up(ar(lags=1), energy: naive)"}
    for origin, parts, total in paths(aggcast, name, options | model, 46, 61):
        known = {row: weights for row, weights in basket.weights.items() if row <= origin}
        expected = naive.index("chain", np.vstack([basket.x[: origin + 1], parts]), known)
        assert_allclose(total, 100 * expected[origin + 1 :], rtol=1e-12, equal_nan=False)
    run = aggcast.saved("aggregate", name, **options)
    assert_allclose(run.column("aggregate", "rebuilt")[12:], published[12:], rtol=1e-13)
    expected = [naive.ribe(basket.x, basket.weights, published, t) for t in range(24, ROWS)]
    yoy = by_period(run, "contributions", "contribution", 5, measure="yoy")
    assert_allclose(yoy[1:, :4], expected, atol=1e-11, equal_nan=False)
    assert run.err == ""


@pytest.mark.parametrize(("rule", "units"), [("growth", "pop"), ("log", "logdiff")])
def test_models_see_rates_as_given_and_measures_their_index(aggcast, rule, units):
    basket = Basket(rule)
    index = basket.total()

    def rates(levels):
        ratio = levels / np.roll(levels, 1, axis=0)
        ratio[0] = np.nan
        return 100 * (ratio - 1) if units == "pop" else np.log(ratio)

    basket.x, published = rates(basket.x), rates(index)
    name, options = basket.write(aggcast, published)
    options["units"] = [] if rule == "growth" else units
    run = aggcast.at(
        70, name, model="bottom_up(naive)", horizons="1-3", measure=",".join(MEASURES), **options
    )
    assert run.err == ""
    rate = naive.mean_of(basket.weights[60], basket.x[70])
    assert_allclose(run.forecasts(measure="transformed"), [rate] * 3, rtol=1e-12)
    assert list(run.column("forecasts", "actual", measure="transformed")) == list(published[71:74])
    ahead = index[70] * (1 + rate / 100 if units == "pop" else np.exp(rate)) ** np.arange(1, 4)
    assert_allclose(run.forecasts(measure="level"), ahead, rtol=1e-12)
    assert_allclose(run.forecasts(measure="yoy"), 100 * (ahead / index[59:62] - 1), rtol=1e-11)
    annual = [100 * (index[t - 11 : t + 1].sum() / index[t - 23 : t - 11].sum() - 1) for t in (71,)]
    assert_allclose(run.column("forecasts", "actual", measure="annual")[:1], annual, rtol=1e-11)

    run = aggcast.forecast(name, model="bottom_up(mean)", measure="pop,yoy,annual", **options)
    split = by_period(run, "contributions", "contribution", 5)
    assert_allclose(split[:, :4].sum(axis=1), run.forecasts(), atol=1e-10, equal_nan=False)


@pytest.mark.parametrize("measure", ["level", "pop", "annualised", "yoy", "annual"])
def test_forecasts_of_rates_come_back_from_any_measure(aggcast, measure):
    rates = np.random.default_rng(2).normal(0.3, 0.5, 60)
    name = aggcast.write("data.csv", {"total": rates})
    asked = {"units": "pop", "horizons": "1-14", "measure": f"transformed,{measure}"}
    own = aggcast.at(40, name, model="ar(lags=2)", **asked)
    spec = f"external(file='{own.folder}/forecasts.csv', measure={measure})"
    again = aggcast.at(40, name, model=spec, **asked)
    assert_allclose(again.forecasts(), own.forecasts(), rtol=1e-10, equal_nan=False)
    assert again.err == ""


@pytest.mark.parametrize("rule", naive.WEIGHTED_RULES)
def test_a_forecasts_contributions_leave_no_residual_if_the_rule_holds(aggcast, rule):
    name, options = Basket(rule).write(aggcast)
    asked = ASKED | {"model": ["naive", ASKED["model"]], "to": month(78)}
    run = aggcast.forecast(name, measure=",".join(MEASURES), **asked, **options)
    assert [row["series"] for row in run.rows("contributions")[:5]] == [*NAMES, "(residual)"]
    split = by_period(run, "contributions", "contribution", 5)
    forecasts = run.forecasts(model=ASKED["model"])
    assert_allclose(split[:, :4].sum(axis=1), forecasts, atol=1e-10, rtol=0, equal_nan=False)
    assert abs(split[:, 4]).max() < 1e-10


def test_a_gap_that_leaves_a_forecast_without_contributions_is_named(aggcast):
    basket = Basket("chain")
    total = basket.total()
    basket.x[72, 1] = np.nan
    name, options = basket.write(aggcast, total)
    run = aggcast.forecast(name, to=month(83), **ASKED | {"horizons": 1}, **options)
    assert np.isfinite(run.forecasts()).all()
    assert np.isfinite(run.column("contributions", "contribution", measure="pop")).all()
    assert np.isnan(run.column("contributions", "contribution", measure="yoy")).all()
    assert "empty in yoy, since they span a gap in energy (2006-01)" in " ".join(run.err.split())


def test_a_forecasts_annual_contributions_are_ribes(aggcast):
    basket = Basket("chain")
    name, options = basket.write(aggcast)
    run = aggcast.forecast(name, to=month(74), **ASKED | {"horizons": "1-9"}, **options)
    x = np.vstack([basket.x[:75], by_period(run, "components", "forecast", 4, measure="level")])
    y = naive.index("chain", x, basket.weights)
    expected = [naive.ribe(x, basket.weights, y, t) for t in range(75, ROWS)]
    yoy = by_period(run, "contributions", "contribution", 5, measure="yoy")
    assert_allclose(yoy[:, :4], expected, atol=1e-11, equal_nan=False)


@pytest.mark.parametrize("rule", naive.WEIGHTED_RULES)
def test_the_weights_unit_changes_nothing(aggcast, rule):
    def forecasts(unit):
        name, options = Basket(rule).write(aggcast, unit=unit)
        return aggcast.at(59, name, measure="level", **ASKED, **options).forecasts()

    per_mille = forecasts(1)
    for unit in (0.1, 3.7e12):
        assert_allclose(forecasts(unit), per_mille, rtol=1e-13, equal_nan=False)


def test_an_empty_weight_or_link_is_named_and_spoils_only_its_year(aggcast):
    basket = Basket("chain")
    published = basket.total()
    basket.weights[48][1] = basket.x[71, 3] = np.nan
    name, options = basket.write(aggcast, published)
    asked = {"model": "bottom_up(naive)", "horizons": 1, "first_origin": month(40)}
    run = aggcast.backtest(name, **asked, **options)
    empty = [row["origin"] for row in run.rows("forecasts", forecast="")]
    assert empty == [month(row) for row in (*range(48, 60), *range(71, ROWS - 1))]
    assert '"energy" has an empty weight on 2004-01-01' in run.err
    assert '"services" is missing at the link, which is 2005-12' in run.err


@pytest.mark.parametrize("rule", ["chain", "double-chain", "weighted", "overlap"])
def test_a_backtest_names_the_rule_that_rebuilds_the_total(aggcast, rule):
    name, options = Basket(rule).write(aggcast)
    asked = {"model": "naive", "transform": "diff", "from_": "2001"}
    assert aggcast.backtest(name, **asked, **options).err == ""
    warning = aggcast.backtest(name, **asked, **options | {"aggregation": "log"}).err
    assert 'under --aggregation log, the components do not rebuild "total"' in warning
    assert f"--aggregation {rule} does." in warning


def test_estimated_weights_need_components(aggcast):
    run = aggcast("forecast", PAYROLLS, aggregation="estimate", status=2)
    assert "--aggregation estimate needs --components" in run.err
