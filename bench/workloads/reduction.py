"""aggcast's whole process, per fit, against R's fitting alone on standardised matrices."""

from pathlib import Path
from statistics import mean, stdev

from bench.backtest import FITS, HORIZONS, ORIGINS, TARGET, forecasts_of
from bench.harness import Bench, Run, Workload, read_rows
from bench.report import Figure
from bench.workloads.boosting import SAMPLE

# By the name of the method in reduction.R.
MODELS = {"pls": "pls(factors=3", "fixed": "ridge(penalty=2", "gcv": "ridge(penalty=gcv"}


def quickest(bench: Bench, model: str) -> Run:
    runs = [
        bench.aggcast(
            *("backtest", bench.fred_md, "--target", TARGET, "--transform", "none"),
            *("--model", model, "--horizons", ",".join(map(str, HORIZONS))),
            *("--first-origin", ORIGINS[0], "--last-origin", ORIGINS[-1]),
        )
        for _ in range(bench.repeats)
    ]
    return min(runs, key=lambda each: each.seconds)


def against_r(bench: Bench, method: str, x_lags: int) -> list[Figure]:
    model = f"{MODELS[method]}, x_lags={x_lags})"
    ours = quickest(bench, model)
    out = bench.scratch / "reduction.csv"
    sample = [f"{origin}:{horizon}" for origin, horizon in SAMPLE]
    bench.rscript(
        Path(__file__).with_suffix(".R"), bench.fred_md, TARGET, method, x_lags, out, *sample
    )
    peer = dict(zip(SAMPLE, read_rows(out), strict=True))

    forecasts = forecasts_of(ours)
    scale = stdev(float(row[TARGET]) for row in read_rows(bench.fred_md))
    gap = max(abs(forecasts[fit] - float(peer[fit]["forecast"])) for fit in peer)
    per_fit = mean(float(fit["seconds"]) for fit in peer.values())
    return [
        Figure.of(model, ours.seconds, " s"),
        Figure.of("  speed against R", per_fit * FITS / ours.seconds, "x"),
        Figure.under("  largest forecast gap", gap / scale, " s.d.", 1e-8),
    ]


def run(bench: Bench) -> list[Figure]:
    figures = [f for method in MODELS for lags in (1, 4) for f in against_r(bench, method, lags)]
    return [*figures, Figure.of("ali", quickest(bench, "ali(lags=bic, x_lags=bic)").seconds, " s")]


WORKLOAD = Workload(
    "reduction", "INDPRO, pls, ridge and ali, 240 origins x 12 horizons, one thread", run
)
