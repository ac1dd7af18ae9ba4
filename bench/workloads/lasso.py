"""aggcast's whole process, per fit, against glmnet's paths alone on standardised matrices."""

from dataclasses import dataclass
from itertools import product
from pathlib import Path
from statistics import mean

from bench.backtest import HORIZONS, ORIGINS, TARGET, forecasts_of
from bench.harness import Bench, Workload, read_rows
from bench.report import Figure

LAGS, ROWS, SERIES = 15, 100, 25
LAST_ORIGINS = ORIGINS[-91:]


@dataclass(frozen=True)
class Design:
    name: str
    x_lags: int
    targets: list[str]
    horizons: range
    sample: int  # how many of its fits R repeats


def against_glmnet(bench: Bench, model: str, design: Design, series: list[str]) -> list[Figure]:
    spec = f"{model}(lags={LAGS}, x_lags={design.x_lags}, rows={ROWS})"
    runs = [
        bench.aggcast(
            *("backtest", bench.fred_md, "--target", ",".join(design.targets)),
            *("--predictors", ",".join(series), "--transform", "none", "--model", spec),
            *("--horizons", ",".join(map(str, design.horizons))),
            *("--first-origin", LAST_ORIGINS[0], "--last-origin", LAST_ORIGINS[-1]),
        )
        for _ in range(bench.repeats)
    ]
    ours = min(runs, key=lambda each: each.seconds)

    fits = list(product(design.targets, LAST_ORIGINS, design.horizons))
    sample = fits[:: len(fits) // design.sample + 1]
    out = bench.scratch / "lasso.csv"
    versions = bench.rscript(
        Path(__file__).with_suffix(".R"),
        *(bench.fred_md, model, LAGS, design.x_lags, ROWS, ",".join(series), out),
        *("@".join(map(str, fit)) for fit in sample),
    )
    if (note := f"Peer: {versions.strip()}") not in bench.notes:
        bench.notes.append(note)
    peer = list(read_rows(out))
    gap = max(
        abs(forecasts_of(ours, target)[origin, horizon] - float(row["forecast"]))
        / float(row["scale"])
        for (target, origin, horizon), row in zip(sample, peer, strict=True)
    )
    per_fit = ours.seconds / len(fits)
    speed = mean(float(row["seconds"]) for row in peer) / per_fit
    return [
        Figure.of(f"{model}, {design.name}, per fit", 1e3 * per_fit, " ms"),
        Figure.at_least("  speed against glmnet", speed, "x", 5),
        Figure.under("  largest forecast gap", gap, " s.d.", 1e-6),
    ]


def run(bench: Bench) -> list[Figure]:
    _, *names = next(read_rows(bench.fred_md))
    others = [name for name in names if name != TARGET and name.isalnum()]
    series = [TARGET, *others[:: len(others) // (SERIES - 1)][: SERIES - 1]]
    designs = [
        Design("15 own lags", 0, series, range(1, 2), 12),
        Design("399 candidates", LAGS + 1, [TARGET], HORIZONS, 3),
    ]
    return [
        figure
        for design in designs
        for model in ("lasso", "adalasso", "wladalasso")
        for figure in against_glmnet(bench, model, design, series)
    ]


WORKLOAD = Workload("lasso", "25 series, the three lassos, 91 origins, 100 rows, one thread", run)
