"""A run that is killed anywhere, and resumed, writes what an unbroken one does."""

import random
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
from long_jobs import JOBS, ROWS, results, start, write_data
from numpy.testing import assert_allclose
from program import PAYROLLS, month

KEEP_ALL = {"checkpoint_seconds": 0, "out": "run"}
STORED = Path(__file__).with_name("checkpoints")
BRIEF = {"first_origin": month(ROWS - 4), "last_origin": month(ROWS - 3)}
# A job for each kind of record, with the options of its stored checkpoints.
STORED_JOBS = dict.fromkeys(["treated", "replayed"], BRIEF) | {
    "grouped": BRIEF | {"model": "grouped(ar(lags=1), choose=[in_sample, out_of_sample], past=4)"},
    "plain": BRIEF | {"intervals": [], "model": ["reconcile(ar(lags=1))", "bridge(lasso, ar)"]},
    "equations": {"horizon": 1},
    "chains": {},
    "boosting": {"runs": 2},
    "weights": {"runs": 2},
}


@pytest.fixture(autouse=True)
def data(aggcast):
    write_data(aggcast)


def files_in(aggcast):
    return sorted((aggcast.folder / "run/checkpoint").glob("rank-*.work"))


def kill_at(aggcast, job, size, **options):
    """The kernel kills it as its checkpoint passes that size, in the middle of a write."""
    limits = ["prlimit", "--core=0", f"--fsize={size}"]
    start(
        aggcast,
        job,
        launch=lambda command: limits + command,
        status=-signal.SIGXFSZ,
        **KEEP_ALL | options,
    )


def fail_to_save(aggcast, job, **options):
    """Leaves the checkpoint of a finished run, and returns its file."""
    obstacle = aggcast.folder / "run/run.json/obstacle"
    obstacle.mkdir(parents=True)
    start(aggcast, job, status=1, **KEEP_ALL | options)
    shutil.rmtree(obstacle.parent)
    (file,) = files_in(aggcast)
    return file


@pytest.mark.parametrize("job", JOBS)
def test_a_run_killed_at_random_points_writes_the_same_files(aggcast, job):
    unbroken = start(aggcast, job, out="unbroken")
    size = fail_to_save(aggcast, job).stat().st_size
    shutil.rmtree(aggcast.folder / "run")
    draws = random.Random(job)
    for threads in (1, 3, 1):
        kill_at(aggcast, job, draws.randrange(size // 5, size // 3), threads=threads)
    resumed = start(aggcast, job, out="run", threads=2)
    assert results(resumed) == results(unbroken)
    assert "Resumed from a checkpoint" in resumed.out
    assert not (resumed.folder / "checkpoint").exists()
    if job != "chains":  # which has one fit
        made, kept = resumed.record["fits_by_rank"][0], resumed.record["fits_resumed"]
        assert made > 0 and kept > 0
        assert made + kept == unbroken.record["fits_by_rank"][0]


@pytest.mark.parametrize("job", ["plain", "grouped", "replayed", "equations", "boosting"])
def test_no_work_is_lost_when_the_results_cannot_be_saved(aggcast, job):
    fail_to_save(aggcast, job)
    assert start(aggcast, job, out="run").record["fits_by_rank"] == [0]


def test_a_short_run_keeps_nothing(aggcast):
    for seconds in (3600, "inf"):
        (aggcast.folder / "run/run.json/obstacle").mkdir(parents=True, exist_ok=True)
        start(aggcast, "plain", out="run", checkpoint_seconds=seconds, status=1)
        assert not (aggcast.folder / "run/checkpoint").exists()
    refusal = start(aggcast, "plain", checkpoint_seconds=-1, status=2)
    assert "--checkpoint-seconds is -1, but it must be 0 or more" in refusal.err


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"window": 70}, "--window is not set there, but 70 here"),
        ({"seed": 2}, "--seed is 1 there, but 2 here"),
        ({"model": "ar"}, "but 'ar' here"),
        ({"horizons": "1,2"}, "--horizons is 1,3 there, but 1,2 here"),
    ],
)
def test_other_options_are_refused_and_the_checkpoint_stays(aggcast, change, cause):
    kill_at(aggcast, "plain", 20000)
    before = files_in(aggcast)[0].read_bytes()
    refusal = start(aggcast, "plain", out="run", status=2, **change)
    assert "run/checkpoint holds the checkpoint of another run" in refusal.err
    assert cause in refusal.err
    assert [file.read_bytes() for file in files_in(aggcast)] == [before]
    assert start(aggcast, "plain", out="run").record["fits_resumed"] > 0


@pytest.mark.parametrize(
    ("job", "name", "cause"),
    [
        ("plain", "full.csv", "the data there are not those here"),
        ("scenario", "path.csv", "the contents of path.csv there are not those here"),
    ],
)
def test_one_changed_digit_is_refused(aggcast, job, name, cause):
    kill_at(aggcast, job, 2000)
    file = aggcast.folder / name
    file.write_text(file.read_text().replace(".0\n", ".1\n", 1))
    assert cause in start(aggcast, job, out="run", status=2).err


def test_another_command_or_back_end_is_refused(aggcast, devices):
    kill_at(aggcast, "plain", 20000, device=devices[0])
    refusal = start(aggcast, "equations", out="run", status=2)
    assert "the contents" not in refusal.err and "another run" in refusal.err
    for device in devices[1:]:
        refusal = start(aggcast, "plain", out="run", device=device, status=2)
        assert f"the back end is {devices[0]} there, but {device} here" in refusal.err


def test_a_finished_run_that_is_not_saved_keeps_its_folder(aggcast):
    file = fail_to_save(aggcast, "plain")
    assert "another run" in start(aggcast, "plain", out="run", seed=2, status=2).err
    assert file.exists()


