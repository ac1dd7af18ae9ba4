"""Grouping as its definitions read: everything is recomputed, densely, at every merge and level.

`levels` has a column for each component, and a group is a tuple of their positions.
"""

import itertools
import math

import numpy as np


def changes(y):
    return np.diff(np.log(y)) if (y > 0).all() else np.diff(y)


def summed(levels, weights, group):
    members = list(group)
    return levels[:, members] @ weights[members] * (-1 if (weights[members] < 0).all() else 1)


def ar1(x):
    return np.polyfit(x[:-1], x[1:], 1) if np.ptp(x) > 0 else np.zeros(2)


def dissimilarity(by, x, y, periods=12):
    if by == "persistence":
        return abs(abs(ar1(x)[0]) - abs(ar1(y)[0]))
    if by == "factor":
        covariance = np.cov(x, y)
        return np.linalg.eigvalsh(covariance)[0] / covariance.trace() if covariance.any() else 0
    if by == "spearman":
        x, y = ((z[:, None] > z).sum(axis=1) + (z[:, None] == z).sum(axis=1) / 2 for z in (x, y))
    if by == "errors":
        x, y = (z[-periods:] - np.polyval(ar1(z[:-periods]), z[-periods - 1 : -1]) for z in (x, y))
    return 1 - abs(np.corrcoef(x, y)[0, 1]) if np.ptp(x) > 0 and np.ptp(y) > 0 else 1


def log_density(members):
    """Of the stacked series under one Gaussian process, at the best point of the grid."""
    m, t = members.shape
    stacked, lags = members.ravel(), np.subtract.outer(np.arange(t), np.arange(t))
    best = -np.inf
    for scale, ratio in itertools.product([1, 2, 4, 8, 16], np.logspace(-2, 2, 17)):
        shared = ratio * np.exp(-(lags**2) / (2 * scale**2))
        covariance = np.eye(m * t) + np.tile(shared, (m, m))
        variance = stacked @ np.linalg.solve(covariance, stacked) / (m * t)
        log_determinant = np.linalg.slogdet(variance * covariance)[1]
        best = max(best, -(m * t * (np.log(2 * np.pi) + 1) + log_determinant) / 2)
    return best


def agglomerate(size, height_of, on_merge=lambda left, right: None):
    """The merges, each as its two groups and its height."""
    groups, merges = [(i,) for i in range(size)], []
    while len(groups) > 1:
        pairs = itertools.combinations(sorted(groups), 2)
        left, right = min(pairs, key=lambda pair: round(height_of(*pair), 12))
        merges.append((left, right, height_of(left, right)))
        on_merge(left, right)
        groups = [*(set(groups) - {left, right}), tuple(sorted(left + right))]
    return merges


def bayesian_tree(levels, alpha=0.001):
    x = np.array([changes(column) for column in levels.T])
    x = (x - x.mean(axis=1, keepdims=True)) / x.std(axis=1, keepdims=True)
    densities = {}

    def density(group):
        if group not in densities:
            densities[group] = math.exp(log_density(x[list(group)]))
        return densities[group]

    d = {(i,): alpha for i in range(len(x))}
    p = {leaf: density(leaf) for leaf in d}

    def join(left, right):
        both = tuple(sorted(left + right))
        whole = alpha * math.gamma(len(both)) + d[left] * d[right]
        together = alpha * math.gamma(len(both)) / whole * density(both)
        return both, whole, together, d[left] * d[right] / whole * p[left] * p[right]

    def minus_log_odds(left, right):
        *_, together, apart = join(left, right)
        return math.log(apart / together)

    def merge(left, right):
        both, d[both], together, apart = join(left, right)
        p[both] = together + apart

    return agglomerate(len(x), minus_log_odds, merge)


def tree(by, levels, weights, periods=12):
    def height_of(*pair):
        return dissimilarity(by, *(changes(summed(levels, weights, g)) for g in pair), periods)

    return agglomerate(len(weights), height_of)


