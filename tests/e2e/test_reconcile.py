"""Reconciliation, against the textbook formulas with every matrix written out."""

import numpy as np
import payroll_tiers as tiers
import pytest
from program import month

ORIGIN, STEPS = 120, 4
METHODS = ["mint", "ols", "wls_struct", "wls_var", "multilevel"]


def shrunk(errors):
    n, series = errors.shape
    full = errors.T @ errors / n
    x = errors / np.sqrt(np.diag(full))
    noise = size = 0
    for i in range(series):
        for j in set(range(series)) - {i}:
            r = x[:, i] @ x[:, j] / n
            noise += (np.sum(x[:, i] ** 2 * x[:, j] ** 2) - n * r**2) / (n * (n - 1))
            size += r**2
    weight = np.clip(noise / size, 0, 1)
    return weight * np.diag(np.diag(full)) + (1 - weight) * full, weight


def projected(base, covariance):
    weighted = tiers.SUMS.T @ np.linalg.inv(covariance)
    return tiers.SUMS @ np.linalg.solve(weighted @ tiers.SUMS, weighted @ base)


@pytest.mark.parametrize("rows", [10, 119])  # fewer dates than series, and more
def test_mint_and_variance_scaling_follow_the_note(aggcast, rows):
    base, errors = tiers.last_growth_repeated(ORIGIN, STEPS)
    covariance, weight = shrunk(errors[-rows:])
    ours, run = tiers.reconciled(aggcast, ORIGIN, STEPS, f"reconcile(naive, rows={rows})")
    np.testing.assert_allclose(ours, projected(base, covariance), rtol=1e-10)
    assert np.abs(ours - base).max() > 0.1
    assert run.fitted("shrinkage", horizon=1) == pytest.approx(weight, rel=1e-9)
    assert run.fitted("errors", horizon=1) == rows

    spec = f"reconcile(naive, rows={rows}, method=wls_var)"
    ours, _ = tiers.reconciled(aggcast, ORIGIN, STEPS, spec)
    np.testing.assert_allclose(ours, projected(base, np.diag(np.diag(covariance))), rtol=1e-10)


@pytest.mark.parametrize("reliability", [1, 2.5])
def test_multilevel_averages_each_components_shares(aggcast, reliability):
    base, _ = tiers.last_growth_repeated(ORIGIN, STEPS)
    groups, own = len(tiers.GROUPS), base[len(tiers.GROUPS) :]
    members = tiers.SUMS[:groups]
    ratios = members.T @ (base[:groups] / (members @ own))
    parts = own * (1 + reliability * ratios) / (1 + reliability * members.sum(axis=0))[:, None]
    spec = f"reconcile(naive, method=multilevel, reliability={reliability})"
    ours, _ = tiers.reconciled(aggcast, ORIGIN, STEPS, spec)
    np.testing.assert_allclose(ours, tiers.SUMS @ parts, rtol=1e-12)


@pytest.mark.parametrize("method", METHODS)
def test_coherent_forecasts_come_back_unchanged(aggcast, method):
    spec = f"reconcile(naive(transform=diff), method={method})"
    ours, _ = tiers.reconciled(aggcast, ORIGIN, STEPS, spec)
    last, before = tiers.LEVELS[:, [ORIGIN]], tiers.LEVELS[:, [ORIGIN - 1]]
    np.testing.assert_allclose(ours, last + (last - before) * np.arange(1, STEPS + 1), rtol=1e-12)


def outside_case(aggcast, method):
    """Forecasts of 10, 4 and 3, from a file."""
    aggcast.write("data.csv", {"total": [3, 5, 7], "a": [2, 3, 4], "b": [1, 2, 3]})
    rows = [
        f"m,2000-02,1,2000-03,{v},{name},level" for name, v in [("total", 10), ("a", 4), ("b", 3)]
    ]
    header = "model,origin,horizon,date,forecast,target,measure"
    (aggcast.folder / "f.csv").write_text("\n".join([header, *rows]))
    spec = f"reconcile(external(file=f.csv), method={method})"
    return {"components": "rest", "model": spec, "horizons": 1, "keep": "components"}


def all_forecasts(run):
    return [*run.forecasts(), *run.column("components", "forecast")]


def test_equal_variances_share_the_gap_equally(aggcast):
    run = aggcast.backtest("data.csv", **outside_case(aggcast, "ols"))
    assert all_forecasts(run) == pytest.approx([9, 5, 4], rel=1e-15)


def test_a_method_that_needs_errors_says_which_model_has_none(aggcast):
    refused = aggcast.backtest("data.csv", status=2, **outside_case(aggcast, "mint"))
    assert 'the model of "total" has no in-sample errors' in refused.err


def with_means(aggcast, total, a, method):
    """Forecasts by the means of these values and of the origin's, which are 7, 4 and 3."""
    aggcast.write("data.csv", {"total": [*total, 7, 7], "a": [*a, 4, 4], "b": [3] * 6})
    options = {"components": "rest", "horizons": 1, "keep": "components", "first_origin": month(4)}
    return aggcast.backtest("data.csv", model=f"reconcile(mean, method={method})", **options)


def test_a_series_without_error_keeps_its_forecast(aggcast):
    # The variances are as 2, 1 and 0.
    run = with_means(aggcast, [9, 11, 13, 10], [4 + 5**0.5, 4 - 5**0.5, 4, 4], "wls_var")
    assert all_forecasts(run) == pytest.approx([8, 5, 3], rel=1e-14)
    assert "singular" not in run.err


