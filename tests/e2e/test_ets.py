"""Exponential smoothing, as a user meets it. Its numbers are checked against R's in the kernels."""

import numpy as np
import pytest
from program import PAYROLLS, month, payrolls

Z = np.array([10, 12, 11, 13, 15, 14, 16, 18, 17, 19, 21, 20.0])
PATTERN = np.array([3, -1, 4, 1, -5, 9, -2, 6, -5, 3, -5, -8.0])
FORMS = [e + t + s for e in "AM" for s in "NAM" for t in ["N", "A", "Ad", "M", "Md"]]


def seasonal(rows, seed=1):
    noise = np.random.default_rng(seed).normal(size=(2, rows))
    return (100 + np.cumsum(0.3 + noise[0])) * (1 + np.resize(PATTERN, rows) / 50) + noise[1]


def at_end(aggcast, values, model="ets", **options):
    """The forecasts for the year after `values`."""
    data = aggcast.write("y.csv", {"y": np.append(values, np.full(12, values[0]))})
    return aggcast.at(len(values) - 1, data, model=model, transform="none", **options)


def form_of(run, **where):
    return run.rows("fits", key="form", horizon=1, **where)[0]["value"]


@pytest.mark.parametrize("unit", [1e-150, 1e-8, 1, 1e8, 1e90])
def test_simple_smoothing_is_the_same_in_any_unit(aggcast, unit):
    run = at_end(aggcast, Z * unit, "ets(form=ANN)")
    assert run.fitted("alpha")[0] == pytest.approx(0.937, abs=5e-4)
    assert run.forecasts() / unit == pytest.approx(np.full(12, 20.054), abs=5e-4)


def test_a_large_mean_costs_no_accuracy(aggcast):
    values = np.round(seasonal(60) * 64) / 64
    near, far = (at_end(aggcast, values + mean, "ets(form=AAdA)") for mean in (0, 2.0**32))
    assert far.fitted("loglik") == pytest.approx(near.fitted("loglik"), abs=1e-6)


def test_every_form_follows_the_units_and_sees_nothing_past_the_origin(aggcast):
    values, model = seasonal(72), f"ets(form=[{', '.join(FORMS)}])"
    plain = aggcast.at(59, aggcast.write("y.csv", {"y": values}), model=model, transform="none")
    assert [form_of(plain, model=f"ets(form={form})") for form in FORMS] == FORMS
    values[60:] = 1e30
    poisoned = aggcast.at(59, aggcast.write("y.csv", {"y": values}), model=model, transform="none")
    assert poisoned.forecasts().tolist() == plain.forecasts().tolist()
    small = at_end(aggcast, values[:60] * 1e-7, model)
    assert small.forecasts() * 1e7 == pytest.approx(plain.forecasts(), rel=1e-9)


def test_each_set_chooses_its_form_with_the_least_aicc(aggcast):
    sets = {
        "all": FORMS,
        "additive": FORMS[:15],
        "auto": [f for f in FORMS if f[1] != "M" and (f[0], f[-1]) != ("A", "M")],
    }
    run = at_end(aggcast, seasonal(60), f"ets(form=[{', '.join([*FORMS, *sets])}])")
    for name, forms in sets.items():
        best = min(forms, key=lambda form: run.fitted("aicc", model=f"ets(form={form})")[0])
        ours, alone = f"ets(form={name})", f"ets(form={best})"
        assert form_of(run, model=ours) == best
        assert run.fitted("forms_compared", model=ours)[0] == len(forms)
        assert run.forecasts(model=ours).tolist() == run.forecasts(model=alone).tolist()


def test_rows_is_a_window_of_that_length(aggcast):
    values = seasonal(80)
    last = at_end(aggcast, values, "ets(rows=50)").forecasts()
    assert last.tolist() == at_end(aggcast, values[-50:]).forecasts().tolist()


def spectral_radius(alpha, beta, gamma, phi):
    """Of the monthly discount matrix, without the unit root of moving level into the seasons."""
    move, read, gain = np.zeros((14, 14)), np.zeros(14), np.zeros(14)
    move[0, :2], move[1, 1], move[2, 13] = (1, phi), phi, 1
    move[3:, 2:13] = np.eye(11)
    read[[0, 1, 13]], gain[:3] = (1, phi, 1), (alpha, beta, gamma)
    roots = np.linalg.eigvals(move - np.outer(gain, read))
    return np.abs(np.delete(roots, np.argmin(np.abs(roots - 1)))).max()


@pytest.mark.parametrize("form", ["AAA", "AAdA"])
def test_seasonal_trends_stop_just_at_the_limit_of_stability(aggcast, form):
    data = aggcast.write("payrolls.csv", payrolls(150))
    run = aggcast.at(148, data, model=f"ets(form={form})", target="*", transform="none", horizons=1)
    keys = [run.fitted(key) for key in ("alpha", "beta", "gamma")]
    phis = run.fitted("phi") if "d" in form else np.ones_like(keys[0])
    fits = list(zip(*keys, phis, strict=True))
    assert max(spectral_radius(*fit) for fit in fits) < 1 + 1e-11
    assert any(spectral_radius(a, b * 1.001, g, phi) > 1 + 1e-11 for a, b, g, phi in fits)


@pytest.mark.parametrize("level", [5, 0, -0.1])
def test_a_constant_is_forecast_as_itself(aggcast, level):
    run = at_end(aggcast, np.full(24, level), "ets(form=all)")
    assert run.forecasts().tolist() == [level] * 12
    assert np.isnan(run.fitted("aicc")).all()


