"""PLS, ridge and the dynamic factor model by explicit matrices, with no recursion over dates."""

from types import SimpleNamespace

import numpy as np
from naive import lagged, regress

PENALTIES = 10 ** (np.arange(50, -41, -1) / 10)


def standardised(y, regressors, horizon, dummies=None, rows=None):
    """The target and the regressors less their fit on a constant and the dummies, the same for the
    regressors at the origin, and the target's fit there."""
    free = np.column_stack([np.ones(len(y)), *([] if dummies is None else [dummies])])
    used = np.flatnonzero(~np.isnan(regressors[:-horizon].sum(axis=1) + y[horizon:]))
    used = used[-rows:] if rows else used
    both = np.column_stack([y[used + horizon], regressors[used]])
    slopes = np.linalg.lstsq(free[used], both, rcond=None)[0]
    left, fitted = both - free[used] @ slopes, free[-1] @ slopes
    scale = left[:, 1:].std(axis=0, ddof=1)
    return SimpleNamespace(
        y=left[:, 0],
        x=left[:, 1:] / scale,
        latest=(regressors[-1] - fitted[1:]) / scale,
        base=fitted[0],
        free=free.shape[1],
    )


def pls(problem, factors):
    """Helland's algorithm, which deflates the regressors."""
    u, v, latest, forecast = problem.y, problem.x, problem.latest, problem.base
    for _ in range(factors):
        weights = v.T @ u
        f = v @ weights
        loadings, slope, score = v.T @ f / (f @ f), u @ f / (f @ f), latest @ weights
        u, v, latest = u - slope * f, v - np.outer(f, loadings), latest - score * loadings
        forecast += slope * score
    share = 1 - np.sum(v**2) / np.sum(problem.x**2)
    return {"forecast": forecast, "rss": u @ u, "variance_share": share}


def factor_count(shares, rule, shape):
    """Given the share of the variance that one factor explains, two, and so on."""
    shares = np.asarray(shares)
    if rule.endswith("%"):
        return 1 + np.flatnonzero(shares >= float(rule[:-1]) / 100)[0]
    ratio, smaller = sum(shape) / np.prod(shape), min(shape)
    penalty = {
        "ic1": -ratio * np.log(ratio),
        "ic2": ratio * np.log(smaller),
        "ic3": np.log(smaller) / smaller,
    }[rule]
    return 1 + np.argmin(np.log(1 - shares) + penalty * np.arange(1, len(shares) + 1))


def ridge(problem, penalty):
    if penalty == "gcv":
        return min((ridge(problem, each) for each in PENALTIES), key=lambda fit: fit["gcv"])
    x, y = problem.x, problem.y
    rows, width = x.shape
    smoother = np.linalg.solve(x.T @ x + penalty * width * np.eye(width), x.T)
    rss, df = np.sum((y - x @ (smoother @ y)) ** 2), problem.free + np.trace(x @ smoother)
    return {
        "forecast": problem.base + problem.latest @ smoother @ y,
        "rss": rss,
        "penalty": penalty,
        "df": df,
        "gcv": rows * rss / (rows - df) ** 2,
    }


def posterior(z, model):
    """The mean and variance of all dates' factors given z, and the log-likelihood."""
    dates, k = len(z), len(model.transition)
    stationary = np.linalg.solve(
        np.eye(k * k) - np.kron(model.transition, model.transition), np.eye(k).ravel()
    ).reshape(k, k)
    # The shocks are a linear map of the factors.
    to_shocks = np.eye(dates * k) - np.kron(np.eye(dates, k=-1), model.transition)
    to_shocks[:k, :k] = np.linalg.inv(np.linalg.cholesky(stationary))
    prior, seen, x = to_shocks.T @ to_shocks, ~np.isnan(z), np.nan_to_num(z)
    precision = prior.copy()
    for t in range(dates):
        block = slice(t * k, (t + 1) * k)
        precision[block, block] += model.loadings.T * (seen[t] / model.noise) @ model.loadings
    variance = np.linalg.inv(precision)
    evidence = (x / model.noise @ model.loadings).ravel()
    mean = variance @ evidence
    twice = np.linalg.slogdet(prior)[1] - np.linalg.slogdet(precision)[1] + evidence @ mean
    twice -= np.sum(seen * np.log(2 * np.pi * model.noise) + x**2 / model.noise)
    return mean.reshape(dates, k), variance.reshape(dates, k, dates, k), twice / 2


def maximise(z, mean, variance, min_variance, max_root):
    second = variance + np.einsum("ta,sb->tasb", mean, mean)
    squares = np.einsum("tatb->tab", second)
    cross = np.einsum("tatb->ab", second[1:, :, :-1])
    earlier = squares[:-1].sum(axis=0)
    a = cross @ np.linalg.inv(earlier)
    a *= min(1, max_root / np.abs(np.linalg.eigvals(a)).max())
    shocks = squares[1:].sum(axis=0) - a @ cross.T - cross @ a.T + a @ earlier @ a.T
    root = np.linalg.cholesky(shocks / (len(z) - 1))
    loadings, noise = [], []
    for x in z.T:
        seen = ~np.isnan(x)
        b = np.linalg.solve(squares[seen].sum(axis=0), x[seen] @ mean[seen])
        loadings.append(b @ root)
        noise.append(max(np.mean(x[seen] * (x[seen] - mean[seen] @ b)), min_variance))
    return SimpleNamespace(
        loadings=np.array(loadings),
        noise=np.array(noise),
        transition=np.linalg.solve(root, a @ root),
    )


def dynamic_factors(
    x, factors=1, max_rounds=500, tolerance=1e-8, min_variance=1e-4, max_root=0.999
):
    z = (x - np.nanmean(x, axis=0)) / np.nanstd(x, axis=0, ddof=1)
    filled = np.nan_to_num(z)
    mean = np.linalg.svd(filled / filled.std(axis=0), full_matrices=False)[0][:, :factors]
    variance, likelihood = np.zeros(mean.shape * 2), np.nan
    for rounds in range(max_rounds + 1):
        model, before = maximise(z, mean, variance, min_variance, max_root), likelihood
        mean, variance, likelihood = posterior(z, model)
        model.rounds, model.log_likelihood, model.data = rounds, likelihood, z
        if abs(likelihood - before) < tolerance * abs(before):
            break
    signs = np.sign(model.loadings.sum(axis=0))
    model.loadings *= signs
    model.transition *= np.outer(signs, signs)
    return model


def filtered(model):
    return np.array([posterior(model.data[: t + 1], model)[0][-1] for t in range(len(model.data))])


def leading_indicator(y, factors, horizon, own=range(5), of_factors=range(1, 5), dummies=None):
    """The forecast with the pair of lag orders that has the least BIC."""

    def regressors(p, q):
        extra = [] if dummies is None else [dummies]
        return np.column_stack([lagged([y], p), lagged(factors.T, q), *extra])

    def bic(orders):
        common = 0 * regressors(max(own), max(of_factors)).sum(axis=1, keepdims=True)
        coefficients, rss, n = regress(y, regressors(*orders) + common, horizon)
        return n * np.log(rss / n) + len(coefficients) * np.log(n)

    p, q = min(((p, q) for q in of_factors for p in own), key=bic)
    forecast = regress(y, regressors(p, q), horizon)[0] @ np.r_[1, regressors(p, q)[-1]]
    return {"forecast": forecast, "lags": p, "x_lags": q}
