"""Small inputs that ask for much are refused under a cap on memory and on processor time."""

import json
import random

import pytest
from program import PAYROLLS, month
from workbooks import Raw, edited, pack, parts

TABLE = [["date", "a"], ["2020-01", 1], ["2020-02", 2]]


@pytest.fixture
def capped(aggcast):
    limits = "ulimit -t 5 -v 1000000"
    # A sanitizer maps terabytes as it starts, and is slow.
    if b"san_init" in aggcast.path.read_bytes():
        limits = ":"

    def run(*words, status=2, **options):
        shell = ["bash", "-c", f'{limits} && exec "$@"', "-"]
        return aggcast(*words, status=status, launch=lambda words: shell + words, **options).err

    return run


def line(*cells):
    return ",".join(map(str, cells)) + "\n"


def names(count, stem="s"):
    return [f"{stem}{i}" for i in range(count)]


def dated(count, *cells):
    return "".join(line(month(row), *cells) for row in range(count))


FILES = {
    "a million and one cells": (
        lambda: "date" + "," * 1_000_000 + "\n2020,1\n",
        "bad.csv:1: the row has more than 1000000 cells",
    ),
    "short rows under a wide header": (
        lambda: line("date", *names(50_000)) + dated(50_000, 1),
        "bad.csv:1: this row runs to column 50001",
    ),
    "a series for each row": (
        lambda: (
            line("id", "date", "value")
            + "".join(line(f"s{i // 2}", month(i), 1) for i in range(40_000))
        ),
        "bad.csv: its 20000 series hardly share a date",
    ),
    "the years 1 and 9999": (
        lambda: (
            line("date", *names(20_000))
            + "".join(line(date, *[1] * 20_000) for date in ("0001-01", "0001-02", "9999-12"))
        ),
        "bad.csv:4: the dates jump to 9999-12",
    ),
    "a million series": (
        lambda: (
            line("id", "date", *names(1001))
            + "".join(line(f"k{i // 2}", 2020 + i % 2, *[i % 2] * 1001) for i in range(2000))
        ),
        "bad.csv: there are 1001000 series",
    ),
    "many keys": (
        lambda: (
            line(*names(20_000), "date", "value")
            + "".join(line(*[key] * 20_000, 2020, 1) for key in ("aa", "bb"))
        ),
        "bad.csv: 20000 columns describe the series",
    ),
    "many keys of many series": (
        lambda: (
            line(*names(400, "key"), "date", *names(500))
            + "".join(
                line(*[f"k{i // 2}"] * 400, 2020 + i % 2, *[i % 2] * 500) for i in range(1200)
            )
        ),
        "bad.csv: 400 columns describe the series, and the most is 333",
    ),
    "a long heading over many series": (
        lambda: (
            line("", "x" * 100_000, *[""] * 19_998, "y")
            + line("", *names(19_999), "s0")
            + dated(2, *[1] * 20_000)
        ),
        "bad.csv:1: the name",
    ),
    "byte-order marks": (lambda: "\ufeff" * 1_000_000, "bad.csv: the file is empty"),
}


@pytest.mark.parametrize("case", FILES)
def test_files(aggcast, capped, case):
    text, cause = FILES[case]
    (aggcast.folder / "bad.csv").write_text(text(), encoding="utf-8")
    assert cause in capped("inspect", "bad.csv")


def test_the_size_of_a_file(aggcast, capped):
    path = aggcast.folder / "big.csv"
    path.write_bytes(b"a" + b"\n" * 200_000_001)
    assert "big.csv: the file has more than 200000000 lines" in capped("inspect", path.name)
    with path.open("wb") as file:
        file.truncate(16_000_000_001)
    assert "big.csv: the file is larger than 16 GB" in capped("inspect", path.name)
    path.unlink()


def test_files_that_lie_millennia_apart(aggcast, capped):
    (aggcast.folder / "old.csv").write_text("date,a\n0001-01,1\n0001-02,2\n")
    (aggcast.folder / "new.csv").write_text(
        line("date", *names(5000)) + line("9999-01", *[1] * 5000)
    )
    assert "old.csv starts in 1 and new.csv ends in 9999" in capped("inspect", "old.csv", "new.csv")


def with_rows(rows, **options):
    return edited(parts(TABLE, **options), "</sheetData>", rows + "</sheetData>")


def sheets_of_other_dates():
    def sheet(i):
        return [["date", f"s{i}"], *[[month(10 * i + row), 1] for row in range(10)]]

    return parts({f"T{i}": sheet(i) for i in range(1100)})


