"""aggcast's whole process, per fit, against the fitting alone of statsforecast and of R.

Each chooses among the same 15 forms, or the six of them that zeros allow. The peers fit an evenly
spread sample of the backtest's windows.
"""

from dataclasses import dataclass
from math import isfinite
from pathlib import Path
from statistics import mean, median

from bench.harness import (
    PEER_PYTHON,
    PEERS,
    ROOT,
    Argument,
    Bench,
    Run,
    Workload,
    execute,
    program_at,
    read_rows,
)
from bench.report import Figure

FLOOR, SAMPLE = 30, 32
AICC_SLACK = 0.02  # 0.01 of log likelihood
HERE = Path(__file__).parent
COMMANDS: dict[str, list[Path]] = {
    "statsforecast": [PEER_PYTHON, HERE / "ets_statsforecast.py"],
    "R": [PEERS / "Rscript", ROOT / "tests/peers/ets_optima.R"],
}


@dataclass(frozen=True)
class Backtest:
    file: Path
    window: int
    origins: int  # the last that have a year of outcomes


def backtest(bench: Bench, design: Backtest, dates: list[str], *options: Argument) -> Run:
    return bench.aggcast(
        *("backtest", design.file, "--transform", "none", "--model", "ets"),
        *("--window", design.window, "--first-origin", dates[0], "--last-origin", dates[-1]),
        *options,
    )


def against_peers(bench: Bench, design: Backtest) -> list[Figure]:
    rows = list(read_rows(design.file))
    names = list(rows[0])[1:]
    ends = range(len(rows) - 12 - design.origins, len(rows) - 12)
    dates = [rows[end]["date"] for end in ends]
    fits = len(names) * len(ends)
    runs = range(min(bench.repeats, 3))
    seconds = median(backtest(bench, design, dates, "--target", "*").seconds for _ in runs)

    windows, ours = bench.scratch / "ets-windows.txt", []
    with windows.open("w", encoding="utf-8") as stream:
        for i in range(SAMPLE):
            name, end = names[i * len(names) // SAMPLE], ends[i * 7 % len(ends)]
            print(*(row[name] for row in rows[end + 1 - design.window : end + 1]), file=stream)
            one = backtest(bench, design, [rows[end]["date"]], "--target", name, "--keep", "fits")
            ours.append(next(float(r["value"]) for r in one.rows("fits.csv") if r["key"] == "aicc"))

    figures = [Figure.of(f"{design.file.stem}: {fits:,} fits, each", 1e3 * seconds / fits, " ms")]
    for peer, (program, script) in COMMANDS.items():
        out = bench.scratch / "ets-peer.csv"
        version = execute([program_at(program), script, windows, out]).strip()
        if (note := f"Peer: {version}") not in bench.notes:
            bench.notes.append(note)
        theirs = list(read_rows(out))
        ratio = mean(float(fit["seconds"]) for fit in theirs) * fits / seconds
        pairs = zip(ours, (float(fit["aicc"]) for fit in theirs), strict=True)
        good = [own <= other + AICC_SLACK for own, other in pairs if isfinite(other)]
        label = f"  speed against {peer}"
        figures += [
            Figure.of(label, ratio, "x")
            if peer == "R"
            else Figure.at_least(label, ratio, "x", FLOOR),
            Figure.at_least(f"  AICc no worse, of {len(good)} fits", 100 * mean(good), " %", 95),
        ]
    return figures


def run(bench: Bench) -> list[Figure]:
    figures = []
    for design in [
        Backtest(ROOT / "examples/data/us-payrolls.csv", window=120, origins=120),
        Backtest(bench.data / "br-pim.csv", window=100, origins=91),
        Backtest(bench.data / "au-tourism-304.csv", window=180, origins=24),
    ]:
        if design.file.is_file():
            figures += against_peers(bench, design)
        else:
            bench.notes.append(f"Left out of ets: {design.file} was not found")
    return figures


WORKLOAD = Workload(
    "ets", "automatic ETS, every series of three panels, one thread", run, needs_fred_md=False
)
