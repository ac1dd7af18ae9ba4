"""A backtest by statsforecast's AutoETS and hierarchicalforecast, after a fit to warm it up.

python tourism_nixtla.py DATA.csv MEMBERS.json OUT.json ORIGIN_ROW...

It times their array interfaces, which leaves out what their data frames cost.
"""

import importlib
import json
import sys
import time
from pathlib import Path

STEPS = 12


def main(data: str, members: str, out: str, *origins: str) -> None:
    # They exist only in the peer's own environment, where the type checker does not look.
    names = ["statsforecast.models", "hierarchicalforecast.methods", "numpy"]
    models, methods, numpy = map(importlib.import_module, names)
    leaves = numpy.genfromtxt(data, delimiter=",", skip_header=1)[:, 2:].T
    sums = numpy.vstack([json.loads(Path(members).read_text()), numpy.eye(len(leaves))])
    levels = sums @ leaves
    reconcilers = {
        "bottom_up": methods.BottomUp(),
        "wls_struct": methods.MinTrace("wls_struct"),
        "mint": methods.MinTrace("mint_shrink"),
    }
    models.AutoETS(season_length=12).forecast(levels[0], STEPS)

    start = time.process_time()
    forecasts: dict[str, list[list[list[float]]]] = {name: [] for name in reconcilers}
    for origin in map(int, origins):
        known = levels[:, : origin + 1]
        fits = [models.AutoETS(season_length=12).forecast(y, STEPS, fitted=True) for y in known]
        base, fitted = (numpy.array([fit[key] for fit in fits]) for key in ("mean", "fitted"))
        for name, method in reconcilers.items():
            paths = method.fit_predict(sums, base, y_insample=known, y_hat_insample=fitted)
            forecasts[name].append(paths["mean"][-len(leaves) :].T.tolist())
    seconds = time.process_time() - start
    Path(out).write_text(json.dumps({"seconds": seconds, "forecasts": forecasts}))
    version = importlib.import_module("importlib.metadata").version
    print(
        *(f"{name} {version(name)}" for name in ("statsforecast", "hierarchicalforecast")), sep=", "
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
