"""report.html, as a browser shows it, against the CSV files beside it."""

import csv
import re
from datetime import date

import numpy as np
import pytest
from browser import chromium, shows, views
from program import numbers, payrolls

SECTORS = {"components": "rest", "transform": "logdiff"}
YOY = "% on the year before"


def month_name(day):
    return f"{date.fromisoformat(day):%b %Y}"


def by_name(section):
    return {row[0]: row[1:] for row in section["rows"]}


@pytest.fixture
def name(aggcast):
    return aggcast.write("data.csv", payrolls(120))


def test_it_is_a_file_of_the_run_and_the_same_wherever_and_however_it_is_made(aggcast, name):
    run = aggcast.backtest(name, model=["ar", "boost"], threads=1, out="run", **SECTORS)
    assert "report.html" in run.record["files"]
    assert "report.html" in run.out.splitlines()[-1]
    page = (run.folder / "report.html").read_text(encoding="utf-8")
    again = aggcast.backtest(config=run.folder / "config.toml", threads=3, out="far/away")
    assert (again.folder / "report.html").read_text(encoding="utf-8") == page
    assert "default-src 'none'" in page
    assert "Redistribution and use" in page
    assert not re.search(r"<[a-z]+ [^<>]*\b(src|href)=", page)

    assert "report.html" not in aggcast("aggregate", name, components="rest", out="run").out
    assert not (run.folder / "report.html").exists()


def test_a_backtest_shows_the_printed_scores_and_the_files_figures(aggcast, name):
    models = ["ar", "B: boost(lags=2, x_lags=2, steps=20)", "G: grouped(ar, choose=in_sample)"]
    run = aggcast.backtest(name, model=models, measure="yoy", horizons="1-3", **SECTORS)
    first, page = views(run, {"model": "B", "step": "3 months ahead"})
    for chart in ("paths", "fan", "losses", "contributions", "selection", "tree", "weights"):
        assert page[chart]["marks"] > 1, chart
    assert not {"revisions", "coverage", "forecasts"} & set(page)

    labels = ("ar", "B", "G")
    means = {m: np.log(run.column("scores", "relative_rmse", model=m)).mean() for m in labels}
    best = min(means, key=means.get)
    assert f"{best} was the most accurate" in first["header"]["text"]
    assert f"errors {100 * -np.expm1(means[best]):.0f} % smaller" in first["header"]["text"]
    printed = {line.split()[0]: line.split()[-3:] for line in run.out.splitlines() if line}
    table = by_name(page["scores"])
    assert [table[m] for m in ("arRMSE", "B", "G")] == [printed[m] for m in labels]
    assert "*" in "".join(table["B"] + table["G"])

    rows = [row for row in run.rows("forecasts", model="B", horizon=3) if row["actual"]]
    benchmark = run.forecasts(model="ar", horizon=3)[: len(rows)]
    actual = numbers(rows, "actual")
    losses = np.cumsum((actual - numbers(rows, "forecast")) ** 2 - (actual - benchmark) ** 2)
    for row, loss in zip(rows, losses, strict=True):
        day = month_name(row["date"])
        assert shows(page["fan"]["tips"][day]["B"], row["forecast"])
        assert shows(page["fan"]["tips"][day]["Outcome"], row["actual"])
        assert shows(page["losses"]["tips"][day]["B"], loss)
        from_origin = page["paths"]["tips"][month_name(row["origin"])]
        assert shows(from_origin[f"Forecast for {day}"], row["forecast"])

    history = aggcast.saved("aggregate", name, components="rest", measure="yoy")
    parts = {
        r["series"]: r["contribution"] for r in history.rows("contributions", date="2009-12-01")
    }
    tip = page["contributions"]["tips"]["Dec 2009"]
    named = set(tip) & set(parts)
    assert len(named) == 8
    assert all(shows(tip[part], parts[part]) for part in named)
    assert shows(tip["3 others"], sum(float(parts[p]) for p in set(parts) - named - {"(residual)"}))

    # The first line's lags, averaged over origins, are the sum of its lags' shares.
    tips = [next(iter(tip.items())) for tip in page["selection"]["tips"].values()]
    variable = tips[0][0].replace("(its own past)", "total")
    lags = [0 if text == "Not selected" else int(text.split()[0]) for _, text in tips]
    shares = run.column("selection", "share", model="B", horizon=3, variable=variable)
    assert np.mean(lags) == pytest.approx(shares.sum())

    assert sorted(page["tree"]["names"]) == sorted(set(parts) - {"(residual)"})
    last = run.rows("groups")[-11:]
    assert f"G chose {len({row['group'] for row in last})} group" in page["tree"]["text"]
    assert by_name(page["record"])["data.csv"] == [run.record["inputs"][0]["hash"]]


