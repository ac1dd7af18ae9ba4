"""Tests of whether forecasts differ in accuracy, on a caller's arrays.

The C++ tests read host memory. So arrays on a GPU are copied to the host by their own library, and
the results are copied back; the bootstrap still runs on that GPU.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum
from typing import Any, Literal, TypeAlias, TypeVar

from . import _core
from ._context import Progress, session, whole_number
from ._errors import InputError, suggestion
from ._inputs import Axes, Inputs, stream
from ._libraries import Array
from ._values import flag

Bootstrap: TypeAlias = Literal["stationary", "moving", "circular"]
_Choice = TypeVar("_Choice", bound=Enum)


@dataclass(frozen=True, eq=False)
class TestResults:
    """A test for each model of each item.

    The arrays have one shape: the batch axis if an input has one, then the horizons in a test over
    several, then the models unless the inputs are vectors.
    """

    __module__ = "aggcast"
    __test__ = False  # or pytest would collect it wherever it is imported

    #: NaN where the test is undefined, and then `notes` says why.
    statistics: Array
    p_values: Array
    #: The mean loss, difference in loss or weight that the test is about.
    estimates: Array
    #: The bootstrap's block length; 0 for a test that does not resample.
    blocks: Array
    #: Why a test is undefined, or what to know about it. A NumPy array of text, mostly empty.
    notes: Any


@dataclass(frozen=True, eq=False)
class SuperiorAbility:
    """Each but `step_m` tests whether any model beats the benchmark, so has no axis of models."""

    __module__ = "aggcast"

    #: Hansen's (2005) three p-values.
    consistent: TestResults
    lower: TestResults
    upper: TestResults
    #: White (2000).
    reality_check: TestResults
    #: Romano and Wolf (2005). The models whose p-value is at most a level beat the benchmark.
    step_m: TestResults


@dataclass(frozen=True, eq=False)
class MultiHorizonAbility:
    """Quaedvlieg's (2021) tests. Place k along the horizons is about the first k + 1 of them."""

    __module__ = "aggcast"

    #: Whether the model is better at each of them, by the intersection-union p-value.
    uniform: TestResults
    #: The paper's p-value, which can reject with one horizon tied.
    uniform_bootstrap: TestResults
    #: Whether it is better on average.
    average: TestResults


def _choice(function: str, name: str, value: str, choices: type[_Choice]) -> _Choice:
    known = choices.__members__
    if isinstance(value, str) and value in known:
        return known[value]
    raise InputError(
        f'{function}: unknown {name} "{value}".{suggestion(str(value), known)}\n'
        f"The choices are {', '.join(known)}."
    )


def _resampling(
    function: str, bootstrap: str, resamples: int | None, block: int | None, first_stream: int
) -> _core.BootstrapOptions:
    return _core.BootstrapOptions(
        _choice(function, "bootstrap", bootstrap, _core.Bootstrap),
        None if resamples is None else whole_number("resamples", resamples),
        None if block is None else whole_number("block", block),
        stream(first_stream),
    )


def _by_horizon(function: str, name: str, arrays: Sequence[Array]) -> dict[str, Array]:
    # Nothing would show which of an array's axes the caller meant for the horizons.
    if not isinstance(arrays, list | tuple) or not arrays:
        raise InputError(
            f"{function}: {name} must be a list with an array for each horizon, from 1 up.\n"
            f"If the horizons are the first axis of an array, pass list({name})."
        )
    return {f"{name}[{k}]": array for k, array in enumerate(arrays)}


def _results(found: "_core.Tests", given: Inputs, axes: Axes, *, rows: bool = False) -> TestResults:
    import numpy as np

    arrays, noted = found
    with given.library.current():
        statistics, p_values, estimates, blocks = (
            given.library.from_host(each.array(axes.items, None, rows, axes.columns))
            for each in arrays
        )
    notes = np.full(arrays[0].array(True, None, True, True).shape, "", dtype=object)
    for place, note in noted.items():
        notes[place] = note
    kept = tuple(slice(None) if has else 0 for has in (axes.items, rows, axes.columns))
    return TestResults(statistics, p_values, estimates, blocks, notes[kept])