@pytest.mark.parametrize(
    ("form", "rule"),
    [
        ("AAN", lambda t: 0.1 * t + 3),
        ("ANA", lambda t: PATTERN[t % 12] + 20),
        ("ANA", lambda t: 7.0 * (t % 12 == 4)),
        ("AAA", lambda t: PATTERN[t % 12] + 0.7 * t),
        ("AMN", lambda t: 1.01**t),
    ],
)
def test_an_exact_pattern_is_carried_on_by_the_simplest_form(aggcast, form, rule):
    run = at_end(aggcast, rule(np.arange(48)), "ets(form=all)")
    assert form_of(run) == form
    assert run.forecasts() == pytest.approx(rule(np.arange(48, 60)), abs=1e-8)


def test_zeros_leave_the_linear_forms(aggcast):
    values = np.zeros(60)
    values[[7, 20, 22, 47]] = [3, 8, 1, 6]
    run = at_end(aggcast, values, "ets(form=all)")
    assert run.fitted("forms_compared")[0] == 6
    assert run.forecasts() == pytest.approx(np.full(12, values.mean()), rel=0.01)


def test_a_huge_outlier_is_averaged_in(aggcast):
    values = np.tile([100, 101, 99, 100.0], 6)
    values[11] = 10_000
    run = at_end(aggcast, values, "ets(form=ANN)")
    assert run.fitted("alpha")[0] == 1e-4
    assert run.forecasts()[0] == pytest.approx(512.50, abs=0.005)
    assert np.exp(-run.fitted("loglik")[0] / 12) == pytest.approx(93_935_654, abs=1)
    assert 'distort an ets of a fixed form: "y" in 2000-12' in run.err


@pytest.mark.parametrize("transform", ["none", "log"])
@pytest.mark.parametrize("factor", [100, 0.01])
@pytest.mark.parametrize("row", [0, 1, 40, 70, 71])
def test_a_slipped_decimal_point_is_a_gap(aggcast, row, factor, transform):
    values = 1000 + seasonal(72)
    slipped, holed = values.copy(), values.copy()
    slipped[row] *= factor
    holed[row] = np.nan
    run = at_end(aggcast, slipped, f"ets(transform={transform})")
    assert f'as each is far from those beside it: "y" in {month(row)[:7]}.' in run.err
    data = aggcast.write("holed.csv", {"y": np.append(holed, values[:12])})
    expected = aggcast.at(71, data, model=f"ets(transform={transform})", transform="none")
    assert list(run.forecasts()) == list(expected.forecasts())


@pytest.mark.parametrize("last", ["2020-04", "2021-06"])
def test_a_real_collapse_is_no_outlier(aggcast, last):
    run = aggcast.forecast(PAYROLLS, target="*", model="ets", window=120, to=last, transform="none")
    assert "treats these values as missing" not in run.err
    assert ("the last value is a jump, for construction," in run.err) == (last == "2020-04")
    # From April 2020, R's ets forecasts a total of -115,380 a year on.
    assert run.forecasts(measure="level").min() > 0


@pytest.mark.parametrize("forms", ["auto", "additive", "all"])
def test_no_huge_outlier_sends_the_forecast_outside_the_data(aggcast, forms):
    columns = {}
    for size in (1e4, 1e8):
        for row in range(0, 47, 3):
            columns[f"y{size:.0f}_{row}"] = values = 100 + np.random.default_rng(row).normal(
                size=60
            )
            values[row] = size
    data = aggcast.write("y.csv", columns)
    run = aggcast.at(47, data, model=f"ets(form={forms})", target="*", transform="none")
    for name, values in columns.items():
        forecasts = run.forecasts(target=name)
        assert ((forecasts > 0) & (forecasts < values.max())).all(), name


@pytest.mark.parametrize(
    ("rows", "forms"), [(1, 0), (2, 1), (4, 1), (5, 2), (8, 6), (23, 6), (24, 15)]
)
def test_a_short_series_gets_the_forms_that_it_can_bear(aggcast, rows, forms):
    values = seasonal(rows)
    run = at_end(aggcast, values)
    assert run.fitted("forms_compared")[0] == forms
    assert run.forecasts() == pytest.approx(np.full(12, values.mean()), rel=0.5)


def test_gaps_keep_the_seasons_in_place(aggcast):
    whole = np.resize(PATTERN, 72) + 0.5 * np.arange(72)
    values = whole.copy()
    values[[0, 1, 14, 30, 31, 32, 58, 59]] = np.nan
    run = aggcast.at(59, aggcast.write("y.csv", {"y": values}), model="ets", transform="none")
    assert run.fitted("rows")[0] == 52
    assert run.forecasts() == pytest.approx(whole[60:], abs=1e-8)
    assert "forecasts from an earlier one, for y" in " ".join(run.err.split())


@pytest.mark.parametrize(
    ("form", "values", "cause"),
    [
        ("ANA", Z[:5], "form ANA needs two years of values"),
        ("AAdN", Z[:7], "(the window has 7, and it takes 8)"),
        (
            "MNN",
            Z - 11,
            'form MNN needs values above 0 of "y" (after its transform it is 0 in 2000-03)',
        ),
    ],
)
def test_a_form_that_the_data_cannot_bear_is_refused(aggcast, form, values, cause):
    run = at_end(aggcast, values, f"ets(form={form})", status=2)
    assert cause in " ".join(run.err.split())


def test_a_fit_that_cannot_be_made_fails_alone(aggcast):
    values = seasonal(60)
    values[50] = 0
    data = aggcast.write("y.csv", {"y": values})
    run = aggcast.backtest(
        data, model="ets(form=MAM)", transform="none", horizons=1, first_origin=month(47)
    )
    assert np.isfinite(run.forecasts()).tolist() == [True] * 3 + [False] * 9
    assert 'form MAM needs values above 0 of "y"' in " ".join(run.err.split())
