"""The commands, with the names and meanings that they have on the command line."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _core, _values
from ._columns import to_frame
from ._design import inherit_design
from ._errors import InputError, warn
from ._options import (
    AggregateOptions,
    BacktestOptions,
    CompareOptions,
    ForecastOptions,
    FramesOption,
    InspectOptions,
    ReadOptions,
    ReplicateOptions,
    SelectOptions,
    Source,
    takes,
)
from ._request import Request
from ._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack

Data: TypeAlias = Source | Iterable[Source] | Mapping[str, Source]
Runs: TypeAlias = Result | Source | Iterable[Result | Source] | Mapping[str, Result | Source]


def _on_panel(
    request: Request, command: Callable[[_core.Session, _core.Panel, _core.Config], _core.Result]
) -> Result:
    if request.user_models:
        from ._user_run import run_with  # it loads NumPy

        command = partial(run_with, request.user_models, command)
    return request.run(lambda session: command(session, request.panel(), request.config))


@takes(BacktestOptions)
def backtest(data: Data | None = None, **options: Unpack[BacktestOptions]) -> Result:
    """Refit every model at every origin, forecast, and score the forecasts.

    With no model, it runs the preset `auto`. Other defaults are in brackets below.

    Args:
        data: A path or a frame, wide or long. A list of them is joined by date, and a dict also
            names their series `KEY.NAME`. With `config`, it may be left out.

    Returns:
        The tables `forecasts`, `scores` and `selection`, and those that `keep` asks for. A failed
        fit leaves missing values and a warning.

    Raises:
        InputError: For bad data or options, or a model that can be fitted at no origin.
    """
    return _on_panel(Request("backtest", data, options), _core.backtest)


@takes(ForecastOptions)
def forecast(data: Data | None = None, **options: Unpack[ForecastOptions]) -> Result:
    """Forecast from each target's last observation, with intervals.

    Args:
        data: As for `backtest`.

    Returns:
        The tables `forecasts`, `components`, `contributions`, `selection` and `data`, and with
        `since`, `revisions`.
    """
    return _on_panel(Request("forecast", data, options), _core.forecast)


@takes(SelectOptions)
def select(data: Data | None = None, **options: Unpack[SelectOptions]) -> Result:
    """Choose a regression's variables, by `subset` or the selectors in `model`.

    Args:
        data: As for `backtest`. With `horizon=0`, the target is regressed on the other columns of
            its row, and no dates are needed.

    Returns:
        The tables `selection`, `summary` and `runners_up`.
    """
    return _on_panel(Request("select", data, options), _core.select)


@takes(AggregateOptions)
def aggregate(data: Data | None = None, **options: Unpack[AggregateOptions]) -> Result:
    """Rebuild a total from its components, and split its changes among them.

    Args:
        data: As for `backtest`.

    Returns:
        The tables `aggregate` and `contributions`.
    """
    return _on_panel(Request("aggregate", data, options), _core.aggregate)


@takes(CompareOptions)
def compare(runs: Runs | None = None, **options: Unpack[CompareOptions]) -> Result:
    """Score forecasts, and test them against each other.

    Args:
        runs: A backtest's result or folder, or a file or frame shaped like its `forecasts`; a list
            of them; or a dict of them by label. The benchmark, loss and alternative default to
            those of the first, if it is a backtest.

    Returns:
        The tables `scores` and `tests`, and with `summary`, `ranks`.
    """
    request = Request("compare", runs, options)
    request.warn_of_changed_inputs(None)

    def work(session: _core.Session) -> _core.Result:
        if request.first_run is not None and request.first_run.command == "backtest":
            inherit_design(request.first_run, session, request.config)
        return _core.compare(session, request.config)

    return request.run(work)


@takes(ReplicateOptions)
def replicate(
    study: str | None = None, data: Data | None = None, **options: Unpack[ReplicateOptions]
) -> Result:
    """Rerun a paper's Monte Carlo beside its printed tables.

    Args:
        study: "boosting", of Zeng (2017), or "weights", of Brüggemann and Lütkepohl (2011).
        data: For "weights": fit its processes to these.

    Returns:
        The table `replication`. `passed` says whether it is within its tolerance.
    """
    request = Request("replicate", data, options)
    config, asked = request.config, request.config.options
    if study is not None:
        config.replicate.study = _values.text("study", study)
    for_data = (asked.target, asked.components, asked.aggregation, asked.transform)
    read = config.read
    for_files = (read.weights, read.where, read.dates, read.decimal, read.sheet)
    if not config.data and any((*for_data, asked.from_, asked.to, *for_files)):
        raise InputError("replicate: an option that chooses series, weights or dates needs DATA.")
    panel = request.panel() if config.data else None
    return request.run(lambda session: _core.replicate(session, panel, config))


@takes(InspectOptions)
def inspect(data: Data | None = None, **options: Unpack[InspectOptions]) -> Result:
    """Show what was read, and what looks wrong.

    Args:
        data: As for `backtest`.

    Returns:
        The tables `series`, with their spans and statistics, and `values`, in long form.
    """
    request = Request("inspect", data, options)
    result = Result("inspect", _core.inspect(request.panel()), request.library)
    warn(result.warnings)
    return result


def _wide(panel: _core.Panel, request: Request) -> Any:
    warn(panel.warnings())
    columns = _core.wide_table(panel).columns()
    frame = to_frame(columns, request.library)
    return frame.set_index(columns[0][0]) if request.library == "pandas" else frame


def _warn_of_codes(panel: _core.Panel) -> None:
    series = _core.inspect(panel).table("series").columns()
    if any(name == "transform" and any(labels) for name, _, _, labels in series):
        warn(
            [
                "the file's transform codes are not in the frame.\n"
                "To use them, give the file itself to backtest, forecast or select."
            ]
        )


def _refuse_coarser(panel: _core.Panel) -> None:
    """In a frame, a value that is held over several rows would pass for several values."""
    import numpy as np

    series = _core.inspect(panel).table("series").columns()
    counts = next(cells for name, _, cells, _ in series if name == "n")
    for (name, _, cells, _), own in zip(_core.wide_table(panel).columns()[1:], counts, strict=True):
        if np.count_nonzero(~np.isnan(cells)) > own:
            raise InputError(
                f'read: "{name}" is of a lower frequency than the first series.\n'
                "Read it first or alone, or give the files themselves to the other commands."
            )


@takes(ReadOptions)
def read(data: Data, **options: Unpack[ReadOptions]) -> Any:
    """Read files as statistical offices publish them, or frames, into one wide frame.

    A frame holds values alone, at one frequency. To use FRED-MD's transform codes, or series of
    several frequencies as they are, give the files themselves to the other commands.

    Args:
        data: As for `backtest`. Finer series become means at the frequency of the first, and
            coarser ones are refused.

    Returns:
        A row for each period, oldest first, and a column for each series. Each period's first day
        is in the index `date` of a pandas frame, or in the first column of a Polars frame.
    """
    request = Request("read", data, options)
    panel = request.panel()
    if set(request.config.data) - set(request.config.read.tables):
        _warn_of_codes(panel)
    if len(request.config.data) > 1:
        _refuse_coarser(panel)
    return _wide(panel, request)


@takes(FramesOption)
def demo_data(**options: Unpack[FramesOption]) -> Any:
    """US non-farm payrolls (`total`) and their 11 sectors, as `read` would give them.

    They are monthly, seasonally adjusted and in thousands, from the Bureau of Labor Statistics.
    """
    return _wide(_core.demo_panel(), Request("demo_data", None, options))


class _Listing(str):
    """Text that a prompt shows as it prints."""

    __slots__ = ()
    __repr__ = str.__str__


def models(name: str | None = None) -> str:
    """List the models, strategies and presets, or the keys, defaults and source of one."""
    return _Listing(_core.models("" if name is None else _values.text("name", name)))


@takes(FramesOption)
def devices(*, check: bool = False, **options: Unpack[FramesOption]) -> Result:
    """List the back ends in the table `devices`.

    Args:
        check: Also run each GPU kernel beside the CPU's and compare, in the table `checks`.
    """
    library = Request("devices", None, options).library
    result = Result("devices", _core.devices(_values.flag("check", check)), library)
    warn(result.warnings)
    return result
