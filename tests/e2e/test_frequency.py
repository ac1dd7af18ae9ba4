"""Files of any frequency in one run, against files that NumPy converted."""

import csv
import datetime

import numpy as np
import pytest
from program import month

MODEL = "ridge(lags=1, x_lags=2)"
SUMMARIES = {"mean": np.mean, "sum": np.sum, "last": lambda values: values[-1]}


def days(first, last, weekdays=range(5)):
    start, end = map(datetime.date.fromisoformat, (first, last))
    every = (start + datetime.timedelta(n) for n in range((end - start).days + 1))
    return [day.isoformat() for day in every if day.weekday() in weekdays]


def walk(rows, seed):
    return 100 + np.cumsum(np.random.default_rng(seed).normal(size=rows))


def quarters(rows):
    return [month(3 * row) for row in range(rows)]


def by_month(dates, values, summary):
    months = np.array([date[:7] for date in dates])
    return [summary(values[(months == each) & ~np.isnan(values)]) for each in np.unique(months)]


def test_inspect_shows_each_file_on_its_own_dates(aggcast):
    dates = days("2020-01-01", "2020-03-31")
    oil = walk(len(dates), 1)
    oil[5] = np.nan
    files = [
        aggcast.write("q.csv", {"gdp": [1, 2, 3]}, ["2020Q1", "2020Q2", "2020Q3"]),
        aggcast.write("d.csv", {"oil": oil}, dates),
        aggcast.write("w.csv", {"claims": walk(13, 2)}, days("2020-01-01", "2020-03-31", [5])),
    ]
    rows = list(csv.reader(aggcast("inspect", *files, format="csv").out.splitlines()))
    assert rows[2] == ["gdp", "2020-04-01", "2"]
    shown = [(date, float(value)) for name, date, value in rows if name == "oil"]
    assert shown == [pair for pair in zip(dates, oil, strict=True) if not np.isnan(pair[1])]
    text = aggcast("inspect", *files).out
    assert "1 quarterly series, 2020Q1 to 2020Q3" in text
    assert "1 daily series, 2020-01-01 to 2020-03-31" in text
    assert "1 weekly series, 2020-01-04 to 2020-03-28" in text


def test_inspect_advises_one_command_that_runs(aggcast):
    dates = days("2000-01-01", "2004-12-31")
    daily = aggcast.write("oil.csv", {"oil": walk(len(dates), 1)}, dates)
    quarterly = aggcast.write("gdp.csv", {"gdp": walk(20, 2)}, quarters(20))
    for files in ([daily], [daily, quarterly], [quarterly, daily]):
        lines = aggcast("inspect", *files).out.splitlines()
        (command,) = [line.split() for line in lines if "aggcast forecast" in line]
        assert command[2 : 2 + len(files)] == files
        aggcast(*command[1:])


@pytest.mark.parametrize("how", SUMMARIES)
@pytest.mark.parametrize("weekdays", [range(5), range(7), [4]])
def test_days_become_months(aggcast, how, weekdays):
    dates = days("2000-01-01", "2004-12-31", weekdays)
    oil = walk(len(dates), 1)
    if (how, len(weekdays)) != ("sum", 1):
        oil[7:-7:19] = np.nan  # holidays
    y = walk(60, 2)
    aggcast.write("y.csv", {"y": y})
    aggcast.write("oil.csv", {"oil": oil}, dates)
    aggcast.write("plain.csv", {"y": y, "oil": by_month(dates, oil, SUMMARIES[how])})
    options = {"model": MODEL, "transform": "diff", "horizons": "1,2"}
    ours = aggcast.backtest("y.csv", "oil.csv", convert=f"oil={how}", **options)
    expected = aggcast.backtest("plain.csv", **options)
    np.testing.assert_allclose(ours.forecasts(), expected.forecasts(), rtol=1e-9)


