"""Real downloads, against what their collector recorded of them."""

import csv

import numpy as np
import pytest
from program import ROOT

LAYOUTS = ROOT.parent / "shared/data/layouts"


def observations(run):
    rows = csv.DictReader(run.out.splitlines())
    return {(row["series"], row["date"]): float(row["value"]) for row in rows}


def test_every_layout_reads_as_expected(aggcast):
    if not LAYOUTS.is_dir():
        pytest.skip("needs ../shared/data/layouts, which is not here")
    with (LAYOUTS / "expected.tsv").open(encoding="utf-8") as file:
        downloads = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert downloads
    found, expected = {}, {}
    for row in downloads:
        values = observations(aggcast("inspect", LAYOUTS / row["file"], format="csv"))
        dates = [date for _, date in values]
        found[row["file"]] = (
            len({series for series, _ in values}),
            min(dates),
            max(dates),
            values.get((row["check_series"] or "value", row["check_date"])),
        )
        expected[row["file"]] = (
            int(row["series_count"]),
            row["first_date"],
            row["last_date"],
            float(row["check_value"]),
        )
    assert found == expected


def cells_of(path):
    with path.open() as file:
        return [
            (name.replace("total", "CP00"), row["date"], value)
            for row in csv.DictReader(file)
            for name, value in row.items()
            if name != "date" and value
        ]


def test_a_long_download_and_its_weights_give_the_results_of_wide_files(aggcast, panels):
    """Two countries, two units and three levels; the weights have no unit, and a code too many."""
    classes = cells_of(panels / "ea-hicp-classes.csv")
    divisions = [c for c in cells_of(panels / "ea-hicp-12.csv") if c[1] >= "2001-12"]
    leaves = {code for code, _, _ in classes} - {"CP00"}
    levels = classes + [c for c in divisions if c[0] not in leaves | {"CP00"}]
    lines = ["DATAFLOW,freq,unit,coicop,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG"]
    for unit, geo, scale in [("I05", "EA", 1.2), ("I15", "DE", 0.9), ("I15", "EA", 1)]:
        lines += [
            f"MIDX,M,{unit},{code},{geo},{date[:7]},{float(value) * scale},"
            for code, date, value in levels
        ]
    (aggcast.folder / "midx.csv").write_text("\n".join(lines))

    weights = cells_of(panels / "ea-hicp-classes-weights.csv")
    upper = [c for c in cells_of(panels / "ea-hicp-12-weights.csv") if c[0] not in leaves]
    years = {date for _, date, _ in weights}
    weights += upper + [(code, date, "1000") for date in years for code in ("CP00", "TOT_X_NRG")]
    lines = ["DATAFLOW,freq,geo,coicop,TIME_PERIOD,OBS_VALUE"]
    for geo in ("DE", "EA"):
        lines += [
            f"INW,A,{geo},{code},{date[:4]},{value if geo == 'EA' else 5}"
            for code, date, value in weights
            if date in years
        ]
    (aggcast.folder / "inw.csv").write_text("\n".join(lines))

    links = {(code, code[:4]) for code in leaves if len(code) > 4}
    links |= {(code[:4], "CP00") for code in leaves}
    (aggcast.folder / "tree.csv").write_text(
        "child,parent\n" + "".join(f"{child},{parent}\n" for child, parent in sorted(links))
    )
    long = {"weights": "inw.csv", "hierarchy": "tree.csv", "where": ["geo=EA", "unit=I15"]}
    wide = {"weights": panels / "ea-hicp-classes-weights.csv", "components": "rest"}
    model = {"model": "bottom_up(ar(lags=2))", "horizons": "1,12", "transform": "logdiff"}
    for command, table, column, options in [
        ("aggregate", "aggregate", "rebuilt", {}),
        ("backtest", "forecasts", "forecast", {**model, "measure": "yoy"}),
    ]:
        ours, theirs = (
            aggcast.saved(command, data, aggregation="chain", **given, **options)
            for data, given in [("midx.csv", long), (panels / "ea-hicp-classes.csv", wide)]
        )
        assert np.isfinite(theirs.column(table, column)).sum() > 100
        np.testing.assert_array_equal(ours.column(table, column), theirs.column(table, column))
        assert 'weights of no series in the data: "TOT_X_NRG"' in ours.err
