"""--preset auto, and the command that inspect suggests."""

import shlex

import numpy as np
import pytest
from program import PAYROLLS, month
from test_treatments import EVERYTHING, economy, seasonal_levels, walk

MEMBERS = ["ar(multistep=iterated)", "ets(form=ANN)"]


def labels(run):
    return list(dict.fromkeys(row["model"] for row in run.rows("forecasts")))


def test_it_is_the_default_and_equals_its_parts_spelled_out(aggcast):
    data = aggcast.write("d.csv", economy())
    asked = {"components": "rest", "measure": "level", "first_origin": month(110)}
    run = aggcast.backtest(data, **asked)
    assert labels(run) == ["auto", "direct", "AR"]
    assert {row["benchmark"] for row in run.rows("scores")} == {"AR"}
    models = [f"bottom_up({member})" for member in MEMBERS]
    spelled = aggcast.backtest(data, model=models, transform="logdiff", **asked, **EVERYTHING)
    mean = np.mean([spelled.forecasts(model=model) for model in models], axis=0)
    assert run.forecasts(model="auto") == pytest.approx(mean, rel=1e-12)


@pytest.mark.parametrize("transform", ["none", "diff", "a=none"])
def test_every_member_takes_the_transform_that_is_asked_for(aggcast, transform):
    parts = {"a": 100 * walk(120, 5), "b": 100 * walk(120, 6)}
    data = aggcast.write("d.csv", {"total": parts["a"] + parts["b"], **parts})
    asked = {"components": "rest", "measure": "level", "intervals": "none"}
    run = aggcast.forecast(data, transform=transform, **asked)
    models = [f"bottom_up({member})" for member in MEMBERS]
    spelled = aggcast.forecast(
        data, model=models, transform=["logdiff", transform], **asked, **EVERYTHING
    )
    mean = np.mean([spelled.forecasts(model=model) for model in models], axis=0)
    assert run.forecasts(model="auto") == pytest.approx(mean, rel=1e-12)


@pytest.mark.parametrize(
    ("transform", "is_own"), [("x=diff", True), ("codes", False), ("y=diff", False)]
)
def test_smoothing_keeps_its_own_transform_unless_the_targets_is_named(aggcast, transform, is_own):
    data = aggcast.write("d.csv", {"y": 100 * walk(90, 1), "x": walk(90, 2)})
    run = aggcast.forecast(data, transform=transform, intervals="none")
    assert ("ets(form=ANN, transform=auto)" in (run.folder / "run.json").read_text()) == is_own


@pytest.mark.parametrize(
    "options",
    [
        {"define": "core=b,c", "predictors": "a"},  # only core has components
        {"predictors": "a"},  # only the total has a predictor
        {"transform": "a=diff", "predictors": "b,c"},
    ],
)
def test_each_target_gets_the_forecast_that_it_gets_alone(aggcast, options):
    data = aggcast.write("d.csv", economy())
    lines = (aggcast.folder / data).read_text().splitlines()
    lines.insert(1, "Transform:,6,5,6,5")
    (aggcast.folder / data).write_text("\n".join(lines) + "\n")
    targets = ["total", "core" if "define" in options else "a"]
    options = {"measure": "level", "horizons": "1-3", **options}
    if "define" in options:
        aggcast.write(data, {**economy(), "b": walk(130, 9)})
    both = aggcast.forecast(data, target=",".join(targets), **options)
    for target in targets:
        alone = aggcast.forecast(data, target=target, **options)
        assert list(both.forecasts(model="auto", target=target)) == list(
            alone.forecasts(model="auto")
        )
    assert both.record["models"][0]["spec"].startswith("for ")
    assert "goes without a member" not in both.err


def test_an_explosive_component_does_not_wreck_the_total(aggcast):
    parts = {"a": 100 * walk(30, 5), "b": 100 * walk(30, 6, 1e-6)}
    parts["b"][-4:] *= np.exp(np.cumsum([1e-4, 4e-4, 16e-4, 64e-4]))
    data = aggcast.write("d.csv", {"total": parts["a"] + parts["b"], **parts})
    asked = {"components": "rest", "measure": "level", "intervals": "none", "horizons": 6}
    asked |= {"transform": "logdiff", "outliers": "warn"}
    assert aggcast.forecast(data, model=f"bottom_up({MEMBERS[0]})", **asked).forecasts() > 1e3
    run = aggcast.forecast(data, **asked)
    assert run.forecasts(model="auto") == pytest.approx(200, rel=0.05)
    assert 'member 1 for "b"' in run.err


def test_a_named_model_gets_no_treatment(aggcast):
    data = aggcast.write("d.csv", {"y": seasonal_levels(100)})
    run = aggcast.forecast(data, model="naive", measure="level")
    assert run.forecasts() == pytest.approx(np.full(12, seasonal_levels(100)[-1]))
    assert not (run.folder / "treatments.csv").exists()


