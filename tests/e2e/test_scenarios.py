"""--assume, against paths worked out by hand."""

import naive_aggregation
import numpy as np
import payroll_tiers
import pytest
from baskets import NAMES, ROWS, Basket
from program import month

NAN = np.nan
ORIGIN = 76  # May, so that a year ahead crosses the link


def scenario(aggcast, first, columns, name="shock.csv"):
    rows = len(next(iter(columns.values())))
    return aggcast.write(name, columns, [month(first + row) for row in range(rows)])


def levels(run, scenario, series=None, **where):
    where |= {"scenario": scenario, "measure": "level"}
    if series is None:
        return run.forecasts(**where)
    return run.column("components", "forecast", series=series, **where)


@pytest.fixture
def basket(aggcast):
    """Runs a forecast of the chained basket from ORIGIN."""
    file, options = Basket("chain").write(aggcast)
    options |= {"transform": "logdiff", "to": month(ORIGIN), "model": "bottom_up(ar(lags=1))"}
    return lambda **more: aggcast.forecast(file, **options | more)


def test_five_points_on_a_tenth_of_the_basket_add_half_a_point(aggcast):
    flat = np.full(24, 100.0)
    run = aggcast.forecast(
        aggcast.write("data.csv", {"total": flat, "energy": flat, "core": flat}),
        weights=aggcast.write("weights.csv", {"energy": [100], "core": [900]}, [month(12)]),
        aggregation="chain",
        components="rest",
        model="bottom_up(naive)",
        assume=scenario(aggcast, 26, {"energy:add": [5]}, "tax.csv"),
    )
    from_march = np.r_[0, 0, np.full(10, 0.5)]
    np.testing.assert_allclose(levels(run, "base"), 100)
    np.testing.assert_allclose(levels(run, "tax"), 100 + from_march)
    yoy = {"scenario": "tax", "measure": "yoy"}
    np.testing.assert_allclose(run.forecasts(**yoy), from_march, atol=1e-12)
    energy = run.column("contributions", "contribution", series="energy", **yoy)
    np.testing.assert_allclose(energy, from_march, atol=1e-12)
    assert "\n  tax " in run.out


@pytest.mark.parametrize("ending", ["", ":pop", ":yoy", ":add"])
def test_each_kind_of_column_with_the_models_growth_around_it(aggcast, basket, ending):
    values = [50, NAN, 47, 51] if ending == "" else [3, NAN, -2, 4]
    run = basket(assume=scenario(aggcast, ORIGIN + 3, {"energy" + ending: values}))
    history = Basket("chain").x[: ORIGIN + 1, 1]
    model, path = np.r_[history, levels(run, "base", "energy")], list(history)
    for row, value in enumerate([NAN, NAN, *values, *[NAN] * 6], ORIGIN + 1):
        if np.isnan(value):
            path.append(path[-1] * model[row] / model[row - 1])
        else:
            base = {":pop": path[-1], ":yoy": path[-12], ":add": model[row]}
            path.append(base[ending] * (1 + value / 100) if ending else value)
    np.testing.assert_allclose(levels(run, "shock", "energy"), path[ORIGIN + 1 :], rtol=1e-13)
    assert list(levels(run, "shock", "food")) == list(levels(run, "base", "food"))


@pytest.mark.parametrize("rule", ["chain", "double-chain", "weighted", "log"])
@pytest.mark.parametrize(
    "model", ["bottom_up(ar)", "bottom_up(var(lags=1))", "reconcile(ar)", "grouped(ar(lags=1))"]
)
def test_the_total_is_the_rule_applied_to_the_assumed_parts(aggcast, rule, model):
    data = Basket(rule)
    file, options = data.write(aggcast)
    assume = scenario(aggcast, ORIGIN + 2, {"energy:add": [10, NAN], "food": [NAN, 120]})
    run = aggcast.forecast(
        file, **options, transform="logdiff", to=month(ORIGIN), model=model, assume=assume
    )
    parts = np.column_stack([levels(run, "shock", name) for name in NAMES])
    np.testing.assert_allclose(parts[1:, 1], 1.1 * levels(run, "base", "energy")[1:], rtol=1e-13)
    assert parts[2, 0] == 120
    assert list(parts[:, 3]) == list(levels(run, "base", "services"))
    index = naive_aggregation.index(rule, np.r_[data.x[: ORIGIN + 1], parts], data.weights)
    expected = index[ORIGIN + 1 :] * data.total()[ORIGIN] / index[ORIGIN]
    np.testing.assert_allclose(levels(run, "shock"), expected, rtol=1e-12)
    where = {"scenario": "shock", "measure": "yoy"}
    residual = run.column("contributions", "contribution", series="(residual)", **where)
    assert rule in ("log", "weighted") or np.abs(residual).max() < 1e-9


