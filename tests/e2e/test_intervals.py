"""Prediction intervals: their definition, what they must not depend on, and their coverage."""

import re

import naive_intervals
import numpy as np
import pytest
from program import month, numbers

ENDS = ["lower_95", "lower_80", "forecast", "upper_80", "upper_95"]


def walk(rows, seed=1, size=1.0):
    return 100 + size * np.random.default_rng(seed).standard_normal(rows).cumsum()


def fan(run, table="forecasts", **where):
    rows = run.rows(table, **where)
    assert rows
    return np.array([numbers(rows, end) for end in ENDS])


def half_widths(run, table="forecasts", **where):
    ends = fan(run, table, **where)
    return (ends[3] - ends[1]) / 2


def basket(aggcast, rows=130, name="d.csv", after=None):
    parts = {name: walk(rows, seed) for seed, name in enumerate("abc")}
    if after:
        for values in parts.values():
            values[after + 1 :] *= 50
    return aggcast.write(name, {"total": sum(parts.values()), **parts})


@pytest.mark.parametrize(
    ("transform", "origin", "design"),
    [
        ("diff", 139, {}),
        ("logdiff", 139, {"window": 48}),
        ("diff", 139, {"excluded": range(108, 120)}),
        ("diff", 23, {}),
    ],
)
def test_the_bands_are_those_of_the_definition(aggcast, transform, origin, design):
    y = walk(140)
    y[100:] += 25
    data = aggcast.write("d.csv", {"y": y})
    options = {"transform": transform, "model": "ar(lags=1)", "measure": "level"}
    options |= {"window": design.get("window", []), "exclude": ["2009"] * ("excluded" in design)}
    past = aggcast.backtest(data, first_origin=month(0), **options)
    scale = np.log if transform == "logdiff" else np.array
    errors = (scale(past.column("forecasts", "actual")) - scale(past.forecasts())).reshape(-1, 12)

    ends = scale(fan(aggcast.forecast(data, to=month(origin), **options)))
    for share, lower, upper in [(0.8, 1, 3), (0.95, 0, 4)]:
        widths = [
            naive_intervals.width_at(errors, origin, h, share, **design) for h in range(1, 13)
        ]
        assert ends[upper] - ends[2] == pytest.approx(widths, rel=1e-6)
        assert ends[2] - ends[lower] == pytest.approx(widths, rel=1e-6)


def test_random_walks_get_textbook_widths_and_coverage(aggcast):
    data = aggcast.write("d.csv", {f"y{seed}": walk(300, seed) for seed in range(40)})
    run = aggcast.backtest(
        data, target="*", model="naive", horizons="1,4,12", intervals="80,95", first_origin="2010"
    )
    for step in (1, 4, 12):
        ends = fan(run, horizon=step)
        assert (ends[3] - ends[2]).mean() == pytest.approx(1.2816 * np.sqrt(step), rel=0.07)
        assert (ends[4] - ends[2]).mean() == pytest.approx(1.96 * np.sqrt(step), rel=0.07)
        for level, slack in [(80, 0.03), (95, 0.02)]:
            coverage = run.column("scores", f"coverage_{level}", horizon=step).mean()
            assert coverage == pytest.approx(level / 100, abs=slack)


def test_two_years_of_data_give_about_the_right_coverage(aggcast):
    data = aggcast.write("d.csv", {f"y{seed}": walk(36, seed) for seed in range(400)})
    options = {"transform": "diff", "measure": "level", "model": "ar", "intervals": 80}
    run = aggcast.at(23, data, target="*", **options)
    for step in (1, 6, 12):
        assert 0.7 < run.column("scores", "coverage_80", horizon=step).mean() < 0.9


def test_the_total_keeps_the_correlation_of_its_parts(aggcast):
    options = {"components": "a,b", "transform": "diff", "measure": "level", "horizons": "1,6"}
    options |= {"model": "bottom_up(mean)", "intervals": "80,95", "keep": "components"}
    a = walk(1500)

    def ratios(b):
        data = aggcast.write("d.csv", {"total": a + b, "a": a, "b": b})
        run = aggcast.backtest(data, first_origin="2010", **options)
        return half_widths(run) / half_widths(run, "components", series="a")

    assert ratios(a) == pytest.approx(2, rel=1e-9)
    assert ratios(300 - a) == pytest.approx(0, abs=1e-9)
    assert ratios(walk(1500, seed=2)).mean() == pytest.approx(np.sqrt(2), rel=0.07)


