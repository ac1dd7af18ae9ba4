"""Grouping under the rules of statistical offices, and on data with gaps."""

import naive_aggregation
import naive_grouping as naive
import numpy as np
import pytest
from baskets import NAMES, Basket
from numpy.testing import assert_allclose
from program import month
from test_grouping import assert_same_tree, written_tree

STEPS = 15
ASKED = {"transform": "logdiff", "measure": "level", "horizons": f"1-{STEPS}"}
ONE_GROUP = "by=bayes, choose=probability, concentration=1e-300"
NO_GROUPS = "by=bayes, choose=probability, concentration=1e300"


@pytest.mark.parametrize("rule", ["chain", "double-chain", "shares", "log"])
def test_the_components_give_the_total_across_links(aggcast, rule):
    basket = Basket(rule)
    name, options = basket.write(aggcast)
    span = {"first_origin": month(58), "last_origin": month(62), "keep": "components"}
    run = aggcast.backtest(name, model="grouped(ar(lags=1))", **span, **ASKED, **options)
    for origin in range(58, 63):
        parts = run.column("components", "forecast", origin=month(origin)).reshape(STEPS, -1)
        known = {row: weights for row, weights in basket.weights.items() if row <= origin}
        index = naive_aggregation.index(rule, np.vstack([basket.x[: origin + 1], parts]), known)
        expected = basket.total()[origin] * index[origin + 1 :] / index[origin]
        assert_allclose(run.forecasts(origin=month(origin)), expected, rtol=1e-12, equal_nan=False)


def test_a_chained_group_has_the_weights_of_the_last_link_throughout(aggcast):
    basket = Basket("chain")
    name, options = basket.write(aggcast)
    models = [f"G: grouped(ar(lags=1, multistep=iterated), {ONE_GROUP})", "grouped(mean)"]
    run = aggcast.at(65, name, model=models, **ASKED, **options)
    levels, weights = basket.x[:66], basket.weights[60] / basket.x[59]
    merges = written_tree(run, NAMES, by="pearson")
    assert_same_tree(merges, naive.tree("pearson", levels, weights))
    _, path = naive.fit_level(levels, weights, [(0, 1, 2, 3)], False, STEPS)
    expected = basket.total()[65] * path[:, 0] / (levels[-1] @ weights)
    assert_allclose(run.forecasts(model="G"), expected, rtol=1e-12)


def test_rates_are_clustered_as_they_are(aggcast):
    basket = Basket("growth")
    basket.x = 100 * (basket.x / np.roll(basket.x, 1, axis=0) - 1)
    weights = basket.weights[60] / basket.weights[60].sum()
    name, options = basket.write(aggcast, basket.x @ weights)
    run = aggcast.at(65, name, model="grouped(mean, by=factor)", **options | {"units": "pop"})

    def height_of(*pair):
        means = (basket.x[1:66, g] @ weights[list(g)] / weights[list(g)].sum() for g in pair)
        return naive.dissimilarity("factor", *means)

    assert_same_tree(written_tree(run, NAMES), naive.agglomerate(4, height_of))


def test_a_ragged_edge_is_named_or_filled(aggcast):
    basket = Basket("shares")
    total = basket.total()
    basket.x[-1, 1] = basket.x[40, 2] = np.nan
    name, options = basket.write(aggcast, total)
    run = aggcast("forecast", name, model="grouped(ar(lags=1))", status=2, **ASKED, **options)
    assert "--fill interpolate would fill" in run.err

    models = ["B: bottom_up(ar)", f"G: grouped(ar, {NO_GROUPS})", "F: grouped(ar)"]
    run = aggcast.forecast(name, model=models, fill="em", **ASKED, **options)
    assert_allclose(run.forecasts(model="G"), run.forecasts(model="B"), rtol=1e-13, equal_nan=False)
    assert np.isfinite(run.forecasts(model="F")).all()