def test_the_base_keeps_its_bits_beside_any_number_of_scenarios(aggcast, basket):
    models = ["bottom_up(ar)", "bridge(subset, ar)", "combine(ar, bottom_up(ar), weights=inverse)"]
    files = [
        scenario(aggcast, ORIGIN + 1, {"energy:pop": [size]}, f"{name}.csv")
        for name, size in [("up", 9), ("down", -9)]
    ]
    plain, both = basket(model=models), basket(model=models, assume=files)
    alone = basket(model=models, assume=files[1])
    for table in ["forecasts", "components", "contributions"]:
        assert both.rows(table, scenario="base") == plain.rows(table)
        assert both.rows(table, scenario="down") == alone.rows(table, scenario="down")
    assert (levels(both, "up") > levels(both, "base")).all()
    assert "others dilute it" in both.err
    assert "does not move" not in both.err


def test_a_combination_averages_its_members_scenarios(aggcast, basket):
    members = ["bottom_up(ar)", "reconcile(mean, method=ols)"]
    combined = f"combine({', '.join(members)})"
    assume = scenario(aggcast, ORIGIN + 2, {"energy:add": [10]})
    run = basket(model=[*members, combined, "ar", "var(lags=1)"], assume=assume, measure="level")
    mean = np.mean([levels(run, "shock", model=member) for member in members], axis=0)
    np.testing.assert_allclose(levels(run, "shock", model=combined), mean, rtol=1e-13)
    assert 'scenario "shock" does not move "ar" and "var(lags=1)"' in run.err
    assert "dilute" not in run.err


def test_a_bridge_is_fed_the_assumed_path(aggcast):
    x = np.random.default_rng(1).normal(size=60)
    file = aggcast.write("data.csv", {"y": 1 + 2 * x + 0.5 * np.roll(x, 1), "x": x})
    run = aggcast.forecast(
        file,
        model="bridge(subset(method=exact, x_lags=2), naive)",
        horizons="1-3",
        assume=scenario(aggcast, 60, {"x": [1, -2]}),
    )
    # x changes sign, so it goes on by the model's change, which is none.
    np.testing.assert_allclose(levels(run, "shock"), [3 + 0.5 * x[-1], -2.5, -4], rtol=1e-9)


def test_an_assumed_target_is_met_and_the_residual_takes_the_gap(aggcast, basket):
    run = basket(assume=scenario(aggcast, ORIGIN + 1, {"total:yoy": [7.5]}))
    base, shock = levels(run, "base"), levels(run, "shock")
    assert run.forecasts(scenario="shock", measure="yoy")[0] == pytest.approx(7.5)
    np.testing.assert_allclose(shock / shock[0], base / base[0], rtol=1e-13)
    first = {"scenario": "shock", "measure": "yoy", "horizon": 1}
    assert run.column("contributions", "contribution", **first).sum() == pytest.approx(7.5)


def test_subtotals_follow_their_components(aggcast):
    (aggcast.folder / "tiers.csv").write_text(payroll_tiers.HIERARCHY)
    leaf = payroll_tiers.LEAVES[0]
    options = {"hierarchy": "tiers.csv", "transform": "logdiff", "model": "reconcile(ar)"}
    file = aggcast.write("data.csv", payroll_tiers.DATA)
    run = aggcast.forecast(file, **options, assume=scenario(aggcast, 140, {f"{leaf}:add": [3]}))
    gain = 0.03 * levels(run, "base", leaf)
    np.testing.assert_allclose(levels(run, "shock") - levels(run, "base"), gain, rtol=1e-9)
    for name, share in [("goods", 1), ("market", 1), ("services", 0)]:
        base, shock = (
            run.column("subtotals", "forecast", series=name, measure="level", scenario=each)
            for each in ["base", "shock"]
        )
        np.testing.assert_allclose(shock - base, share * gain, atol=1e-8)
    assume = scenario(aggcast, 140, {"goods:add": [3]})
    assert "is a subtotal" in aggcast.forecast(file, **options, assume=assume, status=2).err


