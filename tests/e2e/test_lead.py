"""--lead: series that are known past an origin, or short of it."""

import numpy as np
import pytest
from program import month

ROWS, ORIGIN = 100, 80
MODEL = "ridge(lags=1, x_lags=2)"


def walks(*names):
    rng = np.random.default_rng(4)
    return {name: 100 + np.cumsum(rng.normal(0.2, 1, ROWS)) for name in names}


def basket():
    parts = walks("a", "b", "c", "x")
    return {"total": parts["a"] + parts["b"] + parts["c"], **parts}


def until(values, last):
    return np.where(np.arange(ROWS) <= last, values, np.nan)


@pytest.mark.parametrize("lead", [-2, -1, 1, 3])
def test_lag_0_is_the_latest_period_known(aggcast, lead):
    data = walks("y", "x")
    aggcast.write("data.csv", data)
    aggcast.write("moved.csv", {"y": data["y"], "x": np.roll(data["x"], -lead)})
    options = {"model": MODEL, "transform": "diff", "window": 40, "last_origin": month(90)}
    ours = aggcast.backtest("data.csv", lead=f"x={lead}", **options)
    assert list(ours.forecasts()) == list(aggcast.backtest("moved.csv", **options).forecasts())


def test_a_late_predictor_neither_drops_out_silently_nor_moves_the_origin(aggcast):
    data = walks("y", "x", "z")
    data["x"] = until(data["x"], ROWS - 2)
    aggcast.write("data.csv", data)
    options = {"model": "subset(keep=x)", "transform": "diff", "horizons": 1}
    run = aggcast.forecast("data.csv", lead="last", **options)
    assert {row["origin"] for row in run.rows("forecasts")} == {month(ROWS - 1)}
    assert run.rows("selection", variable="x")
    assert '"x"' not in run.err
    assert run.rows("data", series="x")[-1]["date"] == month(ROWS - 2)
    replayed = aggcast.backtest("data.csv", lead="last", **options)
    named = aggcast.backtest("data.csv", lead="x=-1", **options)
    assert list(replayed.forecasts()) == list(named.forecasts())
    assert "x" in aggcast.forecast("data.csv", model="ridge", transform="diff").err.split("gap")[1]


def test_a_leading_component_is_forecast_on_from_its_known_values(aggcast):
    data = basket()
    aggcast.write("data.csv", data)
    options = {"transform": "diff", "measure": "level"}
    one_origin = {"first_origin": month(ORIGIN), "last_origin": month(ORIGIN)}
    run = aggcast.backtest(
        "data.csv",
        components="a,b,c",
        model="bottom_up(ar(lags=2))",
        lead="a=2",
        horizons="1-5",
        keep="components",
        **one_origin,
        **options,
    )
    later = aggcast.at(ORIGIN + 2, "data.csv", target="a", model="ar(lags=2)", **options)
    expected = np.r_[data["a"][ORIGIN + 1 : ORIGIN + 3], later.forecasts()[:3]]
    parts = {name: run.column("components", "forecast", series=name) for name in "abc"}
    np.testing.assert_allclose(parts["a"], expected, rtol=1e-13)
    np.testing.assert_allclose(run.forecasts(), sum(parts.values()), rtol=1e-13)


def test_a_leading_component_is_a_leading_predictor(aggcast):
    aggcast.write("data.csv", basket())
    options = {"model": MODEL, "transform": "diff", "lead": ["a=1", "b=-1"]}
    as_parts = aggcast.backtest("data.csv", components="a,b,c", **options)
    as_others = aggcast.backtest("data.csv", predictors="a,b,c", **options)
    np.testing.assert_allclose(as_parts.forecasts(), as_others.forecasts(), rtol=1e-9)
    assert as_parts.rows("scores") and not np.isnan(as_parts.forecasts()).any()


MODELS = [
    MODEL,
    "bottom_up(ar)",
    "bottom_up(boost(predictors='*'))",
    "bottom_up(var(lags=1))",
    "bridge(lasso, ar)",
    "combine(ar, bottom_up(ar), weights=inverse, history=6)",
    "ar(transform=auto)",
]