def test_a_forecast_shows_each_measure_its_drivers_and_the_weights_and_prints(aggcast):
    data = payrolls(120)
    parts = {"construction": [1, 3], "financial": [3, 2]}
    name = aggcast.write("data.csv", {key: data[key] for key in ("total", *parts)})
    weights = aggcast.write("weights.csv", parts, dates=["2000-01-01", "2005-01-01"])
    models = ["ar", "U: bottom_up(ar)"]
    run = aggcast.forecast(name, weights=weights, aggregation="chain", model=models, **SECTORS)
    page, level = views(run, {"measure": "level", "model": "U", "step": "2 months ahead"})

    expected = run.forecasts(model="ar", measure="yoy")[-1]
    assert f"The forecast for Dec 2010 is {expected:.2f} %" in page["header"]["text"]
    expected = run.forecasts(model="U", measure="level")[1]
    assert f"The forecast for Feb 2010 is {expected:,.0f}" in level["header"]["text"]
    for row in run.rows("contributions", measure="yoy"):
        tip = page["contributions"]["tips"][month_name(row["date"])]
        assert shows(tip[row["series"].replace("(residual)", "Residual")], row["contribution"])
    assert page["weights"]["tips"]["Dec 2004"] == {"construction": "25.00", "financial": "75.00"}
    assert page["weights"]["tips"]["Jan 2005"] == {"construction": "60.00", "financial": "40.00"}
    assert run.record["warnings"][0] in page["warnings"]["text"]

    pdf = aggcast.folder / "report.pdf"
    chromium(run.folder / "report.html", f"--print-to-pdf={pdf}")
    sheets = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf.read_bytes())
    assert 2 <= len(sheets) <= 5
    assert np.array(sheets, dtype=float) == pytest.approx(
        np.tile([595, 842], (len(sheets), 1)), abs=1
    )


@pytest.mark.parametrize("command", ["backtest", "forecast"])
def test_names_stay_text(aggcast, command):
    names = ["</script><img src=x onerror=f()>", "<!--<script>", "=1+1", "{{figures}}&amp;", "é\\'"]
    aggcast.write("data.csv", dict(zip("abcde", payrolls(80).values(), strict=False)))
    with (aggcast.folder / "data.csv").open() as file:
        rows = list(csv.reader(file))
    with (aggcast.folder / "<b>.csv").open("w", encoding="utf-8") as file:
        csv.writer(file).writerows([["date", *names], *rows[1:]])
    label = "</script><img src=y>"
    models = [f"{label}: bottom_up(boost)", "<!--: grouped(ar)"]
    run = aggcast.saved(command, "<b>.csv", model=models, measure="yoy", horizons=2, **SECTORS)
    _, page = views(run, {"model": label})
    assert page["images"] == 0
    assert names[0] in page["header"]["text"]
    assert set(names) <= set(list(page["contributions"]["tips"].values())[-1])
    assert set(names) == set(page["data"]["names"])
    assert set(names[1:]) == set(page["tree"]["names"])
    assert any(label in tip for tip in page["fan"]["tips"].values())
    assert {"<b>.csv", label, "<!--"} <= set(by_name(page["record"]))


def test_50_models_and_300_components_stay_small_and_can_be_searched(aggcast):
    walks = 100 + np.random.default_rng(1).normal(size=(300, 70)).cumsum(axis=1)
    parts = {f"part{number:03}": walk for number, walk in enumerate(walks)}
    name = aggcast.write("data.csv", {"total": walks.sum(axis=0), **parts})
    models = [f"mean(rows={list(range(2, 50))})", "bottom_up(naive)", "grouped(naive)"]
    run = aggcast.backtest(
        name, model=models, first_origin="2004-06", last_origin="2004-09", **SECTORS
    )
    assert (run.folder / "report.html").stat().st_size < 600_000
    page, whole, opened = views(run, {"click": "Show all 50", "find": "t123"}, {"click": "part123"})
    assert (len(page["scores"]["rows"]), len(whole["scores"]["rows"])) == (2 + 12, 2 + 50)
    assert page["overflows"] == whole["overflows"] == 0
    assert "292 others" in page["contributions"]["names"]
    assert "43 other models" in page["losses"]["names"]
    assert len(page["tree"]["names"]) == 40
    assert whole["data"]["names"][1] == "part123"
    assert "Back to the whole tree" in opened["tree"]["text"]