@pytest.mark.parametrize("units", ["pop", "logdiff"])
def test_rates_are_assumed_as_their_index_would_be(aggcast, units):
    growth = np.random.default_rng(2).normal(0.004, 0.003, 48)
    rates = 100 * np.expm1(growth) if units == "pop" else growth
    columns = {"y:add": [2, NAN, 1, NAN, NAN], "y:yoy": [*[NAN] * 3, 6, NAN]}
    options = {"model": "naive", "measure": "pop,yoy"}
    options["assume"] = scenario(aggcast, 49, columns | {"y:pop": [*[NAN] * 4, 0.7]})
    of_rates = aggcast.forecast(aggcast.write("rates.csv", {"y": rates}), units=units, **options)
    index = aggcast.write("index.csv", {"y": np.exp(np.cumsum(growth))})
    of_index = aggcast.forecast(index, transform="logdiff", **options)
    np.testing.assert_allclose(of_rates.forecasts(), of_index.forecasts(), rtol=1e-9)


def test_dates_that_are_not_forecast_are_named(aggcast, basket):
    dates = [month(row) for row in (ORIGIN, ORIGIN + 6, ORIGIN + 13)]
    run = basket(assume=aggcast.write("shock.csv", {"energy:add": [50, 5, 50]}, dates))
    assert "are observed, so the data stand: 2006-05" in run.err
    assert "past the last horizon: 2007-06" in run.err
    ratio = levels(run, "shock", "energy") / levels(run, "base", "energy")
    np.testing.assert_allclose(ratio, [1] * 5 + [1.05] * 7)


def test_a_per_cent_that_is_read_as_a_level_gets_a_warning(aggcast, basket):
    assert "services:add" in basket(assume=scenario(aggcast, ORIGIN + 1, {"services": [2]})).err


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("date,enrgy:add\n2006-07,1", {}, 'Did you mean "energy"'),
        ("date,energy:mom\n2006-07,1", {}, 'unknown ending "mom"'),
        ("date,energy,ENERGY:add\n2006-07,50,1", {}, '"energy" and "ENERGY:add" both set 2006-07'),
        ("date,energy:pop\n2006-07,-100", {}, "above -100"),
        ("date,energy:add\n2006Q3,1", {}, "2006Q3 is several periods"),
        ("date,energy:add\n2006-07-01,1\n2006-07-15,2", {}, "2006-07 has a row already"),
        ("date,energy:add\n2009-07,1", {}, "no value from 2006-06 to 2007-05"),
        ("date,energy:add,food\n2006-07,1,", {}, 'column "food" has no value'),
        ("date,energy:add\n2006-07,1", {"model": "boost"}, "bottom_up(ar)"),
        ("date,food:add\n2006-07,1", {"components": "energy,goods", "weights": "own"}, "x_ahead"),
        ("date,energy:add\n2006-07,1", {"assume": ["shock.csv", "./shock.csv"]}, "Rename one"),
    ],
)
def test_refusals(aggcast, basket, text, options, message):
    (aggcast.folder / "shock.csv").write_text(text + "\n")
    if "weights" in options:
        options = options | {"aggregation": "shares"}
    assert message in basket(**{"assume": "shock.csv"} | options, status=2).err


def test_the_file_is_an_input_of_the_run(aggcast, basket):
    run = basket(assume=scenario(aggcast, ORIGIN + 1, {"energy:add": [5]}))
    assert "../shock.csv" in [each["path"] for each in run.record["inputs"]]
    config = run.folder / "config.toml"
    assert 'assume = ["../shock.csv"]' in config.read_text()
    assert aggcast.forecast(config=config).rows("forecasts") == run.rows("forecasts")
    assert "leaves out" in aggcast.backtest(config=config, to=month(ROWS - 1)).err
    scenario(aggcast, ORIGIN + 1, {"energy:add": [6]})
    assert "shock.csv has changed" in aggcast.forecast(config=config).err

    inside = scenario(aggcast, ORIGIN + 1, {"energy:add": [5]}, f"{run.folder.name}/components.csv")
    assert "would be overwritten" in basket(assume=inside, out=run.folder.name, status=2).err
    base = scenario(aggcast, ORIGIN + 1, {"energy:add": [5]}, "base.csv")
    assert "Rename the file" in basket(assume=base, status=2).err


def test_a_saved_run_serves_as_an_outside_forecast_by_its_base(aggcast, basket):
    run = basket(assume=scenario(aggcast, ORIGIN + 1, {"energy:add": [5]}), measure="level")
    again = basket(model=f"external(file='{run.folder.name}/forecasts.csv')", measure="level")
    assert list(again.forecasts()) == list(levels(run, "base"))
