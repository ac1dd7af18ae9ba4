"""What --out replaces and what it never does, and where output cannot go."""

import os
import resource
import shutil
import signal
import subprocess

import pytest
from faults import hidden, visible
from program import PAYROLLS, payrolls


@pytest.fixture
def name(aggcast):
    return aggcast.write("data.csv", payrolls(60))


def test_a_new_run_replaces_the_old_one_and_nothing_else(aggcast, name):
    folder = aggcast("demo", model="naive", horizons=1, keep="fits", out="run").folder
    mine = {"notes.csv": b"mine", "tests.csv": b"also mine", "inputs/more.csv": b"this too"}
    for file, text in mine.items():
        (folder / file).write_bytes(text)
    fresh = aggcast.backtest(name, model="naive")
    aggcast.backtest(name, model="naive", out="run")
    assert visible(folder) == visible(fresh.folder) | mine
    assert not hidden(folder)


@pytest.mark.parametrize("file", ["scores.csv", "report.html", "config.toml", "run.json"])
@pytest.mark.parametrize("earlier", [None, "aggregate"])
def test_a_file_that_no_run_wrote_is_never_replaced(aggcast, name, file, earlier):
    folder = aggcast.folder / "run"
    folder.mkdir()
    if earlier:
        aggcast(earlier, name, out="run")
    if earlier and file == "config.toml":
        (folder / "run.json").unlink()
    (folder / file).write_text('{"files": ["run.json"], "inputs": []}')
    before = visible(folder)
    refusal = aggcast.backtest(name, model="naive", out="run", status=2).err
    assert "would be overwritten, and no run.json there lists it" in refusal
    assert visible(folder) == before and not hidden(folder)


def test_a_config_of_ones_own_is_kept_and_that_is_known_before_the_work(aggcast):
    (aggcast.folder / "config.toml").write_text('data = "missing.csv"  # mine\n')
    refusal = aggcast.backtest(config="config.toml", out=".", status=2).err
    assert "config.toml would be overwritten" in refusal


def test_a_run_json_cannot_have_other_files_deleted(aggcast, name):
    record = aggcast.backtest(name, model="naive", out="run").folder / "run.json"
    others = [aggcast.folder / "outside.csv", aggcast.folder / "run/paper.tex"]
    for file in others:
        file.write_text("mine")
    listed = f'"files": ["../outside.csv", "{others[0]}", "paper.tex",'
    record.write_text(record.read_text().replace('"files": [', listed))
    aggcast.backtest(name, model="naive", out="run")
    assert all(file.exists() for file in others)


@pytest.mark.parametrize("way", ["name", "link", "hard link", "linked folder", "link from the run"])
def test_an_input_is_never_overwritten_by_whatever_way_it_is_reached(aggcast, name, way):
    folder = aggcast.forecast(name, model="naive", out="run").folder
    saved, given = folder / "data.csv", aggcast.folder / "given.csv"
    shutil.copy(aggcast.folder / name, saved)
    if way == "name":
        given = folder / "../run/data.csv"
    elif way == "link":
        given.symlink_to(saved)
    elif way == "hard link":
        given.hardlink_to(saved)
    elif way == "linked folder":
        (aggcast.folder / "alias").symlink_to("run")
        given = aggcast.folder / "alias/data.csv"
    else:
        saved.rename(given)
        saved.symlink_to(given)
    before = visible(folder)
    refusal = aggcast.forecast(given, model="naive", out="run", status=2).err
    assert "run/data.csv is an input" in refusal
    assert visible(folder) == before
    aggcast.backtest(given, model="naive", out="run")  # which writes no data.csv
    assert saved.read_bytes() == given.read_bytes() == before["data.csv"]


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_a_file_that_is_linked_to_a_result_keeps_its_bytes(aggcast, name, link):
    result = aggcast.backtest(name, model="naive", out="run").folder / "scores.csv"
    kept, before = aggcast.folder / "kept.csv", result.read_bytes()
    result.rename(kept)
    link(kept, result)
    aggcast.backtest(name, model="mean", out="run")
    assert kept.read_bytes() == before != result.read_bytes()


def test_a_folder_may_be_reached_through_a_link_or_lie_deep(aggcast, name):
    (aggcast.folder / "far/away").mkdir(parents=True)
    (aggcast.folder / "near").symlink_to("far/away")
    for out in ("near", "near/", "near/a/b/", "./near/../c"):
        run = aggcast.backtest(name, model="naive", out=out)
        again = aggcast.backtest(config=f"{out}/config.toml")
        assert again.rows("forecasts") == run.rows("forecasts")
    assert (aggcast.folder / "near").is_symlink()


