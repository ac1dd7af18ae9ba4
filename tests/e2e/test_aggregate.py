"""The command `aggregate`, and the series that --define and --hierarchy add."""

import naive_aggregation as naive
import numpy as np
import pytest
import tomllib
from baskets import NAMES, ROWS, Basket, by_period
from numpy.testing import assert_allclose
from program import month, payrolls

TREE = "child,parent\nfood,volatile\nenergy,volatile\ngoods,core\nservices,core\n"
TOP = "volatile,total\ncore,total\n"


def growth(levels, periods):
    return 100 * (levels[periods:] / levels[:-periods] - 1)


def write(aggcast, name, text):
    (aggcast.folder / name).write_text(text, encoding="utf-8")
    return name


@pytest.mark.parametrize("rule", naive.WEIGHTED_RULES)
def test_the_total_comes_back_and_contributions_sum_to_its_change(aggcast, rule):
    basket = Basket(rule, every=12 if "chain" in rule else 3)
    published = basket.total()
    name, options = basket.write(aggcast)
    run = aggcast.saved("aggregate", name, **options)
    for column in ("published", "rebuilt", "chained"):
        assert_allclose(run.column("aggregate", column)[12:], published[12:], rtol=1e-13)
    assert run.rows("contributions")[0]["model"] == run.rows("contributions")[0]["horizon"] == ""
    for measure, periods in (("pop", 1), ("yoy", 12)):
        split = by_period(run, "contributions", "contribution", 5, measure=measure)[-48:]
        expected = growth(published, periods)[-48:]
        assert_allclose(split[:, :4].sum(axis=1), expected, atol=1e-10, rtol=0)
        assert abs(split[:, 4]).max() < 1e-10


