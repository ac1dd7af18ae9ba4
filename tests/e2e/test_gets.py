"""`gets` against its naive version, on real data whose general models often fail a diagnostic."""

import numpy as np
import pytest
from naive import lagged, logdiff
from naive_gets import TESTS, Gets
from program import month, payrolls

ROWS, MONTHS = 100, 640
DATA = dict(list(payrolls(MONTHS).items())[:8])
TOTAL, *OTHERS = (logdiff(levels) for levels in DATA.values())
DUMMIES = np.eye(12)[np.arange(MONTHS) % 12, 1:]

# The keys, the candidates, the naive version's settings, and whether it takes blocks.
CASES = {
    "own lags": ("lags=15, x_lags=0, seasonal=true", [lagged([TOTAL], 15), DUMMIES], {}, False),
    "impulses": (
        "lags=15, x_lags=0, seasonal=true, impulses=true, level=0.01",
        [lagged([TOTAL], 15), DUMMIES],
        {"impulses": True, "level": 0.01},
        True,
    ),
    "kept lags": (
        "lags=2, x_lags=2, keep_lags=true, level=0.05",
        [lagged([TOTAL, *OTHERS], 2)],
        {"kept": 2, "level": 0.05},
        False,
    ),
    "wide": ("lags=15, x_lags=15", [lagged([TOTAL, *OTHERS], 15)], {}, True),
    "wide and loose": (
        "lags=12, x_lags=12, impulses=true, level=0.05",
        [lagged([TOTAL, *OTHERS], 12)],
        {"impulses": True, "level": 0.05},
        True,
    ),
    "wide with impulses": (
        "lags=8, x_lags=8, impulses=true, block_size=20, level=0.005",
        [lagged([TOTAL, *OTHERS], 8)],
        {"impulses": True, "block_size": 20, "level": 0.005},
        True,
    ),
}


def text_of(run, key, **where):
    (row,) = run.rows("fits", key=key, **where)
    return row["value"]


@pytest.mark.parametrize("case", CASES)
def test_it_equals_the_naive_search(aggcast, case):
    keys, blocks, settings, takes_blocks = CASES[case]
    file, x = aggcast.write("data.csv", DATA), np.column_stack(blocks)
    for origin, horizon in [(130, 1), (260, 2), (630, 3)]:
        rows = np.arange(origin - horizon - ROWS, origin - horizon) + 1
        naive = Gets(TOTAL[rows + horizon], x[rows], **settings)
        model = f"gets({keys}, rows={ROWS})"
        run = aggcast.at(origin, file, transform="logdiff", horizons=horizon, model=model)
        slopes, impulses = np.split(naive.coefficients, [x.shape[1]])
        assert run.forecasts() == pytest.approx(naive.intercept + slopes @ x[origin], abs=1e-13)
        assert run.fitted("criterion") == pytest.approx(naive.bic(naive.chosen), abs=1e-8)
        assert run.fitted("terminals") == len(naive.terminals)
        assert run.fitted("rounds") == naive.rounds
        assert (naive.rounds > 0) == takes_blocks
        for prefix, columns in [("p_", naive.chosen), ("general_p_", naive.general)]:
            ours = [run.fitted(prefix + test)[0] for test in TESTS]
            assert ours == pytest.approx(naive.diagnose(columns), rel=1e-7, abs=0, nan_ok=True)
        fails = any(p < 0.01 for p in naive.diagnose(naive.general))
        assert ("more leniently, in some fits of total." in run.err) == fails
        if "impulses" in settings:
            found = np.flatnonzero(impulses)
            dates = [month(row + horizon) for row in rows[found]]
            assert text_of(run, "impulse_dates").split() == dates
            sizes = [float(size) for size in text_of(run, "impulse_sizes").split()]
            assert sizes == pytest.approx(impulses[found], rel=1e-9)


@pytest.fixture
def planted(aggcast):
    """Decembers are 6 higher, row 70 has an outlier, and row 40 is missing."""
    y = np.random.default_rng(4).normal(size=120) + 6 * (np.arange(120) % 12 == 11)
    y[70] += 9
    y[40] = np.nan
    return aggcast.write("data.csv", {"y": y})


def test_it_names_the_season_and_the_outlier_and_forecasts_without_the_outlier(aggcast, planted):
    model = "gets(lags=2, x_lags=0, seasonal=true, impulses=true, multistep=iterated)"
    run = aggcast.at(107, planted, model=model, horizons="1-12")
    assert text_of(run, "seasons", horizon=1) == "12"
    assert text_of(run, "impulse_dates", horizon=1) == month(70)
    assert run.fitted("impulse_sizes", horizon=1) == pytest.approx(9, abs=3)
    assert run.forecasts() == pytest.approx([0] * 11 + [6], abs=0.8)


@pytest.mark.parametrize("horizon", [1, 5])
def test_select_names_seasons_and_impulses_by_the_target(aggcast, planted, horizon):
    model = "gets(x_lags=0, seasonal=true, impulses=true)"
    run = aggcast.saved("select", planted, model=model, horizons=horizon)
    variables = [row["variable"] for row in run.rows("selection")]
    assert variables == ["(intercept)", "season 12", "(impulse 2005-11)"]
    assert run.column("summary", "k") == 2
    assert "(impulse 2005-11)" in run.out
