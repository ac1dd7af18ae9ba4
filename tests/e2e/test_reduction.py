"""pls, ridge and ali against their definitions, on each instruction set."""

import naive_reduction as naive
import numpy as np
import pytest
from naive import lagged, logdiff
from numpy.testing import assert_allclose
from program import month, payrolls

ORIGIN, HORIZONS = 150, (1, 2, 7)
ASKED = {"horizons": "1,2,7", "last_origin": month(ORIGIN), "keep": "fits"}
METHODS = [("pls", "factors", 1), ("pls", "factors", 4), ("ridge", "penalty", 0.5)]
METHODS += [("ridge", "penalty", "gcv")]
BY_BIC = "lags=bic, x_lags=bic"
RULES = ["30%", "55%", "ic1", "ic2", "ic3"]


@pytest.fixture
def data():
    return {name: logdiff(levels)[1:] for name, levels in payrolls(161).items()}


@pytest.fixture
def run(aggcast, data):
    """Earlier origins come first, so that the last one's sums are carried and shared."""
    return lambda model, first=ORIGIN - 8, **more: aggcast.backtest(
        aggcast.write("data.csv", data), model=model, first_origin=month(first), **ASKED, **more
    )


def known(data, window=None):
    rows = np.arange(ORIGIN + 1 - (window or ORIGIN + 1), ORIGIN + 1)
    y, *x = (values[rows] for values in data.values())
    return y, x, np.eye(12)[rows % 12, 1:]


def assert_fits(runs, expected):
    """`runs` is one run, or a list of them."""
    for horizon, fit in zip(HORIZONS, expected, strict=True):
        where = {"origin": month(ORIGIN), "horizon": horizon}
        forecast = fit.pop("forecast")
        for run in runs if isinstance(runs, list) else [runs]:
            assert_allclose(run.forecasts(**where), forecast, rtol=0, atol=1e-11)
            for key, value in fit.items():
                assert_allclose(run.fitted(key, **where), value, rtol=1e-7, err_msg=key)


@pytest.mark.parametrize(("name", "key", "value"), METHODS)
@pytest.mark.parametrize(("x_lags", "window"), [(2, None), (2, 70), (8, None), (8, 60), (20, None)])
@pytest.mark.parametrize("awkward", [False, True])
def test_pls_and_ridge(run, data, devices, name, key, value, x_lags, window, awkward):
    """Tall and wide designs; an awkward one has seasonal dummies and a gap in the target."""
    if awkward:
        data["total"][125] = np.nan
    y, x, dummies = known(data, window)
    regressors = np.column_stack([lagged([y], 2), lagged(x, x_lags)])
    problems = (
        naive.standardised(y, regressors, h, dummies if awkward else None) for h in HORIZONS
    )
    model = f"{name}({key}={value}, lags=2, x_lags={x_lags}, seasonal={str(awkward).lower()})"
    result = [run(model, device=device, window=[window] if window else []) for device in devices]
    assert_fits(result, (getattr(naive, name)(problem, value) for problem in problems))


@pytest.mark.parametrize("rows", [22, 23, 24, 25])
def test_ridge_with_about_as_many_rows_as_its_23_predictors(run, data, devices, rows):
    y, x, _ = known(data)
    regressors = np.column_stack([y, lagged(x, 2)])
    result = [run(f"ridge(x_lags=2, rows={rows})", device=device) for device in devices]
    problems = (naive.standardised(y, regressors, h, rows=rows) for h in HORIZONS)
    assert_fits(result, (naive.ridge(problem, "gcv") for problem in problems))


@pytest.mark.parametrize("multistep", ["direct", "iterated"])
def test_with_every_factor_or_next_to_no_penalty_they_are_least_squares(run, multistep):
    keys = f"lags=3, seasonal=true, multistep={multistep}"
    expected = run(f"ar({keys})").forecasts()
    assert_allclose(run(f"pls(factors=3, x_lags=0, {keys})").forecasts(), expected, atol=1e-13)
    assert_allclose(run(f"ridge(penalty=1e-6, x_lags=0, {keys})").forecasts(), expected, atol=1e-8)