def test_many_targets_are_cut_and_those_not_printed_have_the_same_marks(aggcast, name):
    options = {"model": ["ar", "naive"], "horizons": "1,2", "transform": "logdiff"}
    run = aggcast.backtest(name, target="*", measure="yoy,pop", **options)
    assert "financial" not in run.out
    _, page = views(run, {"target": "financial", "measure": YOY})
    assert "the first 18 of 24 pairs" in page["header"]["text"]
    alone = aggcast.backtest(name, target="financial", measure="yoy", **options)
    assert ["naive", *by_name(page["scores"])["naive"]] in map(str.split, alone.out.splitlines())


@pytest.mark.parametrize("command", ["backtest", "forecast"])
@pytest.mark.parametrize(("gap", "last"), [(3, "2009 Q4"), (12, "2009")])
def test_quarters_years_gaps_and_a_constant_are_drawn(aggcast, command, gap, last):
    days = [f"{2010 + row // 12}-{row % 12 + 1:02}-01" for row in range(-40 * gap, 0, gap)]
    swing = np.sin(np.arange(40.0) ** 2)
    swing[30] = np.nan
    name = aggcast.write("data.csv", {"swing": swing, "flat": np.ones(40)}, dates=days)
    run = aggcast.saved(command, name, target="*", model="naive", measure="level,horizon-mean")
    pages = views(run, {"target": "flat"}, {"measure": "level, as given, mean over the horizon"})
    assert shows(pages[0]["data"]["tips"][last]["swing"], swing[-1])
    for page in pages:
        assert page["fan"]["marks"] > 0
        assert not re.search("NaN|undefined|null", str(page))


def test_intervals_at_any_levels_and_scenarios_are_drawn(aggcast, name):
    tax = aggcast.write("tax.csv", {"financial:add": [5]}, dates=["2010-03-01"])
    options = {"model": "U: bottom_up(ar)", "measure": "yoy", "intervals": "50,97.5", **SECTORS}
    run = aggcast.forecast(name, assume=tax, **options)
    _, page = views(run, {"scenario": "tax"})
    for row in run.rows("forecasts", scenario="base"):
        tip = page["fan"]["tips"][month_name(row["date"])]
        for level in ("50", "97.5"):
            lower, upper = tip[f"{level} % interval"].split(" to ")
            assert shows(lower, row[f"lower_{level}"])
            assert shows(upper, row[f"upper_{level}"])
    last = run.rows("forecasts", scenario="tax")[-1]
    assert shows(page["fan"]["tips"]["Dec 2010"]["Scenario tax"], last["forecast"])
    (part,) = run.column(
        "contributions", "contribution", scenario="tax", series="financial", horizon=12
    )
    assert shows(page["contributions"]["tips"]["Dec 2010"]["financial"], part)

    run = aggcast.backtest(name, horizons="1,2", **options)
    (page,) = views(run)
    covered = 100 * run.column("scores", "coverage_50")
    cells = by_name(page["coverage"])["50 % interval"]
    assert all(shows(cell, share) for cell, share in zip(cells, covered, strict=True))
    row = run.rows("forecasts", horizon=1)[-1]
    lower, _ = page["fan"]["tips"][month_name(row["date"])]["50 % interval"].split(" to ")
    assert shows(lower, row["lower_50"])


def test_revisions_are_shown_by_cause_and_a_repeated_run_has_none(aggcast, name):
    tax = aggcast.write("tax.csv", {"financial:add": [5]}, dates=["2010-03-01"])
    options = {"model": "U: bottom_up(ar)", "measure": "yoy", "assume": tax, **SECTORS}
    earlier = aggcast.forecast(name, to="2009-09", **options)
    run = aggcast.forecast(name, since=earlier.folder, **options)
    (page,) = views(run)
    for day in ("2009-10-01", "2010-06-01"):
        tip = page["revisions"]["tips"][month_name(day)]
        base = {"date": day, "scenario": "base"}
        assert shows(
            tip["New data"], run.column("revisions", "change", cause="new_data", **base).sum()
        )
        assert shows(tip["Whole revision"], run.column("revisions", "change", **base).sum())
    (page,) = views(aggcast.forecast(name, since=run.folder, **options))
    assert "The revision of U is zero." in page["revisions"]["text"]
