"""`compare`, and the marks in a backtest's table. Values marked R are forecast::dm.test's."""

import os
import random
import re

import numpy as np
import pytest
from contests import HEADER, A, B, lines, noisy_paths, write, write_losses
from numpy.testing import assert_allclose
from program import Program, month, payrolls

ALL_TESTS = "dm,mcs,encompassing,cw,spa,stepm,uspa,aspa,mcs_path"
MODELS = ["naive", "ar", "mean"]


def compare(aggcast, *inputs, **options):
    run = aggcast.saved("compare", *inputs, **options)
    for file in run.folder.glob("*.csv"):
        assert not re.search(r"(^|,)-?(nan|inf)(,|$)", file.read_text(), re.I | re.M)
    assert not re.search(r"\bnan\b", run.out)
    return run


def backtest(aggcast, **options):
    asked = {"model": MODELS, "transform": "diff", "horizons": "1,3", **options}
    return aggcast.backtest(aggcast.write("data.csv", payrolls(200)), **asked)


def assert_dm(run, statistic, p_value, n):
    (row,) = run.rows("tests", test="dm")
    assert_allclose(
        [float(row["statistic"]), float(row["p_value"])], [statistic, p_value], atol=1e-6
    )
    assert int(row["n"]) == n
    return row


def test_forecasts_are_matched_by_date_across_files(aggcast):
    longer = lines({"b": [9, 9, *B, 5, 5]}, start=0)
    random.Random(1).shuffle(longer)
    files = write(aggcast, "b.csv", longer), write(aggcast, "a.csv", lines({"a": A}, start=2))
    run = compare(aggcast, *files)
    assert assert_dm(run, 2.145988, 0.069021, 8)["against"] == "b"  # R
    assert_allclose(run.column("scores", "rmse") ** 2, np.mean(np.square([B, A]), axis=1))
    assert 'some dates are missing for "a"' in run.err
    assert "more dates" not in run.out


def test_a_ratio_on_more_dates_than_the_scores_says_so(aggcast):
    longer = write(aggcast, "l.csv", lines({"b": [9, 9, *B], "c": [1, 2, *A]}, start=0))
    run = compare(aggcast, longer, write(aggcast, "a.csv", lines({"a": A}, start=2)))
    assert set(run.column("scores", "n")) == {8}
    assert "all that those two share: up to 10." in run.out


def test_a_negative_variance_keeps_the_horizon_and_says_so(aggcast):
    run = compare(aggcast, write(aggcast, "f.csv", lines({"b": [1] * 8, "a": [2, 0] * 4}, 2)))
    assert "triangular" in assert_dm(run, 3.240370, 0.014246, 8)["note"]  # R


def test_undefined_tests_have_empty_cells_and_a_reason(aggcast):
    errors = {"a": A, "copy": A, "wider": np.abs(A) + 0.1}
    rows = lines(errors) + lines(errors, horizon=9)
    run = compare(aggcast, write(aggcast, "f.csv", rows), loss="absolute", test=ALL_TESTS)
    for model, horizon, reason in [
        ("copy", 1, "identical"),
        ("wider", 1, "constant"),
        ("copy", 9, "too few"),
    ]:
        (row,) = run.rows("tests", test="dm", model=model, horizon=horizon)
        assert (row["statistic"], row["p_value"]) == ("", "") and reason in row["note"]
    assert list(run.column("tests", "p_value", test="mcs", horizon=1)) == [1, 1, 0]
    assert all(row["p_value"] or row["note"] for row in run.rows("tests"))
    assert "tests are undefined" in run.err


def test_a_model_with_nothing_at_a_horizon_is_left_out_of_its_set(aggcast):
    rows = lines({"a": A, "b": B, "c": A[::-1]}) + lines({"a": A, "b": B}, horizon=2)
    run = compare(aggcast, write(aggcast, "f.csv", rows), test="mcs,spa,stepm")
    assert list(run.column("tests", "n", test="mcs", horizon=2)) == [8, 8, 0]
    assert "nothing to score" in run.rows("tests", test="stepm", model="c", horizon=2)[0]["note"]


