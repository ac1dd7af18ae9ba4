"""Runs hierarchicalforecast again, for `./run check peers`."""

from comparison import HERE, PEER_PYTHON
from live_reduction import assert_still_gives


def test_hierarchicalforecast_still_gives_the_stored_forecasts(tmp_path):
    command = [PEER_PYTHON, "-B", HERE / "reconciliation.py"]
    assert_still_gives(command, "reconciliation.csv", "forecast", tmp_path)
