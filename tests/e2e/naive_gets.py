"""General-to-specific selection as docs/gets.md reads. Every model is a regression from scratch."""

import math
from functools import cache
from statistics import NormalDist

import numpy as np

TESTS = ["normality", "arch", "autocorrelation", "stability", "heteroskedasticity"]


def incomplete_beta(x, a, b):
    """By its hypergeometric series."""
    if x >= 1:
        return 1.0
    if x > (a + 1) / (a + b + 2):
        return 1 - incomplete_beta(1 - x, b, a)
    term, total, n = 1.0, 0.0, 0
    while term > 1e-17 * total:
        total += term
        term *= (a + b + n) / (a + 1 + n) * x
        n += 1
    beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
    return math.exp(a * math.log(x) + b * math.log1p(-x) - beta) * total / a


def fit(y, *blocks):
    """The residuals, their sum of squares and their degrees of freedom."""
    x = np.column_stack([np.ones(len(y)), *blocks])
    x = x / np.maximum(np.linalg.norm(x, axis=0), 1e-300)
    coefficients, _, rank, _ = np.linalg.lstsq(x, y, rcond=1e-9)
    residuals = y - x @ coefficients
    return residuals, residuals @ residuals, len(y) - rank


def f_test(restricted, unrestricted, least_df=1, inflation=1):
    (_, rss0, df0), (_, rss1, df1) = restricted, unrestricted
    if df0 == df1 or df1 < least_df:
        return math.nan
    return incomplete_beta(rss1 / (rss1 + (rss0 - rss1) / inflation), df1 / 2, (df0 - df1) / 2)


def diagnose(y, x):
    n = len(y)
    model = fit(y, x)
    e = model[0]
    skewness, kurtosis = (np.mean(e**k) / np.mean(e**2) ** (k / 2) for k in (3, 4))
    lags = np.column_stack([np.r_[np.zeros(lag), e[:-lag]] for lag in range(1, 8)])
    smooth = x[:, [len(set(column)) > 2 for column in x.T]]
    early = 7 * n // 10
    return [
        math.exp(-n * (skewness**2 / 6 + (kurtosis - 3) ** 2 / 24) / 2),
        f_test(fit(e[7:] ** 2), fit(e[7:] ** 2, lags[7:] ** 2), 10),
        f_test(model, fit(y, x, lags), 10),
        f_test(model, fit(y[:early], x[:early]), 10),
        f_test(fit(e**2), fit(e**2, smooth, smooth**2), 10),
    ]


def inflations(level, impulses, candidates, df):
    """Of the squared t of a term and of an impulse. Moments are by the trapezoidal rule."""

    def integral(power, low, high):
        z = np.linspace(low, high, 20001)
        values = z**power * np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
        return (values.sum() - (values[0] + values[-1]) / 2) * (z[1] - z[0])

    c = NormalDist().inv_cdf(1 - level / 2)
    v = integral(2, -c, c) / integral(0, -c, c) if impulses else 1
    f = 1.0
    for _ in range(100):
        cutoff = c * math.sqrt(f)
        excess = 2 * (integral(2, cutoff, 12) - integral(0, cutoff, 12))
        f += (1 + candidates / df * excess - f) / 4
    return f / math.sqrt(v), math.sqrt(f) / v


