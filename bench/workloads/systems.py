"""aggcast's whole process, per origin, against the peers' fitting and forecasting alone."""

from pathlib import Path
from statistics import mean, stdev

from bench.backtest import HORIZONS, ORIGINS, TARGET, forecasts_of
from bench.harness import PEERS, Argument, Bench, Run, Workload, execute, program_at, read_rows
from bench.report import Figure

FEW = f"{TARGET},PAYEMS,UNRATE,RETAILx,HOUST,CPIAUCSL,FEDFUNDS,GS10,M2REAL,OILPRICEx"
SAMPLE = ORIGINS[10::20]
WINDOW = 240  # as in systems_fits.py


def quickest(bench: Bench, *options: Argument) -> Run:
    runs = [
        bench.aggcast(
            *("backtest", bench.fred_md, "--target", TARGET, "--transform", "none", *options),
            *("--first-origin", ORIGINS[0], "--last-origin", ORIGINS[-1]),
        )
        for _ in range(bench.repeats)
    ]
    return min(runs, key=lambda each: each.seconds)


def against(bench: Bench, ours: Run, peer: str, series: str, lags: int) -> list[Figure]:
    arguments: list[Argument] = [bench.fred_md, series, lags, HORIZONS[-1], *SAMPLE]
    if peer == "vars":
        output = bench.rscript(Path(__file__).with_suffix(".R"), *arguments)
    else:
        script = Path(__file__).with_name("systems_fits.py")
        output = execute([program_at(PEERS / "python3"), "-B", script, peer, *arguments])
    lines = [[float(word) for word in line.split()] for line in output.splitlines()]

    forecasts = forecasts_of(ours)
    scale = stdev(float(row[TARGET]) for row in read_rows(bench.fred_md))
    gap = max(
        abs(forecasts[origin, horizon] - line[horizon])
        for origin, line in zip(SAMPLE, lines, strict=True)
        for horizon in HORIZONS
    )
    seconds = mean(line[0] for line in lines) * len(ORIGINS)
    return [
        Figure.of(f"  speed against {peer}", seconds / ours.seconds, "x"),
        Figure.under("  largest forecast gap", gap / scale, " s.d.", 1e-8),
    ]


def run(bench: Bench) -> list[Figure]:
    others = [name for name in next(read_rows(bench.fred_md)) if name not in ("date", TARGET)]
    var = quickest(bench, "--predictors", FEW, "--model", "var(lags=aic, max_lags=12)")
    bvar = quickest(bench, "--window", WINDOW, "--model", "bvar(prior=white_noise)")
    return [
        Figure.of("var, 10 series, up to 12 lags by AIC", var.seconds, " s"),
        *against(bench, var, "vars", FEW, 12),
        *against(bench, var, "statsmodels", FEW, 12),
        Figure.of(f"bvar, {len(others) + 1} series, {WINDOW} rows", bvar.seconds, " s"),
        *against(bench, bvar, "numpy", ",".join([TARGET, *others]), 5),
    ]


WORKLOAD = Workload("systems", "INDPRO, var and bvar, 240 origins x 12 horizons, one thread", run)
