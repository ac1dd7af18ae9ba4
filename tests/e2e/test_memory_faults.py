"""Whichever allocation fails, on any thread, the run says so and leaves its folder whole."""

import random
import shutil

import pytest
from faults import THOROUGH, Faulty, restore, visible
from long_jobs import JOBS, ROWS, write_data
from program import month
from workbooks import pack, parts

BRIEF = {"first_origin": month(ROWS - 3), "last_origin": month(ROWS - 2)}
FORECAST = {"components": "rest", "model": "bottom_up(ar)", "horizons": "1,2"}
OTHER_MODELS = ["pls", "ridge", "ali", "factor", "var(lags=1)", "bvar(lags=1)", "gets"]
OTHER_MODELS += ["ucsv(draws=50, burn=10)", "combine(ar, mean, weights=inverse)"]


def briefer(job, **options):
    words, own = JOBS[job]
    return words, own | options


CASES = {
    "smallest": ("backtest full.csv", {"model": "ar", "horizons": 1, **BRIEF}),
    "plain": briefer("plain", **BRIEF, intervals=[], checkpoint_seconds=0),
    "models": ("backtest full.csv", {"transform": "logdiff", "model": OTHER_MODELS, **BRIEF}),
    "treated": briefer("treated", **BRIEF),
    "grouped": briefer("grouped", **BRIEF),
    "replayed": briefer("replayed", **BRIEF),
    "vintages": ("backtest full.csv", {"model": "ar", "horizons": 1, "vintages": "old"}),
    "workbook": ("backtest book.xlsx", {"model": "naive", "horizons": 1}),
    "auto": ("forecast gaps.csv", {"components": "rest", "horizons": 1}),
    "scenario": briefer("scenario"),
    "since": ("forecast", {"config": "earlier/config.toml", "to": "2008", "since": "earlier"}),
    "equations": briefer("equations", horizon="1,2"),
    "compare": ("compare scored", {"resamples": 100}),
    "aggregate": ("aggregate full.csv", {}),
    "demo": ("demo", {"model": "naive", "horizons": 1, "first_origin": "2019-06"}),
    "weights": briefer("weights", runs=2),
}
SAMPLE = 20


class Trial:
    def __init__(self, aggcast, case, threads):
        write_data(aggcast)
        aggcast.forecast("full.csv", **FORECAST, to=month(ROWS - 3), out="earlier")
        aggcast.backtest("full.csv", model=["ar", "naive"], horizons=1, out="scored")
        (aggcast.folder / "old").mkdir()
        for rows in (ROWS - 3, ROWS - 2):
            lines = (aggcast.folder / "full.csv").read_text().splitlines()[: rows + 1]
            (aggcast.folder / f"old/{month(rows)}.csv").write_text("\n".join(lines))
        rows = [["date", "y"], *([month(row), row * row % 17] for row in range(30))]
        pack(aggcast.folder / "book.xlsx", parts(rows))
        self.faulty, self.folder = Faulty(aggcast), aggcast.folder / "run"
        self.model = aggcast.folder / "earlier"
        words, options = CASES[case]
        # A scenario and a revision need the run's own model.
        self.quick_model = [] if case in ("scenario", "since") else "naive"
        self.command = aggcast.command(*words.split(), **options, threads=threads, out="run")[1:]
        restore(self.folder, self.model)
        self.old = self.results()
        # The first allocation from each place in the code.
        self.places = [at for at, *_ in self.faulty.calls(self.command, "allocation")]
        self.count, self.blocks = self.faulty.total("calls"), self.faulty.total("blocks")
        self.new = self.results()

    def results(self):
        shutil.rmtree(self.folder / "checkpoint", ignore_errors=True)
        return visible(self.folder)

    def assert_fault_is_borne(self, effect, at):
        restore(self.folder, self.model)
        done = self.faulty(self.command, "allocation", effect, at)
        if done.returncode == 0:  # such as a sort that does without its buffer
            assert self.results() == self.new
            return False
        assert done.returncode == 1, done.stderr
        assert "out of memory" in done.stderr.split("error: ")[-1]
        assert (self.faulty.total("blocks") or 0) <= self.blocks
        if not (self.folder / "run.json").exists():
            self.faulty.aggcast("forecast", config="run/config.toml", model=self.quick_model)
        assert self.results() in (self.old, self.new)
        return True


@pytest.mark.parametrize("case", CASES)
def test_a_failed_allocation_ends_the_run_clearly(aggcast, case):
    trial = Trial(aggcast, case, threads=1 if case == "smallest" else 3)
    draws = random.Random(case)
    if not THOROUGH:
        numbers = draws.sample(trial.places, SAMPLE)
    else:
        numbers = range(1, trial.count + 1) if case == "smallest" else trial.places
    failures = 0
    for at in numbers:
        effect = draws.choice(["fail", "fail", "fail", "exhaust"])
        for each in {effect, "fail"} if THOROUGH else [effect]:
            print(each, at)  # shown if it fails
            failures += trial.assert_fault_is_borne(each, at)
    assert failures > len(numbers) / 2


def test_threads_that_find_no_memory_are_a_clear_error(aggcast):
    Faulty(aggcast)  # a sanitizer cannot start under the limit
    # Stacks that no address space holds. Under ulimit -v, the job would be refused beforehand.
    limits = ["prlimit", f"--stack={2**40}"]
    run = aggcast("demo", threads=500, status=1, launch=lambda command: limits + command)
    assert "cannot start 500 threads: out of memory" in run.err