def test_every_model_and_strategy_has_bands_and_keeps_its_forecasts(aggcast):
    data = basket(aggcast, rows=60)
    options = {"components": "rest", "transform": "logdiff", "measure": "level", "horizons": "1,3"}
    survey = aggcast.backtest(data, model="ar", first_origin="2001", last_origin="2004", **options)
    specs = {
        "tvp": "tvp(draws=50, burn=20)",
        "ucsv": "ucsv(draws=50, burn=20)",
        "ets": "ets(form=ANN)",
        "bottom_up": "bottom_up(ar)",
        "grouped": "grouped(ar)",
        "bridge": "bridge(lasso, ar)",
        "combine": "combine(ar, mean, weights=inverse)",
        "reconcile": "reconcile(ar)",
        "external": f"external(file='{survey.folder.name}/forecasts.csv')",
    }
    names = re.findall(r"^  (\w+)  ", aggcast("models").out.split("Presets")[0], re.MULTILINE)
    assert set(specs) < set(names)
    options |= {"model": [specs.get(name, name) for name in names], "keep": "fits"}
    run = aggcast.forecast(data, **options)
    assert fan(run).shape == (5, 2 * len(names))
    for table in ("forecasts", "components"):
        assert (np.diff(fan(run, table), axis=0) > 0).all()

    plain = aggcast.forecast(data, intervals="none", **options)
    assert run.err == plain.err
    assert run.record["files"] == plain.record["files"]
    for table in [file.removesuffix(".csv") for file in run.record["files"] if ".csv" in file]:
        for row, bare in zip(run.rows(table), plain.rows(table), strict=True):
            assert bare.items() <= row.items()
            assert "lower_80" not in bare


@pytest.mark.parametrize("origin", [20, 110])
def test_nothing_but_the_model_and_its_past_changes_a_band(aggcast, origin):
    data = basket(aggcast)
    options = {"components": "rest", "transform": "logdiff", "measure": "transformed"}
    options |= {"intervals": "80,95", "model": ["ar(lags=1)", "bottom_up(ar(lags=1))"]}
    where = {"origin": month(origin), "horizon": 12}
    expected = fan(aggcast.at(origin, data, **options), **where)
    assert np.isfinite(expected).all()
    for run in [
        aggcast.backtest(data, first_origin=month(3), threads=1, **options),
        aggcast.backtest(data, first_origin=month(origin - 5), horizons=12, threads=3, **options),
        aggcast.at(origin, basket(aggcast, name="poisoned.csv", after=origin), **options),
        aggcast.forecast(data, to=month(origin), **options),
    ]:
        assert (fan(run, **where) == expected).all()
    alone = aggcast.at(origin, data, **options | {"model": "ar(lags=1)", "intervals": "80"})
    assert alone.column("forecasts", "upper_80", **where) == expected[3, 0]


def test_the_earlier_origins_count_as_fits(aggcast):
    data = aggcast.write("d.csv", {"y": walk(200)})
    options = {"model": "ar(lags=1)", "horizons": 1, "intervals": 80}
    assert aggcast.forecast(data, **options).record["fits_by_rank"] == [72 + 1]
    run = aggcast.backtest(data, first_origin=month(189), **options)
    assert run.record["fits_by_rank"] == [72 + 10]


def test_bands_of_a_series_in_logs_agree_across_measures(aggcast):
    y = np.exp(walk(100, size=0.8) - 100)
    data = aggcast.write("d.csv", {"y": y})
    run = aggcast.forecast(data, transform="logdiff", model="ar")
    levels = fan(run, measure="level")
    assert (levels > 0).all()
    assert fan(run, measure="yoy") == pytest.approx(100 * (levels / y[-12:] - 1), rel=1e-9)
    assert fan(run, measure="pop")[:, 0] == pytest.approx(100 * (levels[:, 0] / y[-1] - 1))


def test_a_scenario_has_the_bands_of_the_base_round_its_own_path(aggcast):
    dear = aggcast.write("dear.csv", {"a:pop": [30.0]}, dates=[month(130)])
    options = {"components": "rest", "transform": "logdiff", "measure": "level", "assume": dear}
    run = aggcast.forecast(basket(aggcast), model="bottom_up(ar)", **options)
    names = sorted({row["scenario"] for row in run.rows("forecasts")})
    for table in ("forecasts", "components"):
        base, moved = (fan(run, table, scenario=name) for name in names)
        assert moved[2, 0] > 1.05 * base[2, 0]
        assert moved / moved[2] == pytest.approx(base / base[2], rel=1e-12)


