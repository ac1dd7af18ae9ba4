"""forecast --since: the change from an earlier run, by cause and component."""

import shutil
from collections import defaultdict

import naive
import numpy as np
import pytest
from program import month, payrolls

ROWS = 121  # the last is a January
CAUSES = ["revised_data", "new_data", "weights", "estimation", "settings", "judgement"]
PARTS = dict(zip("abc", list(payrolls(ROWS).values())[1:4], strict=True))
WEIGHTS = {
    name: size + np.arange(11.0) * step
    for name, size, step in [("a", 20, 3), ("b", 50, -2), ("c", 30, 0)]
}
MODELS = ["ar(lags=2)", "bottom_up(ar(lags=2))"]
ASKED = {"components": "rest", "transform": "logdiff", "model": MODELS, "horizons": "1-4"}


def panel(rows, **factors):
    """`factors` revise a part's last old value but one."""
    parts = {name: values[:rows].copy() for name, values in PARTS.items()}
    for name, factor in factors.items():
        parts[name][ROWS - 3] *= factor
    return {"total": sum(parts.values()), **parts}


def chained(rows):
    data, levels = panel(rows), np.column_stack(list(PARTS.values()))
    for row in range(12, rows):
        link, weights = row // 12 * 12 - 1, [each[row // 12] for each in WEIGHTS.values()]
        data["total"][row] = data["total"][link] * np.average(
            levels[row] / levels[link], weights=weights
        )
    return data


def write_weights(aggcast, years):
    dates = [month(12 * year) for year in range(years)]
    return aggcast.write("weights.csv", {name: w[:years] for name, w in WEIGHTS.items()}, dates)


def causes(run, **where):
    """Those that change anything."""
    return {
        row["cause"] for row in run.rows("revisions", **where) if abs(float(row["change"])) > 1e-9
    }


def change(run, **where):
    return run.column("revisions", "change", **where).sum()


def key_of(row):
    return row["target"], row["measure"], row["model"], row["scenario"], row["date"]


def assert_adds_up(old_rows, new):
    """For every forecast that both runs have."""
    sums = defaultdict(float)
    for row in new.rows("revisions"):
        sums[key_of(row)] += float(row["change"])
    before = {key_of(row): float(row["forecast"]) for row in old_rows}
    shared = [row for row in new.rows("forecasts") if key_of(row) in before]
    assert shared
    for row in shared:
        whole = float(row["forecast"]) - before[key_of(row)]
        assert sums[key_of(row)] == pytest.approx(whole, abs=1e-9), row


def test_identical_runs_give_exact_zeros(aggcast):
    file = aggcast.write("data.csv", panel(ROWS))
    old = aggcast.forecast(file, **ASKED)
    new = aggcast.forecast(file, **ASKED, since=old.folder)
    rows = new.rows("revisions")
    assert ",".join(rows[0]) == "model,date,series,cause,change,target,measure,scenario"
    assert [row["cause"] for row in rows[:6]] == CAUSES
    assert {row["change"] for row in rows} == {"0"}
    assert len(rows) == 3 * 4 * 6 * (1 + 4)
    assert {row["series"] for row in new.rows("revisions", model=MODELS[1])} == {
        *PARTS,
        "(residual)",
    }
    assert "Nothing has changed" in new.out
    assert not new.err


@pytest.mark.parametrize("window", [None, 40])
def test_each_cause_against_numpy(aggcast, window):
    asked = {**ASKED, "measure": "transformed", "window": [window] if window else []}
    before, after = panel(ROWS - 1), panel(ROWS, b=1.01)
    old = aggcast.forecast(aggcast.write("data.csv", before), **asked)
    new = aggcast.forecast(aggcast.write("data.csv", after), **asked, since=old.folder)
    assert_adds_up(old.rows("forecasts"), new)

    def growth(data, rows):
        return np.r_[np.nan, np.diff(np.log(data["total"]))][:rows][-(window or rows) :]

    def forecast(sample, latest, horizon):
        coefficients = naive.regress(sample, naive.lagged([sample], 2), horizon)[0]
        return coefficients @ [1, latest[-1], latest[-2]]

    first, revised, longer = growth(before, ROWS - 1), growth(after, ROWS - 1), growth(after, ROWS)
    observed = [forecast(first, first, 1), forecast(revised, revised, 1), *[longer[-1]] * 3]
    ahead = [forecast(first, first, 3), forecast(revised, revised, 3)]
    ahead += [forecast(revised, longer, 2)] * 2 + [forecast(longer, longer, 2)]
    for row, steps in [(ROWS - 1, observed), (ROWS + 1, ahead)]:
        found = new.column("revisions", "change", model=MODELS[0], date=month(row))
        assert found == pytest.approx([*np.diff(steps), 0, 0], abs=1e-12)


