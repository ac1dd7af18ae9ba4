"""What a run says about doubtful weights and forecasts."""

import numpy as np
import pytest
from program import month, payrolls

DATA = {name: values for name, values in payrolls(60).items() if name[0] in "tcg"}
PARTS = list(DATA)[1:]


def chained(aggcast, rows, parts=PARTS, components="rest"):
    weights = {name: DATA[name][rows] for name in parts}
    aggcast.write("w.csv", weights, [month(row) for row in rows])
    options = {"weights": "w.csv", "aggregation": "chain", "transform": "logdiff"}
    data = aggcast.write("data.csv", DATA)
    return aggcast.forecast(data, components=components, model="bottom_up(ar)", **options).err


def test_sound_weights_get_no_warning(aggcast):
    assert "w.csv" not in chained(aggcast, [12, 24, 36, 48])


def test_a_series_without_a_column_is_named(aggcast):
    rows, others = [12, 24, 36, 48], PARTS[1:]
    assert f"--components rest leaves them out: {PARTS[0]}." in chained(aggcast, rows, others)
    assert "w.csv" not in chained(aggcast, rows, others, f"rest,!{PARTS[0]}")


def test_weights_that_have_fallen_behind_are_dated(aggcast):
    warning = "w.csv: the last row is dated 2003-01-01, and is still used in 2004-12."
    assert warning in chained(aggcast, [12, 24, 36])


def test_weights_dated_at_the_years_end_are_pointed_out(aggcast):
    assert "w.csv: every row is dated in December" in chained(aggcast, [23, 35, 47, 59])


@pytest.mark.parametrize(("last", "is_wild"), [(50, True), (1.0, False)])
def test_an_explosive_component_is_named(aggcast, last, is_wild):
    a, b = np.random.default_rng(1).normal(size=(2, 30))
    a[-2:] = [last / 5, last]
    data = aggcast.write("data.csv", {"total": a + b, "a": a, "b": b})
    run = aggcast.forecast(
        data, components="rest", model="bottom_up(ar(lags=1, multistep=iterated))"
    )
    assert ('ar of "a" (first at 2002-06).' in run.err) == is_wild


def test_a_refusal_keeps_the_warnings_that_may_explain_it(aggcast):
    data = aggcast.write("data.csv", DATA)
    options = {"components": "rest", "transform": "logdiff", "window": 100, "status": 2}
    refused = aggcast.backtest(data, model="bottom_up(ar(lags=50))", **options)
    assert "Besides, under --aggregation sum, the components do not rebuild" in refused.err
    assert "--window gives it" not in refused.err


def test_nested_components_are_named_and_not_suggested(aggcast):
    a, b, c = 100 * np.exp(np.random.default_rng(1).normal(0, 0.01, (3, 40)).cumsum(1))
    data = aggcast.write(
        "d.csv", {"all": (a + b + c) / 3, "ab": (a + b) / 2, "a": a, "b": b, "c": c}
    )
    weights = aggcast.write("w.csv", {"all": [3], "ab": [2], "a": [1], "b": [1], "c": [1]})
    asked = {"weights": weights, "aggregation": "weighted"}
    assert "count twice" in aggcast("aggregate", data, **asked).err
    assert aggcast("aggregate", data, components="ab,c", **asked).err == ""
    assert "--components rest" not in aggcast("inspect", data, weights=weights).out


def test_a_lead_of_many_months_is_named(aggcast):
    y, x = np.random.default_rng(2).normal(size=(2, 60))
    for months, is_far in ((2, False), (9, True)):
        data = aggcast.write("d.csv", {"y": np.r_[y[:-months], np.full(months, np.nan)], "x": x})
        assert (
            '"x" (9 periods)' in aggcast.backtest(data, model="ridge", lead="last").err
        ) == is_far


def test_a_scenario_that_came_true_does_not_stop_the_next_run(aggcast):
    a, b = 100 * np.exp(np.random.default_rng(3).normal(0, 0.01, (2, 60)).cumsum(1))
    data = aggcast.write("d.csv", {"total": a + b, "a": a, "b": b})
    tax = aggcast.write("tax.csv", {"a:add": [5]}, ["2004-12"])
    asked = {"components": "rest", "model": "bottom_up(naive)", "assume": tax, "measure": "level"}
    earlier = aggcast.forecast(data, to="2004-11", **asked)
    run = aggcast.forecast(data, since=earlier.folder, **asked)
    assert "these dates are observed" in run.err
    miss = run.column("revisions", "change", scenario="tax", date="2004-12-01").sum()
    assert miss == pytest.approx(a[59] + b[59] - 1.05 * a[58] - b[58])
    assert "has no value" in aggcast.forecast(data, status=2, **asked).err


def test_a_target_that_a_scenario_does_not_move_is_named(aggcast):
    data = aggcast.write("d.csv", {"y": np.arange(1.0, 41), "z": np.arange(2.0, 42)})
    path = aggcast.write("up.csv", {"z:add": [5]}, ["2003-06"])
    run = aggcast.forecast(data, target="y,z", model="naive", assume=path)
    assert 'does not move "naive" of "y".' in run.err


def test_two_parts_do_not_share_a_column_of_weights(aggcast):
    first, second = PARTS[:2]
    aggcast.write("de.csv", DATA)
    aggcast.write("fr.csv", {first: DATA[first] + 1})
    aggcast.write("w.csv", {first: [1], second: [3]})
    options = {"weights": "w.csv", "aggregation": "weighted", "model": "bottom_up(ar)"}
    run = aggcast(
        "forecast", "de=de.csv", "fr=fr.csv", components=f"*.{first}", status=2, **options
    )
    assert f'would weigh both "de.{first}" and "fr.{first}"' in run.err


@pytest.mark.parametrize("transform", ["logdiff", "auto"])
@pytest.mark.parametrize(("model", "is_read"), [("ridge", True), ("ar", False)])
def test_a_predictor_that_repeats_the_target_is_named(aggcast, transform, model, is_read):
    leak = np.append(DATA["total"][1:], 1e5) / 1000
    data = aggcast.write("data.csv", {**DATA, "leak": leak})
    run = aggcast.backtest(data, model=model, transform=transform, horizons=1)
    assert ('"leak" is "total" 1 period later' in run.err) == is_read


@pytest.mark.parametrize(
    ("form", "of"),
    [
        ("logarithm of", lambda y: np.log(y[1:])),
        ("change in", np.diff),
        ("growth of", lambda y: 100 * (y[1:] / y[:-1] - 1)),
        ("growth of", lambda y: np.diff(np.log(y))),
    ],
)
def test_a_misdated_form_of_the_target_is_named(aggcast, form, of):
    values = of(DATA["total"])
    for leak, is_early in ((np.r_[values, np.nan], True), (np.r_[np.nan, values], False)):
        data = aggcast.write("data.csv", {**DATA, "leak": leak})
        run = aggcast.backtest(data, model="ridge", transform="none", horizons=1)
        assert (f'"leak" is the {form} "total" 1 period later' in run.err) == is_early


def test_select_says_that_an_option_has_no_effect(aggcast):
    data = aggcast.write("data.csv", DATA)
    assert "--break 1990-01 has no effect" in aggcast("select", data, break_="1990-01").err
