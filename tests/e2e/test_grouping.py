import naive_grouping as naive
import numpy as np
import pytest
from program import PAYROLLS, month, payrolls

MEASURES = ["pearson", "spearman", "factor", "persistence", "errors"]
RULES = ["in_sample", "out_of_sample", "threshold", "fc1", "fc2"]
ASKED = {"components": "rest", "transform": "logdiff", "measure": "level"}


def sectors(rows, count=11):
    columns = payrolls(rows)
    names = [name for name in columns if name != "total"][:count]
    return names, np.column_stack([columns[name] for name in names])


def write(aggcast, names, levels, total=None):
    total = levels.sum(axis=1) if total is None else total
    return aggcast.write("data.csv", {"total": total, **dict(zip(names, levels.T, strict=True))})


def written_tree(run, names, **where):
    groups, merges = {name: (i,) for i, name in enumerate(names)}, []
    for row in run.rows("tree", **where):
        left, right = groups[row["left"]], groups[row["right"]]
        groups["#" + row["level"]] = tuple(sorted(left + right))
        assert int(row["size"]) == len(left + right)
        merges.append((left, right, float(row["height"])))
    return merges


def assert_same_tree(ours, theirs):
    assert [merge[:2] for merge in ours] == [merge[:2] for merge in theirs]
    assert [merge[2] for merge in ours] == pytest.approx([merge[2] for merge in theirs], abs=1e-9)


def written_groups(run, **where):
    groups = {}
    for row in run.rows("groups", **where):
        groups.setdefault(row["group"], set()).add(row["series"])
    return sorted(map(sorted, groups.values()))


@pytest.mark.parametrize("by", MEASURES)
def test_a_tree_equals_the_brute_force_one(aggcast, by):
    names, levels = sectors(70)
    levels[:, 3] -= levels[:, 3].mean()  # of both signs
    signs = np.array([1, -1, 1, 1, -1, -1, 1, 1, 1, 1, 1.0])
    listed = ",".join("-" * int(s < 0) + name for s, name in zip(signs, names, strict=True))
    data = write(aggcast, names, levels, levels @ signs)
    model = f"grouped(mean, by={by}, error_periods=9)"
    run = aggcast.at(60, data, components=listed, model=model, transform="diff", window=45)
    assert_same_tree(written_tree(run, names), naive.tree(by, levels[15:61], signs, periods=9))


@pytest.mark.parametrize("by", MEASURES)
def test_ties_go_to_the_first_components_and_constants_resemble_nothing(aggcast, by):
    _, levels = sectors(40, 2)
    flat, names = np.full(40, 7.0), list("abcdef")
    levels = np.column_stack([flat, levels[:, 0], levels[:, 1], levels[:, 1], 2 * flat, 3 * flat])
    run = aggcast.at(38, write(aggcast, names, levels), model=f"grouped(mean, by={by})", **ASKED)
    assert_same_tree(written_tree(run, names), naive.tree(by, levels[:39], np.ones(6)))


@pytest.mark.parametrize(("changes", "alpha"), [(14, 0.001), (17, 5)])
def test_the_bayesian_tree_has_the_odds_of_the_dense_density(aggcast, changes, alpha):
    names, levels = sectors(changes + 2, 6)
    model = f"grouped(mean, by=bayes, concentration={alpha}, choose=probability)"
    run = aggcast.at(changes, write(aggcast, names, levels), model=model, **ASKED)
    merges = naive.bayesian_tree(levels[:-1], alpha)
    assert_same_tree(written_tree(run, names), merges)
    probabilities = np.array([1 / (1 + np.exp(height)) for *_, height in merges])
    assert run.column("tree", "probability") == pytest.approx(probabilities)
    assert set(run.fitted("level")) == {np.argmax(np.r_[probabilities, 0] <= 0.5)}


