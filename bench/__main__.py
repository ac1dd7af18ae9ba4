"""Times aggcast beside its peers, checks that the answers agree, and prints the ratios.

Exit status: 0 if all is well, 1 if answers disagree, a floor is missed or a program fails, and 2
if something that the run needs is missing.
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path

from bench import fred_md
from bench.harness import ROOT, Bench, Failure, Missing
from bench.report import Figure, describe_machine, print_table
from bench.workloads import WORKLOADS


def parse_options() -> argparse.Namespace:
    listing = "\n".join(f"  {each.name:<15}{each.summary}" for each in WORKLOADS.values())
    parser = argparse.ArgumentParser(
        prog="./run bench",
        description=__doc__,
        epilog=f"workloads:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("workloads", nargs="*", metavar="WORKLOAD", help="default: all")
    parser.add_argument(
        "--data",
        type=Path,
        default=os.environ.get("AGGCAST_DATA") or ROOT.parent / "shared/data/panels",
        help="a FRED-MD file as published, or a folder that holds one "
        "(default: $AGGCAST_DATA, else ../shared/data/panels)",
    )
    parser.add_argument("--repeats", type=int, default=7, help="runs in a median (default: 7)")
    parser.add_argument(
        "--program", type=Path, default=ROOT / "build/aggcast", help="default: build/aggcast"
    )
    parser.add_argument(
        "--dry-run", action="store_true", help="check the options and find the data, then stop"
    )
    options = parser.parse_args()
    if options.repeats < 1:
        parser.error(f"--repeats is {options.repeats}, but must be 1 or more")
    for name in options.workloads:
        if name not in WORKLOADS:
            parser.error(f'there is no workload "{name}"; choose from {", ".join(WORKLOADS)}')
    return options


def run(options: argparse.Namespace, scratch: Path) -> int:
    workloads = [WORKLOADS[name] for name in options.workloads or WORKLOADS]
    folder = options.data.parent if options.data.is_file() else options.data
    bench = Bench(options.program.absolute(), scratch, options.repeats, folder)
    if any(workload.needs_fred_md for workload in workloads):
        source = fred_md.find(options.data)
        fred_md.write_stationary(source, bench.fred_md)
        bench.notes.append(f"Data: {source.name}")
    if options.dry_run:
        return 0

    results: dict[str, list[Figure]] = {}
    for workload in workloads:
        print(f"==> bench: {workload.name}", file=sys.stderr)
        title = f"{workload.name}: {workload.summary}"
        try:
            results[title] = workload.run(bench)
        except Failure as failure:
            print(failure, file=sys.stderr)
            results[title] = [Figure.check("ran to the end", False)]
    print("", describe_machine(), *bench.notes, sep="\n")
    print_table(results)
    return 0 if all(figure.met for figures in results.values() for figure in figures) else 1


def main() -> int:
    options = parse_options()
    try:
        with tempfile.TemporaryDirectory(prefix="aggcast-bench-") as scratch:
            return run(options, Path(scratch))
    except Missing as missing:
        print(f"bench: {missing}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