def test_thousands_of_predictors(run, data):
    random = np.random.default_rng(1)
    for j in range(1500):
        data[f"x{j}"] = np.roll(data["total"], -1) + 0.02 * random.normal(size=160)
    y, x, _ = known(data, 40)
    problems = [naive.standardised(y, np.column_stack([y, *x]), h) for h in HORIZONS]
    assert_fits(run("pls(factors=3)", window=40), (naive.pls(each, 3) for each in problems))
    assert_fits(run("ridge(penalty=2)", window=40), (naive.ridge(each, 2) for each in problems))
    model = naive.dynamic_factors(np.column_stack(x), max_rounds=5)
    assert_ali(run(f"ali(max_rounds=5, {BY_BIC})", window=40), y, model)


def assert_ali(result, y, model, **more):
    factors = naive.filtered(model)
    shared = {f"factor_{k + 1}": value for k, value in enumerate(factors[-1])}
    shared |= {"log_likelihood": model.log_likelihood, "em_rounds": model.rounds}
    shared["root"] = np.abs(np.linalg.eigvals(model.transition)).max()
    assert_fits(result, (shared | naive.leading_indicator(y, factors, h, **more) for h in HORIZONS))


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"factors": 2, "max_rounds": 30},
        {"factors": 3, "max_rounds": 9, "max_root": 0.6},
        {"factors": 6, "max_rounds": 3},
        {"min_variance": 0.3, "tolerance": 1e-4, "max_root": 0.5},
    ],
)
def test_ali(run, data, devices, keys, gaps):
    if gaps:
        data["financial"][:95] = data["construction"][ORIGIN - 1 :] = np.nan
        for values in data.values():
            values[110] = np.nan
    y, x, _ = known(data, 90)
    spec = f"ali({', '.join([BY_BIC, *(f'{k}={v}' for k, v in keys.items())])})"
    result = [run(spec, device=device, window=90) for device in devices]
    assert_ali(result, y, naive.dynamic_factors(np.column_stack(x), **keys))


def plant_three_factors(data):
    random = np.random.default_rng(4)
    factors = random.normal(size=(3, 160))
    for name in set(data) - {"total"}:
        del data[name]
    for j in range(40):
        data[f"x{j}"] = random.normal(size=3) @ factors + random.normal(size=160)
    data["total"] = 1e-3 * (np.roll(factors.sum(axis=0), 1) + random.normal(size=160))


@pytest.mark.parametrize("rule", RULES)
def test_pls_counts_its_factors_by_their_share_of_the_terms(run, data, devices, rule):
    plant_three_factors(data)
    y, x, _ = known(data, 100)
    expected = []
    for horizon in HORIZONS:
        problem = naive.standardised(y, np.column_stack([y, *x]), horizon)
        fits = [naive.pls(problem, factors) for factors in range(1, 9)]
        factors = naive.factor_count([fit["variance_share"] for fit in fits], rule, problem.x.shape)
        expected.append(fits[factors - 1] | {"factors": factors})
    assert_fits([run(f"pls(factors={rule})", device=d, window=100) for d in devices], expected)


@pytest.mark.parametrize("rule", RULES)
def test_ali_counts_its_factors_by_principal_components(run, data, rule):
    plant_three_factors(data)
    y, x, _ = known(data, 100)
    shares = np.cumsum(np.linalg.eigvalsh(np.corrcoef(x))[::-1])[:6] / len(x)
    factors = naive.factor_count(shares, rule, (100, len(x)))
    assert factors == 3 or rule != "ic2"
    result = run(f"ali(factors={rule}, max_rounds=5, {BY_BIC})", window=100)
    assert set(result.fitted("factors", origin=month(ORIGIN))) == {factors}
    assert_ali(result, y, naive.dynamic_factors(np.column_stack(x), factors, max_rounds=5))


