"""The commands' keyword arguments. Each has its type, its conversion and its help here, once.

tests/python/test_options.py keeps them in step with the command line.
"""

import datetime
import inspect
import os
import textwrap
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias, TypedDict, TypeVar

from . import _values as to
from ._columns import Library
from ._context import Progress, seed_number, whole_number
from ._errors import suggestion
from ._user_model import UserModels

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl

    Frame: TypeAlias = pd.DataFrame | pd.Series[Any] | pl.DataFrame | pl.LazyFrame
    Date: TypeAlias = str | int | datetime.date | pd.Period
else:
    Frame, Date = type("Frame", (), {}), type("Date", (), {})  # neither library is imported

Path: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = Path | Frame
Names: TypeAlias = str | int | Iterable[str | int]
Numbers: TypeAlias = str | float | Iterable[float]
Rules: TypeAlias = str | Iterable[str] | Mapping[Any, Any]
Spans: TypeAlias = str | tuple[Date | None, Date | None] | Iterable[Any]
Models: TypeAlias = str | Iterable[str] | Mapping[str, str]


@dataclass(frozen=True)
class Option:
    convert: Callable[[str, Any], Any] | None  # None if `Request` has a method for it
    help: str


_words = to.rules(to.word)


class FileOptions(TypedDict, total=False):
    dates: Annotated[str, Option(to.text, "day-first or month-first, for text such as 03/04/2020.")]
    decimal: Annotated[str, Option(to.text, "point or comma, for text such as 1,234.")]
    sheet: Annotated[str, Option(to.text, "The sheet of a workbook.")]


class FramesOption(TypedDict, total=False):
    frames: Annotated[
        Library, Option(None, "pandas or polars: what to return [as the data, else pandas].")
    ]


class ReadOptions(FramesOption, FileOptions, total=False):
    where: Annotated[
        Rules, Option(to.rules(to.listed), 'The rows to keep of long data: {"geo": "EA"}.')
    ]


class _Config(TypedDict, total=False):
    config: Annotated[Path, Option(None, "A config.toml, whose options these override.")]


class _Weights(TypedDict, total=False):
    weights: Annotated[
        Source, Option(None, 'Dated weights of the components, or "own" for their lagged shares.')
    ]


class _Running(_Config, total=False):
    out: Annotated[Path, Option(to.path, "A folder to save the run in.")]
    device: Annotated[str, Option(to.text, "auto, cpu, cuda, cuda:0,1 or cuda:all [auto].")]
    threads: Annotated[int, Option(whole_number, "[the cores that may be used]")]
    seed: Annotated[int, Option(seed_number, "For whatever draws random numbers [1].")]
    progress: Annotated[
        Progress, Option(None, "False for no bar, or a function of the share that is done.")
    ]


class _Checkpoint(TypedDict, total=False):
    checkpoint: Annotated[
        Path,
        Option(to.path, "A folder for the same call to resume from [`checkpoint` inside `out`]."),
    ]
    checkpoint_seconds: Annotated[
        float, Option(to.number, "About how much work a kill may lose; inf keeps nothing [5].")
    ]


class _Target(TypedDict, total=False):
    target: Annotated[Names, Option(to.names, "The series in question [the first].")]
    components: Annotated[Names, Option(to.names, 'Its parts; "rest" is the others beside it.')]
    transform: Annotated[
        Rules,
        Option(
            _words,
            "What models see: none, log, diff, diff2, logdiff, logdiff2, popdiff, auto or codes; "
            "or a dict by series [codes: the file's, else none].",
        ),
    ]
    from_: Annotated[Date, Option(to.date, "Cut the data before this.")]
    to: Annotated[Date, Option(to.date, "Cut the data after this.")]


class _Measure(TypedDict, total=False):
    measure: Annotated[
        Names, Option(to.listed, "transformed, level, pop, annualised, yoy, annual, horizon-mean.")
    ]


class _Horizons(TypedDict, total=False):
    horizons: Annotated[Numbers, Option(to.listed, 'Such as [1, 3, 6], range(1, 13) or "1-12".')]


