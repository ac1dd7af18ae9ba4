"""`select` and `sample` on NumPy arrays."""

import gc
import os
import pickle
import signal
import threading
import time
import tracemalloc

import aggcast
import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from program import numbers

RANDOM = np.random.default_rng(3)
X = RANDOM.normal(size=(3, 60, 8))
Y = 1 + 2 * X[..., [1, 2]] - X[..., [4]] + 0.3 * RANDOM.normal(size=(3, 60, 2))
x, y = X[0], Y[0, :, 0]
UCSV = "ucsv(draws=40, burn=10)"

pytestmark = pytest.mark.filterwarnings("ignore:.*R-hat:aggcast.AggcastWarning")


@pytest.mark.parametrize("model", ["boost", "subset(method=exact)", "lasso", "adalasso", "gets"])
def test_the_bits_are_the_command_lines(program, model):
    file = program.write("data.csv", {"y": y, **{f"x{j}": x[:, j] for j in range(8)}})
    run = program.saved("select", file, model=model, horizon=0, device="cpu")
    theirs = {row["variable"]: float(row["coefficient"]) for row in run.rows("selection", chosen=1)}
    fit = aggcast.select(x, y, model, device="cpu")
    ours = {f"x{j}": value for j, value in enumerate(fit.coefficients) if value}
    assert {"(intercept)": fit.intercepts, **ours} == theirs
    assert [fit.rss] == list(numbers(run.rows("summary"), "rss"))


def test_both_forms_of_select_are_one_function():
    select = pickle.loads(pickle.dumps(aggcast.select))
    assert select(X=x, y=y, model="boost").rss == select(x, y, "boost").rss
    assert "first_stream: " in select.__doc__
    with pytest.raises(TypeError, match="write target="):
        select(pd.DataFrame(x), "boost")


def test_each_item_and_target_is_least_squares_on_what_was_selected():
    fit = aggcast.select(X, Y, keep=1)
    assert fit.coefficients.shape == (3, 8, 2)
    for item, target in np.ndindex(3, 2):
        (chosen,) = np.nonzero(fit.coefficients[item, :, target])
        assert {0, 1 + target, 4} <= set(chosen)
        design = np.column_stack([np.ones(60), X[item][:, chosen]])
        solution, (rss,), *_ = np.linalg.lstsq(design, Y[item, :, target], rcond=None)
        assert_allclose(fit.coefficients[item, chosen, target], solution[1:])
        assert_allclose([fit.intercepts[item, target], fit.rss[item, target]], [solution[0], rss])


@pytest.mark.parametrize(
    ("candidates", "targets", "before", "after"),
    [
        (x, y, (), ()),
        (x, Y[0], (), (2,)),
        (X, y, (3,), ()),
        (x, Y, (3,), (2,)),
        (X[:1], Y[:1, :, :1], (1,), (1,)),
    ],
)
def test_results_have_the_inputs_axes(candidates, targets, before, after):
    fit = aggcast.select(candidates, targets, "lasso(penalties=5)", diagnostics=True)
    for name, middle in {"rss": (), "coefficients": (8,), "path_coefficients": (5, 8)}.items():
        assert fit.detail(name).shape == before + middle + after


def test_an_axis_of_one_candidate_or_step_stays():
    fit = aggcast.select(x[:, 1], y, "boost(steps=1)")
    assert fit.coefficients.shape == fit.detail("path").shape == (1,)
    assert isinstance(fit.rss, float)


def test_sets_of_rows_are_in_order():
    lasso = aggcast.select(x, y, "lasso", diagnostics=True)
    (best,) = np.flatnonzero(lasso.detail("path_penalties") == lasso.detail("penalty"))
    assert_allclose(lasso.detail("path_coefficients")[best], lasso.coefficients)
    subset = aggcast.select(x, y, "subset(method=exact)", diagnostics=True)
    members = subset.detail("ranked_members")[0]
    assert sorted(members[~np.isnan(members)]) == list(np.flatnonzero(subset.coefficients))