@pytest.mark.parametrize("fill", ["em", "forecast"])
def test_what_an_origin_does_not_know_changes_no_bit(aggcast, fill):
    data, leads = basket(), {"total": 0, "a": 1, "b": -1, "c": 0, "x": 2}
    options = {
        "components": "a,b,c",
        "predictors": "a,b,c,x",
        "model": MODELS,
        "transform": "diff",
        "measure": "level,yoy",
        "horizons": "1-3",
        "fill": fill,
    }
    lead = ["*=2", *(f"{name}={leads[name]}" for name in "abc")]
    run = aggcast.at(ORIGIN, aggcast.write("data.csv", data), lead=lead, **options)
    assert not np.isnan(run.forecasts()).any()
    known = {name: until(data[name], ORIGIN + leads[name]) for name in data}
    poisoned = {
        name: np.where(np.isnan(known[name]), 777 + data["x"], known[name]) for name in data
    }
    other = aggcast.at(ORIGIN, aggcast.write("poisoned.csv", poisoned), lead=lead, **options)
    assert list(other.forecasts()) == list(run.forecasts())
    then = aggcast.forecast(aggcast.write("known.csv", known), lead="last", **options)
    assert list(then.forecasts()) == list(run.forecasts())


@pytest.mark.parametrize("components", ["b,c", "a,b,c"])
def test_an_assumption_keeps_its_dates_under_a_lead(aggcast, components):
    data = basket()
    data = {name: until(data[name], ORIGIN + (name == "a")) for name in data}
    aggcast.write("data.csv", data)
    aggcast.write("moved.csv", {**data, "a": np.roll(data["a"], -1)})
    aggcast.write("dear.csv", {"a:pop": [5]}, [month(ORIGIN + 3)])
    aggcast.write("early.csv", {"a:pop": [5]}, [month(ORIGIN + 2)])
    options = {"model": "ridge(x_ahead=true)", "predictors": "a", "transform": "diff"}
    options |= {"from_": month(1), "intervals": "none"}
    ours = aggcast.forecast(
        "data.csv", lead="a=1", assume="dear.csv", components=components, **options
    )
    expected = aggcast.forecast("moved.csv", assume="early.csv", **options)
    assert list(ours.forecasts(scenario="dear")) == list(expected.forecasts(scenario="early"))
    assert list(ours.forecasts(scenario="dear")) != list(ours.forecasts(scenario="base"))


@pytest.mark.parametrize(
    ("lead", "message"),
    [
        ("y=1", '"y" is a target'),
        ("y,x=1", '"y" is a target'),
        ("x", "neither LIST=N"),
        ("2", "neither LIST=N"),
        ("x=1.5", "neither LIST=N"),
        ("oil=1", '"oil"'),
    ],
)
def test_refusals(aggcast, lead, message):
    aggcast.write("data.csv", walks("y", "x"))
    assert message in aggcast("backtest", "data.csv", model=MODEL, lead=lead, status=2).err


@pytest.mark.parametrize("strategy", ["reconcile", "grouped", "bottom_up"])
def test_a_strategy_says_if_it_leaves_a_lead_unused(aggcast, strategy):
    data = aggcast.write("data.csv", basket())
    options = {"components": "a,b,c", "lead": "a=1", "transform": "diff"}
    run = aggcast.at(ORIGIN, data, model=f"{strategy}(ar(lags=1))", **options)
    assert ("though later values are known: a" in run.err) == (strategy != "bottom_up")


def write_true_future(aggcast, name, values):
    lines = ["model,origin,horizon,date,forecast,actual,target,measure"]
    for h in range(-1, 6):
        value = repr(float(values[ORIGIN + h]))
        lines.append(f"M,{month(ORIGIN)},{h},{month(ORIGIN + h)},{value},{value},{name},level")
    (aggcast.folder / "desk.csv").write_text("\n".join(lines) + "\n")


@pytest.mark.parametrize("lead", [-1, 0, 1, 2])
def test_outside_forecasts_keep_their_dates_under_a_lead(aggcast, lead):
    x, late = walks("x")["x"], min(lead, 0)
    data = aggcast.write("data.csv", {"y": 3 * np.roll(x, -late), "x": x})
    write_true_future(aggcast, "x", x)
    model = "bridge(subset(lags=0), external(file=desk.csv))"
    options = {"transform": "diff", "measure": "level", "horizons": "1-3", "window": 40}
    run = aggcast.at(ORIGIN, data, model=model, lead=f"x={lead}", **options)
    np.testing.assert_allclose(run.forecasts(), 3 * x[ORIGIN + late + 1 :][:3], rtol=1e-12)
    assert "the actual value" not in run.err


