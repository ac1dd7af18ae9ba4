"""The whole design of Prince, Marçal and Valls Pereira (2022), on its own subject and dates."""

import json

from bench.harness import Bench, Workload
from bench.report import Figure

FORECASTS = 47 * 91 * 12


def run(bench: Bench) -> list[Figure]:
    file = bench.data / "br-pim.csv"
    if not file.is_file():
        bench.notes.append(f"Left out: prince, since {file} was not found")
        return []
    ours = bench.aggcast(
        "backtest", file, "--preset", "prince", "--aggregation", "estimate", "--to", "2020-02"
    )
    made = sum(1 for row in ours.rows("forecasts.csv") if row["forecast"])
    families = json.loads((ours.out / "run.json").read_text())["seconds_by_family"]
    return [
        Figure.of("whole process", ours.seconds, " s"),
        *(Figure.of(f"  {family}", seconds, " s") for family, seconds in families.items()),
        Figure.of("  the tests", ours.timing("test"), " s"),
        Figure.under("peak memory", ours.peak_megabytes, " MB", 1000),
        Figure.every("forecasts made", made, FORECASTS),
    ]


WORKLOAD = Workload(
    "prince", "--preset prince: 47 models, 91 origins, one thread", run, needs_fred_md=False
)
