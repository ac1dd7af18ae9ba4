"""--vintages: a backtest is the forecasts that each file would have given."""

import numpy as np
import pytest
from program import month

ROWS, ORIGINS = 90, range(78, 84)
MODELS = [
    "ar",
    "ets",
    "boost(x_lags=2)",
    "lasso(transform=auto)",
    "bottom_up(ar)",
    "bottom_up(var(lags=1))",
    "reconcile(ar(lags=1))",
    "grouped(ar(lags=1))",
    "bridge(lasso, ar)",
    "combine(ar, bottom_up(ar), weights=inverse, history=6)",
]


def vintage(rows, seed):
    """Revised throughout, and on a base of its own."""
    truth = 100 * np.exp(np.cumsum(np.random.default_rng(0).normal(0.002, 0.01, (ROWS, 3)), axis=0))
    parts = (
        truth[:rows] * np.random.default_rng(seed).normal(1, 0.002, (rows, 3)) * (1 + seed / 100)
    )
    return {"total": parts.sum(axis=1), **dict(zip("abc", parts.T, strict=True))}


def write_all(aggcast, name=lambda date: date[:7], origins=ORIGINS):
    (aggcast.folder / "old").mkdir()
    aggcast.write("data.csv", vintage(ROWS, 1))
    return {
        origin: aggcast.write(f"old/{name(month(origin + 1))}.csv", vintage(origin + 1, origin))
        for origin in origins
    }


@pytest.mark.parametrize("aggregation", ["sum", "estimate"])
def test_a_backtest_equals_a_forecast_on_each_vintage(aggcast, aggregation):
    files = write_all(aggcast)
    options = {
        "components": "rest",
        "aggregation": aggregation,
        "model": MODELS,
        "transform": "logdiff",
        "measure": "pop,yoy",
        "horizons": "1-3",
        "intervals": 80,
    }
    run = aggcast.backtest("data.csv", vintages="old", **options)
    assert not np.isnan(run.forecasts()).any()
    assert {row["origin"] for row in run.rows("forecasts")} == set(map(month, ORIGINS))
    assert {row["origin"] for row in run.rows("tree")} == set(map(month, ORIGINS))
    assert run.rows("selection", model="boost(x_lags=2)")
    for origin in (78, 80, 83):
        then = aggcast.forecast(files[origin], **options)
        for column in ("forecast", "lower_80", "upper_80"):
            ours = run.column("forecasts", column, origin=month(origin))
            assert list(ours) == list(then.column("forecasts", column))
    total = vintage(ROWS, 1)["total"]
    actual = run.column("forecasts", "actual", model="ar", horizon=1, measure="pop")
    np.testing.assert_allclose(actual, 100 * (total[79:85] / total[78:84] - 1), rtol=1e-9)
    assert "another base" not in run.err
    single = aggcast.backtest("data.csv", vintages="old", threads=1, **options)
    assert single.rows("forecasts") == run.rows("forecasts")


@pytest.mark.parametrize(
    "name",
    [
        lambda date: f"fred-md-{date[:7]}",
        lambda date: f"FRED-MD_{date[:4]}m{int(date[5:7])}",
        lambda date: date.replace("-", ""),
        lambda date: f"base2015_{date}",
        lambda date: f"{date}_1930",
        lambda date: f"{date.replace('-', '')}T201005",
        lambda date: f"since1990-01-01_{date[:7]}",
    ],
)
def test_the_first_vintage_that_ends_at_an_origin_serves_it(aggcast, name):
    write_all(aggcast, name, origins=[80, 83])
    aggcast.write(f"old/{name(month(82))}.csv", vintage(81, 5))
    run = aggcast.backtest("data.csv", vintages="old", model="naive", horizons=1)
    expected = [vintage(81, 80)["total"][-1], np.nan, np.nan, vintage(84, 83)["total"][-1]]
    np.testing.assert_array_equal(run.forecasts(), expected)
    assert "no vintage has the target ending there" in run.err
    assert "another base" in run.err


def test_each_vintage_has_its_own_edge_and_other_files_are_unrevised(aggcast):
    (aggcast.folder / "old").mkdir()
    aggcast.write("data.csv", vintage(ROWS, 1))
    oil = vintage(ROWS, 2)["a"][::-1]
    aggcast.write("oil.csv", {"oil": oil})
    options = {"model": "ridge", "transform": "logdiff", "measure": "pop"}
    expected = []
    for origin, late in [(80, 1), (81, 2)]:
        data = vintage(origin + 1, origin)
        data["a"][-late:] = np.nan
        file = aggcast.write(f"old/{month(origin + 1)}.csv", data)
        aggcast.write("then.csv", {"oil": oil[: origin + 1]})
        expected += list(aggcast.forecast(file, "then.csv", lead="last", **options).forecasts())
    run = aggcast.backtest("data.csv", "oil.csv", vintages="old", lead="last", **options)
    assert list(run.forecasts()) == expected
    assert 'never revised: "oil"' in run.err


