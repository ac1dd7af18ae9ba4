"""What must hold under any combination of data, options and nested models."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from program import numbers
from random_specs import SELECTORS, Spec, keys_of
from random_studies import accepted, shown
from seeds import examples


def assert_explained(run):
    """No number is NaN or infinite, and a warning counts each model's empty forecasts."""
    for file in run.folder.glob("*.csv"):
        assert not re.search(r"(^|,)-?(nan|inf)(,|$)", file.read_text(), re.I | re.M), file.name
    assert not re.search(r"\b(nan|inf)\b", run.out + run.err)
    if not (run.folder / "forecasts.csv").exists():
        return
    warnings = " ".join(run.record["warnings"])
    rows = run.rows("forecasts")
    if (run.folder / "contributions.csv").exists() and all(row["forecast"] for row in rows):
        is_whole = all(row["contribution"] for row in run.rows("contributions"))
        assert is_whole == ("some contributions" not in warnings)
    for model in {row["model"] for row in rows}:
        own = [row for row in rows if row["model"] == model and row.get("scenario") != "shock"]
        said = re.search(rf'model "{re.escape(model)}" leaves (\d+) of', warnings)
        assert sum(not row["forecast"] for row in own) == (int(said[1]) if said else 0)
    for row in rows:
        for lower in (name for name in row if name.startswith("lower_") and row[name]):
            upper = lower.replace("lower", "upper")
            assert float(row[lower]) <= float(row["forecast"]) <= float(row[upper]), row


def tables(run):
    return {file.name: file.read_text() for file in run.folder.glob("*.csv")}


def forecasts(run, **where):
    """Each forecast with its intervals, as written, by what it is a forecast of."""
    return {
        tuple(row[key] for key in ("model", "target", "measure", "origin", "horizon")): [
            row[name] for name in row if name.startswith(("forecast", "lower", "upper"))
        ]
        for row in run.rows("forecasts", **where)
    }


def assert_among(few, many):
    assert few
    assert few == {key: many.get(key) for key in few}


@examples(24)
def test_a_run_explains_its_gaps_and_its_config_repeats_it_on_other_threads(aggcast, draw):
    def prepare(study):
        study.options["threads"] = 1
        study.stretch()
        if draw.chance(0.1):
            study.columns = {k: v * draw.one(1e80, 1e-80) for k, v in study.columns.items()}

    command = draw.one("backtest", "forecast")
    _, run = accepted(draw, aggcast, command, prepare)
    assert_explained(run)
    again = aggcast.saved(command, config=run.folder / "config.toml", threads=3, launch=shown)
    assert tables(again) == tables(run)
    assert again.err.replace(f"{run.folder}/../", "") == run.err
    if command == "backtest":
        assert_explained(aggcast.saved("compare", run.folder, resamples=19, status=[0, 2]))


@examples(12)
def test_the_other_commands_take_any_data(aggcast, draw):
    command = draw.one("select", "aggregate")
    takes = set(re.findall(r"--([a-z-]+)", aggcast(command, "--help").out))

    def prepare(study):
        study.options["model"] = str(study.specs.model(SELECTORS))
        study.options = {key: value for key, value in study.options.items() if key in takes}
        assert not re.search(r"\b(nan|inf)\b", aggcast("inspect", study.write()).out)

    assert_explained(accepted(draw, aggcast, command, prepare)[1])


@examples(24)
def test_nothing_that_an_origin_does_not_know_changes_a_bit(aggcast, draw):
    def prepare(study):
        study.stretch("lead", "frequency", "target", "units")

    study, run = accepted(draw, aggcast, "backtest", prepare)
    poisoned, poison = study.changed(), draw.one(np.nan, 1e30, 1e-3)
    for name, values in poisoned.columns.items():
        first = study.origin + 1 + study.leads.get(name, 0)
        # The total's last value keeps the origins inside the data.
        last = -1 if np.isnan(poison) else None
        values[first:last] *= poison * draw.arrays.uniform(1, 2, study.rows)[first:last]
    for row, weights in poisoned.weights.items():
        weights[0] *= 1 if row <= study.origin else 100
    after = poisoned.run("backtest")
    assert forecasts(after) == forecasts(run)
    for name in ("fits.csv", "selection.csv", "tree.csv", "groups.csv"):
        assert tables(after).get(name) == tables(run).get(name)


