"""The offices' formulas as they print them, on monthly rows that start in a January.

`x` has a row per month and a column per part. `weights` maps a row to the weights dated then.
"""

import itertools

import numpy as np

WEIGHTED_RULES = ["weighted", "log", "growth", "shares", "chain", "double-chain", "overlap"]


def in_force(weights, row):
    dated = max(each for each in weights if each <= row)
    return dated, np.nan_to_num(weights[dated])


def mean_of(weights, values):
    return np.sum(weights * np.where(weights == 0, 0, values)) / np.sum(weights)


def index(rule, x, weights):
    """The total, which is 1 in row 11 or over the first year under the rules that chain."""
    y = np.ones(len(x))
    for t in range(12, len(x)):
        dated, now = in_force(weights, t)
        january = dated // 12 * 12
        if rule == "weighted":
            y[t] = mean_of(now, x[t])
        elif rule == "log":
            y[t] = y[t - 1] * np.exp(mean_of(now, np.log(x[t] / x[t - 1])))
        elif rule in ("growth", "shares"):
            shares = now if rule == "growth" else in_force(weights, t - 1)[1]
            y[t] = y[t - 1] * mean_of(shares, x[t] / x[t - 1])
        elif rule == "overlap":
            start = in_force(weights, t // 12 * 12 - 1)[0] // 12 * 12
            year = slice(start, start + 12)
            values = sum(in_force(weights, row)[1] for row in range(start, start + 12))
            y[t] = y[year].mean() * mean_of(values, x[t] / x[year].mean(axis=0))
        else:
            link = january if rule == "double-chain" and t > january else january - 1
            y[t] = y[link] * mean_of(now, x[t] / x[link])
    return y


def ribe(x, weights, y, t):
    """Each part's points of the annual rate of the chained index `y` in row `t`."""
    december = t // 12 * 12 - 1
    new, old = (in_force(weights, row)[1] for row in (t, t - 12))
    this_year = y[december] * new / new.sum() * (x[t] / x[december] - 1)
    last_year = y[december - 12] * old / old.sum() * (x[december] - x[t - 12]) / x[december - 12]
    parts = np.where(new == 0, 0, this_year) + np.where(old == 0, 0, last_year)
    return 100 * parts / y[t - 12]


def nonnegative(x, y):
    """The best of all subsets whose least-squares coefficients are positive."""
    best, least = None, np.inf
    for used in map(np.array, itertools.product([False, True], repeat=x.shape[1])):
        weights = np.zeros(x.shape[1])
        weights[used] = np.linalg.lstsq(x[:, used], y, rcond=None)[0] if used.any() else 0
        rss = np.sum((y - x @ weights) ** 2)
        if weights.min() >= 0 and rss < least:
            best, least = weights, rss
    return best