class _Horizon(_Horizons, total=False):
    horizon: Annotated[Numbers, Option(to.listed, "Another name for horizons.")]


class _Exclude(TypedDict, total=False):
    exclude: Annotated[
        Spans, Option(to.spans, 'Periods to leave out: "FROM:TO", (FROM, TO), or a list of them.')
    ]


class _Fitting(_Target, _Exclude, total=False):
    model: Annotated[
        Models, Option(None, 'A spec such as "ar(lags=4)", a list of them, or a dict by label.')
    ]
    predictors: Annotated[
        Names, Option(to.names, "The candidates [the components, else the other series].")
    ]
    window: Annotated[int, Option(whole_number, "Fit on the last so many periods [all so far].")]
    fill: Annotated[str, Option(to.text, "Of gaps: none, em, interpolate or forecast [none].")]
    seasonality: Annotated[str, Option(to.text, "none, adjust or auto [none].")]
    outliers: Annotated[str, Option(to.text, "warn or adjust [warn].")]
    break_: Annotated[
        Date | Iterable[Date] | Mapping[Any, Date],
        Option(to.rules(to.date), "Dates of known level shifts, or a dict by series."),
    ]
    frequency: Annotated[str, Option(to.text, "monthly, quarterly or annual [the target's].")]
    convert: Annotated[
        Rules, Option(_words, "To that frequency: mean, sum or last, or a dict by series [mean].")
    ]
    lead: Annotated[
        Rules, Option(_words, 'Periods known past each origin, as {"oil": 1}, or "last" [0].')
    ]


class _Rule(_Weights, total=False):
    aggregation: Annotated[
        str,
        Option(
            to.text,
            "sum, estimate, or with weights: weighted, log, growth, shares, chain, double-chain or "
            "overlap [sum].",
        ),
    ]


class _Parts(_Rule, total=False):
    define: Annotated[
        Rules, Option(to.rules(to.listed), 'Series built by the rule: {"core": "rest,!NRG"}.')
    ]
    hierarchy: Annotated[
        Source | Mapping[str, str], Option(None, "Rows of child and parent, or {child: parent}.")
    ]
    units: Annotated[
        Rules, Option(_words, "What the data hold: level, pop or logdiff, or a dict by series.")
    ]


class _Preset(TypedDict, total=False):
    preset: Annotated[str, Option(to.text, "auto, or a paper's design; `models()` lists them.")]


class _Forecasting(_Fitting, _Measure, _Horizons, _Preset, _Parts, total=False):
    intervals: Annotated[Numbers, Option(to.listed, 'Central, in per cent: [80, 95] or "none".')]
    user_models: Annotated[
        UserModels, Option(None, "Functions of a Sample, or UserModels, for specs to call by name.")
    ]
    keep: Annotated[Names, Option(to.listed, "More tables: components, fits.")]
    vintages: Annotated[
        Source | Mapping[Any, Frame],
        Option(None, "Earlier data: a folder, a dict of frames by date, or columns as ALFRED's."),
    ]
    tables: Annotated[
        Mapping[str, Any],
        Option(None, "Frames or results by name, for specs such as external(file=NAME)."),
    ]


class _Scoring(TypedDict, total=False):
    benchmark: Annotated[
        Rules, Option(_words, "The label to measure against, or a dict by glob [the first].")
    ]
    loss: Annotated[str, Option(to.text, "squared or absolute [squared].")]
    alternative: Annotated[str, Option(to.text, "two-sided, better or worse [two-sided].")]


class BacktestOptions(_Forecasting, _Scoring, ReadOptions, _Running, _Checkpoint, total=False):
    first_origin: Annotated[Date, Option(to.date, "[the start of the sample's last third]")]
    last_origin: Annotated[Date, Option(to.date, "[the last with something to score]")]