def test_annual_contributions_are_ribes_and_the_residual_is_the_rules_error(aggcast):
    basket = Basket("chain")
    exact = basket.total()
    published = exact.round(1)
    name, options = basket.write(aggcast, published)
    run = aggcast.saved("aggregate", name, **options)
    split = by_period(run, "contributions", "contribution", 5, measure="yoy")[1:]
    expected = [naive.ribe(basket.x, basket.weights, exact, t) for t in range(24, ROWS)]
    assert_allclose(split[:, :4], expected, atol=1e-11)
    assert_allclose(split.sum(axis=1), growth(published, 12)[12:], atol=1e-10, rtol=0)
    assert_allclose(run.column("aggregate", "chained")[12:], exact[12:], rtol=1e-13)
    relinked = [exact[t] * (published / exact)[t // 12 * 12 - 1] for t in range(12, ROWS)]
    assert_allclose(run.column("aggregate", "rebuilt")[12:], relinked, rtol=1e-13)
    largest = 100 * abs(relinked / published[12:] - 1).max()
    assert f"{largest:.2g}" in next(line for line in run.out.splitlines() if "level, %" in line)


def test_a_gap_spoils_only_the_changes_that_need_its_month(aggcast):
    basket = Basket("chain")
    exact, whole = basket.total(), basket.x.copy()
    basket.x[40, 0] = np.nan
    name, options = basket.write(aggcast, exact)
    run = aggcast.saved("aggregate", name, **options)
    assert 'in 2003-05, "food" is missing' in run.err
    rows = [t for t in range(24, ROWS) if t not in (40, 52)]
    split = by_period(run, "contributions", "contribution", 5, measure="yoy")[1:]
    assert_allclose(split[:, :4], [naive.ribe(whole, basket.weights, exact, t) for t in rows])


@pytest.mark.parametrize("rule", naive.WEIGHTED_RULES)
def test_a_defined_series_follows_the_rule_with_its_own_weights(aggcast, rule):
    basket = Basket(rule)
    name, options = basket.write(aggcast)
    run = aggcast.saved("aggregate", name, define="core=rest,!energy", target="core", **options)
    kept = [0, 2, 3]
    weights = {row: weights[kept] for row, weights in basket.weights.items()}
    expected = naive.index(rule, basket.x[:, kept], weights)
    built = run.column("aggregate", "rebuilt")
    assert_allclose(growth(built[24:], 1), growth(expected[24:], 1), atol=1e-11, equal_nan=False)
    assert {row["published"] for row in run.rows("aggregate")} == {""}
    names = [row["series"] for row in run.rows("contributions")[:4]]
    assert names == ["food", "goods", "services", "(residual)"]


def test_built_parents_serve_as_components_with_their_leaves_weights(aggcast):
    basket = Basket("chain")
    name, options = basket.write(aggcast)
    options["hierarchy"] = write(aggcast, "tree.csv", TREE + TOP)
    leaves, groups = (
        aggcast.saved("aggregate", name, **options | {"components": parts})
        for parts in ("rest", "volatile,core")
    )
    assert_allclose(groups.column("aggregate", "rebuilt")[12:], basket.total()[12:], rtol=1e-13)
    fine = by_period(leaves, "contributions", "contribution", 5)
    coarse = by_period(groups, "contributions", "contribution", 3)
    assert_allclose(coarse[:, :2], fine[:, [0, 2]] + fine[:, [1, 3]], atol=1e-11)


def test_a_leaf_with_two_parents_counts_once_and_a_child_may_be_subtracted(aggcast):
    data = payrolls(30)
    a, b, c = (data[name] for name in ("construction", "financial", "government"))
    name = aggcast.write("data.csv", {"a": a, "b": b, "c": c})
    tree = "parent;child\nab;a\nab;b\nbc;b\nbc;c\nall;ab\nall;bc\nnet;ab\nnet;-c\n;all\n"
    run = aggcast.saved(
        "aggregate", name, hierarchy=write(aggcast, "t.csv", tree), target="all,net"
    )
    assert list(run.column("aggregate", "rebuilt", target="all")) == list(a + b + c)
    assert list(run.column("aggregate", "rebuilt", target="net")) == list(a + b - c)
    assert run.err == ""


def test_a_misspelt_parent_is_named(aggcast):
    name, options = Basket("chain").write(aggcast)
    tree = write(aggcast, "tree.csv", TREE.replace("goods,core", "goods,kore") + TOP)
    run = aggcast("aggregate", name, hierarchy=tree, target="core", **options)
    assert 'neither under nor above a target: "kore".' in run.err


def test_a_saved_run_keeps_own_weights_and_its_hierarchy(aggcast):
    basket = Basket("shares")
    name, options = basket.write(aggcast, basket.x.sum(axis=1))
    options |= {"weights": "own", "hierarchy": write(aggcast, "tree.csv", TREE + TOP)}
    run = aggcast.saved("aggregate", name, **options)
    assert_allclose(run.column("aggregate", "rebuilt")[1:], basket.x.sum(axis=1)[1:], rtol=1e-13)
    saved = tomllib.loads((run.folder / "config.toml").read_text())
    assert (saved["weights"], saved["hierarchy"]) == ("own", "../tree.csv")
    write(aggcast, "tree.csv", TREE + TOP + "\n")
    again = aggcast.saved("aggregate", config=run.folder / "config.toml")
    assert again.rows("contributions") == run.rows("contributions")
    assert "tree.csv has changed" in again.err


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (TOP + "total,core\n", 'a cycle: "core" is under "total" is under "core"'),
        (TOP + "food,food\n", 'tree.csv:8: the hierarchy has a cycle: "food" is under "food"'),
        (TOP + "fod,core\n", 'tree.csv:8: unknown series "fod". Did you mean "food"?'),
        (TOP + "-food,total\n", '"food" is both added to "total" and subtracted'),
        (TOP + "food,core,total\n", "tree.csv:8: the row does not name one child and its parent"),
        ("", 'no row has the target "total" as its parent; at the top is "volatile" and "core"'),
    ],
)
def test_a_bad_hierarchy(aggcast, rows, said):
    name, options = Basket("chain").write(aggcast)
    tree = write(aggcast, "tree.csv", TREE + rows)
    assert said in aggcast("aggregate", name, hierarchy=tree, status=2, **options).err


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ({"define": "core"}, '"core" is not NAME=LIST'),
        ({"define": "Food=goods"}, "--define Food: that name is taken"),
        ({"define": "core=gods"}, '--define core: unknown series "gods". Did you mean "goods"?'),
        ({"define": "a=rest", "target": "a", "weights": "own"}, "might take in a published total"),
        ({"define": "a=food", "aggregation": "estimate", "weights": []}, "has nothing to fit"),
        ({"units": "food=pop"}, 'chain needs levels, but the --units of "food" are pop'),
        ({"units": "pct"}, 'unknown unit "pct"'),
        ({"aggregation": "estimate"}, "estimate uses no weights"),
        ({"aggregation": "growth", "units": [], "weights": "own"}, "own needs levels"),
        ({"measure": "transformed", "transform": "log"}, "is no sum over its components"),
        ({"from_": "2006-03"}, 'no period. In 2006-12, "food" is missing at the link'),
    ],
)
def test_a_bad_option(aggcast, more, said):
    name, options = Basket("chain").write(aggcast)
    assert said in aggcast("aggregate", name, status=2, **options | more).err


