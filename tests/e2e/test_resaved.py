"""Inputs saved again by people, Windows and spreadsheets give the clean file's result."""

import csv

import pytest
import tomllib
from program import payrolls
from workbooks import pack, parts

PARTS = ["mining_logging", "construction"]


@pytest.fixture
def data(aggcast):
    columns = payrolls(40)
    return aggcast.write("data.csv", {name: columns[name] for name in ["total", *PARTS]})


@pytest.fixture
def forecasts(aggcast, data):
    run = aggcast.backtest(data, model=["naive", "mean"], horizons="1,2", first_origin="2001-06")
    return list(csv.reader((run.folder / "forecasts.csv").read_text().splitlines()))


def save(aggcast, name, rows, separator=","):
    with (aggcast.folder / name).open("w", newline="", encoding="utf-8-sig") as file:
        csv.writer(file, delimiter=separator).writerows(rows)
    return name


def typed(rows):
    """With numbers as a workbook holds them."""

    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text

    return [[cell(text) for text in row] for row in rows]


def scores(aggcast, *files, **options):
    rows = aggcast.saved("compare", *files, test="dm", **options).rows("scores")
    return [row | {"source": ""} for row in rows]


def test_one_workbook_holds_data_weights_and_hierarchy(aggcast, data):
    weights = [["date", *PARTS], ["2000-01-01", "1.125", "3"]]
    tree = [["child", "parent"], *([name, "total"] for name in PARTS)]
    files = {"weights": save(aggcast, "w.csv", weights), "hierarchy": save(aggcast, "h.csv", tree)}
    options = {"aggregation": "weighted", "model": "bottom_up(ar(lags=1))", "horizons": 1}
    clean = aggcast.backtest(data, **files, **options).rows("forecasts")

    rows = list(csv.reader((aggcast.folder / data).read_text().splitlines()))
    weights[0] = ["Date", "Mining Logging", "CONSTRUCTION"]
    merged = [["Child", "Parent"], [PARTS[0], "total"], [PARTS[1]]]
    book = parts({"Index": typed(rows), "Weights": typed(weights)})
    book["xl/worksheets/sheet2.xml"] = parts(merged, merged=["B2:B3"])["xl/worksheets/sheet0.xml"]
    for name, text in parts({"Index": [], "Weights": [], "Tree": []}).items():
        book[name] = book[name] if "worksheets" in name else text
    pack(aggcast.folder / "b.xlsx", book)
    files = {"weights": "b.xlsx[Weights]", "hierarchy": "b.xlsx[Tree]"}
    run = aggcast.backtest("b.xlsx", sheet="Index", **files, **options)
    assert run.rows("forecasts") == clean

    saved = tomllib.loads((run.folder / "config.toml").read_text())
    assert (saved["data"], saved["weights"]) == (["../b.xlsx"], "../b.xlsx[Weights]")
    assert aggcast.backtest(config=run.folder / "config.toml").rows("forecasts") == clean
    refused = aggcast("backtest", data, weights="b.xlsx", status=2, **options)
    assert "'b.xlsx[Weights]'" in refused.err

    pack(aggcast.folder / "b.xlsx", book | {"spare.txt": "changed"})
    assert "b.xlsx[Weights] has changed" in aggcast.backtest(config=run.folder / "config.toml").err


def test_forecasts(aggcast, forecasts):
    clean = scores(aggcast, save(aggcast, "f.csv", forecasts))
    header, *rows = forecasts
    rows[5] = [text.upper() for text in rows[5]]
    units, total = (
        ["", "", "months", "", "'000", "'000", "", ""],
        ["Total", "", "9", "", "1", "2", "", ""],
    )
    resaved = [["My forecasts"], [], [name.title() for name in header], units, *rows, total]
    assert scores(aggcast, save(aggcast, "f.csv", resaved, ";")) == clean
    book = parts({"About": [["Survey round", 12]], "Forecasts": typed(resaved)})
    assert scores(aggcast, pack(aggcast.folder / "f.xlsx", book)) == clean


def test_case_still_tells_two_models_apart(aggcast, forecasts):
    rows = [[text.replace("mean", "NAIVE") for text in row] for row in forecasts[1:]]
    found = scores(aggcast, save(aggcast, "f.csv", [forecasts[0], *rows]))
    assert {row["model"] for row in found} == {"naive", "NAIVE"}