class ForecastOptions(_Forecasting, ReadOptions, _Running, _Checkpoint, total=False):
    assume: Annotated[
        Source | Iterable[Source] | Mapping[str, Frame],
        Option(None, "Scenarios: paths for components or predictors. A dict names its frames."),
    ]
    since: Annotated[Path, Option(None, "A saved forecast, to split the change from by cause.")]
    loss: Annotated[str, Option(to.text, "For combine's weights: squared or absolute [squared].")]


class SelectOptions(_Fitting, _Horizon, ReadOptions, _Running, _Checkpoint, total=False):
    time_limit: Annotated[float, Option(to.number, "Seconds, after which a search gives its best.")]


class AggregateOptions(_Target, _Measure, _Parts, ReadOptions, _Running, total=False):
    pass


class CompareOptions(
    _Scoring,
    _Measure,
    _Horizon,
    _Exclude,
    _Preset,
    FramesOption,
    FileOptions,
    _Running,
    total=False,
):
    test: Annotated[
        Names,
        Option(to.listed, "dm, mcs, encompassing, cw, spa, stepm, uspa, aspa, mcs_path [dm, mcs]."),
    ]
    target: Annotated[Names, Option(to.names, "The targets to compare on [all].")]
    period: Annotated[Spans, Option(to.spans, "Score only these dates, given as for exclude.")]
    summary: Annotated[bool, Option(to.flag, "Also rank the models over runs and targets.")]
    losses: Annotated[Source, Option(None, "Instead of forecasts, a column of losses per model.")]
    small_sample: Annotated[bool, Option(to.flag, "Correct dm and encompassing [True].")]
    level: Annotated[float, Option(to.number, "Of the confidence sets and stepm [0.10].")]
    statistic: Annotated[str, Option(to.text, "Of mcs: max or range [max].")]
    resamples: Annotated[int, Option(whole_number, "[10000; 999 in mcs_path]")]
    bootstrap: Annotated[str, Option(to.text, "stationary, moving or circular [stationary].")]
    block: Annotated[int, Option(whole_number, "The blocks' length [from the data].")]


class InspectOptions(_Weights, ReadOptions, _Config, total=False):
    pass


class ReplicateOptions(_Target, _Rule, ReadOptions, _Running, _Checkpoint, total=False):
    runs: Annotated[int, Option(whole_number, "[as many as the paper made]")]
    weight_process: Annotated[str, Option(to.text, "For weights: var or random_walk [var].")]


_Command = TypeVar("_Command", bound=Callable[..., Any])
_options_of: dict[str, dict[str, Option]] = {}


def takes(options: type) -> Callable[[_Command], _Command]:
    """Spells out a command's `**options` in its signature and docstring, for help and Tab."""

    def spell_out(command: Any) -> Any:
        hints = options.__annotations__
        known = _options_of[command.__name__] = {
            name: hint.__metadata__[0] for name, hint in hints.items()
        }
        signature = inspect.signature(command)
        keywords = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in known
        ]
        own = [*signature.parameters.values()][:-1]
        command.__signature__ = signature.replace(parameters=[*own, *keywords])
        lines = [inspect.getdoc(command) or "", "", "Keyword Args:"]
        for name, option in known.items():
            line = f"    {name}: {option.help}"
            lines.append(textwrap.fill(line, 96, subsequent_indent=" " * 8))
        command.__doc__ = "\n".join(lines)
        return command

    return spell_out


# What other forecasting packages call our options.
_OUR_NAMES = {
    "end": "to",
    "h": "horizons",
    "level": "intervals",
    "n_jobs": "threads",
    "random_state": "seed",
    "start": "from_",
}


def has_option(command: str, name: str) -> bool:
    return name in _options_of[command]


def find_option(command: str, name: str) -> Option:
    known = _options_of[command]
    if name in known:
        return known[name]
    others = [other for other, options in _options_of.items() if name in options]
    hint = f" It belongs to {', '.join(others)}." if others else ""
    nearest = suggestion(_OUR_NAMES.get(name, name), known)
    raise TypeError(
        f'{command}: unknown option "{name}".{hint}{nearest}\nhelp(aggcast.{command}) lists them.'
    )
