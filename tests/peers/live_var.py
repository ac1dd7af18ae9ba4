"""Runs R's vars again, for `./run check peers`."""

from comparison import HERE, PAYROLLS
from live_reduction import RSCRIPT, assert_still_gives


def test_r_still_gives_the_stored_var_forecasts(tmp_path):
    command = [RSCRIPT, "--vanilla", HERE / "var.R", PAYROLLS]
    assert_still_gives(command, "var.csv", "forecast", tmp_path)
