"""Runs R's ndiffs again, for `./run check peers`."""

from comparison import HERE, PAYROLLS
from live_reduction import RSCRIPT, assert_still_gives


def test_r_still_gives_the_stored_differences(tmp_path):
    command = [RSCRIPT, "--vanilla", HERE / "ndiffs.R", PAYROLLS]
    assert_still_gives(command, "ndiffs.csv", "kpss", tmp_path)