@pytest.mark.parametrize(
    ("values", "transform"),
    [
        (100 * walk(90, 1) * np.exp(0.003 * np.arange(90)), "logdiff"),
        (np.arange(90) - 40 + walk(90, 2), "diff"),
        (np.random.default_rng(3).uniform(1, 2, 90), "none"),
    ],
)
def test_it_differences_what_is_persistent(aggcast, values, transform):
    run = aggcast.forecast(aggcast.write("d.csv", {"y": values}), keep="fits", intervals="none")
    assert {row["value"] for row in run.rows("fits", key="transform")} == {transform}


@pytest.mark.parametrize("rows", [8, 24])
def test_it_serves_short_and_constant_series(aggcast, rows):
    data = aggcast.write("d.csv", {"y": np.full(rows, 5.0), "x": walk(rows, 4)})
    run = aggcast.forecast(data, measure="level")
    assert run.forecasts(model="auto") == pytest.approx(np.full(12, 5))


def test_an_indicator_is_used_and_one_that_starts_late_is_set_aside(aggcast):
    parts = {"a": 100 * walk(120, 5), "b": 100 * walk(120, 6)}
    data = aggcast.write("d.csv", {"total": parts["a"] + parts["b"], **parts})
    early = np.r_[parts["a"][1:], np.nan] * walk(120, 7, 0.0002)
    asked = {"components": "rest", "horizons": 1}
    alone = aggcast.backtest(data, **asked)
    helped = aggcast.backtest(data, aggcast.write("x.csv", {"x": early}), **asked)
    rmse = [run.column("scores", "rmse", model="auto")[0] for run in (helped, alone)]
    assert rmse[0] < 0.95 * rmse[1]

    early[:30] = np.nan
    late = aggcast.backtest(data, aggcast.write("x.csv", {"x": early}), **asked)
    usual = "ar(multistep=iterated, explosive=fail), ets(form=ANN, transform=auto)"
    model = f"bottom_up(combine({usual}, ar(lags=4), limit=2, missing=skip))"
    on_own_lags = aggcast.backtest(data, preset="auto", model=f"auto: {model}", **asked)
    assert late.forecasts(model="auto") == pytest.approx(
        on_own_lags.forecasts(model="auto"), rel=1e-12
    )
    assert "set aside" in late.err


@pytest.mark.parametrize("poison", [-1e6, np.nan])
def test_it_sees_nothing_after_the_origin(aggcast, poison):
    data = economy()
    asked = {"components": "rest", "intervals": 80}
    clean = aggcast.at(100, aggcast.write("d.csv", data), **asked)
    for values in data.values():
        values[101:] = poison
    run = aggcast.at(100, aggcast.write("d.csv", data), **asked)
    for column in ("forecast", "lower_80"):
        assert (
            run.column("forecasts", column).tolist() == clean.column("forecasts", column).tolist()
        )


def suggested(text):
    lines = text.replace("\\\n", "").splitlines()
    start = next(row for row, line in enumerate(lines) if line.startswith("To forecast"))
    return [shlex.split(line) for line in lines[start + 1 :: 2]]


def test_inspect_points_out_what_to_treat_and_its_command_runs(aggcast):
    text = aggcast("inspect", aggcast.write("my data.csv", economy())).out
    assert "Seasonal (4 series)" in text
    command, treatments = suggested(text)
    assert command[1:] == ["forecast", "my data.csv", "--components", "rest", "--out", "next"]
    assert " ".join(treatments) == (
        "--transform logdiff --seasonality auto --outliers adjust --fill interpolate"
    )
    aggcast(*command[1:])
    aggcast(*command[1:], *treatments, model="ar")


def test_inspect_finds_the_rule(aggcast, panels):
    weights = panels / "uk-cpi-12-weights.csv"
    command = suggested(aggcast("inspect", panels / "uk-cpi-12.csv", weights=weights).out)[0]
    assert command[-4:-2] == ["--aggregation", "double-chain"]
    assert "--components" not in suggested(aggcast("inspect", panels / "fred-md.csv").out)[0]


def test_adjusted_payrolls_are_not_called_seasonal(aggcast):
    assert "Seasonal" not in aggcast("inspect", PAYROLLS).out


def test_the_summary_explains_the_models_that_nobody_named(aggcast):
    data = aggcast.write("d.csv", economy())
    asked = {"horizons": 1, "intervals": "none"}
    assert "\nauto adds up" in aggcast("forecast", data, components="rest", **asked).out
    assert "\nauto is the mean" in aggcast("forecast", data, **asked).out
    assert "benchmark" not in aggcast("forecast", data, model="auto: ar", **asked).out
