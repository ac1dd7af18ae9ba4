"""docs/intervals.md written out plainly, for monthly data, by bisection and integration."""

import functools

import numpy as np

MONTHS = 72


def density(x, degrees):
    return np.exp(-x * x / 2) if degrees is None else (1 + x * x / degrees) ** (-(degrees + 1) / 2)


@functools.cache
def distribution(degrees):
    """Points and masses of |Z|, or of |t|. The tangent brings the tail within reach."""
    edges = np.linspace(0, np.pi / 2, 200_001)
    points = np.tan((edges[1:] + edges[:-1]) / 2)
    masses = density(points, degrees) * (1 + points**2)
    return np.tan(edges[1:]), points, masses / masses.sum()


@functools.cache
def point(share, degrees=None):
    edges, _, masses = distribution(degrees)
    return np.interp(share, masses.cumsum(), edges)


@functools.cache
def clipped_mean(share):
    _, points, masses = distribution(None)
    return masses @ np.minimum((points / point(share)) ** 2, 1)


def half_width(errors, weights, step, share):
    sizes, weights = np.abs(errors), weights / weights.sum()
    low, high = 0, 10 * sizes.max()
    for _ in range(60):
        width = (low + high) / 2
        too_narrow = weights @ np.minimum((sizes / width) ** 2, 1) > clipped_mean(share)
        low, high = (width, high) if too_narrow else (low, width)
    degrees = max(int(1 / (weights @ weights) / (1 + (step - 1) / 4)), 2)
    least = min(size for size in sizes if weights[sizes > size].sum() <= 2 * (1 - share))
    return max(width * point(share, degrees) / point(share), least)


def known_errors(errors, origin, step, window=None, excluded=()):
    """`errors` is by the origin of the forecast. Returns those that count, and their weights."""
    dates = [date for date in range(origin, -1, -1) if date not in excluded][:MONTHS]
    seen = min(origin + 1, window or origin + 1)
    pairs = [
        (errors[date - step], 0.5 ** (age / 36))
        for age, date in enumerate(dates)
        if 3 * (date - step + 1) >= seen and date - step not in excluded
    ]
    pairs = np.array(pairs).reshape(-1, 2)
    return pairs[np.isfinite(pairs[:, 0])].T


def width_at(errors, origin, step, share, **design):
    """`errors` is by origin and step. Too few at a step borrow from a shorter one, as a level's."""
    for shorter in range(step, 0, -1):
        known, weights = known_errors(errors[:, shorter - 1], origin, shorter, **design)
        if len(known) >= 5 + shorter:
            return half_width(known, weights, shorter, share) * np.sqrt(step / shorter)
    return np.nan


def pinball(quantile, actual, probability):
    return np.maximum(probability * (actual - quantile), (probability - 1) * (actual - quantile))