@pytest.mark.parametrize(
    ("header", "values", "said"),
    [
        (NAMES, "1,-2,3,4", 'w.csv:2: the weight of "energy" is -2 on 2000-01-01'),
        (NAMES[:3], "1,2,3", 'w.csv: the component "services" has no weight'),
        (["Food", "NRG", *NAMES[2:]], "1,2,3,4", 'w.csv: unknown series "NRG"'),
        (NAMES, "1,,3,4", '"energy" has an empty weight on 2000-01-01'),
    ],
)
def test_bad_weights(aggcast, header, values, said):
    name, options = Basket("chain").write(aggcast)
    weights = write(aggcast, "w.csv", f"date,{','.join(header)}\n{month(0)},{values}\n")
    options |= {"weights": weights, "components": ",".join(NAMES)}
    assert said in aggcast("aggregate", name, status=2, **options).err


# The largest and the mean error that the panels' README gives, and what they are of.
PUBLISHED = {
    "us-payroll-11": ("sum", "level", "0.000000000", "0.000000000"),
    "us-payroll-nsa-11": ("sum", "level", "0.000000000", "0.000000000"),
    "it-gdp-8": ("sum", "level", "0.000000000", "0.000000000"),
    "au-tourism-304": ("sum", "level", "0.000000000", "0.000000000"),
    "ea-gdp-countries": ("sum", "level", "0.0013", "0.0002"),
    "ea-gdp-countries-real": ("sum", "level", "0.24", "0.042"),
    "ea-hicp-12": ("chain", "level", "0.037", "0.0056"),
    "ea-hicp-5": ("chain", "level", "0.027", "0.0047"),
    "ea-hicp-classes": ("chain", "level", "0.025", "0.0040"),
    "ea-hicp-subclasses": ("chain", "level", "0.0094", "0.0030"),
    "uk-cpi-12": ("double-chain", "level", "0.0013", "0.0003"),
    "br-ipca-growth": ("growth", "rate", "0.0051", "0.0028"),
    "br-ipca-2020-growth": ("growth", "rate", "0.0052", "0.0026"),
    "br-pim": ("estimate", "level", "1.6", "0.27"),
    "us-pce-17": ("shares", "growth", "0.023", "0.0022"),
    "us-pce-134": ("shares", "growth", "0.046", "0.0049"),
}


@pytest.mark.parametrize("panel", PUBLISHED)
def test_a_published_total_comes_back_with_its_known_errors(aggcast, panels, panel):
    rule, kind, *known = PUBLISHED[panel]
    weights = list(panels.glob(f"{panel}-weights.csv"))
    run = aggcast.saved("aggregate", panels / f"{panel}.csv", weights=weights, aggregation=rule)
    published, rebuilt = (run.column("aggregate", column) for column in ("published", "rebuilt"))
    errors = {
        "level": lambda: 100 * (rebuilt / published - 1),
        "rate": lambda: rebuilt - published,
        "growth": lambda: growth(rebuilt, 1) - growth(published, 1),
    }[kind]()
    for ours, printed in zip((np.nanmax(abs(errors)), np.nanmean(abs(errors))), known, strict=True):
        assert f"{ours:.{len(printed.split('.')[1])}f}" == printed
    assert run.err == ""

    width = len(run.record["targets"][0]["components"]) + 1
    split = by_period(run, "contributions", "contribution", width, measure="pop")[-40:]
    chained = run.column("aggregate", "chained")
    for values, total in ((split, published), (split[:, :-1], chained)):
        rates = total if kind == "rate" else growth(total, 1)
        assert_allclose(values.sum(axis=1), rates[-40:], atol=1e-10, rtol=0, equal_nan=False)


def test_published_chained_volumes_come_back_by_annual_overlap(aggcast, panels):
    run = aggcast.saved(
        "aggregate",
        panels / "ea-gdp-countries-real.csv",
        weights=panels / "ea-gdp-countries.csv",
        aggregation="overlap",
    )
    errors = run.column("aggregate", "rebuilt") / run.column("aggregate", "published") - 1
    assert abs(100 * errors[4:]).max() < 0.02
    assert run.err == ""


@pytest.mark.parametrize("extra", range(4))
def test_a_definition_may_name_earlier_ones(aggcast, extra):
    rng = np.random.default_rng(extra)
    data = {f"s{k}": rng.uniform(5, 6, 30) for k in range(5 + extra)}
    rules = ["g=s0,s1", "h=s2,s3", "unused=g,h,!g", "x=g,-h,s4"]
    options = {"target": "x", "model": "naive", "measure": "level", "horizons": 1}
    run = aggcast.forecast(aggcast.write("d.csv", data), define=rules, **options)
    expected = data["s0"] + data["s1"] - data["s2"] - data["s3"] + data["s4"]
    assert run.forecasts() == pytest.approx(expected[-1], rel=1e-12)
