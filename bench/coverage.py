"""Prints the coverage of prediction intervals on the real panels, as in docs/intervals.md.

Exit status: 1 if an 80 % interval covers under 70 or over 90 % on a panel with 60 origins, or a run
fails, and 2 if the panels are missing.
"""

import argparse
import sys
from dataclasses import dataclass
from pathlib import Path

from bench.harness import Argument, Failure, execute, read_rows
from bench.panels import PANELS, Panel, run_on_panels

YEARS = 10  # in a window
MEASURES = ["transformed", "level", "yoy"]
ENOUGH_ORIGINS, LOWEST, HIGHEST = 60, 70, 90
DESIGNS = ["bottom-up", "bottom-up-untransformed", "auto"]


@dataclass(frozen=True)
class Line:
    origins: int
    coverage: dict[tuple[str, int], float]  # in per cent, by measure and level

    def misses(self, measure: str) -> bool:
        return (
            self.origins >= ENOUGH_ORIGINS and not LOWEST <= self.coverage[measure, 80] <= HIGHEST
        )

    def cell(self, measure: str) -> str:
        text = f"{self.coverage[measure, 80]:.1f} / {self.coverage[measure, 95]:.1f}"
        return f"**{text}**" if self.misses(measure) else text


def options_of(design: str, panel: Panel) -> list[Argument]:
    if design == "auto":
        return ["--preset", "auto"]
    model: list[Argument] = ["--model", "bottom_up(ar)" if panel.rule else "ar"]
    return [*model, "--transform", panel.transform] if design == "bottom-up" else model


def measure(options: argparse.Namespace, design: str, panel: Panel, folder: Path) -> Line:
    """From the first origin with a full window. A shorter panel has its last third."""
    program = options.program.absolute()
    command: list[Argument] = [program, "backtest", *panel.arguments(options.data)]
    command += [*options_of(design, panel), "--window", YEARS * panel.per_year]
    command += ["--measure", ",".join(MEASURES), "--intervals", "80,95", "--out", folder / "run"]
    if panel.after(YEARS) < panel.last and not options.last_third:
        command += ["--first-origin", panel.after(YEARS)]
    execute(command)
    scoring: list[Argument] = ["--exclude", "2020:2022", "--test", "dm", "--out", folder / "scores"]
    execute([program, "compare", folder / "run", *scoring])
    scores = list(read_rows(folder / "scores/scores.csv"))
    labels = [row["model"] for row in scores]
    scores = [row for row in scores if row["model"] == ("auto" if "auto" in labels else labels[0])]

    def pooled(name: str, level: int) -> float:
        rows = [row for row in scores if row["measure"] == name and row[f"coverage_{level}"]]
        covered = sum(float(row[f"coverage_{level}"]) * int(row[f"n_{level}"]) for row in rows)
        return 100 * covered / sum(int(row[f"n_{level}"]) for row in rows)

    coverage = {(name, level): pooled(name, level) for name in MEASURES for level in (80, 95)}
    return Line(int(scores[0]["n"]), coverage)


def print_table(options: argparse.Namespace, design: str, folder: Path) -> bool:
    """Returns whether every figure is on target."""
    print(f"\n{design}\n\n| panel | origins | {' | '.join(MEASURES)} |\n|---|--:|--:|--:|--:|")
    is_met = True
    for panel in PANELS:
        try:
            line = measure(options, design, panel, folder)
        except Failure as failure:
            print(failure, file=sys.stderr)
            is_met = False
            continue
        cells = " | ".join(map(line.cell, MEASURES))
        print(f"| {panel.title} | {line.origins} | {cells} |", flush=True)
        is_met &= not any(map(line.misses, MEASURES))
    return is_met


def print_tables(options: argparse.Namespace, folder: Path) -> bool:
    met = [print_table(options, design, folder) for design in options.design or DESIGNS]
    return all(met)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 -m bench.coverage", description=__doc__)
    parser.add_argument("--design", action="append", choices=DESIGNS, help="default: all")
    parser.add_argument("--last-third", action="store_true", help="use the default origins")
    return run_on_panels(parser, print_tables)


if __name__ == "__main__":
    sys.exit(main())