BOOKS = {
    "a zip bomb": (lambda: with_rows("<a/>" * 5_000_000), "more than 10 MB, over 200 times"),
    "one text in many cells": (
        lambda: with_rows(
            '<row><c t="s"><v>0</v></c></row>' * 50_000, strings=[f"<t>{'x' * 100_000}</t>"]
        ),
        "unpacks to more than",
    ),
    "the same in a large file": (
        lambda: with_rows(
            '<row><c t="s"><v>0</v></c></row>' * 100,
            strings=[f"<t>{random.Random(1).randbytes(3_000_000).hex()}</t>"],
        ),
        "unpacks to more than 500 MB",
    ),
    "a label merged again and again": (
        lambda: with_rows("<row><c><v>1</v></c></row>" * 5000, merged=["A1:A1048576"] * 5000),
        "unpacks to more than",
    ),
    "the last cell under many rows": (
        lambda: with_rows(
            "<row><c><v>1</v></c></row>" * 50_000 + '<row><c r="XFD1048576"><v>1</v></c></row>'
        ),
        "book.xlsx[Data]:1048576: this row runs to column 16384",
    ),
    "cells past the last column": (
        lambda: with_rows("<row>" + "<c/>" * 16_385 + "</row>"),
        "book.xlsx[Data]:4, a cell lies outside the sheet",
    ),
    "many sheets": (lambda: parts(dict.fromkeys(names(10_001), ())), "more than 10000 sheets"),
    "sheets of other dates": (sheets_of_other_dates, "book.xlsx: its sheets hardly share a date"),
}


@pytest.mark.parametrize("case", BOOKS)
def test_workbooks(aggcast, capped, case):
    texts, cause = BOOKS[case]
    assert cause in capped("inspect", pack(aggcast.folder / "book.xlsx", texts()))


def test_deep_xml_and_a_far_cell_cost_little(aggcast, capped):
    deep = Raw(f"><v>2</v>{'<a>' * 500_000}{'</a>' * 500_000}</c>")
    far = '<row><c r="XFD1048576" t="str"><v>note</v></c></row></sheetData>'
    texts = edited(parts([*TABLE[:2], ["2020-02", deep]]), "</sheetData>", far)
    assert capped("inspect", pack(aggcast.folder / "book.xlsx", texts), status=0) == ""


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"model": "bottom_up(" * 10_000}, "nest more than 32 deep"),
        ({"model": "combine(x(k=[1,2], " * 16 + "ar" + "))" * 16}, "more than 1000000 words"),
        ({"model": f"x(a=[{'1,' * 9000}1], {'b,' * 20_000}b)"}, "more than 1000000 words"),
        ({"model": f"{'x' * 100_000}: ar(lags=[{'1,' * 9000}1])"}, "more than 1000000 words"),
        ({"horizons": "1-2000000000"}, "not a horizon from 1 to 1000"),
        ({"model": "ar(lags=2000000000)"}, "a whole number from 0 to 1000"),
    ],
    ids=["deep", "nested grids", "long grid", "long label", "horizons", "lags"],
)
def test_options(capped, options, cause):
    assert cause in capped("backtest", PAYROLLS, **options)


@pytest.mark.parametrize(
    "text",
    ["a" + ".a" * 500_000 + " = 1", "[" + '"a".' * 500_000 + "a]", "model = " + "[" * 500_000],
    ids=["key", "table", "array"],
)
def test_deep_configs(aggcast, capped, text):
    (aggcast.folder / "deep.toml").write_text(
        f"# It's {'.' * 300}\nout = '''{'[' * 300}''''\n{text}"
    )
    assert "deep.toml:3: keys or brackets nest more" in capped("backtest", config="deep.toml")


def test_a_run_that_claims_too_much(aggcast, capped):
    run = aggcast.forecast(PAYROLLS, model="naive")
    record, path = run.record, run.folder / "run.json"
    again = {"model": "naive", "since": run.folder}
    record["data"]["periods"] = 120_000
    record["data"]["series"] += [{"name": name, "file": 0, "values": 0} for name in names(5000)]
    path.write_text(json.dumps(record))
    assert "too short for the 120000 periods" in capped("forecast", PAYROLLS, **again)
    path.write_text('{"a": ' + "[" * 500_000 + "]" * 500_000 + ', "b": 1, "c": 2}')
    assert "run.json is missing or damaged" in capped("forecast", PAYROLLS, **again)