@pytest.mark.parametrize("how", SUMMARIES)
def test_the_rest_of_a_month_follows_a_random_walk(aggcast, how):
    dates = days("2000-01-01", "2004-12-31")
    oil = walk(len(dates), 1)
    known = dates.index("2004-12-10") + 1
    aggcast.write("y.csv", {"y": walk(60, 2)})
    aggcast.write("oil.csv", {"oil": oil[:known]}, dates[:known])
    run = aggcast.forecast("y.csv", "oil.csv", model=MODEL, convert=how, transform="diff")
    oil[known:] = oil[known - 1]
    expected = by_month(dates, oil, SUMMARIES[how])
    np.testing.assert_allclose(run.column("data", "value", series="oil"), expected, rtol=1e-13)
    assert 'completed by forecast: "oil" (2004-12)' in run.err


def test_a_missing_month_is_forecast_and_not_averaged_away(aggcast):
    x = 100 * 1.01 ** np.arange(120)
    given = x[:-1].copy()
    given[61] = np.nan
    aggcast.write("y.csv", {"y": walk(40, 2)}, quarters(40))
    aggcast.write("x.csv", {"x": given})
    run = aggcast.forecast("y.csv", "x.csv", model=MODEL, transform="diff")
    expected = x.reshape(-1, 3).mean(axis=1)
    np.testing.assert_allclose(run.column("data", "value", series="x"), expected, rtol=1e-9)


def test_a_target_is_converted_but_never_completed(aggcast):
    a, b = walk(122, 1), walk(122, 2)
    aggcast.write("m.csv", {"total": a + b, "a": a, "b": b})
    a, b = (each[:120].reshape(-1, 3).sum(axis=1) for each in (a, b))
    aggcast.write("q.csv", {"total": a + b, "a": a, "b": b}, quarters(40))
    options = {"components": "rest", "model": "bottom_up(ar(lags=1))", "transform": "diff"}
    for command in ("backtest", "forecast"):
        ours = aggcast.saved(command, "m.csv", frequency="quarterly", convert="sum", **options)
        expected = aggcast.saved(command, "q.csv", **options)
        for column in ("forecast", "actual"):
            np.testing.assert_allclose(
                ours.column("forecasts", column), expected.column("forecasts", column), rtol=1e-8
            )
    assert '"total" (2010Q1)' in ours.err


def test_a_coarser_predictor_holds_from_the_end_of_its_period(aggcast):
    y, gdp = walk(118, 1), walk(40, 2)
    aggcast.write("y.csv", {"y": np.r_[np.nan, np.nan, y]})
    aggcast.write("gdp.csv", {"gdp": gdp}, quarters(40))
    held = np.r_[np.nan, np.nan, np.repeat(gdp, 3)[:118]]
    aggcast.write("plain.csv", {"y": np.r_[np.nan, np.nan, y], "gdp": held})
    ours = aggcast.backtest("y.csv", "gdp.csv", model=MODEL)
    assert list(ours.forecasts()) == list(aggcast.backtest("plain.csv", model=MODEL).forecasts())
    assert "lower frequency" in ours.err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"target": "oil"}, '"oil" is daily'),
        ({"target": "y,gdp"}, '"y" is monthly, but "gdp" is quarterly'),
        ({"components": "gdp"}, "can only be a predictor in a monthly run"),
        ({"target": "gdp", "frequency": "monthly"}, "can only be a predictor in a monthly run"),
        ({"frequency": "quarterly", "units": "y=pop"}, "rates of change"),
        ({"frequency": "daily"}, "--frequency"),
        ({"convert": "oil=median"}, "--convert"),
        ({"convert": "gas=sum"}, '"gas"'),
    ],
)
def test_refusals(aggcast, options, message):
    dates = days("2000-01-01", "2004-12-31")
    files = [
        aggcast.write("y.csv", {"y": walk(60, 1)}),
        aggcast.write("gdp.csv", {"gdp": walk(20, 2)}, quarters(20)),
        aggcast.write("oil.csv", {"oil": walk(len(dates), 3)}, dates),
    ]
    assert message in aggcast("backtest", *files, model="naive", status=2, **options).err