def test_a_run_that_was_refused_halfway_gives_way_to_the_corrected_one(aggcast):
    refusal = start(aggcast, "plain", model=["ar", "ar(lags=60)"], status=2, **KEEP_ALL)
    assert "can be fitted at no origin" in refusal.err and files_in(aggcast)
    assert not (start(aggcast, "plain", out="run").folder / "checkpoint").exists()


def test_damage_is_reported_and_its_work_is_done_again(aggcast):
    unbroken = results(start(aggcast, "plain", out="unbroken"))
    file = fail_to_save(aggcast, "plain")
    whole = file.read_bytes()
    draws = random.Random(1)
    for place in [0, 30, 60, *draws.sample(range(len(whole)), 6)]:
        file.parent.mkdir(exist_ok=True)
        file.write_bytes(whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :])
        run = start(aggcast, "plain", out="run")
        assert results(run)["forecasts.csv"] == unbroken["forecasts.csv"]
        assert run.record["fits_by_rank"] > [0]
    assert f"{file.name} is damaged from byte" in run.err


def test_a_later_format_is_refused(aggcast):
    file = fail_to_save(aggcast, "equations")
    file.write_bytes(file.read_bytes().replace(b"checkpoint\n\x01", b"checkpoint\n\x07", 1))
    refusal = start(aggcast, "equations", out="run", status=2)
    assert "has format 7, and this version reads format 1" in refusal.err


def test_a_checkpoint_that_cannot_be_written_does_not_stop_the_run(aggcast):
    (aggcast.folder / "run").mkdir()
    (aggcast.folder / "run/checkpoint").symlink_to("nowhere")
    run = start(aggcast, "plain", **KEEP_ALL)
    assert "cannot write the checkpoint" in run.err
    assert len(run.forecasts()) > 0


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_a_run_to_resume(aggcast, how):
    options = {
        "model": "tvp(draws=1000, burn=100)",
        "transform": "logdiff",
        "first_origin": "2011-12",
    }
    words = ["backtest", PAYROLLS, "--to", "2019", "--horizons", 1, "--threads", 1]
    command = aggcast.command(*words, **options, **KEEP_ALL)
    with subprocess.Popen(
        command,
        cwd=aggcast.folder,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        while not any(file.stat().st_size > 1000 for file in files_in(aggcast)):
            assert process.poll() is None
            time.sleep(0.002)
        process.send_signal(signal.SIGSTOP)
        try:
            rival = aggcast(*words, **options, out="run", status=2)
        finally:
            process.send_signal(how)
            process.send_signal(signal.SIGCONT)
        assert "is in use by a run that is still going" in rival.err
        assert process.wait() == -how
        advice = process.stderr.read()
    assert ("The same command resumes from run/checkpoint." in advice) == (how != signal.SIGKILL)
    resumed = aggcast(*words, **options, out="run")
    assert resumed.record["fits_resumed"] > 0
    assert results(resumed) == results(aggcast(*words, **options, out="unbroken"))


def test_a_search_cut_short_by_its_time_limit_is_not_kept(aggcast):
    fail_to_save(aggcast, "equations", time_limit=1e-9)
    resumed = start(aggcast, "equations", out="run")
    assert results(resumed) == results(start(aggcast, "equations", out="unbroken"))
    assert resumed.record["fits_resumed"] == 4  # those of boost


@pytest.mark.parametrize("job", STORED_JOBS)
def test_a_stored_checkpoint_of_format_1_opens_whole(aggcast, devices, job):
    if "cpu:baseline" not in devices:
        pytest.skip("needs the baseline CPU module")
    (aggcast.folder / "run/checkpoint").mkdir(parents=True)
    shutil.copy(STORED / f"1/{job}.work", aggcast.folder / "run/checkpoint/rank-0-stored.work")
    options = {"device": "cpu:baseline", **STORED_JOBS[job]}
    resumed, fresh = (start(aggcast, job, out=out, **options) for out in ("run", "fresh"))
    assert "Resumed from a checkpoint" in resumed.out
    assert resumed.record["fits_by_rank"] == [1 if job == "chains" else 0]
    table, column = {
        "select": ("selection", "coefficient"),
        "replicate": ("replication", "ours"),
    }.get(fresh.record["command"], ("forecasts", "forecast"))
    assert_allclose(resumed.column(table, column), fresh.column(table, column), rtol=1e-9)


def leave_work_of_two_runs(aggcast, **second):
    """As if both had started in the folder before either had kept anything."""
    kill_at(aggcast, "plain", 20000)
    (first,) = files_in(aggcast)
    aside = first.rename(aggcast.folder / "aside")
    start(aggcast, "plain", **KEEP_ALL | second)
    first.parent.mkdir(exist_ok=True)
    return aside.rename(first)


def test_each_of_two_runs_that_were_killed_in_one_folder_resumes(aggcast):
    limits = ["prlimit", "--core=0", "--fsize=20000"]
    leave_work_of_two_runs(
        aggcast, seed=2, launch=lambda command: limits + command, status=-signal.SIGXFSZ
    )
    assert "another run" in start(aggcast, "plain", out="run", seed=3, status=2).err
    for seed in (2, 1):
        assert start(aggcast, "plain", out="run", seed=seed).record["fits_resumed"] > 0
    assert not (aggcast.folder / "run/checkpoint").exists()


def test_a_refused_run_gives_up_only_its_own_work(aggcast):
    first = leave_work_of_two_runs(aggcast, model=["ar", "ar(lags=60)"], status=2)
    assert "another run" in start(aggcast, "plain", out="run", seed=3, status=2).err
    assert first.exists()
    assert start(aggcast, "plain", out="run").record["fits_resumed"] > 0
    assert not (aggcast.folder / "run/checkpoint").exists()