class Gets:
    """Models are sorted tuples of columns. Impulses follow the columns of `x`."""

    def __init__(self, y, x, level=0.001, impulses=False, kept=0, block_size=30):
        self.y, self.n, self.level, self.block_size = y, len(y), level, block_size
        self.x = np.column_stack([x, np.eye(self.n)]) if impulses else x
        self.fit = cache(lambda model: fit(y, self.x[:, list(model)]))
        self.diagnose = cache(lambda model: diagnose(y, self.x[:, list(model)]))
        held, general = tuple(range(kept)), tuple(range(self.x.shape[1]))
        self.rounds = 0
        terms = x.shape[1]
        self.of_terms, of_impulses = inflations(level, impulses, terms - kept, self.n - kept - 1)
        self.inflation = np.array([self.of_terms] * terms + [of_impulses] * self.n)
        if len(general) > 0.8 * self.n or terms - kept > 80:
            sure = terms if impulses and terms <= min(self.n / 2, kept + 80) else kept
            found = self.search_blocks(held, general[kept:], 7 * self.n // 10 - sure)
            general = tuple(sorted({*general[:sure], *found}))
        self.general = self.independent(held, general[kept:])
        self.terminals = self.search_paths(held)
        self.chosen = min(self.terminals, key=lambda model: (self.bic(model), len(model), model))
        while passing := list(filter(self.passes, self.deletions(self.chosen, held, self.general))):
            self.chosen = passing[0]
        regressors = np.column_stack([np.ones(self.n), self.x[:, list(self.chosen)]])
        self.coefficients = np.zeros(self.x.shape[1])
        self.intercept, *slopes = np.linalg.lstsq(regressors, y, rcond=None)[0]
        self.coefficients[list(self.chosen)] = slopes

    def bic(self, model):
        return self.n * math.log(self.fit(model)[1] / self.n) + len(model) * math.log(self.n)

    def independent(self, model, others):
        for column in others:
            larger = tuple(sorted([*model, column]))
            if self.fit(larger)[2] < self.fit(model)[2]:
                model = larger
        return model

    def t_squared(self, model):
        x = np.column_stack([np.ones(self.n), self.x[:, list(model)]])
        inverse = np.linalg.pinv(x)
        _, rss, df = self.fit(model)
        values = (inverse @ self.y) ** 2 / np.sum(inverse**2, axis=1) * df / rss
        return dict(zip(model, values[1:] / self.inflation[list(model)], strict=True))

    def deletions(self, model, held, general, tries=None):
        """The models that one deletion leads to, the weakest column's first."""
        df = self.fit(model)[2]
        free = [each for each in self.t_squared(model).items() if each[0] not in held]
        for column, t2 in sorted(free, key=lambda each: each[1])[:tries]:
            smaller = tuple(other for other in model if other != column)
            if incomplete_beta(df / (df + t2), df / 2, 0.5) < self.level:
                continue
            if f_test(self.fit(smaller), self.fit(general), inflation=self.of_terms) >= self.level:
                yield smaller

    def path(self, model, held, general):
        models = [model]
        while (model := next(self.deletions(model, held, general, tries=1), None)) is not None:
            models.append(model)
        return models

    def search_quickly(self, held, free):
        general = self.independent(held, free)
        t_squared = self.t_squared(self.path(general, held, general)[-1])
        return {column: value for column, value in t_squared.items() if column not in held}

    def search_blocks(self, base, candidates, most):
        chosen, seen = {}, []
        while set(chosen) not in seen and self.rounds < 10:
            self.rounds += 1
            seen.append(set(chosen))
            held = tuple(sorted([*base, *chosen]))
            rest = [column for column in candidates if column not in chosen]
            blocks = math.ceil(len(rest) / min(self.block_size, 8 * self.n // 10 - 1 - len(held)))
            for i in range(blocks):
                block = rest[len(rest) * i // blocks : len(rest) * (i + 1) // blocks]
                chosen |= self.search_quickly(held, block)
            strongest = sorted(chosen, key=chosen.get, reverse=True)[:most]
            chosen = self.search_quickly(base, sorted(strongest))
        return tuple(sorted([*base, *chosen]))

    def passes(self, model):
        pairs = zip(self.diagnose(model), self.diagnose(self.general), strict=True)
        return not any(p < np.fmin(general / 10, 0.01 / 5) for p, general in pairs)

    def search_paths(self, held):
        terminals, start = set(), self.general
        while True:
            found = set()
            for first in self.deletions(start, held, self.general):
                passing = filter(self.passes, reversed(self.path(first, held, self.general)))
                found.add(next(passing, None))
            found.discard(None)
            if not found:
                return terminals | ({start} if self.passes(start) else set())
            terminals |= found
            union = tuple(sorted(set().union(*found)))
            if union == start:
                return terminals
            start = union
