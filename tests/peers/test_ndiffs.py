"""`--transform auto` against values stored from R's forecast and urca. It needs neither."""

import os

import pytest
from comparison import HERE, PAYROLLS, ROOT, grouped, read_rows
from program import Program

WINDOWS = grouped(read_rows(HERE / "ndiffs.csv"), "window")
DIFFERENCES = {"log": "0", "logdiff": "1", "logdiff2": "2"}


@pytest.fixture
def aggcast(tmp_path):
    return Program(os.environ.get("AGGCAST", ROOT / "build/aggcast"), tmp_path)


@pytest.mark.parametrize("key", WINDOWS)
def test_the_differences_equal_ndiffs(aggcast, key):
    asked = {"target": "*", "model": "naive", "transform": "auto", "horizons": 1, "keep": "fits"}
    first = read_rows(PAYROLLS)[129]["date"]
    run = aggcast.backtest(PAYROLLS, first_origin=first, window=key[0] or [], **asked)
    chosen = grouped(run.rows("fits", key="transform"), "series")
    for row in WINDOWS[key]:
        ours = "".join(DIFFERENCES[fit["value"]] for fit in chosen[row["series"],][::12])
        assert ours == row["differences"], row["series"]


def test_inspect_shows_the_statistics_of_urca(aggcast):
    lines = aggcast("inspect", PAYROLLS).out.split("Unit roots")[1].splitlines()
    shown = {line.split()[0]: line.split() for line in lines if line}
    for row in WINDOWS["",]:
        assert float(shown[row["series"]][2]) == pytest.approx(float(row["kpss"]), abs=5e-4)
