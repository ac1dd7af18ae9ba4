"""tvp and ucsv, as a backtest runs them."""

import numpy as np
from numpy.testing import assert_allclose
from program import month, payrolls


def test_rows_bound_all_that_a_sampler_sees(aggcast):
    data = payrolls(130)["total"]
    models = ["U: ucsv(transform=log, rows=100, draws=50)", "T: tvp(rows=100, draws=50)"]

    def run(changed=None):
        values = np.where(np.arange(130) == changed, 1.01 * data, data)
        name = aggcast.write("data.csv", {"total": values})
        return aggcast.at(125, name, model=models, transform="logdiff", window=115, horizons="1,2")

    plain = run()
    assert set(plain.fitted("rows", model="U")) == {60}
    assert set(plain.fitted("rows", model="T")) == {100}
    assert plain.forecasts(model="U", horizon=2) == 0
    # tvp's first row has a lag, which has a level before it.
    for model, first in [("U", 26), ("T", 24)]:
        assert run(first).forecasts(model=model)[0] != plain.forecasts(model=model)[0]
        assert run(first - 1).forecasts(model=model)[0] == plain.forecasts(model=model)[0]


def test_poor_mixing_is_one_warning_and_good_mixing_none(aggcast):
    name = aggcast.write("data.csv", payrolls(90))
    asked = {"transform": "logdiff", "first_origin": month(80), "horizons": 1, "keep": "fits"}
    poor = aggcast.backtest(name, model="tvp(draws=[50, 60])", **asked)
    assert poor.err.count("split R-hat") == 1
    assert (poor.fitted("ess") < 400).all()
    good = aggcast.backtest(name, model="tvp", **asked)
    assert "R-hat" not in good.err
    assert (good.fitted("rhat") <= 1.01).all()


def test_raw_priors_overwhelm_small_numbers_and_standard_ones_do_not(aggcast):
    data = payrolls(101)
    name = aggcast.write("data.csv", data)
    models = ["raw: tvp(scale=raw)", "standard: tvp"]
    run = aggcast.at(99, name, model=models, transform="logdiff", horizons=1)
    # The noise's prior scale of 4 is all that its posterior sees.
    assert run.fitted("noise_variance", model="raw") > 4 / (4 + 98 / 2)
    assert run.fitted("noise_variance", model="standard") < np.diff(np.log(data["total"])).var()


def test_evidence_follows_the_units_and_needs_its_table(aggcast):
    total = payrolls(61)["total"]
    model = "ucsv(evidence=true, draws=200, particles=200, reduced_draws=50, reduced_burn=50)"
    asked = {"model": model, "transform": "none", "horizons": 1}
    plain, scaled = (
        aggcast.at(59, aggcast.write("data.csv", {"total": factor * total}), **asked)
        for factor in (1, 1000)
    )
    gap = plain.fitted("log_evidence") - scaled.fitted("log_evidence")
    assert_allclose(gap, 30 * np.log(1000), rtol=1e-9)
    assert "--keep fits" in aggcast.backtest("data.csv", first_origin=month(59), **asked).err


def test_a_short_window_fails_its_own_fit_by_name(aggcast):
    name = aggcast.write("data.csv", payrolls(12))
    models = ["T: tvp(draws=50)", "U: ucsv(draws=50)"]
    run = aggcast.backtest(name, model=models, transform="none", first_origin=month(2), horizons=1)
    assert list(np.isfinite(run.forecasts(model="T"))) == [False] * 2 + [True] * 7
    assert list(np.isfinite(run.forecasts(model="U"))) == [False] * 5 + [True] * 4
    assert '"total" has fewer than the 4 rows that tvp needs' in run.err
    assert '"total" has fewer than the 8 values that ucsv needs' in run.err