@pytest.mark.parametrize(
    ("out", "cause"),
    [
        ("data.csv/run", "data.csv is a file, not a folder"),
        ("/proc/run", "cannot write there"),  # not even for root
        ("new/" + "x" * 300, "cannot write there: File name too long"),
        ("dangling", "cannot write there: No such file"),
    ],
    ids=["file", "unwritable", "long", "dangling"],
)
def test_a_folder_that_cannot_be_written_is_refused_before_the_work(aggcast, name, out, cause):
    (aggcast.folder / "dangling").symlink_to("nowhere")
    refusal = aggcast.backtest("missing.csv", out=out, status=2).err
    assert f"--out {out}: {cause}" in refusal
    assert sorted(path.name for path in aggcast.folder.iterdir()) == ["dangling", name]


def test_a_refused_run_leaves_no_folder(aggcast, name):
    aggcast.backtest(name, model="unknown", out="a/b", status=2)
    assert not (aggcast.folder / "a").exists()


def test_a_write_that_the_kernel_refuses_leaves_the_earlier_run_whole(aggcast, name):
    def limit_file_size():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    run = aggcast.backtest(name, model="ar")
    before = visible(run.folder)
    process = subprocess.run(
        [aggcast.path, "backtest", PAYROLLS, "--model", "ar", "--out", run.folder],
        preexec_fn=limit_file_size,
        capture_output=True,
        text=True,
        check=False,
    )
    assert process.returncode == 1
    assert "forecasts.csv: cannot write there: File too large" in process.stderr
    assert "RMSE" in process.stdout
    assert visible(run.folder) == before and not hidden(run.folder)


@pytest.mark.parametrize("sink", ["full", "closed", "pipe", "pipe without its signal"])
@pytest.mark.parametrize(
    "words",
    [
        "--version",
        "backtest --help",
        "models",
        "inspect data.csv --format csv",
        "demo --model naive --horizons 1 --checkpoint-seconds 0 --out run",
    ],
)
def test_output_that_goes_nowhere_is_no_success_and_the_run_is_saved(aggcast, name, words, sink):
    def redirect():
        if sink == "closed":
            os.close(1)
        elif sink == "full":
            os.dup2(os.open("/dev/full", os.O_WRONLY), 1)
        else:
            reading, writing = os.pipe()
            os.close(reading)
            os.dup2(writing, 1)
            signal.signal(signal.SIGPIPE, signal.SIG_DFL if sink == "pipe" else signal.SIG_IGN)

    process = subprocess.run(
        [aggcast.path, *words.split()],
        cwd=aggcast.folder,
        preexec_fn=redirect,
        stderr=subprocess.PIPE,
        text=True,
        check=False,
    )
    if sink == "pipe":
        assert process.returncode == -signal.SIGPIPE
    else:
        assert process.returncode == 1 and "standard output cannot be written" in process.stderr
    if "--out" in words:
        saved = visible(aggcast.folder / "run")
        aggcast(*words.split())
        assert saved == visible(aggcast.folder / "run")


@pytest.mark.parametrize("given", ["latest.csv", "current/data.csv"])
def test_a_rerun_follows_an_input_link_to_where_it_then_points(aggcast, given):
    def release(rows):
        (aggcast.folder / str(rows)).mkdir()
        aggcast.write(f"{rows}/data.csv", payrolls(rows))
        for link, to in [("latest.csv", f"{rows}/data.csv"), ("current", str(rows))]:
            (aggcast.folder / link).unlink(missing_ok=True)
            (aggcast.folder / link).symlink_to(to)

    release(60)
    aggcast.forecast(given, model="naive", out="first")
    release(61)
    again = aggcast.forecast(config="first/config.toml")
    assert again.rows("forecasts")[0]["origin"] == "2005-01-01"
    assert "has changed" in again.err


def test_a_folder_reached_by_a_link_can_be_moved_with_its_data(aggcast):
    (aggcast.folder / "project").mkdir()
    (aggcast.folder / "link").symlink_to("project")
    aggcast.write("project/data.csv", payrolls(60))
    aggcast.forecast(aggcast.folder / "link/data.csv", model="naive", out="link/run")
    assert 'data = ["../data.csv"]' in (aggcast.folder / "project/run/config.toml").read_text()


def test_a_run_on_piped_data_is_saved(aggcast, name):
    def piped(command):
        return ["sh", "-c", f'cat {name} | "$@"', "sh", *command]

    run = aggcast.forecast("/dev/stdin", model="naive", launch=piped)
    assert run.rows("forecasts") == aggcast.forecast(name, model="naive").rows("forecasts")
