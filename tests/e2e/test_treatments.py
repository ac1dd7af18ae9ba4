"""--fill, --seasonality, --outliers and --break."""

import numpy as np
import pytest
from program import PAYROLLS, month

SEASONS = np.array([3, -1, 2, 0, 1, -4, -2, 5, -3, 1, 0, -2]) / 100
EVERYTHING = {"fill": "interpolate", "seasonality": "auto", "outliers": "adjust"}


def seasonal_levels(rows, growth=0.002, shift=0):
    t = np.arange(rows)
    return 100 * np.exp(growth * t + SEASONS[(t + shift) % 12])


def walk(rows, seed, size=0.002):
    return np.exp(np.cumsum(np.random.default_rng(seed).normal(0, size, rows)))


def economy(rows=130):
    parts = {
        name: seasonal_levels(rows, shift=shift) * walk(rows, shift)
        for shift, name in enumerate("abc")
    }
    parts["a"][70:] *= 0.8
    data = {"total": sum(parts.values()), **parts}
    data["b"][90] = np.nan
    return data


@pytest.mark.parametrize(
    "model",
    [
        "mean(transform=logdiff)",
        "naive(transform=logdiff)",
        "mean(transform=logdiff2)",
        "ets(transform=log, form=AAN)",
    ],
)
def test_an_exact_seasonal_pattern_comes_back(aggcast, model):
    levels = seasonal_levels(77 + 18)
    data = aggcast.write("d.csv", {"y": levels[:77]})
    run = aggcast.forecast(data, model=model, seasonality="adjust", horizons="1-18")
    assert run.forecasts(measure="level") == pytest.approx(levels[77:], rel=1e-6)
    assert [row["treatment"] for row in run.rows("treatments")] == ["seasonality"]


def test_a_pattern_in_levels_comes_back(aggcast):
    levels = 5 + np.tile([1.0, -2.0, 4.0, -3.0], 6)
    dates = [f"{2000 + row // 4}Q{row % 4 + 1}" for row in range(22)]
    data = aggcast.write("d.csv", {"y": levels[:22]}, dates)
    run = aggcast.forecast(data, model="mean", seasonality="adjust", measure="level")
    assert run.forecasts() == pytest.approx([9, 2, 6, 3])


