"""The table of results."""

import os
import platform
import re
from dataclasses import dataclass
from pathlib import Path


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    requirement: str = ""
    met: bool = True

    @staticmethod
    def of(label: str, value: float, unit: str) -> "Figure":
        return Figure(label, number(value) + unit)

    @staticmethod
    def at_least(label: str, value: float, unit: str, floor: float) -> "Figure":
        return Figure(label, number(value) + unit, f">= {number(floor)}{unit}", value >= floor)

    @staticmethod
    def under(label: str, value: float, unit: str, limit: float) -> "Figure":
        return Figure(label, number(value) + unit, f"< {number(limit)}{unit}", value < limit)

    @staticmethod
    def every(label: str, found: int, total: int) -> "Figure":
        return Figure(label, f"{found:,} of {total:,}", "all", found == total > 0)

    @staticmethod
    def check(label: str, holds: bool) -> "Figure":
        return Figure(label, "yes" if holds else "no", "yes", holds)


def describe_machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return (
        f"Machine: {model[1] if model else platform.machine()}, "
        f"{len(os.sched_getaffinity(0))} cores, {memory:.0f} GiB, "
        f"load average {os.getloadavg()[0]:.1f}"
    )


def print_table(results: dict[str, list[Figure]]) -> None:
    rows = [figure for figures in results.values() for figure in figures]
    labels = max((len(figure.label) for figure in rows), default=0)
    values = max((len(figure.value) for figure in rows), default=0)
    requirements = max((len(figure.requirement) for figure in rows), default=0)
    for title, figures in results.items():
        print(f"\n{title}")
        for figure in figures:
            line = f"  {figure.label:<{labels}}  {figure.value:>{values}}"
            if figure.requirement:
                verdict = "met" if figure.met else "MISSED"
                line += f"   {figure.requirement:<{requirements}}  {verdict}"
            print(line)