def test_a_lead_waits_for_the_vintage_that_has_it(aggcast):
    (aggcast.folder / "old").mkdir()
    quarters = [month(3 * row) for row in range(30)]

    def write(prefix, rows, months, seed):
        return [
            aggcast.write(f"{prefix}q.csv", {"y": vintage(rows, seed)["a"]}, quarters),
            aggcast.write(f"{prefix}m.csv", {"x": vintage(months, seed)["b"]}),
        ]

    then = [write(f"old/{month(months)}_", 27, months, months) for months in (81, 82, 83, 84)]
    options = {"model": "ridge", "transform": "logdiff", "measure": "pop", "lead": "x=2"}
    run = aggcast.backtest(*write("", 30, 90, 1), vintages="old", **options)
    assert list(run.forecasts()) == list(aggcast.forecast(*then[2], **options).forecasts())


def test_columns_may_be_vintages(aggcast):
    columns = {
        "y_20200107": [1, 2, 5, 7],
        "y_20191105": [1, 3, np.nan, np.nan],
        "y_20191203": [1, 2, 4, np.nan],
    }
    aggcast.write("alfred.csv", columns)
    run = aggcast.backtest("alfred.csv", vintages="alfred.csv", model="naive", horizons=1)
    assert list(run.forecasts()) == [3, 4]
    assert list(run.column("forecasts", "actual")) == [5, 7]


def test_the_saved_run_repeats_and_names_a_changed_vintage(aggcast):
    files = write_all(aggcast)
    run = aggcast.backtest("data.csv", vintages="old", model="ar", from_="2001")
    assert 'vintages = "../old"' in (run.folder / "config.toml").read_text()
    assert {f"../{file}" for file in files.values()} < {f["path"] for f in run.record["inputs"]}
    assert aggcast.backtest(config=run.folder / "config.toml").rows("forecasts") == run.rows(
        "forecasts"
    )
    aggcast.write(files[80], vintage(81, 3))
    assert f"{files[80]} has changed" in aggcast.backtest(config=run.folder / "config.toml").err


def test_refusals(aggcast):
    def refusal(**options):
        options = {"vintages": "old", "model": "naive", **options}
        return aggcast("backtest", "data.csv", status=2, **options).err

    write_all(aggcast)
    assert "cannot read the folder" in refusal(vintages="nowhere")
    assert "only the origins from 2006-07 to 2006-12" in refusal(last_origin="2005")
    assert "nothing to score" in refusal(to="2006-07")
    aggcast.write("old/copy-2006-08.csv", vintage(79, 2))
    assert "both have" in refusal()
    aggcast.write("old/latest.csv", vintage(79, 2))
    assert "old/latest.csv: a vintage needs its date in its name" in refusal()
    (aggcast.folder / "other").mkdir()
    aggcast.write("other/2006Q3.csv", {"gdp": [1, 2, 3]})
    assert 'does "total" end' in refusal(vintages="other")


def test_fred_md(aggcast, panels):
    (aggcast.folder / "old").mkdir()
    names = ["fred-md-2024-07.csv", "fred-md-2024-08.csv"]
    for name in names:
        (aggcast.folder / "old" / name).symlink_to(panels / name)
    options = {"target": "INDPRO", "model": ["ar", "boost"], "measure": "pop", "lead": "last"}
    options |= {"from_": "1993", "horizons": "1,2"}
    run = aggcast.backtest(panels / "fred-md.csv", vintages="old", **options)
    then = aggcast.forecast(panels / names[1], **options)
    np.testing.assert_allclose(
        run.forecasts(origin="2024-07-01", model="ar"), then.forecasts(model="ar")
    )


def test_a_forecast_from_the_past_says_that_it_has_no_vintage(aggcast):
    write_all(aggcast)
    asked = {"model": "naive", "vintages": "old"}
    assert "--vintages" not in aggcast.forecast("data.csv", **asked).err
    cut = aggcast.forecast("data.csv", to=month(ORIGINS[0]), **asked)
    assert "forecast does not use --vintages" in cut.err