def partitions(merges):
    levels = [[(i,) for i in range(len(merges) + 1)]]
    for left, right, _ in merges:
        levels.append([*(set(levels[-1]) - {left, right}), tuple(sorted(left + right))])
    return levels


def fit_level(levels, weights, groups, is_system, steps=1):
    """The groups' weighted levels, fitted and forecast by AR(1)s or a VAR(1) in log changes."""
    y = np.column_stack([levels[:, list(g)] @ weights[list(g)] for g in groups])
    x = np.log(y[1:] / y[:-1])
    coefficients = np.zeros((len(groups) + 1, len(groups)))
    regressors = np.column_stack([np.ones(len(x)), x])
    for j in range(len(groups)):
        used = list(range(len(groups) + 1)) if is_system else [0, j + 1]
        coefficients[used, j] = np.linalg.lstsq(regressors[:-1, used], x[1:, j], rcond=None)[0]
    fitted = y[1:-1] * np.exp(regressors[:-1] @ coefficients)
    path, change = [y[-1]], x[-1]
    for _ in range(steps):
        change = np.r_[1, change] @ coefficients
        path.append(path[-1] * np.exp(change))
    return fitted, np.array(path[1:])


def smoothing_spline(heights, errors, places):
    """With four degrees of freedom, by the dense penalty matrix of Green and Silverman (1994)."""
    x = np.unique(heights)
    y, n = np.array([errors[heights == each].mean() for each in x]), len(x)
    if n <= 4:
        return np.interp(places, x, y)
    h, q, r = np.diff(x), np.zeros((n, n - 2)), np.zeros((n - 2, n - 2))
    for j in range(n - 2):
        q[j : j + 3, j] = 1 / h[j], -1 / h[j] - 1 / h[j + 1], 1 / h[j + 1]
        r[j, j] = (h[j] + h[j + 1]) / 3
        if j > 0:
            r[j, j - 1] = r[j - 1, j] = h[j] / 6
    low, high = -40, 40
    for _ in range(50):
        penalty = np.exp((low + high) / 2)
        solved = np.linalg.solve(r + penalty * q.T @ q, q.T)
        smoother = np.eye(n) - penalty * q @ solved
        low, high = (np.log(penalty), high) if smoother.trace() > 4 else (low, np.log(penalty))
    values, second = smoother @ y, np.r_[0, solved @ y, 0]
    places = np.clip(places, x[0], x[-1])
    i = np.minimum(np.searchsorted(x, places, side="right") - 1, n - 2)
    a, b = places - x[i], x[i + 1] - places
    bend = (1 + a / h[i]) * second[i + 1] + (1 + b / h[i]) * second[i]
    return (a * values[i + 1] + b * values[i]) / h[i] - a * b / 6 * bend


def heights(merges, by):
    each = [height for *_, height in merges]
    return np.maximum.accumulate([each[0] - 1 if by == "bayes" else 0, *each])


def threshold_level(today, history):
    """`history` has each earlier origin's heights and squared errors."""
    places = np.linspace(min(h[0] for h, _ in history), max(h[-1] for h, _ in history), 101)
    mean = np.mean([smoothing_spline(h, errors, places) for h, errors in history], axis=0)
    return int(np.argmin(abs(today - places[np.argmin(mean)])))


def components(rule, levels, forecasts, weights):
    """`forecasts[l]` is by step, then by group of `levels[l]`. `rule` is a level, fc1 or fc2."""
    own = forecasts[0] / weights
    terms = [[] for _ in weights]
    for level, groups in enumerate(levels):
        for group, forecast in zip(groups, forecasts[level].T, strict=True):
            is_new = level == 0 or group not in levels[level - 1]
            if rule in ("fc1", level) or (rule == "fc2" and is_new):
                for n in group:
                    terms[n].append(own[:, n] * forecast / (own[:, group] @ weights[list(group)]))
    return np.column_stack([np.mean(each, axis=0) for each in terms])
