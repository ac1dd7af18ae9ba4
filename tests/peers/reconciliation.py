"""Writes hierarchicalforecast's OLS and structural WLS of the payrolls' naive forecasts.

python reconciliation.py OUT.csv
"""

import csv
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "e2e"))
import payroll_tiers as tiers

ORIGIN, STEPS = 15, 3  # in the recession, when the series' forecasts disagree most

if __name__ == "__main__":
    from hierarchicalforecast.methods import MinTrace

    base, _ = tiers.last_growth_repeated(ORIGIN, STEPS)
    with Path(sys.argv[1]).open("w", newline="", encoding="utf-8") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(["method", "series", "horizon", "forecast"])
        for method in ("ols", "wls_struct"):
            paths = MinTrace(method).fit_predict(tiers.SUMS, base)["mean"]
            for name, path in zip(tiers.NAMES, paths, strict=True):
                writer.writerows([method, name, k + 1, float(v)] for k, v in enumerate(path))