def test_another_file_may_spell_the_target_in_capitals(aggcast, forecasts):
    header, *rows = forecasts
    ours = save(aggcast, "a.csv", [header, *(row for row in rows if row[0] == "naive")])
    theirs = [[row[0], *map(str.upper, row[1:])] for row in rows if row[0] == "mean"]
    clean = scores(aggcast, save(aggcast, "f.csv", forecasts))
    assert scores(aggcast, ours, save(aggcast, "b.csv", [header, *theirs])) == clean


def test_losses(aggcast):
    rows = [["a", "b"], *([f"1.{101 + 7 * i}", f"{900 + i % 7}"] for i in range(20))]
    clean = scores(aggcast, losses=save(aggcast, "l.csv", rows))
    book = parts({"About": [["Squared errors"]], "Losses": [["Title"], [], *typed(rows)]})
    assert scores(aggcast, losses=pack(aggcast.folder / "l.xlsx", book)) == clean


@pytest.mark.parametrize(
    "lines",
    [
        {"data": r'data = "in\data.csv"'},
        {"data": r'data = ["in\new.csv"]'},
        {"data": r"data = ['.\in\data.csv']"},
        {"data": r'data = "in\\data.csv"'},
        {"model": "Model\u00a0= “mean”"},
        {"origin": 'FIRST_ORIGIN = "1 Oct 2002"'},
        {"origin": 'first-origin = "2002/10/01"'},
        {"origin": 'first-origin = "01.10.2002"'},
        {"origin": 'first-origin = "31/10/2002"'},
        {"origin": 'first-origin = "01/10/2002"\ndates = "day-first"'},
        {"origin": 'first-origin = "10/1/2002"\ndates = "month-first"'},
        {"origin": "first-origin = 2002-10-01T00:00:00"},
        {"window": 'window = "12"'},
        {"window": "window = 12.0"},
    ],
)
def test_configs(aggcast, data, lines):
    clean = aggcast.backtest(data, model="mean", first_origin="2002-10", window=12, horizons=1)
    (aggcast.folder / "in").mkdir()
    for name in ("in/data.csv", "in/new.csv"):
        (aggcast.folder / name).write_bytes((aggcast.folder / data).read_bytes())
    usual = {
        "data": f'data = "{data}"',
        "model": 'model = "mean"',
        "origin": 'first-origin = "2002-10"',
        "window": "window = 12",
        "horizons": "horizons = 1",
    }
    (aggcast.folder / "c.toml").write_bytes("\r\n".join((usual | lines).values()).encode("utf-16"))
    assert aggcast.backtest(config="c.toml").rows("forecasts") == clean.rows("forecasts")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('first-origin = "01/10/2002"', "could be 2002-10-01 or 2002-01-10"),
        ("window = 12.5", "whole number"),
        ("window = true", "whole number"),
        ("target = 1.10", "in quotes"),
    ],
)
def test_a_config_is_not_guessed_at(aggcast, data, line, cause):
    (aggcast.folder / "c.toml").write_text(line)
    assert cause in aggcast("backtest", data, config="c.toml", status=2).err


def test_compare_is_told_what_its_files_leave_open(aggcast):
    def rows(mark):
        found = [["model", "origin", "horizon", "date", "forecast", "actual"]]
        for i, model in enumerate("aaaaabbbbb"):
            year = 2001 + i % 5
            values = [f"1{mark}{101 + 7 * i * i}", f"2{mark}{year - 1900}"]
            found.append([model, str(year), "1", str(year + 1), *values])
        return found

    clean, comma = rows("."), rows(",")
    expected = scores(aggcast, save(aggcast, "f.csv", clean))
    assert "--decimal comma" in aggcast("compare", save(aggcast, "f.csv", comma, ";"), status=2).err
    assert scores(aggcast, "f.csv", decimal="comma", out="told") == expected
    assert scores(aggcast, config="told/config.toml") == expected
    book = pack(aggcast.folder / "f.xlsx", parts({"Old": typed(clean[:6]), "New": typed(clean)}))
    assert scores(aggcast, book, sheet="New") == expected

    def losses(table, date):
        dated = [[date.format(2001 + i), *row[4:]] for i, row in enumerate(table[1:])]
        return [["date", "a", "b"], *dated]

    period = "2003-04:2008-03"
    expected = scores(
        aggcast, losses=save(aggcast, "l.csv", losses(clean, "{}-04-03")), period=period
    )
    file = save(aggcast, "l.csv", losses(comma, "03/04/{}"), ";")
    assert "--dates day-first" in aggcast("compare", losses=file, decimal="comma", status=2).err
    assert (
        scores(aggcast, losses=file, decimal="comma", dates="day-first", period=period) == expected
    )
