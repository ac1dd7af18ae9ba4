"""The commands beside backtest and forecast, and published files."""

import csv

import numpy as np
import pytest
from program import PAYROLLS, numbers


def test_models_lists_each_model_with_its_keys(aggcast):
    listed = aggcast("models").out
    for name in ("naive", "seasonal_naive", "mean", "ar", "boost", "factor", "bottom_up", "zeng"):
        assert f"\n  {name} " in listed
        assert aggcast("models", name).out.startswith(name)
    assert all(key in aggcast("models", "boost").out for key in ("steps=200", "rate=0.1", "Zeng"))
    assert "Departures from the paper" in aggcast("models", "zeng").out


def test_every_usable_device_passes_its_check(aggcast):
    lines = aggcast("devices", "--check").out.splitlines()
    usable = [line.split()[0] for line in lines if " yes " in line]
    assert usable
    for device in usable:
        assert sum(line.startswith(device) and line.endswith(" ok") for line in lines) == 14


def test_inspect_prints_every_value_as_read(aggcast):
    rows = list(csv.DictReader(aggcast("inspect", PAYROLLS, format="csv").out.splitlines()))
    assert rows[0] == {"series": "total", "date": "1939-01-01", "value": "29923"}
    assert len(rows) == 12 * 1005
    assert "2020-04" in aggcast("inspect", PAYROLLS).out


def test_a_short_replication_agrees_with_the_paper_and_ignores_threads(aggcast):
    run = aggcast.saved("replicate", "boosting", runs=200, threads=3)
    for table, cells, tolerance in ((1, 84, 0.014), (2, 192, 0.04)):
        rows = run.rows("replication", table=table)
        assert len(rows) == cells
        gaps = numbers(rows, "ours") - numbers(rows, "printed")
        assert abs(gaps).max() < tolerance * np.sqrt((1 + 5000 / 200) / 2)
    few = aggcast.saved("replicate", config=run.folder / "config.toml", runs=40, threads=1)
    again = aggcast.saved("replicate", "boosting", runs=40, threads=2)
    assert few.rows("replication") == again.rows("replication")


def test_freds_codes_give_the_stationary_panel(aggcast, panels):
    asked = {"target": "INDPRO,CPIAUCSL,UNRATE", "model": "ar(lags=4)", "window": 120}
    published = aggcast.backtest(panels / "fred-md.csv", to=2019, first_origin=2010, **asked)
    derived = aggcast.backtest(panels / "fred-md-stationary.csv", first_origin=2010, **asked)
    assert published.forecasts() == pytest.approx(derived.forecasts(), abs=1e-9)


def test_fred_md_is_forecast_across_october_2025_only_with_a_fill(aggcast, panels):
    asked = {"target": "CPIAUCSL", "model": "boost(lags=6, x_lags=2)"}
    assert "--fill interpolate" in aggcast.forecast(panels / "fred-md.csv", status=2, **asked).err
    run = aggcast.forecast(panels / "fred-md.csv", fill="em", **asked)
    assert all(0 < rate < 10 for rate in run.forecasts(measure="yoy"))


def test_fred_qd_is_dated_by_each_quarters_first_day(aggcast, panels):
    run = aggcast.forecast(panels / "fred-qd.csv", target="GDPC1", model="boost", measure="pop")
    assert [row["date"][:7] for row in run.rows("forecasts")] == [
        "2026-01",
        "2026-04",
        "2026-07",
        "2026-10",
    ]
    assert "set aside" in run.err


@pytest.mark.parametrize("command", ["demo", "replicate weights"])
@pytest.mark.parametrize("option", ["--where a=b", "--dates day-first", "--sheet Data"])
def test_an_option_for_files_needs_one(aggcast, command, option):
    run = aggcast(*command.split(), *option.split(), status=2)
    assert "reads no file" in run.err or "needs DATA" in run.err
