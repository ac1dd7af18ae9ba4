"""Runs R's forecast and Python's arch, for `./run check`. As a script, it stores their values."""

import os
import subprocess
import tempfile
from pathlib import Path

import pytest
from comparison import HERE, PEER_PYTHON, ROOT, read_rows
from payroll_forecasts import write_forecasts

RSCRIPT = os.environ.get("RSCRIPT", ROOT / ".tools/peers/bin/Rscript")


def run_r(out):
    with tempfile.TemporaryDirectory() as folder:
        forecasts = write_forecasts(Path(folder) / "forecasts.csv")
        subprocess.run([RSCRIPT, "--vanilla", HERE / "dm_references.R", forecasts, out], check=True)


def run_arch(out):
    subprocess.run([PEER_PYTHON, "-B", HERE / "arch_references.py", out], check=True)


PEERS = {"dm.csv": run_r, "arch.csv": run_arch}


@pytest.mark.parametrize("name", PEERS)
def test_the_peer_still_gives_the_stored_references(name, tmp_path):
    PEERS[name](tmp_path / name)
    for now, stored in zip(read_rows(tmp_path / name), read_rows(HERE / name), strict=True):
        for column in ["p_value", "statistic"] if name == "dm.csv" else ["p_value"]:
            expected = pytest.approx(float(stored.pop(column)), rel=0, abs=1e-11)
            assert float(now.pop(column)) == expected, stored
        assert now == stored


if __name__ == "__main__":
    for file, write in PEERS.items():
        write(HERE / file)
