"""The whole program on the CUDA sources, under emulation, against the CPU."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from program import month, payrolls


@pytest.fixture
def aggcast(emulated):
    return emulated


def assert_same_on_both(aggcast, data, **options):
    rows = len(data["total"])
    asked = {"first_origin": month(rows - 4), "horizons": "1,2", "keep": "fits", **options}
    name = aggcast.write("data.csv", data)
    gpu, cpu = (aggcast.backtest(name, device=device, **asked) for device in ("cuda", "cpu"))
    assert gpu.record["backend"] == "cuda:0"
    assert_allclose(gpu.forecasts(), cpu.forecasts(), rtol=1e-8, equal_nan=False)
    assert_allclose(gpu.column("fits", "value"), cpu.column("fits", "value"), rtol=1e-7)
    assert gpu.rows("selection") == cpu.rows("selection")
    return gpu


@pytest.mark.parametrize("window", [[], [50]])
@pytest.mark.parametrize("keys", ["", ", blocks=true", ", keep_lags=true"])
def test_boosting_with_the_corrected_aic(aggcast, keys, window):
    model = f"boost(lags=3, x_lags=2, steps=60, rate=0.4{keys})"
    run = assert_same_on_both(aggcast, payrolls(80), model=model, transform="diff", window=window)
    assert run.fitted("steps").min() < 60


def test_more_candidates_than_shared_memory_holds(aggcast):
    columns = np.random.default_rng(1).normal(size=(2501, 40))
    data = {f"x{k}" if k else "total": column for k, column in enumerate(columns)}
    run = assert_same_on_both(
        aggcast, data, model="boost(x_lags=12, steps=4)", first_origin=month(38), horizons=1
    )
    assert run.fitted("candidates") == [30_001]


def test_the_zeng_preset_with_gaps(aggcast):
    data = payrolls(60)
    data["financial"][30] = np.nan
    models = ["FB1: boost(steps=20)", "FB2: boost(lags=0, steps=20)", "FB3: ar"]
    assert_same_on_both(aggcast, data, preset="zeng", model=models, first_origin=month(57))


def test_ill_conditioned_fits_are_finished_on_the_cpu(aggcast):
    assert_same_on_both(aggcast, payrolls(80), model="ar(lags=6)", transform="none")


def test_the_device_check_passes_and_auto_takes_the_gpu(aggcast):
    lines = aggcast("devices", "--check").out.splitlines()
    assert sum(line.startswith("cuda:0") and line.endswith("held  ok") for line in lines) == 14
    assert "--device auto uses cuda:0." in lines


def test_auto_passes_over_a_gpu_that_fails_its_check(aggcast):
    faulty = {"AGGCAST_TEST_FAULTY_GPU": "1"}
    run = aggcast.backtest(aggcast.write("data.csv", payrolls(40)), model="naive", env=faulty)
    assert run.record["backend"].startswith("cpu:")
    assert "the GPU failed its check" in run.err
    assert "FAILED" in aggcast("devices", "--check", env=faulty, status=1).out


@pytest.mark.parametrize(
    ("cards", "device", "used"),
    [("w", "auto", "cpu:"), ("w", "cuda", "cuda:0"), ("w,", "auto", "cuda:1")],
)
def test_auto_passes_over_a_card_with_slow_doubles(aggcast, cards, device, used):
    gpus = {"AGGCAST_TEST_GPUS": ",".join(f"{kind}{2**30}" for kind in cards.split(","))}
    data = aggcast.write("data.csv", payrolls(40))
    run = aggcast.backtest(data, model="naive", device=device, env=gpus)
    assert run.record["backend"].startswith(used)
    assert "failed" not in run.err
    assert "doubles run at 1/64 speed, so auto passes over it" in aggcast("devices", env=gpus).out


def test_models_without_a_gpu_kernel_run_on_the_cpu_and_are_named(aggcast):
    models = ["pls(lags=bic)", "ridge", "ali"]
    run = assert_same_on_both(aggcast, payrolls(60), model=models, transform="diff")
    assert "are estimated on the CPU: ali, pls and ridge." in run.err


@pytest.mark.parametrize(
    "keys",
    [
        "steps=300",
        "method=mc3, steps=300, average=true",
        "method=genetic, generations=5",
        "method=exact",
    ],
)
def test_subset_search(aggcast, keys):
    model = f"subset(lags=2, keep_lags=true, {keys}{'' if 'exact' in keys else ', chains=2'})"
    run = assert_same_on_both(aggcast, payrolls(80), model=model, transform="logdiff", window=60)
    assert ("run on the CPU" in run.err) == ("exact" in keys)


@pytest.mark.parametrize(
    "keys", ["steps=2000", "method=mc3, steps=2000", "method=genetic, generations=3"]
)
def test_select_among_more_candidates_than_a_gram_matrix_holds(aggcast, keys):
    columns = np.random.default_rng(1).normal(size=(2101, 30))
    columns[0] = 0.1 * columns[0] + 3 * columns[7] - columns[2090]
    name = aggcast.write("data.csv", {f"x{k}": column for k, column in enumerate(columns)})
    run = aggcast.saved("select", name, horizon=0, model=f"subset(chains=1, {keys})", device="cuda")
    assert [row["variable"] for row in run.rows("selection", chosen=1)] == [
        "(intercept)",
        "x7",
        "x2090",
    ]


def test_samplers_give_the_cpus_bits(aggcast):
    quick = "draws=6, burn=2, chains=2, evidence=true"
    reduced = "particles=9, reduced_draws=2, reduced_burn=1"
    models = [f"tvp({quick})", f"ucsv({quick}, {reduced}, volatility=[mixture, single_site])"]
    name = aggcast.write("data.csv", payrolls(24))
    asked = {"model": models, "transform": "diff", "first_origin": month(20), "keep": "fits"}
    gpu, cpu = (aggcast.backtest(name, device=d, horizons=1, **asked) for d in ("cuda", "cpu"))
    assert gpu.record["backend"] == "cuda:0"
    assert np.isfinite(gpu.fitted("log_evidence")).all()
    assert gpu.rows("forecasts") == cpu.rows("forecasts")
    assert gpu.rows("fits") == cpu.rows("fits")
