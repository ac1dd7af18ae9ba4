"""Outside forecasts: scored, combined, and kept with the run."""

import numpy as np
import pytest
from program import month, payrolls

ORIGINS = range(100, 130, 3)
DESIGN = {"transform": "logdiff", "first_origin": month(100), "last_origin": month(127)}


@pytest.fixture
def data(aggcast):
    return aggcast.write("data.csv", payrolls(160))


def write_survey(aggcast, name="survey.csv", columns="", cells="", actual=lambda origin: ""):
    """A quarterly survey of the yearly rate twelve months ahead."""
    lines = ["model,origin,horizon,date,forecast,actual" + columns]
    for origin in ORIGINS:
        dates = f"{month(origin)},12,{month(origin + 12)}"
        lines.append(f"SPF,{dates},{origin / 50},{actual(origin)}{cells}")
    (aggcast.folder / name).write_text("\n".join(lines) + "\n")
    return name


def test_a_survey_is_scored_and_combined_on_its_own_dates(aggcast, data):
    write_survey(aggcast)
    models = ["ar", "S: external(file=survey.csv)", "C: combine(ar, external(file=survey.csv))"]
    run = aggcast.backtest(data, model=models, measure="yoy", horizons=12, **DESIGN)
    survey = run.forecasts(model="S")
    assert list(survey[::3]) == [origin / 50 for origin in ORIGINS]
    assert list(run.column("scores", "n")) == [28, 10, 10]
    np.testing.assert_allclose(run.forecasts(model="C"), (survey + run.forecasts(model="ar")) / 2)
    assert "survey.csv lacks a forecast (none in yoy at horizon 12)" in run.err
    assert "survey.csv names no measure" in run.err


@pytest.mark.parametrize("how", ["column", "key"])
def test_its_measure_is_converted_to_the_runs(aggcast, data, how):
    write_survey(aggcast, **({"columns": ",measure", "cells": ",yoy"} if how == "column" else {}))
    spec = "external(file=survey.csv" + (", measure=yoy)" if how == "key" else ")")
    run = aggcast.backtest(data, model=spec, measure="level", horizons=12, **DESIGN)
    total = next(iter(payrolls(160).values()))
    expected = [total[origin] * (1 + origin / 5000) for origin in ORIGINS]
    np.testing.assert_allclose(run.forecasts()[::3], expected, rtol=1e-14)
    assert "names no measure" not in run.err


def test_dates_and_decimal_settle_what_the_file_leaves_open(aggcast, data):
    lines = ["model;origin;horizon;date;forecast", "SPF;02/05/2008;1;02/06/2008;1,250"]
    (aggcast.folder / "survey.csv").write_text("\n".join(lines) + "\n")
    design = {"model": "external(file=survey.csv)", "horizons": 1, "dates": "day-first"}
    assert list(aggcast.at(100, data, decimal="comma", **design).forecasts()) == [1.25]
    assert list(aggcast.at(100, data, decimal="point", **design).forecasts()) == [1250]


def test_actual_values_that_differ_are_pointed_out(aggcast, data):
    write_survey(aggcast, actual=lambda origin: 0.015)
    run = aggcast.backtest(data, model="external(file=survey.csv)", measure="yoy", **DESIGN)
    assert "survey.csv:2: the actual value for 2009-05 at horizon 12 is 0.015" in run.err


def test_a_runs_own_file_comes_back_whole_and_as_a_component(aggcast, data):
    design = {"components": "rest", "measure": "level", **DESIGN}
    part = list(payrolls(160))[1]
    parts = aggcast.backtest(data, target="*", model=["ar", "naive"], measure="level", **DESIGN)
    outside = f"external(file='{parts.folder.name}/forecasts.csv', model=naive)"
    models = ["naive", f"E: {outside}", f"A: bottom_up(ar, {part}: naive)"]
    run = aggcast.backtest(data, model=[*models, f"B: bottom_up(ar, {part}: {outside})"], **design)
    assert (run.forecasts(model="E") == run.forecasts(model="naive")).all()
    np.testing.assert_allclose(run.forecasts(model="B"), run.forecasts(model="A"), rtol=1e-14)
    assert "actual value" not in run.err