@pytest.mark.parametrize("seed", range(5))
def test_planted_groups_are_recovered(aggcast, seed):
    random = np.random.default_rng(seed)
    covariance = np.exp(-(np.subtract.outer(np.arange(39), np.arange(39)) ** 2) / 8)
    signals = np.linalg.cholesky(covariance + 1e-9 * np.eye(39)) @ random.normal(size=(39, 3))
    changes = np.tile(signals, 4) + 0.5 * random.normal(size=(39, 12))
    levels = 100 * np.exp(np.vstack([np.zeros(12), np.cumsum(changes, axis=0)]) / 100)
    names = [f"{'abc'[i % 3]}{i // 3}" for i in range(12)]
    models = ["B: grouped(mean, by=bayes, choose=probability)", "grouped(mean, by=[pearson])"]
    run = aggcast.forecast(write(aggcast, names, levels), model=models, **ASKED)
    assert written_groups(run, model="B") == [[f"{g}{i}" for i in range(4)] for g in "abc"]
    level = naive.partitions(written_tree(run, names, by="pearson"))[9]
    assert sorted(level) == [tuple(range(first, 12, 3)) for first in range(3)]


@pytest.mark.parametrize(
    ("base", "by", "window"),
    [
        ("ar(lags=1, multistep=iterated)", "pearson", 36),
        ("ar(lags=1, multistep=iterated)", "persistence", None),
        ("ar(lags=1, multistep=iterated)", "bayes", 36),
        ("var(lags=1)", "errors", 36),
    ],
)
def test_each_rule_equals_its_naive_version(aggcast, base, by, window):
    names, levels = sectors(48, 7)
    shares = np.array([[3, 1, 4, 1, 5, 9, 2], [2, 7, 1, 8, 2, 8, 1]]) / [[25], [29]]
    aggcast.write("weights.csv", dict(zip(names, shares.T, strict=True)), [month(0), month(36)])
    total = np.sum(levels * shares[np.arange(48) // 36], axis=1) + np.arange(48)
    asked = ASKED | {"weights": "weights.csv", "aggregation": "weighted", "horizons": "1,2"}
    asked |= {"window": window} if window else {}
    data = write(aggcast, names, levels, total)
    models = [f"{rule}: grouped({base}, by={by}, choose={rule}, past=5)" for rule in RULES]
    run = aggcast.backtest(
        data, model=models, first_origin=month(30), keep="fits,components", **asked
    )

    history, is_system, chosen = [], base.startswith("var"), set()
    for origin in range((window or 40) - 6, 47):
        known = levels[max(origin - window, 0) if window else 0 : origin + 1]
        weights = shares[origin // 36]
        merges = written_tree(run, names, origin=month(origin))
        if by != "bayes" and origin == 40:
            assert_same_tree(merges, naive.tree(by, known, weights))
        cuts, rebuilt = naive.partitions(merges), known @ weights
        fits = [naive.fit_level(known, weights, cut, is_system, 2) for cut in cuts]
        forecasts = [forecast for _, forecast in fits]
        # The published total is carried on, by the change in the rebuilt one.
        offset = total[origin] - levels[origin] @ weights
        if origin >= 41:
            in_sample = [fitted[-5:].sum(axis=1) - rebuilt[-5:] for fitted, _ in fits]
            refitted = [
                [
                    naive.fit_level(known[:-back], weights, cut, is_system)[1].sum()
                    - rebuilt[-back]
                    for back in range(1, 6)
                ]
                for cut in cuts
            ]
            choices = {
                "in_sample": np.argmin(np.square(in_sample).sum(axis=1)),
                "out_of_sample": np.argmin(np.square(refitted).sum(axis=1)),
                "threshold": naive.threshold_level(naive.heights(merges, by), history),
            }
            chosen |= set(choices.values())
            for rule in RULES:
                where = {"model": rule, "origin": month(origin)}
                parts = naive.components(choices.get(rule, rule), cuts, forecasts, weights)
                ours = run.column("components", "forecast", **where).reshape(2, -1)
                assert ours == pytest.approx(parts, rel=1e-10), where
                assert run.forecasts(**where) == pytest.approx(ours @ weights + offset, rel=1e-13)
                if rule in choices:
                    groups = [sorted(names[i] for i in group) for group in cuts[choices[rule]]]
                    assert written_groups(run, **where) == sorted(groups)
        errors = [(total[origin + 1] - offset - each[0].sum()) ** 2 for each in forecasts]
        history.append((naive.heights(merges, by), np.array(errors)))
    assert len(chosen) > 2


@pytest.mark.parametrize(
    ("rule", "third", "total"), [("fc1", 121.121495, 108.333333), ("fc2", 121.682243, 108.445483)]
)
def test_the_averages_of_a_worked_case(aggcast, rule, third, total):
    _, levels = sectors(20, 2)
    levels, weights = levels[:, [0, 0, 1]], np.array([0.5, 0.3, 0.2])
    aggcast.write("weights.csv", dict(zip("abc", weights[:, None], strict=True)))
    data = write(aggcast, "abc", levels, levels @ weights)
    given = {"a": 100, "b": 110, "c": 120, "a+b": 84, "a+b+c": 110}
    rows = [f"m,{month(18)},1,{month(19)},{value},{name},level" for name, value in given.items()]
    header = "model,origin,horizon,date,forecast,target,measure"
    (aggcast.folder / "given.csv").write_text("\n".join([header, *rows]))
    asked = ASKED | {"weights": "weights.csv", "aggregation": "weighted", "horizons": 1}
    model = f"grouped(external(file=given.csv), choose={rule})"
    run = aggcast.forecast(data, model=model, to=month(18), **asked)
    expected = [101.336186, 111.469804, third]
    assert run.column("components", "forecast") == pytest.approx(expected, abs=5e-7)
    assert run.forecasts() == pytest.approx([total], abs=5e-7)


def test_the_first_origin_and_the_other_methods_change_no_bit(aggcast):
    names, levels = sectors(50, 6)
    data, asked = write(aggcast, names, levels), ASKED | {"transform": "auto", "horizons": "1,3"}
    grid = f"by=[{', '.join(MEASURES)}, bayes], choose=[{', '.join(RULES)}]"
    models = [f"AR: grouped(ar(lags=1), {grid})", f"BVAR: grouped(bvar(lags=2), {grid})"]
    together = aggcast.backtest(data, model=models, first_origin=month(40), threads=3, **asked)
    for label, base in [("AR", "ar(lags=1)"), ("BVAR", "bvar(lags=2)")]:
        for by, rule in zip(["bayes", *MEASURES[1:]], RULES, strict=True):
            model = f"grouped({base}, by={by}, choose={rule})"
            alone = aggcast.at(45, data, model=model, threads=1, to=month(45), **asked)
            where = {"model": f"{label}(by={by}, choose={rule})", "origin": month(45)}
            assert list(alone.forecasts()) == list(together.forecasts(**where))


def test_each_distinct_group_is_fitted_once(aggcast):
    names, levels = sectors(50)
    models = [f"grouped(ar(lags=1), by=[{', '.join(MEASURES)}], choose=[in_sample, fc1, fc2])"]
    run = aggcast.at(45, write(aggcast, names, levels), model=models, horizons=1, **ASKED)
    trees = [naive.partitions(written_tree(run, names, by=by)) for by in MEASURES]
    distinct = {group for tree in trees for level in tree for group in level}
    assert sum(run.record["fits_by_rank"]) == len(distinct)


@pytest.mark.parametrize("base", ["ar", "boost(steps=20)", "bvar"])
def test_level_zero_is_bottom_up(aggcast, base):
    models = [f"G: grouped({base}, by=bayes, choose=probability, concentration=1e300)"]
    asked = ASKED | {"window": 60, "first_origin": "2019-06", "to": "2019-12", "keep": "fits"}
    run = aggcast.backtest(PAYROLLS, model=[*models, f"B: bottom_up({base})"], **asked)
    assert set(run.fitted("groups", model="G")) == {11}
    assert run.forecasts(model="G") == pytest.approx(run.forecasts(model="B"), rel=1e-12)


def test_a_rule_in_logarithms_groups_geometric_means(aggcast):
    names, levels = sectors(40, 3)
    weights = np.array([0.5, 0.3, 0.2])
    aggcast.write("weights.csv", dict(zip(names, weights[:, None], strict=True)))
    data = write(aggcast, names, levels, np.exp(np.log(levels) @ weights))
    models = ["G: grouped(ar(lags=1), by=bayes, choose=probability, concentration=1e-300)"]
    asked = ASKED | {"weights": "weights.csv", "aggregation": "log"}
    run = aggcast.at(36, data, model=[*models, "D: ar(lags=1)"], **asked)
    assert set(run.fitted("groups", model="G")) == {1}
    assert run.forecasts(model="G") == pytest.approx(run.forecasts(model="D"), rel=1e-12)


def test_a_group_that_is_not_positive_takes_no_logarithm(aggcast):
    _, levels = sectors(40, 2)
    levels *= 100 / levels.mean(axis=0)
    data = write(aggcast, ["exports", "imports"], levels, levels @ [1, -1])
    models = [
        "G: grouped(ar(transform=logdiff), by=bayes, choose=probability, concentration=1e-300)",
        "D: ar(transform=diff)",
    ]
    run = aggcast.at(36, data, model=models, components="exports,-imports", measure="level")
    assert run.forecasts(model="G") == pytest.approx(run.forecasts(model="D"), rel=1e-9)
    assert "components of both signs" in run.err


def test_a_component_outside_the_basket_is_in_no_group(aggcast):
    names, levels = sectors(40, 4)
    levels[30:, 1] = np.nan
    shares = np.array([[1, 1, 1, 1], [1, np.nan, 0, 1]])
    aggcast.write("weights.csv", dict(zip(names, shares.T, strict=True)), [month(0), month(30)])
    data = write(aggcast, names, levels, levels[:, [0, 3]].mean(axis=1))
    asked = ASKED | {"weights": "weights.csv", "aggregation": "weighted", "horizons": 1}
    run = aggcast.forecast(data, model=["G: grouped(ar)", "B: bottom_up(ar)"], **asked)
    assert [merge[:2] for merge in written_tree(run, names)] == [((0,), (3,))]
    grouped, own = (run.column("components", "forecast", model=model) for model in "GB")
    assert np.isnan(grouped[1])
    assert grouped[2] == own[2]
    assert run.forecasts(model="G") == pytest.approx(grouped[[0, 3]].mean(), rel=1e-13)


@pytest.mark.parametrize(
    ("model", "window", "message"),
    [
        ("grouped", 40, "grouped takes one model"),
        ("grouped(ar, mining: mean)", 40, "grouped takes one model"),
        ("grouped(ar, by=kendall)", 40, 'by cannot be "kendall"'),
        ("grouped(ar, choose=probability)", 40, "choose=probability needs by=bayes"),
        ("grouped(mean, by=errors)", 15, "they share 15 changes, and 16 are needed"),
        ("grouped(ar(lags=20))", 30, "the window is too short to fit"),
        ("grouped(ar(lags=20), choose=in_sample)", 30, "the window is too short to fit"),
    ],
)
def test_what_cannot_be_grouped_is_refused(aggcast, model, window, message):
    assert (
        message in aggcast("forecast", PAYROLLS, model=model, window=window, status=2, **ASKED).err
    )


def test_the_preset_has_31_methods_for_each_model_and_scores_the_components(aggcast):
    names, levels = sectors(46, 4)
    run = aggcast.backtest(write(aggcast, names, levels), preset="cobb", first_origin=month(42))
    scores = {row["model"]: row for row in run.rows("scores")}
    assert len(scores) == 2 * 31 + 5
    for label, row in scores.items():
        assert row["n"] == "3"
        assert row["benchmark"] == ("BVAR-direct" if label.startswith("BVAR") else "AR-direct")
        assert (row["cum_rmsfe"] == "") == label.endswith("direct")

    model = "grouped(ar(lags=1), by=factor, choose=fc2)"
    asked = ASKED | {"transform": "auto", "window": 40, "horizons": 1, "keep": "components"}
    alone = aggcast.backtest("data.csv", model=model, first_origin=month(42), **asked)
    errors = alone.column("components", "forecast").reshape(3, 4) - levels[43:]
    cumulative = np.sqrt(np.mean(abs(errors).sum(axis=1) ** 2))
    assert float(scores["AR(by=factor, choose=fc2)"]["cum_rmsfe"]) == pytest.approx(cumulative)
