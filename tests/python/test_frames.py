"""Frames as people have them are read rightly, or refused clearly."""

import datetime
from decimal import Decimal

import aggcast
import numpy as np
import pandas as pd
import polars as pl
import pytest
from frames import as_polars, basket, long

pytestmark = pytest.mark.filterwarnings("error")

DATA = basket(24)
ROWS = DATA.reset_index()
LONG = long(DATA)
POLARS = as_polars(ROWS)


def assert_reads(given, expected):
    pd.testing.assert_frame_equal(
        aggcast.read(given, frames="pandas"), expected, check_exact=True, check_freq=False
    )


SAME = {
    "an unnamed index": DATA.rename_axis(None),
    "the index also as a column": ROWS.set_index("date", drop=False),
    "dates last": ROWS.iloc[:, ::-1][[*DATA.columns, "date"]],
    "unsorted rows": DATA.sample(frac=1, random_state=1),
    "a filtered frame's row numbers": ROWS.set_axis(np.arange(1990, 2014)),
    "month ends": DATA.set_axis(DATA.index + pd.offsets.MonthEnd()),
    "the last instant of the month": DATA.to_period().to_timestamp(how="end"),
    "a zone east of Greenwich": DATA.tz_localize("Asia/Tokyo"),
    "month ends west of Greenwich": DATA.to_period().to_timestamp(how="end").tz_localize("EST"),
    "seconds": DATA.set_axis(DATA.index.as_unit("s")),
    "date objects": DATA.set_axis(DATA.index.date),
    "dates as text": DATA.set_axis(DATA.index.strftime("%Y-%m")),
    "dates as integers": ROWS.assign(date=DATA.index.year * 100 + DATA.index.month),
    "a column of periods": ROWS.assign(date=DATA.index.to_period()),
    "years and months": DATA.set_axis(
        pd.MultiIndex.from_arrays([DATA.index.year, DATA.index.month], names=["year", "month"])
    ),
    "dates across": DATA.T,
    "periods across": DATA.to_period().T,
    "nullable floats": DATA.astype("Float64"),
    "objects": DATA.astype(object),
    "decimals": DATA.map(Decimal),
    "numbers as text": DATA.map(repr),
    "sparse": DATA.astype(pd.SparseDtype(float)),
    "a pivot's two levels": LONG.pivot(index="ds", columns="unique_id")[
        [("y", name) for name in DATA]
    ],
    "two levels and reset_index": pd.concat({"y": DATA}, axis=1).reset_index(),
    "long, by date": LONG.sort_values("ds", kind="stable"),
    "long, with categories": LONG.astype({"unique_id": pd.CategoricalDtype([*DATA, "unused"])}),
    "long, with categorical dates": LONG.astype({"ds": "category"}),
    "long, in the index": LONG.set_index(["unique_id", "ds"]),
    "a stacked series": DATA.stack(),
    "a list of series": [DATA[name] for name in DATA],
    "lazy": POLARS.lazy(),
    "Polars dates": POLARS.cast({"date": pl.Date}),
    "Polars with a zone": POLARS.with_columns(pl.col("date").dt.replace_time_zone("Asia/Tokyo")),
    "Polars in chunks": pl.concat([POLARS[:5], POLARS[5:]], rechunk=False),
    "Polars categories": as_polars(LONG).cast({"unique_id": pl.Categorical}),
    "a Polars enum": as_polars(LONG).cast({"unique_id": pl.Enum(["unused", *sorted(DATA)])}),
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_data_in_another_dress(name):
    assert_reads(SAME[name], DATA)


@pytest.mark.parametrize(
    ("missing", "kind"),
    [(np.nan, float), (None, object), (pd.NA, object), (pd.NA, "Float64"), (pd.NA, "Int64")],
)
def test_missing_values(missing, kind):
    given = pd.DataFrame({"a": pd.array([1, missing, 3], dtype=kind)}, DATA.index[:3])
    assert_reads(given, pd.DataFrame({"a": [1, np.nan, 3]}, DATA.index[:3]))


def test_polars_nulls_nans_flags_and_decimals():
    given = POLARS[:3, :1].with_columns(
        a=pl.Series([1, None, 3]),
        b=pl.Series([0.5, np.nan, None]),
        c=pl.Series([True, None, False]),
        d=pl.Series([Decimal("0.1"), None, Decimal("1234567.123456789012")]),
    )
    expected = {
        "a": [1, np.nan, 3],
        "b": [0.5, np.nan, np.nan],
        "c": [1, np.nan, 0],
        "d": [0.1, np.nan, 1234567.123456789012],
    }
    assert_reads(given, pd.DataFrame(expected, DATA.index[:3]))


@pytest.mark.parametrize("kind", ["float32", "float16", "int32", "uint16", "bool"])
def test_narrow_numbers_keep_their_values(kind):
    narrow = (DATA - 100 * (DATA > 100) * (kind == "bool")).astype(kind)
    assert_reads(narrow, narrow.astype(float))


def test_arrow_types():
    pytest.importorskip("pyarrow")
    assert_reads(LONG.convert_dtypes(dtype_backend="pyarrow"), DATA)
    assert_reads(ROWS.astype({"date": "date32[pyarrow]"}), DATA)
    zoned = DATA.tz_localize("Asia/Tokyo").reset_index()
    assert_reads(zoned.convert_dtypes(dtype_backend="pyarrow"), DATA)


@pytest.mark.parametrize(("periods", "starts"), [("Q", "QS"), ("Q-MAR", "QS"), ("Y", "YS")])
def test_quarters_and_years(periods, starts):
    expected = DATA.set_axis(pd.date_range("1990", periods=24, freq=starts, unit="us", name="date"))
    assert_reads(expected.to_period(periods), expected)
    assert_reads(expected.to_period(periods).to_timestamp(how="end"), expected)


def test_an_index_of_years():
    expected = DATA.set_axis(pd.date_range("1990", periods=24, freq="YS", unit="us", name="date"))
    assert_reads(DATA.set_axis(pd.RangeIndex(1990, 2014, name="year")), expected)
    assert_reads(DATA.set_axis(range(1990, 2014)), expected)


@pytest.mark.parametrize("first", [0, 2000, 2**60])
@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_whole_numbers_as_names(first, library):
    wide = DATA.set_axis(range(first, first + 4), axis=1)
    rows = long(wide).astype({"unique_id": int})
    assert_reads(as_polars(rows) if library == "polars" else rows, wide.rename(columns=str))
    assert_reads(wide, wide.rename(columns=str))


def test_names_that_a_file_would_lose_are_kept():
    named = DATA.set_axis(["NA", "01.10", "x", "Größe, 5%"], axis=1)
    assert_reads(named, named)
    assert_reads(long(named), named)


def test_levels_of_columns_are_joined():
    given = pd.concat({"DE": DATA[["total", "food"]], "FR": DATA[["energy"]]}, axis=1)
    assert list(aggcast.read(given)) == ["DE,total", "DE,food", "FR,energy"]


def test_an_unnamed_series_is_y():
    assert_reads(DATA.total.rename(None), DATA[["total"]].set_axis(["y"], axis=1))


def test_a_skipped_period_is_missing():
    with pytest.warns(aggcast.AggcastWarning, match="2010-03"):
        frame = aggcast.read(DATA.drop(DATA.index[2]))
    assert frame.isna().all(axis=1).tolist() == [row == 2 for row in range(24)]


def test_midnights_seen_from_another_zone_get_a_warning():
    with pytest.warns(aggcast.AggcastWarning, match="2009-12-31T23:00 in UTC"):
        aggcast.read(DATA.tz_localize("Europe/Berlin").tz_convert("UTC"))


def test_a_long_frames_other_columns_are_series_too():
    frame = aggcast.read(LONG.assign(price=LONG.y / 2))
    assert frame["food,y"].equals(DATA.food)
    assert frame["food,price"].equals(DATA.food / 2)


@pytest.mark.parametrize(
    "index",
    [
        pd.Index([f"case {row}" for row in range(24)]),
        pd.Index(np.arange(24) ** 2 + 3000, name="id"),
        pd.MultiIndex.from_product([["DE", "FR"], range(2000, 2012)], names=["geo", "year"]),
    ],
)
def test_an_index_of_cases_is_no_variable(index):
    cases = pd.DataFrame(np.random.default_rng(1).normal(size=(24, 3)), columns=["a", "b", "c"])
    cases["a"] += 3 * cases.c
    expected = aggcast.select(cases, horizon=0).selection
    assert aggcast.select(cases.set_axis(index), horizon=0).selection.equals(expected)
    losses = aggcast.compare(losses=cases.set_axis(index), test="dm").scores
    assert list(losses.model) == ["a", "b", "c"]


REFUSED = {
    "a repeated date": (DATA.iloc[[0, 1, 2, 2, 3]], "2010-03"),
    "a repeated long row": (pd.concat([LONG, LONG[:1]]), "2010-01"),
    "a repeated name": (DATA.set_axis(list("abca"), axis=1), '"a"'),
    "no dates": (DATA.reset_index(drop=True), "date"),
    "steps for dates": (LONG.assign(ds=np.tile(np.arange(24), 4)), "date"),
    "a missing date": (ROWS.assign(date=ROWS.date.mask(ROWS.index == 3)), "date"),
    "a missing Polars date": (POLARS.with_columns(pl.col("date").shift()), "date"),
    "infinity": (DATA.assign(food=DATA.food.mask(ROWS.index == 3, np.inf)), "food"),
    "a word among numbers": (DATA.assign(food=[*DATA.food[1:], "high"]), "high"),
    "no rows": (DATA[:0], "no rows"),
    "no columns": (pl.DataFrame(), "no columns"),
    "complex numbers": (DATA.astype(complex), 'column "total" holds complex'),
    "durations": (DATA.assign(lag=datetime.timedelta(1)), 'column "lag" holds timedelta'),
    "lists": (DATA.assign(tags=[["a"]] * 24), 'column "tags" holds lists'),
    "Polars lists": (POLARS.with_columns(tags=pl.lit([1])), 'column "tags" holds List'),
    "fiscal years": (DATA.set_axis(pd.period_range("1990", periods=24, freq="Y-JUN")), "Y-JUN"),
    "odd quarters": (DATA.set_axis(pd.period_range("1990", periods=24, freq="Q-NOV")), "Q-NOV"),
    "hours": (DATA.set_axis(pd.date_range("2020", periods=24, freq="h")), "2020-01-01"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_is_refused_is_named(name):
    given, words = REFUSED[name]
    with pytest.raises(aggcast.InputError, match=rf"(?s)^data\b.*{words}"):
        aggcast.read(given)


def test_an_array_is_not_a_frame():
    with pytest.raises(TypeError, match=r"pandas or Polars, not numpy\.ndarray"):
        aggcast.read(DATA.to_numpy())


def test_the_frame_is_left_as_it_was():
    given = DATA.copy()
    read = aggcast.read(given)
    read.iloc[0] = 0
    pd.testing.assert_frame_equal(given, DATA)


@pytest.mark.parametrize("label", [int, "Dec {}".format])
@pytest.mark.parametrize("name", [None, "year"])
def test_select_on_the_same_row_sorts_by_an_index_of_dates(label, name):
    years = DATA.set_axis(pd.Index(map(label, range(1990, 2014)), name=name))
    design = {"horizon": 0, "transform": "diff", "window": 15, "model": "boost(steps=5)"}
    dated = DATA.set_axis(pd.period_range("1990", periods=24, freq="Y"))
    expected = aggcast.select(dated, **design).selection["coefficient"]
    assert aggcast.select(years[::-1], **design).selection["coefficient"].equals(expected)


def test_read_does_not_spread_a_coarser_series():
    quarterly = DATA.iloc[::3, :1].set_axis(["gdp"], axis="columns")
    assert len(aggcast.read([quarterly, DATA])) == 8
    with pytest.raises(aggcast.InputError, match='"gdp" is of a lower frequency'):
        aggcast.read([DATA, quarterly])


@pytest.mark.parametrize("step", ["YE-JUN", "YS-APR", "QS-FEB", "QE-NOV"])
def test_fiscal_periods_are_warned_of(step):
    with pytest.warns(aggcast.AggcastWarning, match=f"{step}, but is read as calendar periods"):
        aggcast.read(DATA.set_axis(pd.date_range("2000", periods=24, freq=step)))


@pytest.mark.parametrize("step", ["YE", "YS", "QS", "QE", "QS-OCT"])
def test_calendar_periods_are_not(step):
    assert len(aggcast.read(DATA.set_axis(pd.date_range("2000", periods=24, freq=step)))) == 24