def test_a_leading_component_takes_no_forecasts_from_a_later_origin(aggcast):
    data = basket()
    write_true_future(aggcast, "a", data["a"])
    options = {"model": "bottom_up(ar, a: external(file=desk.csv))", "components": "a,b,c"}
    run = aggcast("backtest", aggcast.write("data.csv", data), lead="a=1", status=2, **options)
    assert '"a" is known past each origin' in run.err


@pytest.mark.parametrize("lead", [-1, 1])
def test_a_bridge_gives_a_leading_component_the_model_that_is_listed(aggcast, lead):
    models = ["all: bridge(lasso(x_lags=2), ar, '*': naive)", "one: bridge(lasso(x_lags=2), naive)"]
    models.append("named: bridge(lasso(x_lags=2), ar, a: naive, 'b,c': naive)")
    options = {"components": "a,b,c", "transform": "diff", "lead": f"a={lead}", "horizons": 3}
    run = aggcast.at(ORIGIN, aggcast.write("data.csv", basket()), model=models, **options)
    assert run.forecasts(model="all") == run.forecasts(model="one") == run.forecasts(model="named")


@pytest.mark.parametrize("lead", [-1, 2])
def test_treatments_are_listed_at_their_true_dates(aggcast, lead):
    data = walks("y", "x")
    data["x"][50] = np.nan
    options = {"model": MODEL, "transform": "diff", "fill": "interpolate", "lead": f"x={lead}"}
    run = aggcast.at(ORIGIN, aggcast.write("data.csv", data), **options)
    assert [row["date"] for row in run.rows("treatments", treatment="fill")] == [month(50)]
    assert f'"x" ({month(50)[:7]})' in run.err


def test_a_lag_that_is_asked_for_is_not_called_newer_data(aggcast):
    data = walks("y", "x")
    options = {"model": MODEL, "transform": "diff", "lead": "x=-1"}
    assert "newer data" not in aggcast.forecast(aggcast.write("data.csv", data), **options).err
    data["y"] = until(data["y"], ROWS - 2)
    assert "newer data" in aggcast.forecast(aggcast.write("data.csv", data), **options).err


@pytest.mark.parametrize("exclude", [[], "2003"])
def test_a_bridge_explains_a_period_by_its_leading_components_in_that_period(aggcast, exclude):
    data = basket()
    options = {"components": "a,b,c", "lead": ["components=2", "a=3"], "exclude": exclude}
    options |= {"transform": "diff", "measure": "level", "horizons": "1-2"}
    run = aggcast.at(ORIGIN, aggcast.write("d.csv", data), model="bridge(subset, ar)", **options)
    np.testing.assert_allclose(run.forecasts(), data["total"][ORIGIN + 1 :][:2], rtol=1e-12)
    assert {row["lag"] for row in run.rows("selection", fit="bridge")} == {"0"}


@pytest.mark.parametrize("lead", [-2, 1, 3])
@pytest.mark.parametrize(
    "model", ["ridge", "boost", "var", "factor(factors=1)", "bridge(subset(keep=x), ar)", []]
)
def test_excluded_values_of_a_shifted_predictor_change_no_forecast(aggcast, lead, model):
    data = walks("y", "x", "z")
    options = {"model": model, "transform": "diff", "exclude": "2003", "lead": f"x={lead}"}
    clean = aggcast.at(ORIGIN, aggcast.write("d.csv", data), **options)
    data["x"][36:47] += 50 * np.cos(np.arange(11))
    spoilt = aggcast.at(ORIGIN, aggcast.write("d.csv", data), **options)
    np.testing.assert_allclose(spoilt.forecasts(), clean.forecasts(), rtol=1e-9, equal_nan=False)


@pytest.mark.parametrize("model", ["bottom_up(ar)", MODEL])
def test_a_built_series_has_the_lead_that_its_parts_share(aggcast, model):
    data = basket()
    options = {"model": model, "components": "s,c", "transform": "diff", "horizons": "1-3"}
    built = aggcast.at(
        ORIGIN, aggcast.write("d.csv", data), define="s=a,b", lead=["a=1", "b=2"], **options
    )
    data["s"] = data["a"] + data["b"]
    given = aggcast.at(ORIGIN, aggcast.write("d.csv", data), lead="s=1", **options)
    np.testing.assert_allclose(built.forecasts(), given.forecasts(), rtol=1e-9)


def test_components_in_a_lead_are_those_of_every_target(aggcast):
    data = basket()
    options = {"define": "core=a,b", "components": "a,b,c", "target": "core,total"}
    options |= {"model": "bottom_up(ar)", "measure": "level", "horizons": 1}
    run = aggcast.at(ORIGIN, aggcast.write("d.csv", data), lead="components=1", **options)
    assert run.forecasts(target="total") == pytest.approx(data["total"][ORIGIN + 1], rel=1e-12)