def test_months_written_as_days_are_not_daily_data(aggcast):
    dates = [f"{year}-01-{day:02}" for year in range(2000, 2005) for day in range(1, 13)]
    aggcast.write("swapped.csv", {"y": walk(60, 1)}, dates)
    assert "day and month may be swapped" in aggcast("inspect", "swapped.csv", status=2).err


def test_a_quarter_is_nowcast_from_its_first_months_and_days(aggcast):
    """Each origin of the backtest is a forecast on files that end where its knowledge does."""
    dates = days("2000-01-01", "2009-12-31")
    y, x, oil = walk(40, 1), walk(120, 2), walk(len(dates), 3)

    def files(rows, months, day):
        return [
            aggcast.write("y.csv", {"y": y[:rows]}, quarters(rows)),
            aggcast.write("x.csv", {"x": x[:months]}),
            aggcast.write("oil.csv", {"oil": oil[:day]}, dates[:day]),
        ]

    options = {"model": MODEL, "transform": "logdiff", "measure": "pop", "window": 24}
    options["intervals"] = 80
    whole = aggcast.backtest(*files(40, 120, len(dates)), lead=["x=2", "oil=30"], **options)
    for origin in (27, 33, 38):
        day = sum(date < month(3 * origin + 3) for date in dates) + 30
        then = files(origin + 1, 3 * origin + 5, day)
        run = aggcast.forecast(*then, lead="last", **options)
        for column in ("forecast", "upper_80"):
            replayed = whole.column("forecasts", column, origin=month(3 * origin))
            assert list(run.column("forecasts", column)) == list(replayed)
        assert "newer data" not in run.err
        assert run.rows("data", series="x")[-1]["date"] == month(3 * origin + 3)
    without = aggcast.forecast(*then, **options)
    assert "--lead last uses them" in without.err
    assert without.forecasts()[0] != run.forecasts()[0]


@pytest.mark.parametrize("lead", [["last"], ["x=2", "z=-1"]])
def test_a_nowcast_is_revised_by_cause(aggcast, lead):
    y, x, z = walk(40, 1), walk(126, 2), walk(40, 3)

    def nowcast(rows, **options):
        files = [
            aggcast.write(
                "y.csv", {"y": y[:rows], "z": np.r_[z[: rows - 1], np.nan]}, quarters(40)
            ),
            aggcast.write("x.csv", {"x": x[: 3 * rows + 2]}),
        ]
        return aggcast.forecast(
            *files, model=MODEL, transform="diff", measure="level", lead=lead, **options
        )

    old = nowcast(38)
    same = nowcast(38, since=old.folder)
    assert not same.column("revisions", "change").any()
    new = nowcast(39, since=old.folder)
    assert "--since" not in new.err
    date = month(3 * 39)
    assert new.column("revisions", "change", cause="settings", date=date) == pytest.approx(
        0, abs=1e-9
    )
    assert new.column("revisions", "change", cause="new_data", date=date) != 0
    change = new.forecasts(date=date) - old.forecasts(date=date)
    assert new.column("revisions", "change", date=date).sum() == pytest.approx(change[0])


def test_to_cuts_a_quarter_that_has_not_ended(aggcast):
    y, x = walk(40, 1), walk(120, 2)
    whole = [aggcast.write("y.csv", {"y": y}, quarters(40)), aggcast.write("x.csv", {"x": x})]
    then = [
        aggcast.write("y0.csv", {"y": y[:36]}, quarters(36)),
        aggcast.write("x0.csv", {"x": x[:110]}),
    ]
    options = {"model": MODEL, "transform": "diff", "lead": "last"}
    cut = aggcast.forecast(*whole, to="2009-02", **options)
    assert cut.rows("forecasts") == aggcast.forecast(*then, **options).rows("forecasts")


