"""Times a peer at some origins, and prints each one's seconds and forecasts of the first series.

    python3 systems_fits.py statsmodels|numpy DATA.csv SERIES LAGS STEPS ORIGIN...

`statsmodels` is a VAR with up to LAGS by AIC. `numpy` is a matched BVAR on the last WINDOW rows,
with one eigendecomposition for every tightness.
"""

import importlib
import sys
import time
from typing import Any

# They exist only in the peers' own environment, where the type checker does not look.
np, pandas, tsa = map(importlib.import_module, ["numpy", "pandas", "statsmodels.tsa.api"])

WINDOW = 240


def var(data: Any, lags: int, steps: int) -> Any:
    return tsa.VAR(data).fit(lags, ic="aic").forecast(data[-lags:], steps)[:, 0]


def bvar(data: Any, lags: int, steps: int) -> Any:
    data = data[-WINDOW:]
    x = np.stack([data[lags - lag : -lag] for lag in range(1, lags + 1)], axis=2)
    x_mean, y_mean = x.mean(axis=0), data[lags:].mean(axis=0)
    x, y = x - x_mean, data[lags:] - y_mean
    own = x.transpose(1, 2, 0)
    cross = own @ y.T[:, :, None]
    explained = np.sum(cross * np.linalg.solve(own @ own.transpose(0, 2, 1), cross), axis=(1, 2))
    rss = np.sum(y**2, axis=0) - explained
    scales = np.sqrt(rss / (len(y) - lags - 1))[:, None] * np.arange(1, lags + 1)
    terms = (x / scales).reshape(len(y), -1)

    values, vectors = np.linalg.eigh(terms @ terms.T)
    rotated = vectors.T @ y
    low, high = np.log(1e-4), np.log(100)
    for _ in range(45):
        middle = (low + high) / 2
        penalty = np.exp(-2 * middle)
        is_tight = np.sum((rotated[:, 0] * penalty / (values + penalty)) ** 2) > rss[0]
        low, high = (middle, high) if is_tight else (low, middle)
    dual = vectors @ (rotated / (values + penalty)[:, None])
    path = data[-lags:]
    for _ in range(steps):
        latest = (path[::-1][:lags].T - x_mean) / scales
        path = np.vstack([path, y_mean + (terms @ latest.ravel()) @ dual])
    return path[lags:, 0]


def main(peer: str, file: str, series: str, lags: str, steps: str, *origins: str) -> None:
    panel = pandas.read_csv(file, index_col=0, float_precision="round_trip")[series.split(",")]
    for origin in origins:
        data = np.ascontiguousarray(panel.loc[:origin].to_numpy())
        seconds = []
        for _ in range(3):
            start = time.perf_counter()
            path = {"statsmodels": var, "numpy": bvar}[peer](data, int(lags), int(steps))
            seconds.append(time.perf_counter() - start)
        print(min(seconds), *path.tolist())


if __name__ == "__main__":
    main(*sys.argv[1:])
