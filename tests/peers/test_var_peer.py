"""The program against values stored from R's vars. It does not need R."""

import pytest
from comparison import HERE, PAYROLLS, assert_equal_to_r, grouped, name_of, read_rows

CASES = grouped(read_rows(HERE / "var.csv"), "spec", "window")


@pytest.mark.parametrize(("spec", "window"), CASES)
def test_var_equals_r(spec, window, tmp_path):
    cases = CASES[spec, window]
    assert_equal_to_r([PAYROLLS, "--transform", "logdiff"], cases, tmp_path)
    fits = grouped(read_rows(tmp_path / "all/fits.csv"), "origin", "horizon", "key")
    for case in cases:
        (row,) = fits[case["origin"], case["horizon"], "lags"]
        assert row["value"] == case["lags"], name_of(case)