@pytest.mark.parametrize("statistic", ["max", "range"])
def test_tied_losses_stay_in_the_set(aggcast, statistic):
    losses = {"a": [1, 2] * 10, "copy": [1, 2] * 10, "b": [2, 1] * 10, "worse": [6, 7] * 10}
    run = compare(
        aggcast, losses=write_losses(aggcast, losses), statistic=statistic, test="mcs,spa"
    )
    assert list(run.column("tests", "p_value", test="mcs")) == [1, 1, 1, 0]
    assert run.column("tests", "p_value", test="spa") == [1]
    assert list(run.column("scores", "mean_loss")) == [1.5, 1.5, 1.5, 6.5]


def test_every_test_points_the_right_way(aggcast):
    run = compare(aggcast, noisy_paths(aggcast), test=ALL_TESTS, resamples=199, statistic="range")

    def small(test, model, against=""):
        p_values = run.column("tests", "p_value", test=test, model=model, against=against)
        assert len(p_values) == 3
        return bool((p_values < 0.05).all())

    for test in ("encompassing", "cw", "stepm", "uspa", "uspa_bootstrap", "aspa"):
        assert small(test, "good", "base"), test
    for test in ("stepm", "uspa", "aspa"):
        assert not small(test, "bad", "base"), test
    assert small("uspa", "base", "bad") and small("encompassing", "base", "bad")
    assert all(small(test, "", "base") for test in ("spa", "spa_lower", "spa_upper"))
    assert not small("reality_check", "", "base")  # unstudentised, it is drowned by `bad`
    for test in ("mcs", "mcs_path"):
        assert [small(test, model) for model in ("base", "good", "bad")] == [True, False, True]
    assert (run.column("tests", "statistic", test="dm", model="bad") > 0).all()
    assert (
        run.column("tests", "block", test="mcs") >= run.column("tests", "horizon", test="mcs")
    ).all()


def test_bootstraps_of_strongly_autocorrelated_losses_are_doubted(aggcast):
    shocks = np.random.default_rng(3).normal(size=(3, 120))
    for overlap, doubted in [(1, False), (12, True)]:
        sums = [np.convolve(column, np.ones(overlap), "valid") for column in shocks]
        name = write_losses(aggcast, dict(zip("abc", sums, strict=True)))
        run = compare(aggcast, losses=name, horizon=12, test="mcs,spa,stepm,aspa")
        assert {"too often" in row["note"] for row in run.rows("tests")} == {doubted}
        assert ("too often" in run.err) == doubted


def test_several_horizons_are_lined_up_by_origin(aggcast):
    errors = {"a": np.sin(np.arange(30)), "b": np.cos(np.arange(30) ** 2)}
    later = {model: values[4:] for model, values in errors.items()}
    rows = lines(errors) + lines(later, horizon=2, start=4) + lines(errors, horizon=20)
    run = compare(aggcast, write(aggcast, "f.csv", rows), test="aspa")
    first, second, third = run.rows("tests", model="b")
    # The same errors at both horizons of each origin average to themselves.
    assert float(second["statistic"]) == pytest.approx(float(first["statistic"]), abs=1e-12)
    assert second["n"] == "26" and "too few origins for horizons up to 20" in third["note"]


def test_periods_choose_target_dates(aggcast):
    errors = np.random.default_rng(2).normal(size=(2, 47))
    name = write(aggcast, "f.csv", lines({"a": errors[0], "b": errors[1]}))
    run = compare(aggcast, name, period=["2000-06:2001", "2003Q2:"], exclude="2001-02:2001-03")
    dates = [*range(5, 13), *range(15, 24), *range(39, 48)]
    kept = errors[:, np.array(dates) - 1]
    assert_allclose(run.column("scores", "rmse"), np.sqrt(np.mean(kept**2, axis=1)))
    assert run.column("tests", "n", test="dm") == [len(dates)]


