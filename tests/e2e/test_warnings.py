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