def test_a_missing_week_does_not_count_as_0_in_a_sum(aggcast):
    dates = days("2000-01-01", "2004-12-31", [5])
    claims = np.full(len(dates), 100.0) + np.arange(len(dates))
    gap = dates.index("2002-06-15")
    aggcast.write("y.csv", {"y": walk(60, 2)})
    given = np.where(np.arange(len(dates)) == gap, np.nan, claims)
    aggcast.write("claims.csv", {"claims": given}, dates)
    run = aggcast.forecast("y.csv", "claims.csv", model=MODEL, convert="sum", transform="diff")
    claims[gap] = claims[gap - 1]
    expected = by_month(dates, claims, np.sum)
    np.testing.assert_allclose(run.column("data", "value", series="claims"), expected)
    assert "completed by forecast" in run.err


@pytest.mark.parametrize("rule", ["x=", ""])
def test_a_conversion_is_named(aggcast, rule):
    aggcast.write("y.csv", {"y": walk(40, 2)}, quarters(40))
    aggcast.write("x.csv", {"x": walk(120, 1)})
    assert "--convert" in aggcast("forecast", "y.csv", "x.csv", convert=rule, status=2).err


@pytest.mark.parametrize("how", ["mean", "sum", "last"])
@pytest.mark.parametrize("row", [114, 115, 116])
def test_a_break_inside_a_quarter_is_removed_whole(aggcast, how, row):
    y = 100 + np.arange(120.0)
    moved = y + 30 * (np.arange(120) >= row)
    options = {"frequency": "quarterly", "convert": how, "transform": "diff", "horizons": 1}
    options |= {"model": "mean", "measure": "transformed", "break_": month(row)}
    run = aggcast.forecast(aggcast.write("m.csv", {"y": moved}), **options)
    assert run.forecasts() == pytest.approx(9 if how == "sum" else 3, rel=1e-12)


def test_a_coarser_predictor_is_judged_on_its_own_moves(aggcast):
    gdp = walk(40, 2) + 3 * np.arange(40)
    gdp[20:] += 200
    gdp[30:] += 300
    files = (
        aggcast.write("m.csv", {"y": walk(120, 1)}),
        aggcast.write("q.csv", {"gdp": gdp}, quarters(40)),
    )
    options = {"model": MODEL, "transform": "diff", "outliers": "adjust", "horizons": 1}
    run = aggcast.forecast(*files, break_="gdp=2007Q3", intervals="none", **options)
    found = {row["treatment"]: row["date"] for row in run.rows("treatments", series="gdp")}
    assert len(run.rows("treatments", series="gdp")) == 2
    assert found == {"outlier": month(62), "break": month(92)}
    # It starts with the monthly data, although its first two months hold nothing.
    assert "gap" not in run.err


def test_a_completed_component_is_not_given_as_published(aggcast):
    parts = {"a": walk(61, 1), "b": walk(61, 2)}
    total = np.r_[(parts["a"] + parts["b"])[:-1], np.nan]
    data = aggcast.write("m.csv", {"total": total, **parts})
    options = {"components": "rest", "frequency": "quarterly", "lead": "last", "horizons": 1}
    run = aggcast.forecast(data, model="bottom_up(naive)", measure="level", **options)
    assert np.isfinite(run.column("components", "forecast")).all()
    assert np.isnan(run.column("components", "actual")).all()


@pytest.mark.parametrize("parts", ["a,b", "b,a"])
def test_a_break_is_spread_in_a_built_series_if_it_is_in_any_part(aggcast, parts):
    files = (
        aggcast.write("q.csv", {"b": walk(40, 2)}, quarters(40)),
        aggcast.write("m.csv", {"a": walk(120, 1)}),
    )
    options = {"define": f"s={parts}", "target": "s", "break_": f"s={month(61)}", "model": "ar"}
    run = aggcast.forecast(*files, transform="diff", **options)
    assert [row["date"] for row in run.rows("treatments")] == [month(60), month(63)]