def test_a_revision_belongs_to_its_component(aggcast):
    asked = {**ASKED, "measure": "level"}
    old = aggcast.forecast(aggcast.write("data.csv", panel(ROWS)), **asked)
    new = aggcast.forecast(
        aggcast.write("data.csv", panel(ROWS, b=1.01)), **asked, since=old.folder
    )
    assert causes(new) == causes(new, series="b") == {"revised_data"}
    assert not causes(new, series="a") | causes(new, series="(residual)")
    where = {"model": MODELS[1], "series": "b", "date": month(ROWS + 1)}
    moved = new.column("components", "forecast", **where) - old.column(
        "components", "forecast", **where
    )
    assert change(new, **where) == pytest.approx(moved[0])


def test_a_new_year_with_the_downloads_overwritten_in_one_folder(aggcast):
    file = aggcast.write("data.csv", chained(ROWS - 1))
    old = aggcast(
        "forecast",
        file,
        **ASKED,
        weights=write_weights(aggcast, 10),
        aggregation="chain",
        out="run",
    )
    before, contributions = (
        old.rows("forecasts"),
        old.rows("contributions", series="a", measure="yoy"),
    )
    aggcast.write("data.csv", chained(ROWS))
    write_weights(aggcast, 11)
    new = aggcast("forecast", config="run/config.toml", since="run", out="run")
    assert_adds_up(before, new)
    assert causes(new, model=MODELS[0]) == {"new_data", "estimation"}
    assert causes(new, model=MODELS[1]) == {"new_data", "weights", "estimation"}

    # The miss, and each component's part in it, are those of the published month.
    published = aggcast.saved("aggregate", file, weights="weights.csv", aggregation="chain")
    where = {"date": month(ROWS - 1), "measure": "yoy"}
    outcome = published.column("contributions", "contribution", series="a", **where)[0]
    missed = change(new, model=MODELS[1], series="a", **where)
    assert missed == pytest.approx(outcome - float(contributions[0]["contribution"]))

    assert 'since = "."' in (new.folder / "config.toml").read_text()
    assert not causes(aggcast("forecast", config="run/config.toml", out="again"))
    aggcast("backtest", config="run/config.toml")
    assert "revisions" not in aggcast.forecast(config="run/config.toml", since="none").out


def test_to_moves_the_data_and_hides_later_weights(aggcast):
    file = aggcast.write("data.csv", panel(ROWS))
    asked = {**ASKED, "weights": write_weights(aggcast, 11), "aggregation": "chain"}
    old = aggcast.forecast(file, **asked, to=month(ROWS - 2))
    assert causes(aggcast.forecast(file, **asked, since=old.folder)) == {
        "new_data",
        "weights",
        "estimation",
    }


@pytest.mark.parametrize(
    "changed",
    [
        {"window": 50},
        {"from_": "2002"},
        {"transform": "diff"},
        {"components": "a,b"},
        {"exclude": "2005"},
    ],
)
def test_other_options_are_settings(aggcast, changed):
    file = aggcast.write("data.csv", panel(ROWS))
    old = aggcast.forecast(file, **ASKED)
    new = aggcast.forecast(file, **{**ASKED, **changed}, since=old.folder)
    assert causes(new) == {"settings"}
    assert_adds_up(old.rows("forecasts"), new)