def misaligned(array):
    packed = np.zeros(array.shape, dtype=[("flag", "i1"), ("value", "f8")])
    packed["value"] = array
    return packed["value"]


class OnlyDLPack:
    def __init__(self, array):
        self._array = array

    def __dlpack__(self, **options):
        return self._array.__dlpack__(**options)

    def __dlpack_device__(self):
        return self._array.__dlpack_device__()


FORMS = {
    "by column": np.asfortranarray,
    "backwards": lambda array: array[::-1, ::-1].copy()[::-1, ::-1],
    "spaced": lambda array: np.repeat(array, 2, axis=1)[:, ::2],
    "read-only": lambda array: np.broadcast_to(array, array.shape),
    "misaligned": misaligned,
    "big-endian": lambda array: array.astype(">f8"),
    "objects": lambda array: array.astype(object),
    "lists": np.ndarray.tolist,
    "masked": np.ma.masked_array,
    "pandas": pd.DataFrame,
    "polars": pl.DataFrame,
    "dlpack": OnlyDLPack,
}


@pytest.mark.parametrize("form", FORMS)
def test_the_form_of_an_array_changes_no_bit(form):
    found = aggcast.select(FORMS[form](x), y, "boost")
    assert_array_equal(found.coefficients, aggcast.select(x, y, "boost").coefficients)


@pytest.mark.parametrize("kind", [np.float32, np.int16, bool])
def test_other_numbers_are_converted(kind):
    given = (3 * x.clip(0)).astype(kind)
    expected = aggcast.select(given.astype(float), y).coefficients
    assert_array_equal(aggcast.select(given, y).coefficients, expected)


@pytest.mark.parametrize("form", ["by column", "backwards", "spaced", "read-only"])
def test_doubles_are_not_copied(form):
    wide = FORMS[form](np.random.default_rng(0).normal(size=(60, 4000)))
    tracemalloc.start()  # it sees NumPy's memory, and not the library's own packing
    aggcast.select(wide, y, "boost(steps=2)").coefficients.sum()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < wide.nbytes / 10


def test_a_view_outlives_its_result():
    fit = aggcast.select(X, Y, "boost")
    view, copy = fit.coefficients[1:], fit.coefficients[1:].copy()
    assert np.shares_memory(view, fit.coefficients)
    del fit
    gc.collect()
    for _ in range(5):  # which would reuse the memory
        aggcast.select(-X, Y, "boost")
    assert_array_equal(view, copy)


def test_cutting_a_batch_changes_nothing_and_the_seed_does():
    def visits(items, **options):
        fit = aggcast.select(X[items], Y[items], "subset(method=mc3, steps=200)", **options)
        return fit.detail("probability")

    whole = visits(np.s_[:], threads=1)
    assert_array_equal(visits(np.s_[1:], first_stream=1, threads=2), whole[1:])
    assert (visits(np.s_[1:]) != whole[1:]).any()
    assert (visits(np.s_[:], seed=2) != whole).any()


def test_a_warning_points_at_the_caller():
    with pytest.warns(aggcast.AggcastWarning, match="set aside.*: 8") as caught:
        fit = aggcast.select(np.column_stack([x, np.ones(60)]), y)
    assert caught[0].filename == __file__
    assert fit.warnings == (str(caught[0].message),)


@pytest.mark.parametrize(
    ("candidates", "targets", "message"),
    [
        (x[1:], y, "x has 59 rows, but y has 60"),
        (x[:, :0], y, "x has no values"),
        (X[:2], Y, "x has 2 items, but y has 3"),
        (X, Y[..., 0], r"Pass y\[..., None\]"),
        (X[None], y, r"has the shape \(1, 3, 60, 8\)"),
        (x, 1.0, r"y has the shape \(\)"),
        (x, np.ma.masked_greater(y, 2), "y is nan in row"),
        (x, [None, *y[1:]], "y is nan in row 0"),
        (x * 1j, y, "X holds complex128"),
        (x, y.astype(str), "y holds text"),
        (x, [[1, 2], [3]], "y is not an array"),
        (pd.DataFrame(x).assign(name="a"), y, 'column "name"'),
        (pl.DataFrame(x).with_columns(name=pl.lit("1")), y, 'column "name"'),
        (pd.DataFrame(x), pd.Series(y)[::-1], "different indexes"),
    ],
)
def test_bad_arrays_are_refused(candidates, targets, message):
    with pytest.raises(aggcast.InputError, match=message):
        aggcast.select(candidates, targets, "boost")


