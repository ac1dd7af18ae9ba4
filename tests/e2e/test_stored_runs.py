"""Run folders of each format must open in every later version, so they are never made again.

The data are three sectors of examples/data and their sum. `weighted` has a label, weights, a
hierarchy and a scenario, and `frames` is from Python. Nothing reads a report, so none is kept.
"""

import json
import shutil
from pathlib import Path
from subprocess import CompletedProcess

import pytest
from faults import visible
from numpy.testing import assert_allclose
from program import Run

STORED = Path(__file__).with_name("runs")


@pytest.fixture(autouse=True, params=sorted(path.name for path in STORED.iterdir()))
def stored(aggcast, request):
    shutil.copytree(STORED / request.param, aggcast.folder, dirs_exist_ok=True)


def saved(aggcast, name):
    return Run(CompletedProcess([], 0), aggcast.folder / name)


@pytest.mark.parametrize(
    ("name", "table", "column"),
    [
        ("backtest", "forecasts", "forecast"),
        ("forecast", "forecasts", "forecast"),
        ("select", "selection", "coefficient"),
        ("weighted", "forecasts", "forecast"),
        ("frames", "forecasts", "forecast"),
        ("compare", "scores", "relative"),
    ],
)
def test_its_config_reruns_and_the_new_run_replaces_it(aggcast, name, table, column):
    old = saved(aggcast, name)
    before = old.column(table, column)
    again = aggcast(old.record["command"], config=f"{name}/config.toml", out=name)
    assert "has changed" not in again.err
    assert_allclose(again.column(table, column), before, rtol=1e-9)


def test_compare_gives_its_scores_against_its_benchmark(aggcast):
    scores = aggcast.saved("compare", "backtest", test="dm")
    for row in saved(aggcast, "backtest").rows("scores"):
        where = {"model": row["model"], "horizon": row["horizon"]}
        for column in ("rmse", "relative"):
            assert scores.column("scores", column, **where) == pytest.approx(float(row[column]))


@pytest.mark.parametrize("name", ["forecast", "weighted", "frames"])
def test_a_revision_since_it_is_all_explained(aggcast, name):
    old = saved(aggcast, name)
    new = aggcast.forecast(config=f"{name}/config.toml", to="2019-12", since=name)
    assert "edited" not in new.err
    where = {"model": "bottom_up(ar(lags=1))", "date": "2020-01-01", "scenario": "base"}
    change = new.forecasts(**where) - old.forecasts(**where)
    assert abs(change) > 1
    assert new.column("revisions", "change", **where).sum() == pytest.approx(change[0])
    for cause in ("revised_data", "settings"):
        assert_allclose(new.column("revisions", "change", cause=cause), 0, atol=1e-6)


@pytest.mark.parametrize(
    "words",
    [
        "compare forecast",
        "compare forecast/forecasts.csv",
        "forecast --config forecast/config.toml",
        "forecast data.csv --model naive --since forecast",
        "forecast data.csv --model naive --out forecast",
    ],
)
def test_a_later_format_is_refused_and_left_alone(aggcast, words):
    folder = aggcast.folder / "forecast"
    later = {"version": "9.1.0", "format_version": 99, "command": "forecast"}
    (folder / "run.json").write_text(json.dumps(later))
    for name in ("config.toml", "forecasts.csv"):
        (folder / name).write_text("unheard-of = 1\n")
    before = visible(folder)
    refusal = aggcast(*words.split(), status=2).err
    assert "forecast/run.json: this run has format 99, and this version reads up to" in refusal
    assert "Use aggcast 9.1.0 or later" in refusal
    assert visible(folder) == before


def test_the_present_format_has_stored_runs(aggcast):
    record = aggcast.backtest("data.csv", model="naive").record
    assert (STORED / str(record["format_version"])).is_dir()
