"""US payrolls in three tiers, in which `market` overlaps `goods` and `services`."""

import numpy as np
from program import month, payrolls

DATA = payrolls(140)
LEAVES = list(DATA)[1:]
GROUPS = {
    "total": ["goods", "services", "market"],
    "goods": LEAVES[:3],
    "services": ["private_services", "government"],
    "private_services": LEAVES[3:10],
    "market": ["goods", "private_services"],
}
NAMES = [*GROUPS, *LEAVES]
HIERARCHY = "child,parent\n" + "".join(f"{c},{p}\n" for p in GROUPS for c in GROUPS[p])


def leaves_of(name):
    return (
        {leaf for child in GROUPS[name] for leaf in leaves_of(child)} if name in GROUPS else {name}
    )


SUMS = np.array([[float(leaf in leaves_of(name)) for leaf in LEAVES] for name in NAMES])
LEVELS = SUMS @ np.array([DATA[leaf] for leaf in LEAVES])  # a row for each of NAMES


def last_growth_repeated(origin, steps):
    """What `naive` forecasts under logdiff, and its errors in levels up to the origin."""
    known = LEVELS[:, : origin + 1]
    forecasts = known[:, -1:] * (known[:, -1:] / known[:, -2:-1]) ** np.arange(1, steps + 1)
    return forecasts, (known[:, 2:] - known[:, 1:-1] ** 2 / known[:, :-2]).T


def reconciled(aggcast, origin, steps, spec):
    """The program's forecasts, in the order of NAMES, and its run."""
    (aggcast.folder / "tiers.csv").write_text(HIERARCHY)
    run = aggcast.backtest(
        aggcast.write("data.csv", DATA),
        hierarchy="tiers.csv",
        components="rest",
        transform="logdiff",
        measure="level",
        model=spec,
        horizons=f"1-{steps}",
        keep="components,fits",
        first_origin=month(origin),
        last_origin=month(origin),
    )
    rows = [run.column("subtotals", "forecast", series=name) for name in list(GROUPS)[1:]]
    rows += [run.column("components", "forecast", series=name) for name in LEAVES]
    return np.array([run.forecasts(), *rows]), run