def test_a_saved_run_finds_the_file_from_anywhere(aggcast, data):
    write_survey(aggcast, "it's.csv")
    spec = 'external(file="it\'s.csv", measure=yoy)'
    options = {"measure": "yoy", "horizons": 12, "benchmark": spec, **DESIGN}
    first = aggcast.backtest(data, model=["ar", spec], **options)
    assert "../it's.csv" in [file["path"] for file in first.record["inputs"]]
    (aggcast.folder / "other").mkdir()
    aggcast.folder /= "other"
    again = aggcast.backtest(config=first.folder / "config.toml")
    assert again.rows("scores") == first.rows("scores")
    assert "has changed" not in again.err
    write_survey(aggcast, "../it's.csv", ",note", ",revised")
    assert "it's.csv has changed" in aggcast.backtest(config=again.folder / "config.toml").err


def test_the_file_is_never_overwritten(aggcast, data):
    first = aggcast.backtest(data, model="ar", **DESIGN)
    spec = f"external(file={first.folder.name}/forecasts.csv)"
    refused = aggcast.backtest(data, model=spec, out=first.folder.name, status=2, **DESIGN)
    assert "is an input of this run" in refused.err


@pytest.mark.parametrize(
    ("keys", "row", "message"),
    [
        ("", "", "external takes a file of forecasts"),
        ("file=none.csv", "", "none.csv: no such file"),
        ("file=f.csv", "B,2009-01,1,2009-02,1,total,level", "has the forecasts of A and B"),
        ("file=f.csv, model=Z", "", 'model "Z"'),
        ("file=f.csv, measure=yoy", "", "in the measure yoy, but in level"),
        ("file=f.csv", "A,2009-01,1,2009-02,2,total,level", "f.csv:3: duplicate forecast"),
    ],
)
def test_refusals(aggcast, data, keys, row, message):
    header = "model,origin,horizon,date,forecast,target,measure"
    (aggcast.folder / "f.csv").write_text(f"{header}\nA,2009-01,1,2009-02,1,total,level\n{row}\n")
    assert message in aggcast("backtest", data, model=f"external({keys})", status=2).err


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A,2009Q1,1,2009Q2,1,total", "its periods last 3 months, but the data are monthly"),
        ("A,2009-01,1,2009-02,1,gdp", 'no forecasts of "total", but of gdp'),
    ],
)
def test_a_file_about_something_else_is_refused(aggcast, data, row, message):
    (aggcast.folder / "f.csv").write_text(f"model,origin,horizon,date,forecast,target\n{row}\n")
    assert message in aggcast("backtest", data, model="external(file=f.csv)", status=2).err


def test_later_data_change_nothing(aggcast):
    write_survey(aggcast, columns=",measure", cells=",yoy")
    models = [
        "external(file=survey.csv)",
        "combine(ar, external(file=survey.csv), weights=inverse)",
    ]
    options = {"model": models, "measure": "level", "horizons": 12, "transform": "logdiff"}
    levels = payrolls(160)
    clean = aggcast.at(124, aggcast.write("data.csv", levels), **options)
    assert clean.fitted("errors") == 5
    for values in levels.values():
        values[125:] = 1e9
    poisoned = aggcast.at(124, aggcast.write("data.csv", levels), **options)
    assert list(poisoned.forecasts()) == list(clean.forecasts())


def test_a_yearly_rate_serves_a_series_of_monthly_rates(aggcast):
    write_survey(aggcast, columns=",measure", cells=",yoy")
    total = payrolls(161)["total"]
    file = aggcast.write("rates.csv", {"total": 100 * (total[1:] / total[:-1] - 1)})
    models = ["ar", "C: combine(ar, external(file=survey.csv))"]
    run = aggcast.at(100, file, units="pop", model=models, measure="yoy", horizons=12)
    assert run.forecasts(model="C") == pytest.approx((run.forecasts(model="ar") + 2) / 2)


def test_a_file_without_targets_serves_one_series(aggcast, data):
    model = f"external(file={write_survey(aggcast)}, measure=yoy)"
    run = aggcast("backtest", data, target="total,government", model=model, **DESIGN, status=2)
    assert 'would serve both "total" and "government"' in run.err
