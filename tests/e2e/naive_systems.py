"""VARs as their definitions read. `y` has a row for each date and a column for each series."""

import numpy as np


def terms(y, target, lags, lead=1, seasons=1):
    """An intercept for each season, then every series at the first lag, and so on."""
    lagged = [y[target - lead - lag] for lag in range(lags)]
    return np.concatenate([np.eye(seasons)[target % seasons], *lagged])


def design(y, lags, lead=1, seasons=1, rows=None):
    """The complete rows: their dates, regressors and targets."""
    dates = np.arange(lags + lead - 1, len(y))[-(rows or len(y)) :]
    x = np.array([terms(y, date, lags, lead, seasons) for date in dates])
    complete = ~np.isnan(x.sum(axis=1) + y[dates].sum(axis=1))
    return dates[complete], x[complete], y[dates][complete]


def solve(x, y):
    scales = np.maximum(np.linalg.norm(x, axis=0), 1e-300)
    return (np.linalg.lstsq(x / scales, y, rcond=None)[0].T / scales).T


def errors_of(x, y):
    return y - x @ solve(x, y)


def iterate(y, coefficients, lags, steps, seasons=1):
    for _ in range(steps):
        y = np.vstack([y, terms(y, len(y), lags, 1, seasons) @ coefficients])
    return y[-steps:]


def var_order(y, criterion, most, lead=1, rows=None):
    _, x, targets = design(y, most, lead, rows=rows)
    n, size = targets.shape
    penalty = {"aic": 2, "bic": np.log(n), "hq": 2 * np.log(np.log(n))}[criterion]
    scores = []
    for lags in range(most + 1):
        errors = errors_of(x[:, : 1 + lags * size], targets)
        scores.append(np.linalg.slogdet(errors.T @ errors)[1] + penalty * lags * size**2 / n)
    return int(np.argmin(scores))


def var(y, lags, steps, seasons=1, rows=None):
    return iterate(y, solve(*design(y, lags, 1, seasons, rows)[1:]), lags, steps, seasons)


def direct_var(y, lags, lead):
    return terms(y, len(y) - 1 + lead, lags, lead) @ solve(*design(y, lags, lead)[1:])


def own_errors(y, lags, seasons=1):
    """Of each series' autoregression, on the system's rows."""
    _, x, targets = design(y, lags, 1, seasons)
    size = y.shape[1]
    own = [[*range(seasons), *range(seasons + j, x.shape[1], size)] for j in range(size)]
    return np.column_stack([errors_of(x[:, own[j]], targets[:, j]) for j in range(size)])


def bvar(y, lags, tightness, steps, walks=False, looseness=10, seasons=1):
    """Least squares on the data and the dummy rows of Bańbura, Giannone and Reichlin (2010).

    Returns the forecasts and the in-sample errors.
    """
    _, x, targets = design(y, lags, 1, seasons)
    n, size = targets.shape
    sigma = np.sqrt(np.sum(own_errors(y, lags, seasons) ** 2, axis=0) / (n - lags - seasons))
    delta = np.broadcast_to(walks, size).astype(float)
    dummy_x = np.kron(np.diag(np.arange(1, lags + 1)), np.diag(sigma)) / tightness
    dummy_y = np.vstack([np.diag(delta * sigma) / tightness, np.zeros(((lags - 1) * size, size))])
    if looseness:
        sums = np.diag(delta * targets.mean(axis=0)) / (looseness * tightness)
        dummy_x, dummy_y = np.vstack([dummy_x, np.tile(sums, lags)]), np.vstack([dummy_y, sums])
    dummy_x = np.column_stack([np.zeros((len(dummy_x), seasons)), dummy_x])
    coefficients = solve(np.vstack([x, dummy_x]), np.vstack([targets, dummy_y]))
    return iterate(y, coefficients, lags, steps, seasons), targets - x @ coefficients