@examples(16)
def test_a_forecast_ignores_the_other_origins_horizons_and_models(aggcast, draw):
    study, run = accepted(draw, aggcast, "backtest", lambda study: study.stretch("preset"))
    made = [key for key, cells in forecasts(run).items() if cells[0]]
    label, target, _, origin, horizon = draw.choice(made)
    alone = study.run(
        "backtest",
        model=study.options["model"][int(label[1:])],
        target=target,
        first_origin=origin,
        last_origin=origin,
        horizons=horizon,
        keep="none",
        status=[0, 2] if "," in study.options.get("target", "") else 0,
    )
    if alone.status == 0:
        assert_among(forecasts(alone), forecasts(run))
    else:  # The spec has a list that only the other target has a use for.
        assert re.search(rf'names no \w+ of "{target}"', alone.err)


@examples(16)
def test_a_backtest_gives_what_forecast_gave_at_the_time(aggcast, draw):
    def prepare(study):
        study.stretch("lead", "frequency", "first_origin")
        study.options.pop("lead", None)
        study.options["to"] = study.date(study.origin)
        for values in study.columns.values():  # a later 0 would rule out logarithms
            values[study.origin + 1 :] = np.nanmax(values, initial=1)

    study, then = accepted(draw, aggcast, "forecast", prepare)
    origins = sorted(key[3] for key in forecasts(then))
    now = study.run("backtest", to=[], first_origin=origins[0], last_origin=origins[-1])
    assert_among(forecasts(then), forecasts(now))


def in_levels(study):
    study.options |= {"measure": "level", "intervals": "none"}


def without(study, pattern):
    """Draws the models again until none matches."""
    while re.search(pattern, str(study.options["model"])):
        study.options["model"] = f"m: {study.specs.any()}"


@examples(16)
def test_scaling_the_data_scales_the_forecasts(aggcast, draw):
    def prepare(study):
        in_levels(study)
        # Priors in the data's units are asked for. A scale shifts logarithms, which changes
        # multiplicative smoothing and the prior on a sum of lags.
        in_logs = re.search(r"(log|auto)\b", str(study.options["transform"]))
        without(study, r"=raw|(ets|bvar)" + ("" if in_logs else r".*=(log|auto)\b"))
        if "hierarchy" in study.options and "weights" in study.options:
            without(study, r"reconcile|=raw|ets|bvar")  # a built index starts at 100 in any units

    study, run = accepted(draw, aggcast, "backtest", prepare, awkward=False)
    scaled, unit = study.changed(), 2.0 ** draw.one(-30, 30)
    for name in ["total", *study.parts]:
        scaled.columns[name] *= unit
    for name in study.others:
        scaled.columns[name] *= 2.0 ** draw.randint(-30, 30)
    after = scaled.run("backtest")
    assert_allclose(after.forecasts(target="total") / unit, run.forecasts(target="total"), 1e-6)


@examples(12)
def test_the_order_of_columns_changes_only_rounding(aggcast, draw):
    def prepare(study):
        in_levels(study)
        # These two search in the columns' order, and a group's stream follows its members'.
        without(study, r"gets|subset|grouped.*draws")

    study, run = accepted(draw, aggcast, "backtest", prepare, awkward=False)
    shuffled = study.changed()
    shuffled.columns = dict(draw.sample(list(study.columns.items()), len(study.columns)))
    assert_allclose(shuffled.run("backtest").forecasts(), run.forecasts(), 1e-6)


def respelled(draw, program, spec):
    """With other spaces, capitals and order of keys, and with some defaults written out."""
    if not isinstance(spec, Spec):
        is_number = isinstance(spec, float)
        return f"{spec:e}" if is_number else str(spec)
    keys = dict(spec.keys)
    for key, (default, _) in keys_of(program, spec.name).items():
        # Some keys are refused where they have no meaning, even at their defaults.
        if default and not spec.members and key != "multistep" and draw.chance(0.2):
            keys.setdefault(key, default)
    inside = [respelled(draw, program, member) for member in spec.members]
    inside += [f"'{k}':{respelled(draw, program, v)}" for k, v in spec.overrides.items()]
    for key in draw.sample(list(keys), len(keys)):
        equals = draw.one("=", " = ")
        inside.append(draw.one(key, key.upper()) + equals + respelled(draw, program, keys[key]))
    return f"{draw.one(spec.name, spec.name.upper())}( {draw.one(',', ' , ').join(inside)} )"


@examples(12)
def test_a_spec_means_the_same_however_it_is_spelled(aggcast, draw):
    def prepare(study):
        study.spec = study.specs.any()
        study.options["model"] = f"m: {study.spec}"

    study, run = accepted(draw, aggcast, "backtest", prepare)
    models = [study.options["model"], f"twin: {respelled(draw, aggcast.path, study.spec)}"]
    both = study.run("backtest", model=models)
    assert list(forecasts(both, model="twin").values()) == list(forecasts(run).values())


