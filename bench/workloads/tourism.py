"""Australian tourism by region and purpose (Wickramasuriya, Athanasopoulos and Hyndman, 2019).

Both sides fit ETS to all 555 series at the same origins, and add them up in three ways. Their
optima differ, so the answers are compared by the components' RMSE.
"""

import json
from math import sqrt
from pathlib import Path
from statistics import mean, median

from bench.harness import PEER_PYTHON, Bench, Run, Workload, execute, program_at, read_rows
from bench.report import Figure

FLOOR = 30
ORIGINS = [214, 215]  # the last rows with a year of outcomes
MODELS = {
    "bottom_up": "bottom_up(ets)",
    "wls_struct": "reconcile(ets, method=wls_struct)",
    "mint": "reconcile(ets, method=mint)",
}


def groups_of(leaf: str) -> list[str]:
    """In AAAHol, the first letters give the state, the zone and the region."""
    places, purpose = [leaf[:1], leaf[:2], leaf[:3]], leaf[3:]
    return ["total", *places, purpose, *(place + purpose for place in places[:2])]


def backtest(bench: Bench, file: Path, hierarchy: Path, dates: list[str]) -> Run:
    return bench.aggcast(
        *(
            "backtest",
            file,
            "--hierarchy",
            hierarchy,
            "--components",
            "rest",
            "--transform",
            "none",
        ),
        *(word for label, spec in MODELS.items() for word in ("--model", f"{label}: {spec}")),
        *("--first-origin", dates[0], "--last-origin", dates[-1], "--keep", "components"),
    )


def write_hierarchy(leaves: list[str], file: Path) -> list[list[int]]:
    """Returns each aggregate's members, as ones and zeros."""
    groups = list(dict.fromkeys(group for leaf in leaves for group in groups_of(leaf)))
    links = [(leaf, group) for leaf in leaves for group in groups_of(leaf)[1:]]
    links += [(group, "total") for group in groups[1:]]
    lines = [f"{child},{parent}\n" for child, parent in [("child", "parent"), *links]]
    file.write_text("".join(lines), encoding="utf-8")
    return [[int(group in groups_of(leaf)) for leaf in leaves] for group in groups]


def run(bench: Bench) -> list[Figure]:
    file = bench.data / "au-tourism-304.csv"
    if not file.is_file():
        bench.notes.append(f"Left out: tourism, since {file} was not found")
        return []
    rows = list(read_rows(file))
    leaves = list(rows[0])[2:]
    hierarchy, members, out = (bench.scratch / name for name in ("tree.csv", "S.json", "peer.json"))
    members.write_text(json.dumps(write_hierarchy(leaves, hierarchy)), encoding="utf-8")
    dates = [rows[origin]["date"] for origin in ORIGINS]
    runs = [backtest(bench, file, hierarchy, dates) for _ in range(min(bench.repeats, 3))]
    seconds = median(each.seconds for each in runs)

    python = program_at(PEER_PYTHON)
    script = Path(__file__).with_name("tourism_nixtla.py")
    bench.notes.append(
        "Peer: " + execute([python, "-I", script, file, members, out, *ORIGINS]).strip()
    )
    peer = json.loads(out.read_text(encoding="utf-8"))
    figures = [
        Figure.of("aggcast", seconds, " s"),
        Figure.of("statsforecast with hierarchicalforecast", peer["seconds"], " s"),
        Figure.at_least("speed against them", peer["seconds"] / seconds, "x", FLOOR),
    ]
    for model in MODELS:
        ours = mean(
            (float(row["forecast"]) - float(row["actual"])) ** 2
            for row in runs[0].rows("components.csv")
            if row["model"] == model
        )
        theirs = mean(
            (forecast - float(rows[origin + step][leaf])) ** 2
            for origin, path in zip(ORIGINS, peer["forecasts"][model], strict=True)
            for step, forecasts in enumerate(path, 1)
            for leaf, forecast in zip(leaves, forecasts, strict=True)
        )
        figures.append(
            Figure.under(f"{model}: our RMSE over theirs", sqrt(ours / theirs), "", 1.03)
        )
    return figures


WORKLOAD = Workload(
    "tourism", "reconciled ETS, 555 series x 2 origins, one thread", run, needs_fred_md=False
)
