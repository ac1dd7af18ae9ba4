"""The tests of forecasts on arrays, against the command line's."""

import pickle

import aggcast
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from program import month, numbers

# Horizons, origins and models, of which the first is the benchmark.
ERRORS = np.random.default_rng(4).normal(size=(3, 70, 4)) * [1.2, 1, 1.1, 1.5]
LOSSES = ERRORS**2
DRAWS = {"resamples": 300, "seed": 5, "device": "cpu"}


@pytest.fixture
def compared(program):
    lines = ["model,origin,horizon,date,forecast,actual"]
    for (step, origin, model), error in np.ndenumerate(ERRORS):
        date = month(origin + step + 1)
        lines.append(f"m{model},{month(origin)},{step + 1},{date},{-float(error)!r},0")
    (program.folder / "forecasts.csv").write_text("\n".join(lines) + "\n")
    return lambda test, **options: program.saved(
        "compare", "forecasts.csv", test=test, **DRAWS, **options
    )


def assert_same(found, rows, index=...):
    for array, column in [(found.statistics, "statistic"), (found.p_values, "p_value")]:
        assert_array_equal(np.ravel(np.asarray(array)[index]), numbers(rows, column))


def test_pairs(compared):
    run = compared("dm,cw,encompassing", alternative="better", small_sample="false")
    errors, losses = ERRORS[1], LOSSES[1]
    for test, found in {
        "dm": aggcast.diebold_mariano(
            losses[:, 1:], losses[:, 0], 2, alternative="better", small_sample=False
        ),
        "cw": aggcast.clark_west(errors[:, 1:], errors[:, 0], 2),
        "encompassing": aggcast.encompassing(errors[:, 1:], errors[:, 0], 2, small_sample=False),
    }.items():
        assert_same(found, run.rows("tests", test=test, horizon=2, against="m0"))


@pytest.mark.parametrize(
    "options", [{}, {"statistic": "range", "bootstrap": "moving", "block": 3}], ids=str
)
def test_the_confidence_set(compared, options):
    rows = compared("mcs", **options).rows("tests", horizon=2)
    found = aggcast.model_confidence_set(LOSSES[1], 2, **options, **DRAWS)
    assert_same(found, rows)
    assert_array_equal(found.blocks, numbers(rows, "block"))
    assert_allclose(found.estimates, LOSSES[1].mean(axis=0))


def test_superior_ability(compared):
    run = compared("spa,stepm")
    found = aggcast.superior_predictive_ability(LOSSES[1, :, 1:], LOSSES[1, :, 0], 2, **DRAWS)
    for test, results in {
        "spa": found.consistent,
        "spa_lower": found.lower,
        "spa_upper": found.upper,
        "reality_check": found.reality_check,
        "stepm": found.step_m,
    }.items():
        assert_same(results, run.rows("tests", test=test, horizon=2))
    assert isinstance(found.consistent.p_values, float)


def test_several_horizons(compared):
    run = compared("uspa,aspa,mcs_path")
    found = aggcast.multi_horizon_ability(list(LOSSES[..., 1:]), list(LOSSES[..., 0]), **DRAWS)
    for test, results in {
        "uspa": found.uniform,
        "uspa_bootstrap": found.uniform_bootstrap,
        "aspa": found.average,
        "mcs_path": aggcast.multi_horizon_confidence_set(list(LOSSES), **DRAWS),
    }.items():
        for step in range(3):
            against = "" if test == "mcs_path" else "m0"
            assert_same(
                results, run.rows("tests", test=test, horizon=step + 1, against=against), step
            )


def test_cutting_a_batch_changes_nothing():
    whole = aggcast.model_confidence_set(LOSSES, 1, **DRAWS)
    last = aggcast.model_confidence_set(LOSSES[2], 1, first_stream=2, **DRAWS)
    assert_array_equal(pickle.loads(pickle.dumps(whole)).p_values[2], last.p_values, strict=True)


def test_an_undefined_test_has_its_note_in_its_place():
    found = aggcast.diebold_mariano(LOSSES, LOSSES[1, :, 2], 1)
    assert np.argwhere(np.isnan(found.p_values)).tolist() == [[1, 2]]
    assert np.argwhere(found.notes != "").tolist() == [[1, 2]]
    assert aggcast.diebold_mariano(LOSSES[0, :, 0], LOSSES[0, :, 0], 1).notes == found.notes[1, 2]


def test_refusals():
    for mistake, message in [
        (lambda: aggcast.clark_west(ERRORS, ERRORS[:, 1:], 1), "has 70 rows, but benchmark has 69"),
        (lambda: aggcast.model_confidence_set(LOSSES[0, :, 0], 1), "a set needs two models"),
        (lambda: aggcast.model_confidence_set(LOSSES * np.inf, 1), "is inf in row 0, column 0"),
        (lambda: aggcast.model_confidence_set(LOSSES, 1, statistic="rang"), 'Did you mean "range"'),
        (lambda: aggcast.multi_horizon_confidence_set(LOSSES), r"pass list\(losses\)"),
    ]:
        with pytest.raises(aggcast.InputError, match=message):
            mistake()


def test_no_test_assumes_a_horizon():
    pairs = ["diebold_mariano", "encompassing", "clark_west", "superior_predictive_ability"]
    for name in [*pairs, "model_confidence_set"]:
        benchmark = [LOSSES[0, :, 0]] if name in pairs else []
        with pytest.raises(TypeError, match=r"missing 1 required .* 'horizon'"):
            getattr(aggcast, name)(LOSSES[0, :, 1:], *benchmark)


def test_frames_with_their_columns_in_two_orders_are_refused():
    losses = pd.DataFrame(LOSSES[0], columns=list("abcd"))
    with pytest.raises(aggcast.InputError, match="the same columns in another order"):
        aggcast.diebold_mariano(losses, losses[list("dcba")], 1)


def test_an_erratic_model_does_not_shorten_the_blocks():
    rng = np.random.default_rng(0)
    losses = rng.normal(size=(250, 4))
    for t in range(1, 250):
        losses[t] += 0.6 * losses[t - 1]
    erratic = 30 * rng.normal(size=250) ** 2
    alone = aggcast.model_confidence_set(losses, 1, **DRAWS)
    beside = aggcast.model_confidence_set(np.c_[losses, erratic], 1, **DRAWS)
    assert beside.blocks[0] >= alone.blocks[0] - 2 > 3


def test_the_reality_check_holds_beside_an_exploded_model():
    def p_value(size):
        rivals = LOSSES[0, :, 1:].copy()
        rivals[5, 2] = size
        found = aggcast.superior_predictive_ability(rivals, LOSSES[0, :, 0], 1, block=1, **DRAWS)
        return found.reality_check.p_values

    assert p_value(1e12) == p_value(1e6) < 0.9


def test_a_constant_gain_at_one_horizon_proves_nothing_of_the_other():
    first, second = LOSSES[0, :, 0], LOSSES[1, :, :2]
    found = aggcast.multi_horizon_ability([first, second[:, 0]], [first + 1, second[:, 1]], **DRAWS)
    assert np.isnan(found.uniform_bootstrap.p_values).all()
    both = [np.c_[first, first + 1], second]
    kept = aggcast.multi_horizon_confidence_set(both, statistic="uniform", **DRAWS)
    assert "differ by a constant at one horizon" in kept.notes[1, 0]
