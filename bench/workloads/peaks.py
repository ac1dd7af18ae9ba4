"""How near each family of kernels comes to what one core of this processor can do.

A family's limit is the time that its inner loops' work would take at the peak of the one resource
that they need most. Nothing else is counted, so each share is on the low side.
"""

from bench.backtest import FITS, LAGS, backtest
from bench.harness import Bench, Workload, execute, program_at, read_rows
from bench.report import Figure
from bench.workloads import confidence_set, gibbs, search

BOOSTING_STEPS = 200
SECOND_CACHE = 256_000  # bytes: the Gram columns that one fit selects


def share(label: str, work: float, unit: str, peak: float, seconds: float) -> list[Figure]:
    return [
        Figure.of(f"{label}: work", work / 1e9, f" G {unit}"),
        Figure.of("  time at the peak", 1e3 * work / peak, " ms"),
        Figure.of("  time taken", 1e3 * seconds, " ms"),
        Figure.of("  share of the peak", 100 * work / peak / seconds, " %"),
    ]


def of_boosting(bench: Bench, peaks: dict[str, float]) -> list[Figure]:
    """A step reads one Gram column."""
    candidates = (len(next(read_rows(bench.fred_md))) - 1) * LAGS
    seconds = min(backtest(bench).timing("fit") for _ in range(bench.repeats))
    work = FITS * BOOSTING_STEPS * candidates * 8
    return share("boosting", work, "bytes", peaks[str(SECOND_CACHE)], seconds)


def of_search(bench: Bench, peaks: dict[str, float]) -> list[Figure]:
    """A proposal to add takes a pass over the members' square; adding one more, dropping two."""
    found = search.on_fred_md(bench, "method=mc3, polish=false, swaps=0")[0]
    (summary,) = found.process.rows("summary.csv")
    members = int(summary["k"])
    proposed_adds = int(summary["evaluations"]) * (1 - members / found.shape[1])
    work = members**2 * (proposed_adds + 1.5 * int(summary["accepted"]))
    return share("search", work, "multiply-adds", peaks["multiply_adds"], found.seconds)


def of_bootstrap(bench: Bench, peaks: dict[str, float], origins: int, models: int) -> list[Figure]:
    """The means are a matrix product. Each pair of models then takes two operations, twice."""
    losses = confidence_set.generate(bench, origins, models)
    seconds, _ = confidence_set.compare(bench, losses, "max")
    multiply_add = peaks["operations"] / peaks["multiply_adds"]  # by the time that one takes
    work = confidence_set.RESAMPLES * models * (origins * multiply_add + 2 * models)
    return share(f"bootstrap, {models:,} models", work, "operations", peaks["operations"], seconds)


def of_gibbs(bench: Bench, peaks: dict[str, float]) -> list[Figure]:
    """Floats fill twice the lanes that doubles do."""
    seconds = gibbs.quickest(bench, "ucsv", gibbs.ROWS + gibbs.TRAINING).timing("fit")
    work = gibbs.FITS * gibbs.ROWS * (gibbs.BURN + gibbs.DRAWS) * peaks["ucsv"]
    return share("Gibbs", work, "operations", 2 * peaks["operations"], seconds)


def run(bench: Bench) -> list[Figure]:
    lines = execute([program_at(bench.program.parent / "bench-peaks"), SECOND_CACHE]).splitlines()
    peaks = {name: float(value) for name, value in map(str.split, lines)}
    return [
        Figure.of("peak multiply-adds of doubles", peaks["multiply_adds"] / 1e9, " G/s"),
        Figure.of("peak additions and products", peaks["operations"] / 1e9, " G/s"),
        Figure.of("peak reads from the second cache", peaks[str(SECOND_CACHE)] / 1e9, " GB/s"),
        *of_boosting(bench, peaks),
        *of_search(bench, peaks),
        *of_bootstrap(bench, peaks, 91, 53),
        *of_bootstrap(bench, peaks, 250, 1000),
        *of_gibbs(bench, peaks),
    ]


WORKLOAD = Workload("peaks", "each family of kernels against the processor's limit", run)
