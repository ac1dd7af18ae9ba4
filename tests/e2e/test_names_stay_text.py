"""No name becomes a formula in a spreadsheet, and each is itself again when it is read back."""

import csv

import pytest
from program import numbers, payrolls
from workbooks import pack, parts

# A name, and how it is written.
WRITTEN = {
    "=1+1": "'=1+1",
    "+food": "'+food",
    "-1.5": "'-1.5",
    "@SUM(A1)": "'@SUM(A1)",
    '="x"': '\'="x"',
    "'=quoted": "''=quoted",
    "'s-Gravenhage": "'s-Gravenhage",
    "a;=2": "a;=2",
    "01.10": "01.10",
}


def save(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path.name


def load(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


@pytest.fixture
def data(aggcast):
    series = list(payrolls(40).values())
    columns = {f"s{i}": -series[i] for i in range(len(WRITTEN) + 1)}
    path = aggcast.folder / aggcast.write("data.csv", columns)
    names = ["=1+1", "+food", "-1.5", *list(WRITTEN.values())[3:]]  # with and without their guards
    return save(path, [["date", "=total", *names], *load(path)[1:]])


def test_no_cell_of_any_file_is_a_formula(aggcast, data):
    models = ["=A1: bottom_up(ar(lags=1))", "-b: boost"]
    options = {"components": "rest", "model": models, "horizons": 1, "transform": "diff"}
    backtest = aggcast.backtest(data, keep="components,fits", **options)
    runs = [
        backtest,
        aggcast.forecast(data, measure="level", **options),
        aggcast.saved("compare", backtest.folder, "--summary"),
        aggcast.saved("aggregate", data, measure="level"),
        aggcast.saved("select", data, model="@s: boost", transform="diff"),
    ]
    files = [path for run in runs for path in run.folder.glob("*.csv")]
    assert len(files) > 12
    for path in files:
        for cell in {cell for row in load(path) for cell in row}:
            if cell.startswith(tuple("=+-@\t\r")):
                assert float(cell) <= 0, path
    assert {row["series"] for row in backtest.rows("components")} == set(WRITTEN.values())
    assert '"a;=2"' in (backtest.folder / "components.csv").read_text()
    assert (numbers(backtest.rows("fits", key="aicc"), "value") != 0).all()


@pytest.mark.parametrize(
    ("name", "written"), [*WRITTEN.items(), ("\tx", "'\tx"), ("\t=x", "'\t=x")]
)
def test_models_and_targets_round_trip(aggcast, name, written):
    aggcast.write("data.csv", {"total": payrolls(40)["total"]})
    run = aggcast.backtest("data.csv", model=["naive", "mean"], horizons=1)
    header, *rows = load(run.folder / "forecasts.csv")
    rows = [[written if cell in ("mean", "total") else cell for cell in row] for row in rows]
    book = pack(aggcast.folder / "f.xlsx", parts([header, *rows]))
    for file in (save(aggcast.folder / "f.csv", [header, *rows]), book):
        compared = aggcast.saved("compare", file, test="dm")
        assert [(row["model"], row["target"]) for row in compared.rows("scores")] == [
            ("naive", written),
            (written, written),
        ]
        assert compared.out.startswith(name)


def test_a_label_is_found_again_by_its_plain_name(aggcast, data):
    run = aggcast.backtest(data, model=["naive", "=A1: mean"], horizons=1)
    compared = aggcast.saved("compare", run.folder, benchmark="=A1", test="dm")
    assert {row["against"] for row in compared.rows("tests")} == {"'=A1"}
    spec = f"external(file='{run.folder.name}/forecasts.csv', model='=A1')"
    again = aggcast.backtest(data, model=spec, horizons=1)
    assert list(again.forecasts()) == list(run.forecasts(model="'=A1"))


def test_losses_keep_their_names(aggcast):
    rows = [[(i * 7 + j * 3) % 11 + 0.5 for j in range(len(WRITTEN))] for i in range(20)]
    file = save(aggcast.folder / "l.csv", [list(WRITTEN.values()), *rows])
    run = aggcast.saved("compare", losses=file, test="dm")
    assert [row["model"] for row in run.rows("scores")] == list(WRITTEN.values())
    assert all(f"\n{name} " in run.out for name in WRITTEN)


def test_long_files_read_back_as_data(aggcast, data):
    shown = aggcast("inspect", data, format="csv").out
    assert {row[0] for row in csv.reader(shown.splitlines()[1:])} == {"'=total", *WRITTEN.values()}
    (aggcast.folder / "long.csv").write_text(shown)
    run = aggcast.forecast(data, components="rest", model="bottom_up(naive)", measure="level")
    for file in ("long.csv", run.folder / "data.csv"):
        again = aggcast("inspect", file, format="csv").out
        assert sorted(again.splitlines()) == sorted(shown.splitlines())