def test_built_series_labels_rates_and_unused_series(aggcast):
    rates = {name: 100 * (values[1:] / values[:-1] - 1) for name, values in PARTS.items()}
    (aggcast.folder / "tree.csv").write_text(
        "child,parent\nm.a,goods\nm.b,goods\ngoods,all\nm.c,all\n"
    )
    asked = {
        "weights": write_weights(aggcast, 10),
        "aggregation": "growth",
        "hierarchy": "tree.csv",
        "define": "core=m.b,m.c",
        "target": "all,core",
        "units": "x.*=level",
    }

    def run(rows, model, **more):
        parts = aggcast.write("parts.csv", {name: x[:rows] for name, x in rates.items()})
        other = aggcast.write("other.csv", {"=oil": PARTS["a"][:rows] ** 0.5})
        return aggcast.forecast(f"m={parts}", f"x={other}", model=model, **asked, **more)

    for models in [["ar(lags=1)"], ["reconcile(ar(lags=1))", "@r: ridge"]]:
        old = run(100, models)
        new = run(102, models, since=old.folder)
        assert causes(new, target="all") == causes(new, target="core") == {"new_data", "estimation"}
        assert "--since" not in new.err
        assert_adds_up(old.rows("forecasts"), new)


def test_targets_that_move_on_at_different_dates(aggcast):
    asked = {"target": "a,b", "model": "ar(lags=2)", "transform": "logdiff"}
    old = aggcast.forecast(aggcast.write("data.csv", panel(ROWS - 2)), **asked)
    ragged = panel(ROWS)
    ragged["b"][-2:] = np.nan
    new = aggcast.forecast(aggcast.write("data.csv", ragged), **asked, since=old.folder)
    assert causes(new, target="a") == {"new_data", "estimation"}
    assert not causes(new, target="b")
    assert (
        "2009-12*  2010-01*"
        in aggcast("forecast", "data.csv", **asked, horizons=1, since=old.folder).out
    )


def test_what_only_one_run_has_is_named(aggcast):
    old = aggcast.forecast(aggcast.write("data.csv", panel(ROWS - 1)), **{**ASKED, "horizons": 12})
    more = {**panel(ROWS), "d": PARTS["a"][::-1]}
    more["total"] = more["total"] + more["d"]
    asked = {**ASKED, "model": [MODELS[1], "ets"], "since": old.folder}
    new = aggcast.forecast(aggcast.write("data.csv", more), **{**asked, "horizons": "11,12"})
    assert 'model "ar(lags=2)" and model "ets"' in new.err
    assert causes(new, series="d") == {"settings"}
    assert_adds_up(old.rows("forecasts"), new)
    apart = aggcast.forecast("data.csv", **{**asked, "horizons": 12})
    assert not apart.rows("revisions")
    assert "none of the earlier forecasts' dates" in apart.err


def test_dates_that_sparse_horizons_pass_over_are_named(aggcast):
    asked = {**ASKED, "horizons": "1,6"}
    old = aggcast.forecast(aggcast.write("data.csv", panel(ROWS - 1)), **asked)
    new = aggcast.forecast(aggcast.write("data.csv", panel(ROWS)), **asked, since=old.folder)
    first, sixth = sorted({row["date"] for row in old.rows("forecasts")})
    assert {row["date"] for row in new.rows("revisions")} == {first}
    assert f"and so no revision, for: {sixth}." in new.err


def test_what_the_rerun_does_not_reproduce_is_settings(aggcast):
    old = aggcast.forecast(aggcast.write("data.csv", panel(ROWS - 1)), **ASKED)
    where = {"model": MODELS[0], "measure": "yoy", "date": month(ROWS)}
    saved, path = old.rows("forecasts", **where)[0]["forecast"], old.folder / "forecasts.csv"
    path.write_text(path.read_text().replace(saved, repr(float(saved) + 0.25)))
    new = aggcast.forecast(aggcast.write("data.csv", panel(ROWS)), **ASKED, since=old.folder)
    assert change(new, cause="settings", **where) == pytest.approx(-0.25)
    assert "do not come out the same" in new.err
    assert_adds_up(old.rows("forecasts"), new)