def test_a_run_is_rescored_as_it_was_scored_with_its_own_design(aggcast):
    saved = backtest(aggcast, loss="absolute", benchmark="ar", alternative="better")
    run = compare(aggcast, saved.folder, resamples=1000)
    for column in ("n", "rmse", "mae", "bias", "relative", "relative_rmse"):
        assert_allclose(run.column("scores", column), saved.column("scores", column), rtol=1e-12)
    assert {row["against"] for row in run.rows("tests", test="dm")} == {"ar"}
    assert "one-sided" in run.out and "one-sided" in saved.out

    for model in MODELS:
        (line,) = [line for line in saved.out.splitlines() if line.startswith(model + " ")]
        marks = re.findall(r"\d([+*]*)(?: |$)", line)
        for horizon, printed in zip((1, 3), marks, strict=True):
            p = {
                row["test"]: float(row["p_value"])
                for row in run.rows("tests", model=model, horizon=horizon)
            }
            stars = sum(p.get("dm", 1) < size for size in (0.1, 0.05, 0.01))
            assert printed == "+" * (p["mcs"] >= 0.1) + "*" * stars


def test_a_backtest_marks_what_it_can_and_never_fails_for_a_test(aggcast):
    assert re.search(r"^mean .*\d\*\*\*", backtest(aggcast, benchmark="ar").out, re.M)
    assert "*" not in backtest(aggcast, model="ar").out
    run = backtest(aggcast, model=["naive", "copy: naive"], first_origin=month(198))
    assert not re.search(r"\d[+*]", run.out) and "undefined" not in run.err


def test_the_camba_mendez_preset_brings_its_papers_tests(aggcast):
    saved = backtest(aggcast, preset="camba-mendez", model=[], horizons=1, first_origin=month(190))
    assert "MAE" in saved.out and "one-sided" in saved.out
    bare = write(aggcast, "f.csv", (saved.folder / "forecasts.csv").read_text().split("\n"), "")
    spelled_out = compare(aggcast, bare, loss="absolute", alternative="better")
    for run in (compare(aggcast, saved.folder), compare(aggcast, bare, preset="camba-mendez")):
        assert list(run.column("tests", "p_value")) == list(spelled_out.column("tests", "p_value"))


def test_runs_are_ranked_each_on_its_own(aggcast):
    runs = [backtest(aggcast), backtest(aggcast, window=30), backtest(aggcast, target="financial")]
    run = compare(aggcast, *(each.folder for each in runs), "--summary", test="dm")
    rmse = np.array([each.column("scores", "rmse", horizon=3) for each in runs])
    ranks = rmse.argsort(axis=1).argsort(axis=1) + 1
    gaps = 100 * (rmse / rmse.min(axis=1, keepdims=True) - 1)
    for i, model in enumerate(MODELS):
        (row,) = run.rows("ranks", model=model, horizon=3)
        assert float(row["mean_rank"]) == pytest.approx(ranks[:, i].mean())
        assert float(row["mean_gap"]) == pytest.approx(gaps[:, i].mean())
    assert run.rows("tests", model="run2.ar", target="total")


def test_outside_forecasts_join_the_measure_whose_values_they_have(aggcast):
    saved = backtest(aggcast, measure="level,yoy")
    rows = saved.rows("forecasts", model="ar", measure="yoy")[:40]
    survey = [f"survey,{r['origin'][:7]},{r['horizon']},{r['date'][:7]},1.5," for r in rows]
    filled = [line + f"{float(r['actual']):.5f}" for line, r in zip(survey, rows, strict=True)]
    run = compare(aggcast, write(aggcast, "survey.csv", filled), saved.folder)
    assert {(r["measure"], r["n"]) for r in run.rows("scores", model="survey")} == {("yoy", "20")}

    bare = write(aggcast, "bare.csv", survey)
    assert "--measure" in aggcast("compare", saved.folder, bare, status=2).err
    chosen = compare(aggcast, saved.folder, bare, measure="yoy")
    assert chosen.rows("scores", model="survey")[0]["rmse"] == run.rows("scores")[6]["rmse"]