@pytest.mark.parametrize("method", ["mint", "wls_var"])
def test_a_covariance_of_zeros_is_named_and_the_parts_stand(aggcast, method):
    run = with_means(aggcast, [7] * 4, [4] * 4, method)
    assert all_forecasts(run) == [7, 4, 3]
    assert "the errors' covariance is singular at the origins 2000-05" in run.err


@pytest.mark.parametrize("rule", ["weighted", "log", "shares", "chain", "double-chain", "overlap"])
@pytest.mark.parametrize("method", METHODS)
def test_the_result_is_coherent_under_the_rule(aggcast, rule, method):
    """Given the reconciled components, bottom_up must arrive at the reconciled total."""
    weights = {leaf: tiers.DATA[leaf][::12] ** 0.5 for leaf in tiers.LEAVES}
    aggcast.write("weights.csv", weights, [month(row) for row in range(0, 140, 12)])
    design = {"weights": "weights.csv", "aggregation": rule, "components": "rest"}
    design |= {"transform": "logdiff", "measure": "level", "horizons": "1-14", "keep": "components"}
    design |= {"first_origin": month(117), "last_origin": month(121)}
    data = aggcast.write("data.csv", tiers.DATA)
    run = aggcast.backtest(
        data, model=[f"R: reconcile(ar, method={method})", "B: bottom_up(ar)"], **design
    )
    assert np.abs(run.forecasts(model="R") - run.forecasts(model="B")).min() > 1e-3

    text = (run.folder / "components.csv").read_text().replace(",target,", ",of,", 1)
    (aggcast.folder / "parts.csv").write_text(text.replace(",series,", ",target,", 1))
    again = aggcast.backtest(data, model="bottom_up(external(file=parts.csv, model=R))", **design)
    np.testing.assert_allclose(again.forecasts(), run.forecasts(model="R"), rtol=1e-12)


def test_the_errors_of_a_combination_are_its_members(aggcast):
    alone, _ = tiers.reconciled(aggcast, ORIGIN, STEPS, "reconcile(ar(lags=2))")
    twice, _ = tiers.reconciled(aggcast, ORIGIN, STEPS, "reconcile(combine(ar(lags=[2, 2])))")
    np.testing.assert_allclose(twice, alone, rtol=1e-12)


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("reconcile", "reconcile takes one model for all series"),
        ("reconcile(ar, reliability=2)", "only under method=multilevel"),
        ("reconcile(ar, government: naive)", '"government" names no level of "total"'),
    ],
)
def test_refusals(aggcast, spec, message):
    data = aggcast.write("data.csv", tiers.DATA)
    parts = ",".join(tiers.LEAVES[:3])
    assert message in aggcast("backtest", data, components=parts, model=spec, status=2).err


def test_bottom_up_adds_up_a_subtotal_so_that_nothing_is_left_to_reconcile(aggcast):
    ours, _ = tiers.reconciled(aggcast, ORIGIN, STEPS, "reconcile(bottom_up(naive), method=ols)")
    base, _ = tiers.last_growth_repeated(ORIGIN, STEPS)
    np.testing.assert_allclose(ours, tiers.SUMS @ base[len(tiers.GROUPS) :], rtol=1e-12)


@pytest.mark.parametrize("inner", ["grouped", "reconcile"])
def test_other_strategies_refuse_a_subtotal(aggcast, inner):
    (aggcast.folder / "tiers.csv").write_text(tiers.HIERARCHY)
    options = {"hierarchy": "tiers.csv", "model": f"reconcile(ar, goods: {inner}(ar))"}
    run = aggcast("backtest", aggcast.write("data.csv", tiers.DATA), status=2, **options)
    assert f'{inner} serves a target, but here it would forecast the subtotal "goods"' in run.err


@pytest.mark.parametrize("strategy", ["bottom_up", "reconcile"])
def test_a_list_applies_to_the_targets_that_have_its_series(aggcast, strategy):
    (aggcast.folder / "tiers.csv").write_text(tiers.HIERARCHY)
    data = aggcast.write("data.csv", tiers.DATA)
    options = {"hierarchy": "tiers.csv", "transform": "logdiff", "horizons": 1}
    listed, plain = f"{strategy}(ar, government: naive)", f"{strategy}(ar)"
    both = aggcast.at(ORIGIN, data, target="goods,services", model=listed, **options)
    for target, model in [("goods", plain), ("services", listed)]:
        alone = aggcast.at(ORIGIN, data, target=target, model=model, **options)
        assert both.forecasts(target=target) == alone.forecasts()
    run = aggcast("backtest", data, target="goods,market", model=listed, status=2, **options)
    assert '"government" names no' in run.err


@pytest.mark.parametrize("model", ["bottom_up(ar)", "ar, total: bridge(lasso, ar)"])
def test_a_components_scenario_counts_once(aggcast, model):
    aggcast.write("more.csv", {"construction:add": [10]}, [month(140)])
    options = {"components": "rest", "transform": "logdiff", "measure": "level", "horizons": 1}
    data = aggcast.write("data.csv", tiers.DATA)
    run = aggcast.forecast(
        data, model=f"reconcile({model}, method=ols)", assume="more.csv", **options
    )
    base, more = (run.column("components", "forecast", scenario=name) for name in ("base", "more"))
    moved = np.array([1.1 if leaf == "construction" else 1 for leaf in tiers.LEAVES])
    np.testing.assert_allclose(more, base * moved, rtol=1e-12)
    assert run.forecasts(scenario="more") == pytest.approx(more.sum(), rel=1e-9)
