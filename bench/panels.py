"""The real panels, with the options that each needs."""

import argparse
import os
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from bench.harness import ROOT, Argument


@dataclass(frozen=True)
class Panel:
    name: str
    rule: str | None  # how its components make the total; None if it has none
    first: str
    last: str
    per_year: int = 12
    transform: str = "logdiff"  # what a forecaster would choose
    weights: str | None = None
    target: str | None = None

    @property
    def title(self) -> str:
        return f"{self.name} {self.target}" if self.target else self.name

    def arguments(self, folder: Path) -> list[Argument]:
        """The file, and what says how to read it. None of them chooses a treatment."""
        words: list[Argument] = [folder / f"{self.name}.csv"]
        if self.target:
            words += ["--target", self.target]
        if self.rule:
            words += ["--components", "rest", "--aggregation", self.rule]
        if self.weights:
            words += ["--weights", folder / f"{self.weights}.csv"]
        return words

    def after(self, years: int) -> str:
        """The first origin that has so many years of data."""
        year, month = map(int, self.first.split("-"))
        year, month = divmod(12 * (year + years) + month - 1 - 12 // self.per_year, 12)
        return f"{year}-{month + 1:02}"


def weighted(name: str, rule: str, first: str, last: str, transform: str = "logdiff") -> Panel:
    return Panel(name, rule, first, last, transform=transform, weights=f"{name}-weights")


PANELS = [
    Panel("us-payroll-11", "sum", "1939-01", "2022-09"),
    Panel("us-payroll-nsa-11", "sum", "1939-01", "2019-09"),
    weighted("us-pce-17", "shares", "1959-01", "2023-10"),
    weighted("us-pce-134", "shares", "2014-01", "2023-07"),
    weighted("ea-hicp-5", "chain", "2000-12", "2025-06"),
    weighted("ea-hicp-12", "chain", "1996-01", "2025-06"),
    weighted("ea-hicp-classes", "chain", "2001-12", "2025-06"),
    weighted("ea-hicp-subclasses", "chain", "2016-12", "2025-06"),
    # Its data start in 1988, but its weights ten years after this date.
    weighted("uk-cpi-12", "double-chain", "1998-02", "2026-01"),
    weighted("br-ipca-growth", "growth", "2012-01", "2017-07", transform="none"),
    weighted("br-ipca-2020-growth", "growth", "2020-01", "2025-02", transform="none"),
    Panel("br-pim", "estimate", "2002-01", "2026-03"),
    Panel("au-tourism-304", "sum", "1998-01", "2016-12", transform="none"),
    Panel("ea-gdp-countries", "sum", "2000-01", "2018-10", per_year=4),
    Panel(
        "ea-gdp-countries-real",
        "overlap",
        "2000-01",
        "2018-10",
        per_year=4,
        weights="ea-gdp-countries",
    ),
    Panel("it-gdp-8", "sum", "2000-01", "2019-10", per_year=4, transform="diff"),
    Panel("fred-md", None, "1959-01", "2026-03", transform="codes", target="CPIAUCSL"),
    Panel("fred-md", None, "1959-01", "2026-03", transform="codes", target="INDPRO"),
    Panel("fred-qd", None, "1959-01", "2025-10", per_year=4, transform="codes", target="GDPC1"),
]


def run_on_panels(
    parser: argparse.ArgumentParser, work: Callable[[argparse.Namespace, Path], bool]
) -> int:
    """Gives `work` the options and a scratch folder, and returns the exit status."""
    parser.add_argument("--program", type=Path, default=ROOT / "build/aggcast")
    default = os.environ.get("AGGCAST_DATA") or ROOT.parent / "shared/data/panels"
    parser.add_argument("--data", type=Path, default=default, help="the folder of panels")
    options = parser.parse_args()
    if not options.data.is_dir():
        print(f"{parser.prog}: {options.data} is not a folder. Set AGGCAST_DATA.", file=sys.stderr)
        return 2
    with tempfile.TemporaryDirectory(prefix="aggcast-panels-") as scratch:
        return 0 if work(options, Path(scratch)) else 1