def test_judgement_is_what_a_scenario_adds_beyond_what_it_did(aggcast):
    asked = {**ASKED, "model": MODELS[1], "measure": "yoy"}

    def run(rows, name, tax, **more):
        (aggcast.folder / name).write_text(f"date,a:add\n{month(ROWS + 1)},{tax}\n")
        return aggcast.forecast(
            aggcast.write("data.csv", panel(rows)), **asked, assume=name, **more
        )

    def effect(of, scenario):
        where = {"date": month(ROWS + 2)}
        return (of.forecasts(scenario=scenario, **where) - of.forecasts(scenario="base", **where))[
            0
        ]

    old = run(ROWS - 1, "tax.csv", 5)
    assert not causes(run(ROWS - 1, "tax.csv", 5, since=old.folder))
    edited = run(ROWS, "tax.csv", 2, since=old.folder)
    assert_adds_up(old.rows("forecasts"), edited)
    where = {"cause": "judgement", "date": month(ROWS + 2)}
    assert change(edited, scenario="tax", series="a", **where) == pytest.approx(
        effect(edited, "tax") - effect(old, "tax")
    )
    assert "judgement" not in causes(edited, scenario="base")
    other = run(ROWS, "duty.csv", 2, since=old.folder)
    assert change(other, scenario="duty", **where) == pytest.approx(effect(other, "duty"))
    assert 'scenario "tax"' in other.err


def test_refusals(aggcast):
    file = aggcast.write("data.csv", panel(ROWS))
    asked = {**ASKED, "weights": write_weights(aggcast, 11), "aggregation": "chain"}
    old = aggcast.forecast(file, **asked).folder

    def refusal(since, **changed):
        return aggcast("forecast", file, **{**asked, **changed}, since=since, status=2).err

    assert "no such folder" in refusal("nowhere")
    assert "run of `backtest`" in refusal(aggcast.backtest(file, model="naive").folder)
    assert "no model in common" in refusal(old, model="ets")
    assert "no target in common" in refusal(old, target="a", components="b,c")
    assert "up to 2010-01, but here it ends in 2009-06" in refusal(old, to="2009-06")
    for name in ["run.json", "data.csv", "data_weights.csv", "forecasts.csv", "contributions.csv"]:
        for damage in [lambda text: text[: text.index(",", len(text) // 2)], lambda _: ""]:
            copy = aggcast.folder / "copy"
            shutil.copytree(old, copy, dirs_exist_ok=True)
            (copy / name).write_text(damage((old / name).read_text()))
            assert name in refusal(copy)


def test_a_month_of_fred_md(aggcast, panels):
    asked = {"target": "PAYEMS", "model": ["ar", "factor(factors=4)", "boost"], "exclude": "2020"}
    old = aggcast.forecast(panels / "fred-md-2024-07.csv", **asked)
    new = aggcast.forecast(panels / "fred-md-2024-08.csv", **asked, since=old.folder)
    assert causes(new) == {"revised_data", "new_data", "estimation"}
    assert "--since" not in new.err
    assert_adds_up(old.rows("forecasts"), new)


def test_an_edited_config_is_named(aggcast):
    data = aggcast.write("data.csv", panel(ROWS))
    aggcast.forecast(data, **ASKED, out="old")
    config = aggcast.folder / "old/config.toml"
    config.write_bytes(config.read_bytes().replace(b"\n", b"\r\n"))
    assert "edited" not in aggcast.forecast(data, **ASKED, since="old").err
    config.write_text(config.read_text().replace("logdiff", "diff"))
    assert "old/config.toml was edited" in aggcast.forecast(data, **ASKED, since="old").err


def test_a_name_with_a_year_between_semicolons_is_read_back(aggcast):
    levels = {f"{name}; 2015; adjusted": values for name, values in panel(ROWS).items()}
    data = aggcast.write("data.csv", levels)
    old = aggcast.forecast(data, **ASKED, out="old")
    assert_adds_up(old.rows("forecasts"), aggcast.forecast(data, **ASKED, since="old"))
    scored = aggcast.backtest(data, **ASKED)
    assert aggcast.saved("compare", scored.folder, test="dm").rows("scores")