@pytest.mark.parametrize("name", ["pls", "ali", "factor"])
def test_a_share_beyond_max_factors_is_warned_of(run, name):
    result = run(f"{name}(factors=99%, max_factors=2)")
    assert set(result.fitted("factors")) == {2}
    assert "reached its upper limit under factors=99%" in result.err
    assert "upper limit" not in run(f"{name}(factors=20%, max_factors=2)").err


def test_ali_with_other_lags(run, data):
    y, x, dummies = known(data, 120)
    model = naive.dynamic_factors(np.column_stack(x))
    for keys, more in {
        "factors=1": {"own": [1], "of_factors": [1]},
        "lags=2, x_lags=3": {"own": [2], "of_factors": [3]},
        "lags=0, x_lags=bic, max_x_lags=6": {"own": [0], "of_factors": range(1, 7)},
        "lags=bic, max_lags=7, x_lags=2": {"own": range(8), "of_factors": [2]},
        f"{BY_BIC}, seasonal=true": {"dummies": dummies},
    }.items():
        assert_ali(run(f"ali({keys})", window=120), y, model, **more)


def test_ali_finds_planted_lags(run, data):
    random = np.random.default_rng(2)
    factor = random.normal(size=160)
    for name in data:
        data[name] = 1e-3 * (factor + 0.5 * random.normal(size=160))
    data["total"] = 1e-3 * (np.roll(factor, 3) + 0.3 * random.normal(size=160))
    result = run(f"ali({BY_BIC})")
    assert list(result.fitted("x_lags", origin=month(ORIGIN))) == [3, 2, 1]
    y, x, _ = known(data)
    assert_ali(result, y, naive.dynamic_factors(np.column_stack(x)))


@pytest.mark.parametrize("window", [[], [60]])
def test_threads_and_other_origins_change_no_bit(run, devices, window):
    models = ["pls(factors=3, x_lags=[2, 30])", "ridge(x_lags=[2, 30])", "ali(factors=[1, 2])"]
    for device in devices:
        alone = run(models, ORIGIN, device=device, window=window, threads=1)
        together = run(models, ORIGIN - 40, device=device, window=window, threads=5)
        for table in ("forecasts", "fits"):
            assert together.rows(table, origin=month(ORIGIN)) == alone.rows(table)


@pytest.mark.parametrize("model", ["pls(factors=3)", "ridge", "ridge(x_lags=20)", "ali"])
def test_constant_and_empty_predictors_are_named_and_change_nothing(run, data, model):
    expected = run(model).forecasts()
    data["flat"], data["empty"] = np.full(160, 0.1), np.r_[np.full(158, np.nan), 1, 2]
    result = run(model)
    assert list(result.forecasts()) == list(expected)
    aside = " ".join(each for each in result.record["warnings"] if "set aside" in each)
    assert "flat" in aside
    assert "empty" in aside.replace("empty or constant", "")


@pytest.mark.parametrize(("name", "key", "value"), METHODS)
def test_a_duplicate_is_set_aside_in_pls_and_ridge(run, data, name, key, value):
    y, x, _ = known(data)
    data["copy"] = 1 - 3 * data["financial"]
    problems = (naive.standardised(y, np.column_stack([y, *x]), h) for h in HORIZONS)
    result = run(f"{name}({key}={value})")
    assert_fits(result, (getattr(naive, name)(problem, value) for problem in problems))
    assert "copy (as financial)" in result.err


def test_pls_stops_at_the_predictors_rank(run, data):
    data["copy"] = 3 * data["financial"]
    result = run("pls(factors=2, lags=0, predictors='financial,copy')")
    assert set(result.fitted("factors")) == {1}
    assert "fewer factors than asked" in result.err
    assert_allclose(result.forecasts(), run("pls(lags=0, predictors='financial')").forecasts())


