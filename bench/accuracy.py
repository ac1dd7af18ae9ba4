"""Prints the accuracy of `--preset auto` on the real panels, as in docs/auto.md.

Exit status: 1 if a run fails, and 2 if the panels are missing.
"""

import argparse
import sys
from pathlib import Path
from statistics import geometric_mean

from bench.harness import Argument, execute, read_rows
from bench.panels import PANELS, Panel, run_on_panels

SIGNIFICANCE = 0.05


def compared(program: Path, folder: Path, *options: Argument) -> list[tuple[int, float, bool]]:
    """At the first and last horizon: the errors' number, auto's ratio, and whether it is real."""
    out = folder / "scores"
    execute([program, "compare", folder / "auto", folder / "plain", *options, "--out", out])
    scores = [row for row in read_rows(out / "scores.csv") if row["model"] == "auto"]
    tests = [row for row in read_rows(out / "tests.csv") if row["model"] == "auto"]
    real = {row["horizon"] for row in tests if float(row["p_value"] or 1) < SIGNIFICANCE}
    return [(int(row["n"]), float(row["relative_rmse"]), row["horizon"] in real) for row in scores]


def measure(program: Path, data: Path, panel: Panel, folder: Path) -> list[tuple[int, float, bool]]:
    command: list[Argument] = [program, "backtest", *panel.arguments(data), "--measure", "yoy"]
    command += ["--horizons", f"1,{panel.per_year}"]
    execute([*command, "--out", folder / "auto"])
    plain: list[Argument] = ["--model", "plain: ar", "--transform", panel.transform]
    execute([*command, *plain, "--out", folder / "plain"])
    against = ["--test", "dm", "--benchmark"]
    return [
        *compared(program, folder, *against, "plain"),
        *compared(program, folder, *against, "plain", "--exclude", "2020:2022"),
        *compared(program, folder, *against, "AR"),
    ]


def print_table(options: argparse.Namespace, folder: Path) -> bool:
    groups = ["plain AR", "outside 2020-22", "treated AR"]
    print("| panel | origins |", *(f"{group}, 1 period | 1 year |" for group in groups))
    print("|---|--:|" + "--:|--:|" * len(groups))
    ratios = []
    for panel in PANELS:
        line = measure(options.program.absolute(), options.data, panel, folder)
        ratios.append([ratio for _, ratio, _ in line])
        cells = [f"{ratio:.2f}" + "\\*" * real for _, ratio, real in line]
        cells = [f"**{cell}**" if float(cell[:4]) > 1 else cell for cell in cells]
        print(f"| {panel.title} | {line[0][0]} | {' | '.join(cells)} |", flush=True)
    means = [f"{geometric_mean(column):.2f}" for column in zip(*ratios, strict=True)]
    print(f"| geometric mean | | {' | '.join(means)} |")
    return True


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python3 -m bench.accuracy", description=__doc__)
    sys.exit(run_on_panels(parser, print_table))