def diebold_mariano(
    losses: Array,
    benchmark: Array,
    horizon: int,
    *,
    alternative: Literal["two-sided", "better", "worse"] = "two-sided",
    small_sample: bool = True,
) -> TestResults:
    """Diebold and Mariano (1995). The statistic is positive where the model loses more.

    Args:
        losses: (origins,), (origins, models) or (items, origins, models), oldest origin first.
        benchmark: Its losses, likewise. A single column or item serves all of the other's.
        horizon: How many rows ahead the forecasts look, which says how far their errors overlap.
        alternative: What a small p-value says of a model, beside the benchmark.
        small_sample: Harvey, Leybourne and Newbold's (1997) factor, and Student's t.

    Raises:
        InputError: For a value that is not finite, shapes that differ, or too few rows.
    """
    given = Inputs("diebold_mariano", {"losses": losses, "benchmark": benchmark}, on_host=True)
    found = _core.diebold_mariano(
        given["losses"],
        given["benchmark"],
        whole_number("horizon", horizon),
        _choice(given.function, "alternative", alternative, _core.Alternative),
        flag("small_sample", small_sample),
    )
    return _results(found, given, given.axes())


def encompassing(
    errors: Array, benchmark: Array, horizon: int, *, small_sample: bool = True
) -> TestResults:
    """Whether the model adds to the benchmark (Harvey, Leybourne and Newbold, 1998).

    The estimate is its weight in the best combination of the two. The arguments are those of
    `diebold_mariano`, but both arrays hold errors, not losses.
    """
    given = Inputs("encompassing", {"errors": errors, "benchmark": benchmark}, on_host=True)
    found = _core.encompassing(
        given["errors"],
        given["benchmark"],
        whole_number("horizon", horizon),
        flag("small_sample", small_sample),
    )
    return _results(found, given, given.axes())


def clark_west(errors: Array, benchmark: Array, horizon: int) -> TestResults:
    """Whether the model beats a benchmark that is nested in it (Clark and West, 2007).

    The arguments are those of `diebold_mariano`, but both arrays hold errors, not losses.
    """
    given = Inputs("clark_west", {"errors": errors, "benchmark": benchmark}, on_host=True)
    found = _core.clark_west(given["errors"], given["benchmark"], whole_number("horizon", horizon))
    return _results(found, given, given.axes())


def model_confidence_set(
    losses: Array,
    horizon: int,
    *,
    statistic: Literal["max", "range"] = "max",
    bootstrap: Bootstrap = "stationary",
    resamples: int | None = None,
    block: int | None = None,
    first_stream: int = 0,
    device: str | None = None,
    threads: int | None = None,
    seed: int | None = None,
    progress: Progress = True,
) -> TestResults:
    """Hansen, Lunde and Nason (2011). A level's set is the models whose p-value is at least that.

    Args:
        losses: (origins, models) or (items, origins, models), oldest origin first.
        horizon: How many rows ahead the forecasts look, which says how far their errors overlap.
        statistic: Each model against the mean of those left ("max"), or every pair ("range").
        bootstrap: How blocks of rows are drawn.
        resamples: 10,000 by default.
        block: The blocks' length. By default, from the data and the horizon.
        first_stream: Item i draws from the random stream `first_stream + i`, so that cutting a
            batch changes nothing.
        device: Such as "cpu" or "cuda:0". Arrays on a GPU bring their own.
        threads: By default, the cores that the process may use.
        seed: 1 by default.
        progress: False for no bar, or a function of the share that is done.

    Raises:
        InputError: For a value that is not finite, a single model, or too few rows.
    """
    given = Inputs("model_confidence_set", {"losses": losses}, on_host=True)
    options = _resampling(given.function, bootstrap, resamples, block, first_stream)
    kind = _choice(given.function, "statistic", statistic, _core.SetStatistic)
    device = given.device(device)
    with session(device=device, threads=threads, seed=seed, progress=progress) as running:
        found = _core.model_confidence_set(
            running, given["losses"], whole_number("horizon", horizon), kind, options
        )
    return _results(found, given, given.axes())