def test_a_built_target_keeps_its_origin_when_its_parts_lead(aggcast):
    parts = {name: values[:98] for name, values in walks("a", "b").items()}
    options = {"frequency": "quarterly", "lead": "last", "model": "bottom_up(ar)"}
    options |= {"measure": "level", "horizons": "1-2", "transform": "diff"}
    built = aggcast.forecast(aggcast.write("d.csv", parts), define="s=a,b", target="s", **options)
    data = aggcast.write("d.csv", {"s": parts["a"] + parts["b"], **parts})
    given = aggcast.forecast(data, components="a,b", **options)
    assert {row["origin"] for row in built.rows("forecasts")} == {month(93)}
    for column in ("forecast", "actual", "lower_80"):
        expected = given.column("forecasts", column)
        np.testing.assert_allclose(built.column("forecasts", column), expected, rtol=1e-9)


def test_a_lead_that_a_component_lacks_is_pointed_out(aggcast):
    data = basket()
    data = {name: until(data[name], ORIGIN + (name == "a")) for name in data}
    options = {"components": "a,b,c", "model": "bottom_up(ar)", "transform": "diff"}
    run = aggcast.forecast(aggcast.write("d.csv", data), lead="a,b=1", **options)
    assert 'which count on it, are too narrow: "b".' in run.err


def test_a_leading_components_scenario_counts_once_under_reconcile(aggcast):
    data = basket()
    data = {name: until(data[name], ORIGIN + (name == "a")) for name in data}
    aggcast.write("more.csv", {"a:add": [10]}, [month(ORIGIN + 3)])
    options = {"components": "a,b,c", "transform": "diff", "lead": "a=1", "assume": "more.csv"}
    model = "reconcile(ar, total: bridge(lasso, ar), method=ols)"
    run = aggcast.forecast(aggcast.write("d.csv", data), model=model, measure="level", **options)
    base, more = (
        run.column("components", "forecast", series="b", scenario=name) for name in ("base", "more")
    )
    assert list(base) == list(more)


@pytest.mark.parametrize("lead", [-3, 3])
@pytest.mark.parametrize(
    "options",
    [{"model": "ridge", "fill": "em"}, {"model": "combine(ridge, ar, weights=inverse)"}],
)
def test_fills_and_weights_leave_out_a_shifted_predictors_excluded_values(aggcast, lead, options):
    data = walks("y", "x", "z", "w")
    if "fill" in options:
        data["z"][20] = np.nan
    options = {"transform": "diff", "exclude": "2003", "lead": f"x={lead}", **options}
    clean = aggcast.at(ORIGIN, aggcast.write("d.csv", data), **options)
    data["x"][36:47] += 50 * np.cos(np.arange(11))
    spoilt = aggcast.at(ORIGIN, aggcast.write("d.csv", data), **options)
    np.testing.assert_allclose(spoilt.forecasts(), clean.forecasts(), rtol=1e-9, equal_nan=False)


def test_grouped_learns_nothing_from_a_leading_predictors_excluded_values(aggcast):
    data = basket()
    options = {"components": "a,b,c", "predictors": "x", "lead": "x=3", "exclude": "2003"}
    options |= {"model": "grouped(ridge, choose=out_of_sample, past=40)", "transform": "diff"}
    clean = aggcast.at(ORIGIN, aggcast.write("d.csv", data), **options)
    data["x"][36:47] += 5000 * np.cos(np.arange(11))
    spoilt = aggcast.at(ORIGIN, aggcast.write("d.csv", data), **options)
    assert spoilt.column("fits", "value") == pytest.approx(clean.column("fits", "value"), rel=1e-9)


def test_intervals_take_no_error_that_a_late_part_had_not_published(aggcast):
    data = basket()
    options = {"define": "s=a,b", "target": "s", "lead": "a=-2", "fill": "forecast"}
    options |= {"model": "bottom_up(ar)", "transform": "diff", "intervals": 80, "horizons": 1}
    clean = aggcast.at(ORIGIN, aggcast.write("d.csv", data), **options)
    data["a"][ORIGIN - 1 :] *= 2
    run = aggcast.at(ORIGIN, aggcast.write("d.csv", data), **options)
    assert run.column("forecasts", "lower_80") == clean.column("forecasts", "lower_80")
