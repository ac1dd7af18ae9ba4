"""Frames as the library's tables. Numbers cross as doubles, and each distinct label once.

Nothing here decides on a layout: the library reads a table as it does a file.
"""

from __future__ import annotations

import decimal
import numbers
import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from . import _core
from ._core import Kind
from ._dates import date_label, day_labels, is_date
from ._doubles import is_instance
from ._errors import InputError, warn

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ._columns import Library

    Cells = tuple[Kind, NDArray[Any], list[str]]

_LARGEST_EXACT = 2**53
_YEARS = range(1700, 2200)
_CALENDAR_ANCHORS = {
    "YS": ["JAN"],
    "YE": ["DEC"],
    "QS": ["JAN", "APR", "JUL", "OCT"],
    "QE": ["MAR", "JUN", "SEP", "DEC"],
}
_DATE_AS_TEXT = re.compile(r"\d{4}-?[-QM]\d\d?(-\d\d)?|([A-Za-z]{3}|Q\d)[ -]\d{4}")


def library_of(value: object) -> Library | None:
    """None for what is not a frame."""
    library: Library
    for library in ("pandas", "polars"):
        if is_instance(value, library, "DataFrame", "Series", "LazyFrame"):
            return library
    return None


def to_table(frame: Any, name: str, *, needs_dates: bool = True) -> _core.Table:
    """`name` is what messages call the frame."""
    is_polars = library_of(frame) == "polars"
    read = _polars_columns(frame, name) if is_polars else _pandas_columns(frame, name, needs_dates)
    columns = [(heading, *cells) for heading, cells in read]
    if not columns:
        raise InputError(f"{name}: the frame has no columns.")
    return _core.make_table(columns)


def _unreadable(place: str, kind: object) -> InputError:
    return InputError(
        f"{place} holds {kind}, which is not numbers, dates or text.\nConvert it, or leave it out."
    )


def _numbers(values: Any, kind: Kind = Kind.number) -> Cells:
    import numpy as np

    return kind, np.ascontiguousarray(values, dtype=np.float64), []


def _labelled(kind: Kind, codes: Any, labels: list[str]) -> Cells:
    """The code -1 is an empty cell."""
    import numpy as np

    if (codes < 0).any():
        codes, labels = np.where(codes < 0, len(labels), codes), [*labels, ""]
    return kind, np.ascontiguousarray(codes, dtype=np.uint32), labels


def _stamps(local: NDArray[Any], zone: object, place: str) -> Cells:
    """From datetime64 as the clocks of `zone` show it."""
    import numpy as np

    ticks = local.view(np.int64)  # whole numbers sort several times faster than dates
    distinct = np.unique(ticks)
    stamps, codes = distinct.view(local.dtype), np.searchsorted(distinct, ticks)
    known = stamps[~np.isnat(stamps)]
    days = known.astype("datetime64[D]")
    if zone is not None and len(known) > 0:
        ends_month = days.astype("datetime64[M]") != (days + 1).astype("datetime64[M]")
        # Midnight on the first, seen from further west. The end of a period is never on the hour.
        is_evening = (known > days) & (known.astype("datetime64[m]") == known)
        if (ends_month & is_evening).all():
            first = np.datetime_as_string(known[0], "m")
            warn(
                [
                    f"{place} starts at {first} in {zone}, which is read as {first[:7]}.\n"
                    "If it stands for the next month, convert the column to its own time zone."
                ]
            )
    return _labelled(Kind.date, codes, day_labels(stamps))


def _is_number(value: object) -> bool:
    import numpy as np

    return isinstance(value, numbers.Real | decimal.Decimal | np.bool_)


def _text(value: Any, place: str) -> str:
    if isinstance(value, str):
        return value
    if is_date(value):
        return date_label(value, place)
    if not _is_number(value):
        raise _unreadable(place, type(value).__name__)
    return str(int(value)) if isinstance(value, numbers.Integral) else repr(float(value))


def _objects(codes: Any, distinct: Sequence[Any], place: str, *, are_names: bool) -> Cells:
    import numpy as np

    if distinct and all(map(is_date, distinct)):
        return _labelled(Kind.date, codes, [date_label(value, place) for value in distinct])
    if not are_names and all(map(_is_number, distinct)):
        return _numbers(np.array([*map(float, distinct), np.nan])[codes])
    return _labelled(Kind.text, codes, [_text(value, place) for value in distinct])


def _fits_a_double(column: Any) -> bool:
    """Whole numbers beyond that are codes, and rounding would merge them."""
    import numpy as np

    return not (np.abs(column) >= _LARGEST_EXACT).any()


def _warn_of_fiscal_periods(stamps: Any, place: str) -> None:
    """The stamps alone do not show it: a quarter's may be any day in it."""
    kind, _, month = (stamps.freqstr or "").partition("-")
    months = _CALENDAR_ANCHORS.get(kind)
    if months is not None and month not in months:
        warn([f"{place} has the frequency {stamps.freqstr}, but is read as calendar periods."])