def test_ali_sets_aside_duplicates_and_very_short_series(run, data):
    expected = run("ali", ORIGIN).forecasts()
    data["copy"] = 1 - 3 * data["financial"]
    data["brief"] = np.r_[np.full(ORIGIN - 1, np.nan), np.arange(161 - ORIGIN)]
    result = run("ali", ORIGIN)
    assert list(result.forecasts()) == list(expected)
    assert "repeat another: copy." in result.err
    assert "too few values: brief." in result.err


def test_ali_reports_what_went_wrong(run, data):
    assert "still moving" not in run("ali").err
    unconverged = run("ali(max_rounds=2)", ORIGIN)
    assert "still moving after max_rounds" in unconverged.err
    assert set(unconverged.fitted("converged")) == {0}
    data["twin"] = data["financial"] + 1e-6 * np.sin(np.arange(160))
    data["twin"][ORIGIN] = data["financial"][ORIGIN] = np.nan
    errors = run("ali(predictors='financial,twin')").err
    assert "follow them alone: financial and twin." in errors
    assert "ali projects its factors" in errors


def test_gcv_says_when_it_all_but_interpolates(run, data):
    assert "nine tenths" not in run("ridge").err
    data["total"] = np.roll(data["financial"], 1)
    assert "nine tenths" in run("ridge(lags=0, rows=12)").err


@pytest.mark.parametrize(
    ("model", "window", "message"),
    [
        ("pls(factors=5)", 7, 'too short to fit "total" on 5 factors'),
        ("ridge", 3, "it leaves 2 usable rows, and the model needs 3"),
        ("ridge(seasonal=true)", 14, "it leaves 13 usable rows, and the model needs 14"),
        ("ali(factors=2)", 5, "it has 5 usable rows, and they need 6"),
        ("ali(lags=3, x_lags=3)", 9, 'too short to fit "total"'),
        ("ali(factors=2, predictors='financial')", 50, "the predictors do not have 2 factors"),
        ("pls(factors=2, max_factors=3)", 50, "max_factors limits a rule's choice"),
        ("ali(factors=7)", 50, "It takes a whole number from 1 to 6"),
        ("pls(lags=0, x_lags=0)", 50, "nothing to regress on"),
        ("ridge(penalty=0)", 50, "It takes a number above 0 or gcv"),
        ("ridge(penalty=1e-9)", 50, "penalty cannot be 1e-09"),
        ("ali(max_root=1)", 50, "max_root must be below 1"),
        ("ali(min_variance=1e-12)", 50, "min_variance must be 1e-08 or more"),
        ("ali(x_lags=2, max_x_lags=3)", 50, "max_x_lags limits a criterion's choice"),
    ],
)
def test_refusals(run, model, window, message):
    assert message in run(model, window=window, status=2).err


def test_a_short_window_lowers_the_lags_that_ali_tries(run):
    result = run(f"ali({BY_BIC})", window=16)
    assert np.isfinite(result.forecasts()).all()
    assert (2 * (result.fitted("lags") + result.fitted("x_lags")) < result.fitted("rows")).all()


@pytest.mark.parametrize("name", ["pls", "ridge"])
def test_with_no_lag_chosen_and_no_predictor_they_are_the_mean(run, data, name):
    data["total"] = 1e-3 * np.random.default_rng(3).normal(size=160)
    result = run(f"{name}(lags=bic, x_lags=0)")
    assert_fits(result, ({"lags": 0, "forecast": known(data)[0][h:].mean()} for h in HORIZONS))


def test_targets_share_work_and_keep_their_bits(run):
    short = "predictors='mining_logging,construction,manufacturing'"
    models = ["pls(factors=2)", "ridge", "ridge(x_lags=20, lags=20)", f"ali({short})"]
    together = run(models, target="financial,government,information,total")
    assert list(together.forecasts(target="total")) == list(run(models).forecasts())