def test_quarters_match_however_they_are_dated(aggcast):
    ends = [f"{2000 + t // 4}-{3 * (t % 4) + 3:02}-30" for t in range(9)]
    names = [f"{2000 + t // 4}Q{t % 4 + 1}" for t in range(9)]
    files = [
        write(aggcast, f"{m}.csv", [f"{m},{d[t]},1,{d[t + 1]},{-e[t]},0" for t in range(8)])
        for m, d, e in [("b", ends, B), ("a", names, A)]
    ]
    assert_dm(compare(aggcast, *files), 2.145988, 0.069021, 8)


@pytest.mark.parametrize("index", ["", "t", "date"])
def test_losses_may_have_row_numbers_or_dates(aggcast, index):
    rows = [f"{month(t) if index == 'date' else t};{B[t] ** 2},0;{A[t] ** 2},0" for t in range(8)]
    name = write(aggcast, "losses.csv", rows[::-1] if index == "date" else rows, f"{index};b;a")
    assert_dm(compare(aggcast, losses=name), 2.145988, 0.069021, 8)


def test_decimals_that_look_like_years_do_not_make_the_comma_a_separator(aggcast):
    rows = [f"{b**2},2019;{a**2},2019" for a, b in zip(A, B, strict=True)]
    name = write(aggcast, "losses.csv", rows, "b;a")
    assert_dm(compare(aggcast, losses=name), 2.145988, 0.069021, 8)


@pytest.mark.parametrize("kind", ["run", "losses"])
def test_the_saved_config_repeats_the_comparison(aggcast, kind):
    options = {"level": 0.25, "small_sample": "false", "block": 3, "seed": 7, "test": "mcs,dm,spa"}
    if kind == "run":
        source = backtest(aggcast).folder / "forecasts.csv"
        first = compare(aggcast, source.parent, "--summary", exclude="2014", threads=1, **options)
    else:
        source = aggcast.folder / write_losses(aggcast, {"a": A, "b": B})
        first = compare(aggcast, losses=source.name, horizon=2, **options)
    second = compare(aggcast, config=first.folder / "config.toml", threads=3)
    for file in first.folder.glob("*.csv"):
        assert file.read_bytes() == (second.folder / file.name).read_bytes()
    source.write_text(source.read_text() + "\n")
    assert "has changed" in compare(aggcast, config=first.folder / "config.toml").err


def test_a_compared_run_is_never_overwritten(aggcast):
    folder = backtest(aggcast).folder
    before = {file: file.read_bytes() for file in folder.iterdir()}
    assert "overwritten" in aggcast("compare", folder, "--out", folder, status=2).err
    assert {file: file.read_bytes() for file in folder.iterdir()} == before


