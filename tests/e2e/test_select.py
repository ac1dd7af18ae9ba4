"""`select`, and `subset` in backtests."""

import itertools
import signal
import subprocess
import time
from pathlib import Path

import naive
import numpy as np
import pytest
from naive import lagged, logdiff
from program import PAYROLLS, month, numbers, payrolls


def best_by_enumeration(y, regressors, horizon, kept=0):
    """The BIC, the columns and the coefficients."""
    longest = np.column_stack([0 * regressors.sum(axis=1), regressors])  # common rows
    found = []
    for size in range(regressors.shape[1] - kept + 1):
        for chosen in itertools.combinations(range(kept, regressors.shape[1]), size):
            columns = [*range(kept), *chosen]
            coefficients, rss, n = naive.regress(
                y, longest[:, [0, *np.add(columns, 1).astype(int)]], horizon
            )
            bic = n * np.log(rss / n) + len(columns) * np.log(n)
            found.append((bic, columns, np.delete(coefficients, 1)))
    return min(found, key=lambda each: each[0])


def undated(aggcast, rows=60, separator=",", mark="."):
    x = np.random.default_rng(2).normal(size=(rows, 9))
    table = np.column_stack([1 + 2 * x[:, 1] - x[:, 4] + 0.1 * x[:, 8], x[:, :8]])
    lines = [["y", *(f"x{j}" for j in range(8))]]
    lines += [[f"{value:.6f}".replace(".", mark) for value in row] for row in table]
    (aggcast.folder / "plain.csv").write_text(
        "".join(separator.join(line) + "\n" for line in lines)
    )
    return "plain.csv"


@pytest.fixture
def data():
    return dict(list(payrolls(150).items())[:5])


@pytest.mark.parametrize("method", ["anneal", "genetic", "mc3", "exact"])
def test_select_and_forecast_give_the_enumerated_optimum(aggcast, data, method):
    series = [logdiff(levels) for levels in data.values()]
    terms = [(name, str(lag)) for name in data for lag in (0, 1)]
    bic, columns, coefficients = best_by_enumeration(series[0], lagged(series, 2), 3)
    asked = {"model": f"subset(method={method}, lags=2, x_lags=2)", "transform": "logdiff"}
    name = aggcast.write("data.csv", data)
    run = aggcast.saved("select", name, horizon=3, **asked)

    rows = run.rows("selection", chosen=1)
    assert [(row["variable"], row["lag"]) for row in rows] == [
        ("(intercept)", ""),
        *(terms[j] for j in columns),
    ]
    assert numbers(rows, "coefficient") == pytest.approx(coefficients, rel=1e-9)
    (summary,) = run.rows("summary")
    assert (summary["n"], summary["k"]) == ("145", str(len(columns)))
    assert float(summary["criterion"]) == pytest.approx(bic, rel=1e-12)
    agreement = f"reached by {summary['agreed']} of {summary['chains']} chains"
    assert ("proven the lowest" if method == "exact" else agreement) in run.out
    assert int(summary["agreed"]) > int(summary["chains"]) / 2
    ranked = run.column("runners_up", "criterion", variable="(intercept)")
    assert len(ranked) == 5
    assert all(np.diff(ranked) > 0)
    assert len(run.rows("selection")) == (11 if method == "mc3" else len(rows))

    ahead = aggcast.forecast(name, horizons=3, measure="transformed", **asked)
    assert ahead.forecasts() == pytest.approx(
        [coefficients @ np.r_[1, lagged(series, 2)[-1, columns]]]
    )


def test_kept_variables_are_always_in(aggcast, data):
    series = {name: logdiff(levels) for name, levels in data.items()}
    order = [
        "mining_logging",
        "total",
        "construction",
        "manufacturing",
        "trade_transport_utilities",
    ]
    bic, columns, _ = best_by_enumeration(
        series["total"], lagged([series[k] for k in order], 1), 1, 2
    )
    run = aggcast.saved(
        "select",
        aggcast.write("data.csv", data),
        transform="logdiff",
        model="subset(keep=mining*, keep_lags=true)",
    )
    assert [row["variable"] for row in run.rows("selection")[1:]] == [order[j] for j in columns]
    assert run.column("summary", "criterion") == pytest.approx([bic], rel=1e-12)
    assert run.out.count("always in") == 2


def test_the_averaged_forecast_applies_the_averaged_coefficients(aggcast, data):
    asked = {"model": "subset(method=mc3, average=true)", "transform": "logdiff"}
    name = aggcast.write("data.csv", data)
    coefficients = aggcast.saved("select", name, **asked).column("selection", "coefficient")
    assert all(coefficients != 0)
    latest = [1, *(logdiff(levels)[-1] for levels in data.values())]
    ahead = aggcast.forecast(name, horizons=1, measure="transformed", **asked)
    assert ahead.forecasts() == pytest.approx([coefficients @ latest], rel=1e-10)


