"""Compares the program with what lasso.R wrote."""

import os
import sys

import pytest
from comparison import PAYROLLS, ROOT, grouped, read_rows

sys.path.append(str(ROOT / "tests/e2e"))

from program import Program

TOLERANCE = 1e-6


def paths_in(file):
    return grouped(read_rows(file), "model", "x_lags")


def slopes_of(point):
    return {name: float(value) for name, value in (x.split("=") for x in point["slopes"].split())}


def assert_equal_to_glmnet(points, folder):
    aggcast = Program(os.environ.get("AGGCAST", ROOT / "build/aggcast"), folder)
    case = points[0]
    data = [PAYROLLS, "--target", "total", "--transform", "logdiff", "--horizons", case["horizon"]]
    spec = f"{case['model']}(lags={case['lags']}, x_lags={case['x_lags']}, rows=100"
    origin = case["origin"]

    # Not the first origin of its run, so that its sums are carried over.
    run = aggcast.backtest(
        *data, model=spec + ")", first_origin=f"{origin[:4]}-01", last_origin=origin, keep="fits"
    )
    expected = pytest.approx(float(case["forecast"]), abs=TOLERANCE * float(case["scale"]))
    assert run.forecasts(origin=origin) == expected
    assert run.fitted("penalty", origin=origin) == pytest.approx(float(case["chosen"]), rel=1e-9)
    if case["model"] == "wladalasso":
        assert run.fitted("decay", origin=origin) == float(case["decay"])
        spec += f", decay={case['decay']}"

    models = [f"P{i}: {spec}, penalty={point['penalty']})" for i, point in enumerate(points)]
    run = aggcast.saved("select", *data, model=models, to=origin)
    selections = grouped(run.rows("selection"), "model")
    for i, point in enumerate(points):
        _, *chosen = selections[(f"P{i}",)]
        ours = {f"{row['variable']}:{row['lag']}": float(row["coefficient"]) for row in chosen}
        theirs = slopes_of(point)
        for name in ours | theirs:
            assert ours.get(name, 0) == pytest.approx(theirs.get(name, 0), abs=TOLERANCE), (i, name)
    assert len(theirs) > 3