def _pandas_cells(column: Any, place: str, *, is_index: bool = False) -> Cells:
    import numpy as np
    import pandas as pd

    kind = column.dtype.kind
    if kind in "cm":
        raise _unreadable(place, column.dtype)
    if kind == "M" and not isinstance(column.dtype, pd.ArrowDtype):
        stamps = pd.DatetimeIndex(column)
        _warn_of_fiscal_periods(stamps, place)
        return _stamps(stamps.tz_localize(None).to_numpy(), stamps.tz, place)
    # An index never holds a series, so its numbers are dates or names.
    are_names = is_index or isinstance(column.dtype, pd.CategoricalDtype)
    if kind in "fiub" and not is_index:
        values = column.to_numpy(dtype=np.float64, na_value=np.nan)
        if kind == "f":
            return _numbers(values)
        if _fits_a_double(values):
            return _numbers(values, Kind.integer)
        are_names = True
    try:
        codes, distinct = pd.factorize(column)
    except (TypeError, NotImplementedError):
        raise _unreadable(place, "lists or the like") from None
    return _objects(codes, list(distinct), place, are_names=are_names)


def _heading(label: object, place: str) -> str:
    return date_label(label, place) if not isinstance(label, str) and is_date(label) else str(label)


def _pandas_headings(columns: Any, name: str) -> list[str]:
    """Several levels give `DE,cpi`, without those that are the same in every series."""
    if columns.nlevels == 1:
        return [_heading(label, name) for label in columns]
    rows = [[_heading(part, name) for part in label] for label in columns]
    series = [row for row in rows if all(row)]  # reset_index adds such as ("date", "")
    levels = [at for at in range(columns.nlevels) if len({row[at] for row in series}) > 1] or [-1]
    return [",".join([row[at] for at in levels] if all(row) else filter(None, row)) for row in rows]


def _is_by_year(frame: Any) -> bool:
    """Whether the index has what could be years, and nothing else could be the dates."""
    return (
        frame.index.nlevels == 1
        and frame.index.isin(_YEARS).all()
        and all(kind.kind in "fiub" for kind in frame.dtypes)
    )


def _pandas_index(frame: Any, headings: list[str], name: str) -> Iterator[tuple[str, Cells]]:
    for level, label in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        if label is None and values.dtype.kind in "iu":
            if not _is_by_year(frame):
                continue  # it counts the rows
            label = "year"
        if label is not None and str(label) in headings:
            continue
        cells = _pandas_cells(values, f"{name}: the index", is_index=True)
        if label is None:
            label = "date" if cells[0] == Kind.date and "date" not in headings else f"level_{level}"
        yield str(label), cells


def _are_dates(heading: str, cells: Cells) -> bool:
    kind, _, labels = cells
    are_spelled = all(_DATE_AS_TEXT.fullmatch(label) for label in labels)
    return kind == Kind.date or heading.lower() == "year" or are_spelled


def _pandas_columns(frame: Any, name: str, needs_dates: bool) -> Iterator[tuple[str, Cells]]:
    if frame.ndim == 1:
        frame = frame.to_frame("y") if frame.name is None else frame.to_frame()
    headings = _pandas_headings(frame.columns, name)
    index = list(_pandas_index(frame, headings, name))
    is_long = len(headings) == 1 or "unique_id" in frame.index.names
    # Otherwise it names the cases of a regression, and must not pass for a variable.
    if needs_dates or is_long or all(_are_dates(*level) for level in index):
        yield from index
    # Together, since pandas takes longer to make a Series than the library does to read one.
    are_doubles = [kind == "float64" for kind in frame.dtypes]
    doubles = iter(frame.iloc[:, are_doubles].to_numpy().T)
    for at, heading in enumerate(headings):
        if are_doubles[at]:
            yield heading, _numbers(next(doubles))
        else:
            yield heading, _pandas_cells(frame.iloc[:, at], f'{name}: the column "{heading}"')


def _polars_cells(column: Any, place: str) -> Cells:
    import polars as pl

    kind = column.dtype
    if kind == pl.Date:
        return _stamps(column.to_numpy(), None, place)
    if kind == pl.Datetime:
        return _stamps(column.dt.replace_time_zone(None).to_numpy(), kind.time_zone, place)
    if kind.is_numeric() or kind in (pl.Boolean, pl.Null):
        # Only by way of its digits is a decimal sure to get the nearest double.
        values = (column.cast(pl.String) if kind == pl.Decimal else column).cast(pl.Float64)
        if not kind.is_integer():
            return _numbers(values.to_numpy())
        if _fits_a_double(values.to_numpy()):
            return _numbers(values.to_numpy(), Kind.integer)
    elif kind not in (pl.String, pl.Categorical, pl.Enum):
        raise _unreadable(place, kind)
    texts = column.cast(pl.String).fill_null("")
    labels = texts.unique(maintain_order=True)
    return _labelled(Kind.text, texts.cast(pl.Enum(labels)).to_physical().to_numpy(), list(labels))


def _polars_columns(frame: Any, name: str) -> Iterator[tuple[str, Cells]]:
    import polars as pl

    if isinstance(frame, pl.LazyFrame):
        frame = frame.collect()
    for column in [frame] if isinstance(frame, pl.Series) else frame.get_columns():
        yield column.name, _polars_cells(column, f'{name}: the column "{column.name}"')
