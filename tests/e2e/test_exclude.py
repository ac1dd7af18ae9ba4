"""--exclude: periods that nothing is estimated on."""

import naive
import numpy as np
import pytest
from program import month, payrolls

ROWS, FIRST, LAST = 150, 70, 77
PERIOD = f"{month(FIRST)}:{month(LAST)}"
PARTS = dict(list(payrolls(ROWS).items())[1:6])
DATA = {"total": sum(PARTS.values()), **PARTS}
DRAWS = "draws=200, burn=50"
MODELS = [
    *["naive", "seasonal_naive", "mean", "ar", "ar(multistep=iterated, seasonal=true)", "ets"],
    *[f"tvp({DRAWS})", f"ucsv({DRAWS})", "boost(lags=2, x_lags=3)", "subset(x_lags=2)", "lasso"],
    *["adalasso", "wladalasso", "gets(level=0.05, impulses=true)", "factor(factors=2, x_lags=2)"],
    *["factor", "pls(x_lags=2)", "ridge", "ali", "var", "var(lags=2, multistep=direct)", "bvar"],
    *["ar(transform=auto)", "ets(transform=none)", "bvar(transform=none)", "bottom_up(ar)"],
    *["bridge(lasso, ar)", "reconcile(mean)", "reconcile(naive)", "reconcile(boost(x_lags=2))"],
    *[f"reconcile(tvp({DRAWS}))", "reconcile(ets)", "reconcile(var(lags=1))"],
    *["combine(ar, naive, boost, weights=inverse, history=90)"],
    *["combine(ar, naive, mean, weights=mcs, history=all)"],
    *[f"grouped(ar, choose={rule}, past=80)" for rule in ["in_sample", "out_of_sample"]],
    *[f"grouped(ar, by={by}, choose=fc1)" for by in ["pearson", "errors", "bayes"]],
    "grouped(ar(lags=1), choose=threshold)",
]


def shaken(last):
    """Wild values in the period's rows up to `last`."""
    rng = np.random.default_rng(1)
    wild = {name: values.copy() for name, values in DATA.items()}
    for values in wild.values():
        values[FIRST : last + 1] *= rng.uniform(0.5, 2, last + 1 - FIRST)
    return wild


def without(values):
    values = values.copy()
    values[FIRST : LAST + 1] = np.nan
    return values


def growth(levels):
    return np.r_[np.nan, np.diff(np.log(levels))]


def test_every_model_is_covered(aggcast):
    listed = aggcast("models").out.lower().split("preset")[0]
    names = {
        line.split()[0].split("(")[0]
        for line in listed.splitlines()
        if line[:2] == "  " and line[2] != " "
    }
    assert {"ar", "bvar", "grouped"} <= names
    assert names - {spec.split("(")[0] for spec in MODELS} == {"external"}


@pytest.mark.parametrize("options", [{}, {"window": 100}, {"aggregation": "estimate"}])
def test_wild_growth_inside_the_period_changes_no_forecast(aggcast, options):
    # The period's last two levels stay, since the differences after it start from them.
    models = ["bottom_up(ar)", "reconcile(ar)"] if "aggregation" in options else MODELS
    asked = {"components": "rest", "transform": "logdiff", "horizons": "1,3", "measure": "pop"}
    files = [aggcast.write("calm.csv", DATA), aggcast.write("wild.csv", shaken(LAST - 2))]
    calm, wild = (
        aggcast.forecast(file, model=models, exclude=PERIOD, **asked, **options) for file in files
    )
    assert np.isfinite(calm.forecasts()).all()
    for model in models:
        assert wild.forecasts(model=model) == pytest.approx(
            calm.forecasts(model=model), abs=1e-10
        ), model
    wrecked = aggcast.forecast(files[1], model="bottom_up(ar)", **asked, **options)
    assert np.abs(wrecked.forecasts() - calm.forecasts(model="bottom_up(ar)")).max() > 0.01


@pytest.mark.parametrize(
    ("option", "how"),
    [("fill", "em"), ("fill", "forecast"), ("seasonality", "adjust"), ("outliers", "adjust")],
)
def test_nor_does_it_change_a_treatment(aggcast, option, how):
    def run(data):
        ragged = {**data, "late": np.r_[list(data.values())[2][:-1] + 99, np.nan]}
        return aggcast.forecast(
            aggcast.write("data.csv", ragged),
            model=["ar", "ridge"],
            transform="logdiff",
            measure="pop",
            exclude=PERIOD,
            **{option: how},
        ).forecasts()

    assert run(shaken(LAST - 2)) == pytest.approx(run(DATA), abs=1e-10)


@pytest.mark.parametrize("origin", [FIRST + 2, LAST + 1, 120])
@pytest.mark.parametrize("window", [None, 60])
def test_regressions_drop_rows_and_start_from_the_real_values(aggcast, origin, window):
    data = shaken(LAST)
    models = {"ar": "ar(lags=3)", "x": "ridge(lags=1, x_lags=2, predictors=a, penalty=1e-6)"}
    models["var"] = "var(lags=2, predictors=a, multistep=direct)"
    a = list(data.values())[1]
    run = aggcast.at(
        origin,
        aggcast.write("data.csv", {"total": data["total"], "a": a}),
        model=[f"{label}: {spec}" for label, spec in models.items()] + ["mean"],
        transform="logdiff",
        horizons="1,4",
        exclude=PERIOD,
        window=[window] if window else [],
    )
    rows = slice(origin + 1 - window if window else 0, origin + 1)
    y, x = growth(data["total"]), growth(a)

    def design(y, x, lags, x_lags):
        return np.column_stack([naive.lagged([y[rows]], lags), naive.lagged([x[rows]], x_lags)])

    for label, lags, error in [("ar", (3, 0), 1e-9), ("x", (1, 2), 1e-5), ("var", (2, 2), 1e-9)]:
        for horizon in [1, 4]:
            kept = design(without(y), without(x), *lags)
            coefficients, _, n = naive.regress(without(y)[rows], kept, horizon)
            expected = coefficients @ np.r_[1, design(y, x, *lags)[-1]]
            assert run.forecasts(model=label, horizon=horizon) == pytest.approx(expected, rel=error)
            assert run.fitted("rows", model=label, horizon=horizon) == n
    assert run.forecasts(model="mean") == pytest.approx(np.nanmean(without(y)[rows]))
    assert np.isfinite(run.column("forecasts", "actual")).all()


