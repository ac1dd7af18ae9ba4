"""Times statsforecast's AutoETS on monthly series, one to a line, after a fit to warm it up.

python ets_statsforecast.py SERIES.txt OUT.csv
"""

import importlib
import sys
import time
from pathlib import Path


def main(file: str, out: str) -> None:
    # They exist only in the peer's own environment, where the type checker does not look.
    names = ["statsforecast", "statsforecast.models", "numpy"]
    statsforecast, models, numpy = map(importlib.import_module, names)
    series = [numpy.array(line.split(), float) for line in Path(file).read_text().splitlines()]
    models.AutoETS(season_length=12).fit(series[0])
    lines = ["aicc,seconds"]
    for values in series:
        start = time.process_time()
        fit = models.AutoETS(season_length=12).fit(values)
        seconds = time.process_time() - start
        alpha, beta = fit.model_["par"][:2]
        # It sometimes leaves its own bounds, and is then no yardstick for a fit within them.
        lines.append(f"{'inf' if beta > alpha else fit.model_['aicc']},{seconds}")
    Path(out).write_text("\n".join(lines) + "\n", encoding="utf-8")
    print("statsforecast", statsforecast.__version__)


if __name__ == "__main__":
    main(*sys.argv[1:])