def superior_predictive_ability(
    losses: Array,
    benchmark: Array,
    horizon: int,
    *,
    bootstrap: Bootstrap = "stationary",
    resamples: int | None = None,
    block: int | None = None,
    first_stream: int = 0,
    device: str | None = None,
    threads: int | None = None,
    seed: int | None = None,
    progress: Progress = True,
) -> SuperiorAbility:
    """Whether any model beats the benchmark, and which: five tests on one set of resamples.

    `benchmark` has one column of losses, and the other arguments are those of
    `model_confidence_set`. Statistics are positive where a model loses less.
    """
    given = Inputs(
        "superior_predictive_ability", {"losses": losses, "benchmark": benchmark}, on_host=True
    )
    options = _resampling(given.function, bootstrap, resamples, block, first_stream)
    device = given.device(device)
    with session(device=device, threads=threads, seed=seed, progress=progress) as running:
        *of_all, step_m = _core.superior_predictive_ability(
            running,
            given["losses"],
            given["benchmark"],
            whole_number("horizon", horizon),
            options,
        )
    axes = given.axes("losses")
    consistent, lower, upper, reality_check = (
        _results(found, given, replace(axes, columns=False)) for found in of_all
    )
    return SuperiorAbility(consistent, lower, upper, reality_check, _results(step_m, given, axes))


def multi_horizon_ability(
    losses: Sequence[Array],
    benchmark: Sequence[Array],
    *,
    bootstrap: Bootstrap = "circular",
    resamples: int | None = None,
    block: int | None = None,
    first_stream: int = 0,
    device: str | None = None,
    threads: int | None = None,
    seed: int | None = None,
    progress: Progress = True,
) -> MultiHorizonAbility:
    """Whether each model beats the benchmark over several horizons (Quaedvlieg, 2021).

    `losses` and `benchmark` are lists with an array for each horizon, from 1 up, whose rows are the
    same origins. The other arguments are those of `model_confidence_set`. The test needs blocks of
    one length, and takes circular ones for "stationary".
    """
    function = "multi_horizon_ability"
    own = _by_horizon(function, "losses", losses)
    other = _by_horizon(function, "benchmark", benchmark)
    given = Inputs(function, own | other, on_host=True)
    options = _resampling(function, bootstrap, resamples, block, first_stream)
    device = given.device(device)
    with session(device=device, threads=threads, seed=seed, progress=progress) as running:
        found = _core.multi_horizon_ability(
            running, [given[name] for name in own], [given[name] for name in other], options
        )
    return MultiHorizonAbility(*(_results(each, given, given.axes(), rows=True) for each in found))


def multi_horizon_confidence_set(
    losses: Sequence[Array],
    *,
    statistic: Literal["average", "uniform"] = "average",
    bootstrap: Bootstrap = "circular",
    resamples: int | None = None,
    block: int | None = None,
    first_stream: int = 0,
    device: str | None = None,
    threads: int | None = None,
    seed: int | None = None,
    progress: Progress = True,
) -> TestResults:
    """Quaedvlieg's (2021) confidence set, by the "average" or the "uniform" statistic.

    The other arguments are those of `multi_horizon_ability`, and place k along the results'
    horizons is about the first k + 1 of them. It resamples each resample 199 times, for every pair
    of models, so `resamples` is 999 by default.
    """
    function = "multi_horizon_confidence_set"
    own = _by_horizon(function, "losses", losses)
    given = Inputs(function, own, on_host=True)
    options = _resampling(function, bootstrap, resamples, block, first_stream)
    kind = _choice(function, "statistic", statistic, _core.PathStatistic)
    device = given.device(device)
    with session(device=device, threads=threads, seed=seed, progress=progress) as running:
        found = _core.multi_horizon_confidence_set(
            running, [given[name] for name in own], kind, options
        )
    return _results(found, given, given.axes(), rows=True)