def test_factors_of_an_excluded_origin_use_the_other_rows_loadings(aggcast):
    data, origin = shaken(LAST), FIRST + 3
    asked = {"transform": "logdiff", "horizons": 1, "exclude": PERIOD}
    run = aggcast.at(origin, aggcast.write("data.csv", data), model="factor(factors=2)", **asked)
    y, *parts = (growth(values)[1 : origin + 1] for values in data.values())
    x, kept = np.column_stack(parts), slice(FIRST - 1)
    z = (x - x[kept].mean(axis=0)) / x[kept].std(axis=0)
    design = np.column_stack([y, z @ np.linalg.svd(z[kept])[2][:2].T])
    expected = naive.regress(y[kept], design[kept], 1)[0] @ np.r_[1, design[-1]]
    assert run.forecasts() == pytest.approx(expected, rel=1e-8)


def test_state_models_follow_the_data_inside_the_period(aggcast):
    rng = np.random.default_rng(2)
    calm = {name: 100 + np.cumsum(rng.normal(size=ROWS)) for name in "yab"}
    calm["a"] = calm["y"] + rng.normal(size=ROWS) / 10
    shifted = {name: values + 30 * (np.arange(ROWS) >= FIRST) for name, values in calm.items()}
    models = ["ets", f"tvp({DRAWS})", f"ucsv({DRAWS})", "ali(lags=0, predictors=a)", "bvar(lags=1)"]
    low, high = (
        aggcast.at(LAST, aggcast.write("data.csv", data), model=models, horizons=1, exclude=PERIOD)
        for data in [calm, shifted]
    )
    moves = high.forecasts() - low.forecasts()
    assert moves[[0, 2, 3, 4]] == pytest.approx(30, rel=0.2)
    assert moves[1] == pytest.approx(30 * high.fitted("slope")[0], rel=0.3)


def test_ets_of_levels_ignores_a_lasting_shift_across_the_period(aggcast):
    fallen = DATA["total"] * np.where(np.arange(ROWS) >= FIRST, 0.8, 1)
    models = ["ets(form=AAN)", "ets(form=AAN, transform=log)"]
    calm, shifted = (
        aggcast.forecast(
            aggcast.write("data.csv", {"y": y}), model=models, exclude=PERIOD, measure="yoy"
        )
        for y in [DATA["total"], fallen]
    )
    assert shifted.forecasts() == pytest.approx(calm.forecasts(), abs=1e-4)


def test_a_gap_inside_the_period_does_not_cost_a_predictor(aggcast):
    holed = {name: values.copy() for name, values in DATA.items()}
    holed[next(iter(PARTS))][FIRST + 2] = np.nan
    asked = {"model": ["ridge", "var(lags=1)", "bvar"], "transform": "logdiff", "exclude": PERIOD}
    whole, gappy = (aggcast.forecast(aggcast.write("d.csv", d), **asked) for d in [DATA, holed])
    assert np.array_equal(gappy.forecasts(), whole.forecasts())


def test_select_and_compare(aggcast):
    file = aggcast.write("data.csv", DATA)
    run = aggcast.saved("select", file, model="subset", horizon=0, exclude=[PERIOD, "2001"])
    assert run.column("summary", "n") == ROWS - (LAST - FIRST + 1) - 12
    run = aggcast.backtest(
        file, model=["ar", "mean"], first_origin=month(60), horizons=1, exclude=PERIOD
    )
    for scored in [run, aggcast.saved("compare", run.folder)]:
        assert set(scored.column("scores", "n")) == {ROWS - 61}


def test_refusals(aggcast):
    file = aggcast.write("data.csv", DATA)
    for period, cause in [("2003:2002", "ends before"), ("1990:", "leaves nothing"), ("x", '"x"')]:
        assert cause in aggcast("forecast", file, model="ar", exclude=period, status=2).err
    for model in ["ar", "mean", "ets", "var", "tvp", "ucsv"]:
        run = aggcast("forecast", file, model=model, exclude="2010:", window=20, status=2)
        assert "--exclude" in run.err, model
    assert "2030 is outside the data" in aggcast("forecast", file, model="ar", exclude="2030").err


@pytest.mark.parametrize("model", ["ets", f"ucsv({DRAWS})", f"tvp({DRAWS})"])
def test_states_follow_the_period_even_after_a_constant(aggcast, model):
    data = aggcast.write("rate.csv", {"rate": [0] * 60 + [0.5, 1.25, 2, 2.5]})
    run = aggcast.forecast(data, model=model, exclude=f"{month(60)}:", horizons=1, intervals="none")
    assert run.forecasts(measure="level") == [2.5]