@examples(16)
def test_measures_follow_from_the_levels_and_contributions_add_up(aggcast, draw):
    def prepare(study):
        spec = study.specs.strategy(draw.one("bottom_up", "reconcile", "grouped"))
        measures = ",".join(draw.sample(["level", "pop", "yoy"], 3))
        study.options |= {"model": str(spec), "measure": measures, "horizons": "1-3"}
        study.options |= {"target": "total", "intervals": "none"}

    study, run = accepted(draw, aggcast, "forecast", prepare, awkward=False)
    known = study.columns["total"]
    known = known[: np.flatnonzero(~np.isnan(known))[-1] + 1]
    levels = np.r_[known, run.forecasts(measure="level")]
    for measure, lag in (("pop", 1), ("yoy", study.per_year)):
        rates = 100 * (levels[lag:] / levels[:-lag] - 1)[-3:]
        is_known = ~np.isnan(rates)  # a treatment may fill what the file lacks
        assert_allclose(run.forecasts(measure=measure)[is_known], rates[is_known], atol=1e-9)
    for row in run.rows("forecasts"):
        parts = run.rows("contributions", measure=row["measure"], horizon=row["horizon"])
        total = numbers(parts, "contribution").sum()
        if row["forecast"] and not (np.isnan(total) and "some contributions" in run.err):
            assert total == pytest.approx(float(row["forecast"]), abs=1e-8)


@examples(12)
def test_the_parts_and_subtotals_of_a_sum_cohere(aggcast, draw):
    def prepare(study):
        spec = study.specs.strategy(draw.one("bottom_up", "reconcile", "grouped"))
        study.options |= {"model": str(spec), "measure": "level", "target": "total"}
        study.options |= {"aggregation": "sum", "weights": [], "lead": [], "intervals": "none"}
        study.columns = {name: np.nan_to_num(v, nan=90) for name, v in study.columns.items()}
        study.columns["total"] = sum(study.columns[name] for name in study.parts)

    study, run = accepted(draw, aggcast, "backtest", prepare, awkward=False)
    parts = np.array([run.column("components", "forecast", series=name) for name in study.parts])
    total = run.forecasts()
    is_made = ~np.isnan(total)
    assert_allclose(parts.sum(axis=0)[is_made], total[is_made], 1e-10)
    if (run.folder / "subtotals.csv").exists() and run.rows("subtotals"):
        core = run.column("subtotals", "forecast", series="core")
        assert_allclose(parts[:2].sum(axis=0)[is_made], core[is_made], 1e-10)


@examples(8)
def test_the_causes_of_a_revision_add_up_to_it(aggcast, draw):
    def prepare(study):
        study.options |= {"to": study.date(study.origin), "horizons": "1-3", "intervals": "none"}
        study.options["measure"] = draw.one("level", "pop", "yoy")

    study, before = accepted(draw, aggcast, "forecast", prepare, awkward=False)
    revised = study.changed(to=study.date(study.origin + draw.randint(0, 1)))
    revised.columns[draw.choice(study.parts)][study.origin - 3] *= 1.01
    if revised.run("forecast", status=[0, 2]).status == 2:
        return  # the new period has a gap
    now = revised.run("forecast", since=before.folder)
    assert_explained(now)
    for row in now.rows("forecasts"):
        same = {key: row[key] for key in ("model", "target", "date")}
        for earlier in before.rows("forecasts", **same):
            if row["forecast"] and earlier["forecast"]:
                change = float(row["forecast"]) - float(earlier["forecast"])
                causes = now.column("revisions", "change", **same)
                assert causes.sum() == pytest.approx(change, rel=1e-8, abs=1e-8)


@examples(8)
def test_a_scenario_is_met_and_leaves_the_base_alone(aggcast, draw):
    def prepare(study):
        spec = study.specs.strategy(draw.one("bottom_up", "reconcile", "grouped"))
        study.options |= {"model": str(spec), "measure": "level", "horizons": "1-3", "lead": []}
        study.options |= {"target": "total", "to": study.date(study.origin)}

    study, base = accepted(draw, aggcast, "forecast", prepare, awkward=False)
    part, row = draw.choice(study.parts), draw.choice(base.rows("forecasts"))
    shock = aggcast.write("shock.csv", {part: [123.25]}, [row["date"]])
    run = study.run("forecast", assume=shock)
    assert_explained(run)
    assert forecasts(run, scenario="base") == forecasts(base)
    if row["forecast"]:
        met = run.column("components", "forecast", scenario="shock", series=part, date=row["date"])
        assert met == pytest.approx([123.25], rel=1e-12)