def test_a_constant_has_no_width_but_a_price_that_seldom_moves_has(aggcast):
    data = aggcast.write("d.csv", {"fixed": np.full(90, 3.0), "rent": 10.0 + np.arange(90) // 6})
    run = aggcast.forecast(data, target="*", model="naive", measure="level", horizons=1)
    assert (fan(run, target="fixed") == 3).all()
    assert fan(run, target="rent")[:, 0].tolist() == [23, 24, 24, 24, 25]


def test_a_model_without_a_past_borrows_and_says_so(aggcast):
    data = aggcast.write("d.csv", {"y": walk(28)})
    options = {"transform": "diff", "measure": "level", "horizons": "1-3"}
    run = aggcast.forecast(data, model="ar(lags=12, multistep=iterated)", **options)
    assert "a forecast of no change" in run.err
    naive = aggcast.forecast(data, model="naive(transform=none)", **options)
    assert half_widths(run) == pytest.approx(half_widths(naive))
    assert naive.err == ""


def test_too_few_data_leave_empty_cells_and_one_warning(aggcast):
    run = aggcast.forecast(aggcast.write("d.csv", {"y": walk(5)}), model="mean", measure="level")
    assert np.isfinite(run.forecasts()).all()
    assert np.isnan(half_widths(run)).all()
    assert run.err.count('intervals are left empty for "mean" at origin 2000-05') == 1


def test_levels_are_per_cents_in_any_order(aggcast):
    data = aggcast.write("d.csv", {"y": walk(60)})
    run = aggcast.forecast(data, model="mean", intervals="97.5, 50%,50")
    ends = [name for name in run.rows("forecasts")[0] if "er_" in name]
    assert ends == ["lower_50", "upper_50", "lower_97.5", "upper_97.5"]
    assert "97.5 % upper" in run.out
    for bad in ["0.8", "100", "wide", "80,"]:
        refusal = aggcast("forecast", data, model="mean", intervals=bad, status=2)
        assert "is not a per cent" in refusal.err


def test_backtest_and_compare_score_the_columns(aggcast):
    data = aggcast.write("d.csv", {"y": walk(150)})
    run = aggcast.backtest(data, model=["naive", "ar"], horizons="1,3", intervals="80")
    other = aggcast.backtest(data, model="mean", horizons="1,3")
    assert "coverage_80" not in other.rows("scores")[0]
    compared = aggcast.saved("compare", run.folder, other.folder, exclude="2010")
    for scored, skipped in [(run, "none"), (compared, "2010")]:
        for score in scored.rows("scores", model="ar"):
            rows = run.rows("forecasts", model="ar", horizon=score["horizon"])
            rows = [row for row in rows if row["actual"] and not row["date"].startswith(skipped)]
            lower, upper, y = (numbers(rows, name) for name in ("lower_80", "upper_80", "actual"))
            losses = naive_intervals.pinball(lower, y, 0.1) + naive_intervals.pinball(upper, y, 0.9)
            assert int(score["n_80"]) == len(rows)
            assert float(score["coverage_80"]) == ((lower <= y) & (y <= upper)).mean()
            assert float(score["pinball_80"]) == pytest.approx(losses.mean() / 2)
        shares, counts = (
            scored.column("scores", f"{name}_80", model="ar") for name in ("coverage", "n")
        )
        pooled = 100 * np.average(shares, weights=counts)
        assert re.search(rf"^ar, 80 % interval .* {pooled:.0f}$", scored.out, re.MULTILINE)
    assert {(row["coverage_80"], row["n_80"]) for row in compared.rows("scores", model="mean")} == {
        ("", "0")
    }


def test_compare_refuses_ends_in_the_wrong_order(aggcast):
    (aggcast.folder / "f.csv").write_text(
        "model,origin,horizon,date,forecast,actual,Lower_80,Upper_80\n"
        "a,2020-01,1,2020-02,1,2,0,3\n"
        "a,2020-02,1,2020-03,1,2,3,0\n"
    )
    assert "f.csv:3" in aggcast("compare", "f.csv", status=2).err