@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ",")])
def test_horizon_0_needs_no_dates(aggcast, separator, mark):
    name = undated(aggcast, separator=separator, mark=mark)
    run = aggcast.saved("select", name, horizon=0, model=["subset", "boost"])
    rows = run.rows("selection", model="subset")
    assert [row["variable"] for row in rows] == ["(intercept)", "x1", "x4"]
    assert numbers(rows, "coefficient") == pytest.approx([1, 2, -1], abs=0.05)
    assert {"x1", "x4"} < {row["variable"] for row in run.rows("selection", model="boost")}
    assert list(run.column("summary", "n")) == [60, 60]
    again = aggcast.saved("select", config=run.folder / "config.toml")
    assert again.rows("selection") == run.rows("selection")


def test_a_title_and_a_row_of_units_are_not_taken_for_the_header(aggcast):
    file = aggcast.folder / undated(aggcast)
    header, *rows = file.read_text().splitlines(keepends=True)
    file.write_text("".join(["Survey,draft\n", header, "a,b,c,d,e,f,g,h,i\n", *rows]))
    run = aggcast.saved("select", file, horizon=0)
    assert [row["variable"] for row in run.rows("selection")] == ["(intercept)", "x1", "x4"]
    assert "plain.csv:3: the row has no numbers" in run.err


def test_unusable_candidates_and_exact_fits_are_named(aggcast, data):
    data |= {
        "flat": np.full(150, 0.1),
        "empty": np.full(150, np.nan),
        "twin": 3 - 2 * data["construction"],
    }
    run = aggcast.saved("select", aggcast.write("data.csv", data), transform="diff")
    assert all(name in run.err for name in ("flat", "empty", "twin (as construction)"))
    assert run.column("summary", "candidates") == [5]
    run = aggcast.saved("select", PAYROLLS, horizon=0, transform="diff")
    assert "fits the target exactly" in run.err
    assert run.column("selection", "coefficient") == pytest.approx([0] + [1] * 11, abs=1e-9)


def test_bad_requests_are_refused(aggcast):
    def refusal(*words, **options):
        return aggcast("select", *words, status=2, **options).err

    assert "does not select variables" in refusal(PAYROLLS, model="ar")
    assert "does not select variables" in refusal(
        PAYROLLS, model="bottom_up(subset)", components="rest"
    )
    assert "not on its own lags" in refusal(PAYROLLS, model="subset(lags=2)", horizon=0)
    assert 'Did you mean "financial"?' in refusal(PAYROLLS, model="subset(keep=finacial)")
    assert "too short" in refusal(PAYROLLS, window=3)
    assert "seconds above 0" in refusal(PAYROLLS, time_limit=0)
    assert '--time-limit: "soon" is not a number' in refusal(PAYROLLS, time_limit="soon")
    assert "date" in refusal(undated(aggcast))
    assert "x_lags needs dates" in refusal(undated(aggcast), horizon=0, model="subset(x_lags=2)")


ENDLESS = [
    "select",
    PAYROLLS,
    "--transform",
    "diff",
    "--model",
    "subset(x_lags=4, steps=2000000000)",
]


def test_a_time_limit_keeps_the_best_so_far(aggcast):
    run = aggcast.saved(*ENDLESS, time_limit=0.2, horizon="1,2")
    assert "cut short" in run.err
    assert all(run.column("summary", "k") > 0)
    assert len(run.rows("summary")) == 2


def test_ctrl_c_keeps_the_best_so_far(aggcast):
    out = aggcast.folder / "out"
    process = subprocess.Popen(
        [aggcast.path, *ENDLESS, "--out", out],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )
    stat = Path(f"/proc/{process.pid}/stat")
    while process.poll() is None and int(stat.read_text().split()[13]) < 100:  # a second of work
        time.sleep(0.05)
    process.send_signal(signal.SIGINT)
    _, errors = process.communicate(timeout=120)
    assert process.returncode == 0
    assert "cut short" in errors
    assert len((out / "selection.csv").read_text().splitlines()) > 2


def test_the_camba_mendez_preset_has_the_papers_models_and_design(aggcast):
    name = aggcast.write("data.csv", payrolls(157))
    model = "ALI: ali(predictors='construction,manufacturing,financial')"
    run = aggcast.backtest(
        name, preset="camba-mendez", transform="logdiff", model=model, window=61, keep="fits"
    )
    searches = [
        f"{name}-{criterion}" for criterion in ("BIC", "HQ") for name in ("SA", "GA", "MC3")
    ]
    labels = ["ALI", *searches, "PLS(1)", "PLS(3)", "BR(0.5N)", "BR(2N)"]
    assert [row["model"] for row in run.rows("scores", horizon=12, n=84, benchmark="ALI")] == labels
    assert run.rows("forecasts")[0]["origin"] == month(61)
    mae = run.column("scores", "mae", horizon=1)
    assert run.column("scores", "relative", horizon=1) == pytest.approx(mae / mae[0])
    assert set(run.fitted("chains", model="SA-BIC")) == {1}
    assert run.fitted("evaluations", model="MC3-HQ").max() <= 5000


def test_patience_leaves_mc3_steps_to_average(aggcast):
    data = undated(aggcast)
    run = aggcast.saved("select", data, horizon=0, model="subset(method=mc3, patience=50)")
    assert run.column("selection", "probability", variable="x1") > 0.5
    both = "subset(method=mc3, patience=50, burn=0.5)"
    assert "leaves no steps" in aggcast("select", data, horizon=0, model=both, status=2).err