GOOD = lines({"a": A, "b": B})


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([*GOOD, GOOD[2]], {}, 'f.csv:18: duplicate forecast: "a" has 2000-04 at horizon 1 twice'),
        ([*GOOD, "c,2000-01,1,2000-02,1,9"], {}, "f.csv:18: the actual value for 2000-02"),
        ([*GOOD, "c,2000-01,1,2001-01,1,"], {}, "f.csv:18: the date 2001-01 is not 1 month after"),
        ([*GOOD, "c,2000-01,1,2000-02,inf,"], {}, 'f.csv:18: column 5 ("forecast") holds "inf"'),
        ([*GOOD, "c,2000-01,1.5,2000-02,1,"], {}, "not a whole number"),
        ([*GOOD, "c,2000-01,1,soon,1,"], {}, '"soon" in column 4 is not a date'),
        ([*GOOD, "c,2000-01,1"], {}, "the row has 3 cells"),
        (["a,2000-01,1,2000-02,1,"], {}, "has an actual value"),
        (GOOD, {"period": "2010:2011"}, "run from 2000-02 to 2000-09"),
        (GOOD, {"exclude": "2011:2010"}, "ends before it starts"),
        (GOOD, {"test": "dn"}, 'Did you mean "dm"'),
        (GOOD, {"level": 10}, "between 0 and 1"),
        (GOOD, {"resamples": 0}, "--resamples is 0"),
        (GOOD, {"benchmark": "c"}, "unknown label"),
        (GOOD, {"horizon": 2}, "no forecast at --horizons 2"),
    ],
)
def test_bad_forecasts_and_options_are_refused(aggcast, rows, options, message):
    assert message in aggcast("compare", write(aggcast, "f.csv", rows), status=2, **options).err


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("a,b\n1,2", {}, "at least two"),
        ("a,b\n1,2\n3,inf", {}, 'f.csv:3: column 2 ("b") holds "inf"'),
        ("a,a\n1,2\n3,4", {}, "duplicate name"),
        ("1.5,2\n3,4\n5,6", {}, "no header above them"),
        ("a,b\n1,2\n3,5", {"period": "2020"}, "no dates"),
        ("a,b\n1,2\n3,5", {"test": "cw"}, "needs the errors"),
    ],
)
def test_bad_losses_are_refused(aggcast, text, options, message):
    name = write(aggcast, "f.csv", [], text)
    assert message in aggcast("compare", losses=name, status=2, **options).err


def test_inputs_that_cannot_be_compared_are_refused(aggcast):
    good = write(aggcast, "good.csv", GOOD)
    for rows, header, message in [
        (["c,2000-01,1,2000-02,1,9"], HEADER, "is 9, but good.csv:2 has 1"),
        (["c,2010-01,1,2010-02,1,9"], HEADER, "no forecast for the same date"),
        (["2000-01,1"], "date,forecast", "lacks model, origin and horizon"),
    ]:
        assert (
            message in aggcast("compare", good, write(aggcast, "f.csv", rows, header), status=2).err
        )
    assert "given twice" in aggcast("compare", good, good, status=2).err
    assert "no forecasts.csv" in aggcast("compare", ".", status=2).err


@pytest.mark.skipif("AGGCAST_EMULATED" not in os.environ, reason="needs the emulated build")
@pytest.mark.parametrize(
    "options",
    [
        {"test": "mcs,spa,stepm,uspa,aspa", "resamples": 300},
        {"test": "mcs,mcs_path", "resamples": 12, "statistic": "range", "bootstrap": "moving"},
    ],
)
def test_the_cuda_sources_give_the_cpus_p_values(tmp_path, options):
    aggcast = Program(os.environ["AGGCAST_EMULATED"], tmp_path)
    name = noisy_paths(aggcast, origins=20, horizons=2)
    gpu, cpu = (compare(aggcast, name, device=device, **options) for device in ("cuda", "cpu"))
    assert gpu.record["backend"] == "cuda:0"
    p_values = cpu.column("tests", "p_value")
    assert list(gpu.column("tests", "p_value")) == list(p_values) and len(set(p_values)) > 2
    assert_allclose(gpu.column("tests", "statistic"), cpu.column("tests", "statistic"), atol=1e-10)


def test_a_level_that_looks_like_a_confidence_is_questioned(aggcast):
    run = backtest(aggcast)
    warning = "0.9 gives sets of 10 % confidence.\n  For 90 %, give 0.1."
    assert warning in compare(aggcast, run.folder, level=0.9).err
    assert "--level" not in compare(aggcast, run.folder, level=0.25).err


def test_a_benchmark_that_one_target_lacks_is_explained(aggcast):
    rng = np.random.default_rng(1)
    data = aggcast.write("d.csv", {"a": rng.normal(size=60), "b": rng.normal(size=60)})
    aggcast.backtest(data, target="a,b", model=["ar", "mean"], horizons=1, out="both")
    aggcast.backtest(data, model="V: naive", horizons=1, out="one")
    assert 'the models of "b"' in aggcast("compare", "both", "one", benchmark="V", status=2).err
    aggcast("compare", "both", "one", benchmark="V", target="a")