def test_other_mistakes_get_the_librarys_messages():
    posterior = aggcast.sample(y, UCSV)
    for mistake, message in [
        (lambda: aggcast.select(x, y, "bost"), 'Did you mean "boost"'),
        (lambda: aggcast.select(x, y, "boost(lags=2)"), '"lags" does not apply to arrays'),
        (lambda: aggcast.select(x, y, blocks=[1]), "blocks has 1 label, but x has 8 columns"),
        (lambda: aggcast.select(x, y, time_limit=0), "must be above 0 seconds"),
        (lambda: aggcast.select(x, y).detail("rs"), 'unknown detail "rs". Did you mean "rss"'),
        (lambda: posterior.smoothed("trnd"), 'unknown state "trnd". Did you mean "trend"'),
        (lambda: posterior.predictive(1), "the draws were not kept"),
    ]:
        with pytest.raises(aggcast.InputError, match=message):
            mistake()


def test_a_posterior_hangs_together_and_pickles():
    fit = aggcast.sample(Y, UCSV, horizon=4, keep_draws=True)
    assert fit.forecasts.shape == (3, 4, 2)
    assert fit.residuals.shape == fit.smoothed_deviation("trend").shape == Y.shape
    assert_allclose(fit.draws("trend").mean(axis=1), fit.detail("trend"))
    assert fit.predictive(4).shape == (3, 40, 2)

    alone = aggcast.sample(Y[2, :, 0], UCSV, horizon=4, keep_draws=True, first_stream=2)
    copy = pickle.loads(pickle.dumps(fit))
    for member in [
        lambda each: each.forecasts,
        lambda each: each.residuals,
        lambda each: each.detail("ess"),
        lambda each: each.smoothed("trend"),
        lambda each: each.smoothed_deviation("trend"),
        lambda each: each.draws("trend"),
        lambda each: each.predictive(4),
    ]:
        assert_array_equal(member(fit)[2, ..., 0], member(alone), strict=True)
        assert_array_equal(member(copy), member(fit), strict=True)
    with pytest.raises(aggcast.InputError, match="has no smoothed"):
        copy.smoothed("ess")


def test_the_frequency_reaches_the_sampler():
    monthly, quarterly = (aggcast.sample(y, UCSV, periods_per_year=each) for each in (12, 4))
    assert monthly.forecasts == aggcast.sample(y, UCSV).forecasts != quarterly.forecasts


def test_the_trend_is_found_through_noise_and_gaps():
    level = np.repeat([0.0, 5.0], 60)
    series = level + 0.5 * np.random.default_rng(0).normal(size=120)
    series[90:95] = np.nan
    trend = aggcast.sample(series, "ucsv(draws=500, burn=200)").smoothed("trend")
    assert np.abs(trend - level)[np.r_[40:55, 65:120]].max() < 1  # 40 rows set the priors


@pytest.mark.parametrize(
    "endless",
    [
        lambda **options: aggcast.select(
            x, y, "subset(method=mc3, steps=1000000000, patience=0)", **options
        ),
        lambda **options: aggcast.sample(Y, "ucsv(burn=1000000)", **options),
        lambda **options: aggcast.multi_horizon_confidence_set(
            [X, X + 1], resamples=1_000_000, **options
        ),
    ],
)
def test_another_thread_runs_meanwhile_and_ctrl_c_stops_the_work(endless):
    started, shares = threading.Event(), []

    def press():
        started.wait()
        time.sleep(0.02)
        os.kill(os.getpid(), signal.SIGINT)

    def report(share):
        shares.append(share)
        started.set()

    threading.Thread(target=press, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        endless(progress=report, threads=1)
    assert shares[-1] < 0.5