@pytest.mark.parametrize("drift", [0, 0.002])
def test_the_pattern_equals_a_naive_version(aggcast, drift):
    levels = seasonal_levels(101) ** (1 + 2 * drift * np.arange(101)) * walk(101, 1)
    changes = np.diff(np.log(levels))
    trend = np.pad(np.convolve(changes, np.r_[0.5, np.ones(11), 0.5] / 12, "valid"), 6, "edge")
    # The first level has no change, and stands in the trend as its season's median.
    padded = np.r_[np.median(changes[11::12]), changes]
    trend[:6] = np.r_[0.5, np.ones(11), 0.5] / 12 @ padded[:13]
    lag = np.arange(100)[:, None] - np.arange(100)

    def weights_for(discount):
        return np.where(lag % 12 == 0, discount ** (np.abs(lag) // 12), 0)

    def loss(discount):
        earlier = np.tril(weights_for(discount), -1)[12:]
        return np.sum(((changes - trend)[12:] - earlier @ (changes - trend) / earlier.sum(1)) ** 2)

    discount = min([1, 0.9, 0.8, 0.65, 0.5], key=loss)
    assert (discount < 0.8) == (drift > 0)
    weights = weights_for(discount)
    last_year = (weights @ (changes - trend) / weights.sum(1))[-12:]

    data = aggcast.write("d.csv", {"y": levels})
    asked = {"transform": "logdiff", "measure": "transformed", "seasonality": "adjust"}
    forecasts = aggcast.forecast(data, model="mean", **asked).forecasts()
    assert forecasts - forecasts.mean() == pytest.approx(last_year - last_year.mean(), abs=1e-12)


def test_auto_adjusts_only_what_is_seasonal(aggcast):
    data = aggcast.write(
        "d.csv", {"y": 100 * walk(120, 2), "s": seasonal_levels(120) * walk(120, 3)}
    )
    asked = {"target": "y,s", "model": "ar", "transform": "logdiff"}
    plain, run = (
        aggcast.backtest(data, **asked),
        aggcast.backtest(data, seasonality="auto", **asked),
    )
    assert {row["series"] for row in run.rows("treatments")} == {"s"}
    assert run.forecasts(target="y").tolist() == plain.forecasts(target="y").tolist()
    rmse = [each.column("scores", "rmse", target="s").mean() for each in (run, plain)]
    assert rmse[0] < min(0.0025, rmse[1])


def test_a_short_window_is_not_adjusted(aggcast):
    data = aggcast.write("d.csv", {"y": seasonal_levels(20)})
    assert "under two years" in aggcast.forecast(data, model="mean", seasonality="adjust").err


@pytest.mark.parametrize(
    "model",
    [
        "bottom_up(ar(lags=1))",
        "boost(x_lags=2)",
        "bridge(subset(lags=1), ar(lags=1))",
        "var(lags=1)",
        "factor(factors=1)",
        "reconcile(ar(lags=1))",
        "grouped(ar(lags=1))",
        "combine(ar(lags=1), mean, weights=inverse)",
        "ucsv(draws=100, burn=50)",
        "ar(lags=1, transform=auto)",
    ],
)
def test_every_kind_of_model_forecasts_unadjusted_data(aggcast, model):
    data = aggcast.write("d.csv", economy())
    asked = {"components": "rest", "transform": "logdiff", "measure": "pop", "horizons": "1-3"}
    run = aggcast.backtest(data, model=model, first_origin=month(110), **asked, **EVERYTHING)
    # The seasons move the total by 1.3 % a month, and chance by 0.12 %.
    assert run.column("scores", "rmse").max() < 0.25


@pytest.mark.parametrize("fill", ["em", "interpolate", "forecast"])
@pytest.mark.parametrize("poison", [1e6, np.nan])
def test_treatments_see_the_window_alone(aggcast, fill, poison):
    data = economy()
    asked = {
        **EVERYTHING,
        "fill": fill,
        "components": "rest",
        "transform": "logdiff",
        "window": 60,
        "break_": f"c={month(80)}",
        "model": ["bottom_up(ar(lags=2))", "boost", "ets(form=ANN)"],
    }
    for origin in (90, 100):
        clean = aggcast.at(origin, aggcast.write("d.csv", data), **asked).forecasts()
        assert np.isfinite(clean).all()
        outside = (np.arange(130) > origin) | (np.arange(130) < origin - 60)
        poisoned = {name: np.where(outside, poison, values) for name, values in data.items()}
        run = aggcast.at(origin, aggcast.write("p.csv", poisoned), **asked)
        assert run.forecasts() == pytest.approx(clean, rel=1e-9)


def test_threads_and_other_origins_change_no_bit(aggcast):
    data = aggcast.write("d.csv", economy())
    asked = {"components": "rest", "transform": "logdiff", **EVERYTHING}
    asked["model"] = ["bottom_up(ar)", "lasso", "tvp(draws=50, burn=10)"]
    many = aggcast.backtest(data, threads=3, **asked).forecasts(origin=month(100))
    assert many.tolist() == aggcast.at(100, data, threads=1, **asked).forecasts().tolist()


def test_interpolation_equals_filling_the_file(aggcast):
    y, x = 100 * walk(60, 4), 100 * walk(60, 5)
    x[20:22] = x[19] + (x[22] - x[19]) * np.array([1, 2]) / 3
    y[58] = (y[57] + y[59]) / 2
    asked = {"transform": "logdiff", "model": ["ar(lags=2)", "ridge(penalty=1)"], "measure": "yoy"}
    filled = aggcast.forecast(aggcast.write("f.csv", {"y": y, "x": x}), **asked)
    x[20:22] = y[58] = np.nan
    run = aggcast.forecast(aggcast.write("d.csv", {"y": y, "x": x}), fill="interpolate", **asked)
    assert run.forecasts() == pytest.approx(filled.forecasts(), rel=1e-9)
    assert f'"y" ({month(58)[:7]})' in run.err
    assert [row["date"] for row in run.rows("treatments", series="x")] == [month(20), month(21)]


def test_a_filled_value_is_not_scored(aggcast):
    y = 100 * walk(60, 6)
    y[50] = np.nan
    data = aggcast.write("d.csv", {"y": y})
    run = aggcast.backtest(data, model="naive", fill="interpolate", horizons=1, measure="level")
    assert run.rows("forecasts", date=month(50))[0]["actual"] == ""
    assert np.isfinite(run.forecasts()).all()
    assert run.column("scores", "n") == len(run.forecasts()) - 1


def test_a_part_that_ends_early_is_filled_by_forecast(aggcast):
    whole = {"a": seasonal_levels(75), "b": seasonal_levels(75, 0.004, 3)}
    whole["total"] = whole["a"] + whole["b"]
    known = {name: whole[name][:63].copy() for name in ("total", "a", "b")}
    known["b"][-2:] = np.nan
    run = aggcast.forecast(
        aggcast.write("d.csv", known),
        components="rest",
        model="bottom_up(mean(transform=logdiff))",
        fill="forecast",
        seasonality="adjust",
    )
    assert run.forecasts(measure="level") == pytest.approx(whole["total"][63:], rel=1e-9)


def test_the_fill_is_a_yule_walker_forecast(aggcast):
    shocks = np.random.default_rng(7).normal(size=200)
    changes = np.zeros(200)
    for t in range(1, 200):
        changes[t] = 0.1 + 0.6 * changes[t - 1] + shocks[t]
    part = 500 + np.cumsum(changes)
    centred = np.diff(part[:-1]) - np.diff(part[:-1]).mean()
    rho = centred[1:] @ centred[:-1] / (centred @ centred)
    expected = np.diff(part[:-1]).mean() + rho * centred[-1]
    data = aggcast.write("d.csv", {"total": part, "a": np.r_[part[:-1], np.nan]})
    asked = {"components": "a", "transform": "diff", "measure": "transformed", "horizons": 1}
    run = aggcast.forecast(data, model="bottom_up(naive)", fill="forecast", **asked)
    assert run.forecasts() == pytest.approx([expected], rel=1e-9)


@pytest.mark.parametrize("transform", ["none", "log", "diff", "logdiff", "logdiff2"])
def test_a_break_is_removed_and_the_forecast_goes_on_from_the_new_level(aggcast, transform):
    # Second differences soon forget a break, so theirs is recent.
    t, row = np.arange(100), 98 if transform == "logdiff2" else 60
    smooth = 100 * np.exp(0.01 * t) * walk(100, 8) if "log" in transform else t + 50 * walk(100, 8)
    broken = np.where(t < row, smooth * 0.5 if "log" in transform else smooth - 40, smooth)
    asked = {"model": "ar(lags=2)", "transform": transform, "measure": "level"}
    expected = aggcast.forecast(aggcast.write("s.csv", {"y": smooth}), **asked).forecasts()
    data = aggcast.write("b.csv", {"y": broken})
    errors = [
        np.abs(aggcast.forecast(data, **asked, **more).forecasts() / expected - 1).max()
        for more in ({"break_": month(row)}, {})
    ]
    assert errors[0] < errors[1] / 10


def test_a_break_in_a_level_without_trend(aggcast):
    y = np.tile([1.0, 2.0, 3.0], 20) + np.where(np.arange(60) < 30, 0, 10)
    run = aggcast.forecast(aggcast.write("d.csv", {"y": y}), model="mean", break_=month(30))
    assert run.forecasts(measure="level") == pytest.approx(np.full(12, 12))


@pytest.mark.parametrize("transform", ["none", "log", "diff", "diff2", "logdiff"])
@pytest.mark.parametrize("row", [40, 58, 59])
def test_a_break_in_rates_is_one_periods_rate(aggcast, transform, row):
    rates = 0.5 * walk(60, 3, size=0.1)
    near = np.delete(rates[row - 12 : row + 13], 12)
    rates[row] = np.exp(np.median(np.log(near))) if "log" in transform else np.median(near)
    asked = {"model": "ar(lags=2)", "units": "pop", "transform": transform, "measure": "pop"}
    expected = aggcast.forecast(aggcast.write("s.csv", {"y": rates}), **asked).forecasts()
    rates[row] += 3
    run = aggcast.forecast(aggcast.write("b.csv", {"y": rates}), break_=month(row), **asked)
    assert run.forecasts() == pytest.approx(expected, rel=1e-9)
    assert run.rows("treatments", treatment="break", date=f"{month(row)[:7]}-01")


def test_two_years_of_seasons_do_not_depend_on_the_units(aggcast):
    asked = {
        "model": "ar(lags=1)",
        "transform": "logdiff",
        "seasonality": "adjust",
        "measure": "pop",
    }
    levels = seasonal_levels(25) * walk(25, 1, size=0.01)
    first, *others = (
        aggcast.forecast(aggcast.write("d.csv", {"y": scale * levels}), **asked).forecasts()
        for scale in 7.0 ** np.arange(8)
    )
    assert others == [pytest.approx(first, rel=1e-7)] * 7


@pytest.mark.parametrize(("rule", "gap"), [("chain", 47), ("double-chain", 48), ("overlap", 41)])
def test_a_built_series_goes_on_after_a_gap_in_its_link(aggcast, rule, gap):
    """With parts that move as one, every link gives the same growth."""
    a = 100 * walk(58, 9, size=0.01)
    years = [month(row) for row in range(0, 60, 12)]
    weights = aggcast.write("w.csv", {"a": [1] * 5, "b": [3] * 5}, years)
    asked = {"define": "core=a,b", "target": "core", "weights": weights, "aggregation": rule}
    asked |= {"model": ["naive", "bottom_up(naive)"], "transform": "logdiff", "measure": "pop"}
    data = aggcast.write("d.csv", {"a": np.where(np.arange(58) == gap, np.nan, a), "b": 2 * a})
    run = aggcast.forecast(data, **asked, fill="interpolate", horizons=1)
    assert "carried across a gap" in run.err
    assert run.forecasts(origin=month(57)) == pytest.approx([100 * (a[57] / a[56] - 1)] * 2)


def test_a_scenario_keeps_the_filled_history_of_a_reconciled_total(aggcast):
    data = {name: 100 * walk(70, seed, size=0.01) for seed, name in enumerate("abc")}
    data["a"][59:64] = np.nan
    asked = {"define": "core=a,b,c", "target": "core", "model": "reconcile(ar)", "measure": "yoy"}
    asked["assume"] = aggcast.write("zero.csv", {"a:add": [0]}, [month(70)])
    run = aggcast.forecast(
        aggcast.write("d.csv", data), transform="logdiff", fill="forecast", **asked
    )
    assert run.forecasts(scenario="zero") == pytest.approx(run.forecasts(scenario="base"), rel=1e-9)


@pytest.mark.parametrize("name", ["boost", "subset", "lasso", "gets", "ridge", "pls"])
@pytest.mark.parametrize("keys", ["lags=2", "lags=bic", "lags=2, x_ahead=true"])
def test_without_its_last_predictor_a_model_has_its_own_lags(aggcast, name, keys):
    y, x = walk(60, 1), walk(60, 2)
    x[30] = np.nan
    data = aggcast.write("d.csv", {"y": y, "x": x})
    run = aggcast.forecast(data, model=f"{name}({keys})")
    alone = aggcast.forecast(data, model=f"{name}({keys.split(',')[0]}, x_lags=0)")
    assert run.forecasts() == pytest.approx(alone.forecasts(), rel=1e-12)
    assert "set aside" in run.err
    assert "has a gap" in aggcast.forecast(data, model=f"{name}(lags=0)", status=2).err


def test_payrolls_of_2020_are_flagged_and_do_not_wreck_the_forecast(aggcast):
    asked = {"model": "ar(lags=4)", "transform": "logdiff", "window": 120, "horizons": 1}
    asked["first_origin"] = "2020-04"
    warned = aggcast.backtest(PAYROLLS, **asked)
    assert "2020-04" in warned.err and "--outliers adjust" in warned.err
    run = aggcast.backtest(PAYROLLS, outliers="adjust", **asked)
    assert run.rows("treatments", series="total", treatment="outlier", date="2020-04-01")
    assert "in place of the outliers" in run.err
    assert np.abs(warned.forecasts()).max() > 0.1
    assert np.abs(run.forecasts()).max() < 0.01


@pytest.mark.parametrize(
    "option", [{"fill": "mean"}, {"seasonality": "x11"}, {"outliers": "drop"}, {"break_": "soon"}]
)
def test_an_unknown_treatment_is_refused(aggcast, option):
    name = next(iter(option)).strip("_")
    assert f"--{name}" in aggcast.backtest(PAYROLLS, model="ar", status=2, **option).err


@pytest.mark.parametrize("model", ["bottom_up(ar(lags=1))", "reconcile(ar(lags=1), method=ols)"])
def test_a_filled_december_links_the_chain(aggcast, model):
    a, b = 100 * walk(64, 9), 100 * walk(64, 10)
    a[59] = (a[58] + a[60]) / 2
    weights = aggcast.write("w.csv", {"a": [1, 2], "b": [3, 1]}, [month(12), month(60)])
    asked = {"components": "rest", "weights": weights, "aggregation": "chain", "model": model}
    asked |= {"transform": "logdiff", "intervals": "none", "fill": "interpolate"}
    whole = aggcast.forecast(aggcast.write("d.csv", {"total": a + b, "a": a, "b": b}), **asked)
    gap = np.where(np.arange(64) == 59, np.nan, a)
    run = aggcast.forecast(aggcast.write("g.csv", {"total": a + b, "a": gap, "b": b}), **asked)
    for table, column in (("forecasts", "forecast"), ("contributions", "contribution")):
        assert run.column(table, column) == pytest.approx(whole.column(table, column), abs=1e-9)


def test_a_leading_predictors_outlier_is_news(aggcast):
    x = np.random.default_rng(11).normal(size=81)
    x[80] = -40
    data = aggcast.write("d.csv", {"y": np.r_[2 * x[:80], np.nan], "x": x})
    run = aggcast.forecast(data, model="subset", lead="x=1", outliers="adjust", horizons=1)
    assert run.forecasts(measure="level") == pytest.approx([-80])


def test_em_warns_of_trending_levels(aggcast):
    data = aggcast.write("d.csv", {"y": seasonal_levels(90, 0.01), "x": np.r_[1:89, np.nan, 90]})
    asked = {"model": "ridge", "fill": "em"}
    assert "trending levels" in aggcast.forecast(data, transform="log", **asked).err
    assert "trending levels" not in aggcast.forecast(data, transform="logdiff", **asked).err


@pytest.mark.parametrize("steps", [[150], [150, 150], [150.3] * 5 + [151.5] * 3, [101, 102, 103]])
def test_the_default_forecast_keeps_the_step_of_an_administered_price(aggcast, steps):
    data = aggcast.write("d.csv", {"y": [100] * 70 + steps})
    run = aggcast.forecast(data, measure="level", horizons="1,12")
    assert run.forecasts(model="auto") == pytest.approx(steps[-1], rel=0.01)


def noise(rows, size=0.05):
    return np.random.default_rng(3).normal(0, size, rows)


@pytest.mark.parametrize(("lasted", "expected"), [(2, 2), (3, 5)])
def test_an_outlying_value_passes_unless_it_has_lasted(aggcast, lasted, expected):
    data = aggcast.write("d.csv", {"y": 2 + noise(90) + 3 * (np.arange(90) >= 90 - lasted)})
    run = aggcast.forecast(data, model="naive", transform="none", outliers="adjust", horizons=1)
    assert run.forecasts(measure="level") == pytest.approx(expected, abs=0.2)


def test_a_spike_in_counts_that_have_had_others_passes(aggcast):
    counts = np.zeros(90)
    counts[[20, 51, 89]] = 7
    data = aggcast.write("d.csv", {"y": counts})
    run = aggcast.forecast(data, model="naive", transform="none", outliers="adjust", horizons=1)
    assert run.forecasts(measure="level") == [0]


@pytest.mark.parametrize(
    ("gap", "transform", "fill"),
    [
        ([78, 79], "logdiff", "interpolate"),
        ([80], "logdiff", "forecast"),
        ([79, 80, 81], "log", "interpolate"),
        ([78, 79], "log", "none"),
    ],
)
def test_a_break_beside_a_gap_is_removed(aggcast, gap, transform, fill):
    rows = np.arange(112)
    levels = 100 * np.exp(0.002 * rows) * np.where(rows >= 80, 1.3, 1)
    given = levels[:100] * walk(100, 1, 1e-5)
    given[gap] = np.nan
    data = aggcast.write("d.csv", {"y": given})
    options = {"transform": transform, "fill": fill, "break_": month(80), "horizons": 12}
    run = aggcast.forecast(data, model="ar(lags=1)", **options)
    assert run.forecasts(measure="level") == pytest.approx(levels[-1], rel=1e-3)


def test_a_shift_is_not_judged_on_excluded_values(aggcast):
    rows = np.arange(110)
    wild = 5 * ((rows >= 82) & (rows <= 103))
    data = aggcast.write("d.csv", {"y": 2 + noise(110) + (rows >= 80) + wild})
    options = {"break_": month(80), "exclude": f"{month(82)}:{month(103)}", "horizons": 1}
    run = aggcast.forecast(data, model="mean", transform="none", **options)
    assert run.forecasts(measure="level") == pytest.approx(3, abs=0.05)


def test_a_recent_break_leaves_the_seasons_alone(aggcast):
    rows = np.arange(102)
    truth = 2 + 30 * SEASONS[rows % 12] + (rows >= 87)
    data = aggcast.write("d.csv", {"y": truth[:90] + noise(90, 0.01)})
    options = {"break_": month(87), "seasonality": "adjust", "horizons": "1-12"}
    run = aggcast.forecast(data, model="mean", transform="none", **options)
    assert run.forecasts(measure="level") == pytest.approx(truth[90:], abs=0.05)


def test_a_window_that_starts_in_a_gap_is_filled_at_the_level_before_a_break(aggcast):
    values = 2 + noise(100) + 3 * (np.arange(100) >= 80)
    values[60:68] = np.nan
    options = {"break_": month(80), "window": 36, "fill": "interpolate", "horizons": 1}
    run = aggcast.forecast(aggcast.write("d.csv", {"y": values}), model="mean", **options)
    assert run.forecasts(measure="level") == pytest.approx(5, abs=0.05)


def test_the_rebound_from_an_excluded_period_is_no_outlier(aggcast):
    levels = 100 * np.exp(0.002 * np.arange(120)) * walk(120, 2)
    options = {"transform": "log", "exclude": f"{month(80)}:{month(85)}", "outliers": "adjust"}
    calm = aggcast.forecast(aggcast.write("d.csv", {"y": levels}), model="mean", **options)
    levels[80:86] *= 0.8
    dipped = aggcast.forecast(aggcast.write("d.csv", {"y": levels}), model="mean", **options)
    assert dipped.forecasts(measure="level") == pytest.approx(calm.forecasts(measure="level"))


def test_em_names_the_series_that_it_fills(aggcast):
    data = aggcast.write("d.csv", economy())
    run = aggcast.forecast(data, model="ridge", transform="logdiff", fill="em", intervals="none")
    assert "--fill em fills missing values in b.\n" in run.err
