"""Runs the program on the cases that references.R wrote, and compares the answers."""

import csv
import os
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
PEER_PYTHON = ROOT / ".tools/pypi-peers/bin/python"
PAYROLLS = ROOT / "examples/data/us-payrolls.csv"
PAYROLL_REFERENCES = HERE / "payrolls.csv"
TOLERANCE = 1e-8  # times the target's standard deviation in the window


def read_rows(file):
    with file.open(newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def grouped(rows, *columns):
    groups = {}
    for row in rows:
        groups.setdefault(tuple(row[column] for column in columns), []).append(row)
    return groups


def backtest(data, cases, out, *options):
    """One run over the span of the cases, which share a spec and a window."""
    origins = sorted(case["origin"] for case in cases)
    command = [os.environ.get("AGGCAST", ROOT / "build/aggcast"), "backtest", *data, *options]
    command += ["--model", cases[0]["spec"], "--out", out]
    command += ["--first-origin", origins[0], "--last-origin", origins[-1]]
    command += ["--horizons", ",".join(dict.fromkeys(case["horizon"] for case in cases))]
    if cases[0]["window"]:
        command += ["--window", cases[0]["window"]]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr


def name_of(case):
    window = case["window"] or "expanding"
    return f"{case['spec']}, window {window}, origin {case['origin']}, horizon {case['horizon']}"


def assert_forecasts_equal(out, cases):
    forecasts = grouped(read_rows(out / "forecasts.csv"), "origin", "horizon")
    for case in cases:
        (row,) = forecasts[case["origin"], case["horizon"]]
        expected = pytest.approx(float(case["forecast"]), abs=TOLERANCE * float(case["scale"]))
        assert float(row["forecast"]) == expected, name_of(case)


def assert_equal_to_r(data, cases, folder):
    """`data` is the file and its options. The cases share a spec and a window."""
    # All origins in one run, whose sums are carried from one origin to the next.
    backtest(data, cases, folder / "all", "--keep", "fits")
    assert_forecasts_equal(folder / "all", cases)
    if not cases[0]["spec"].startswith("boost"):
        return
    fits = grouped(read_rows(folder / "all/fits.csv"), "origin", "horizon", "key")
    for case in cases:
        (row,) = fits[case["origin"], case["horizon"], "steps"]
        assert float(row["value"]) == int(case["steps"]), name_of(case)

    # Each origin alone, where selection.csv is that origin's choice. Without `--keep fits`, the
    # kernel is also free to skip the hat trace.
    for (origin,), cases_at_origin in grouped(cases, "origin").items():
        backtest(data, cases_at_origin, folder / origin)
        assert_forecasts_equal(folder / origin, cases_at_origin)
        selections = grouped(read_rows(folder / origin / "selection.csv"), "horizon")
        for case in cases_at_origin:
            chosen = [row for row in selections[(case["horizon"],)] if float(row["share"]) > 0]
            selected = sorted(f"{row['variable']}:{row['lag']}" for row in chosen)
            assert selected == case["selected"].split(";"), name_of(case)
