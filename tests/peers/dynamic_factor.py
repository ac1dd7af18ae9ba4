"""Writes statsmodels' log-likelihood and filtered factors, which aggcast's ali must reproduce.

    python dynamic_factor.py OUT.csv

The parameters come from the tests' own naive EM, and the forecast from the filtered path.
"""

import csv
import sys
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).resolve().parents[1] / "e2e"))
import naive_reduction as naive
from naive import logdiff
from program import payrolls

WINDOW, HORIZON = 120, 3


def panel(gaps):
    """Log changes. The origin is the window's last row, and its outcomes follow."""
    data = {name: logdiff(levels)[1:] for name, levels in payrolls(WINDOW + 25).items()}
    if gaps:
        data["financial"][:40] = data["information"][60:66] = np.nan
        data["construction"][WINDOW - 2 :] = np.nan
    return data


def reference(factors, gaps):
    from statsmodels.tsa.statespace.dynamic_factor import DynamicFactor

    y, *x = (values[:WINDOW] for values in panel(gaps).values())
    ours = naive.dynamic_factors(np.column_stack(x), factors, max_rounds=40)
    peer = DynamicFactor(ours.data, k_factors=factors, factor_order=1)
    peer.ssm.tolerance = 0  # no switch to steady-state variances
    result = peer.filter(np.r_[ours.loadings.ravel(), ours.noise, ours.transition.ravel()])
    path = result.filtered_state[:factors].T
    values = {f"factor_{k + 1}": value for k, value in enumerate(path[-1])}
    values["log_likelihood"] = result.llf
    values["forecast"] = naive.leading_indicator(y, path, HORIZON)["forecast"]
    spec = f"ali(factors={factors}, max_rounds=40, lags=bic, x_lags=bic)"
    return [[spec, int(gaps), key, repr(float(value))] for key, value in values.items()]


if __name__ == "__main__":
    with Path(sys.argv[1]).open("w", newline="", encoding="utf-8") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(["spec", "gaps", "key", "value"])
        for factors in (1, 2):
            for gaps in (False, True):
                writer.writerows(reference(factors, gaps))
