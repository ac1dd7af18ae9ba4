"""Runs R's forecast::ets again, for `./run check peers`."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from comparison import HERE, ROOT, read_rows
from program import Program

RSCRIPT = [os.environ.get("RSCRIPT", "Rscript"), "--vanilla"]
DATA = Path(os.environ.get("AGGCAST_DATA") or ROOT.parent / "shared/data/panels")
# How many series of each: seasonal and adjusted, smooth and noisy, with zeros and of either sign.
PANELS = {
    "br-pim": 20,
    "au-tourism-304": 30,
    "ea-hicp-classes": 20,
    "us-payroll-nsa-11": 10,
    "us-pce-134": 10,
    "br-ipca-growth": 10,
}
LENGTHS = [48, 72, 100, 144]


def test_r_still_gives_the_stored_fits(tmp_path):
    subprocess.run([*RSCRIPT, HERE / "ets.R", tmp_path / "ets.csv"], check=True)
    for now, then in zip(read_rows(tmp_path / "ets.csv"), read_rows(HERE / "ets.csv"), strict=True):
        fresh, stored = (np.array(row.pop("values").split(), float) for row in (now, then))
        assert now == then
        assert fresh == pytest.approx(stored, rel=1e-9), then


def real_series():
    """The latest values of evenly spread columns."""
    for panel, wanted in PANELS.items():
        rows = read_rows(DATA / f"{panel}.csv")
        columns = [[row[name] for row in rows] for name in list(rows[0])[1:]]
        complete = [cells for cells in columns if all(cells[-max(LENGTHS) :])]
        for i in range(wanted):
            cells = complete[i * len(complete) // wanted]
            yield np.array(cells[-LENGTHS[i % len(LENGTHS)] :], float)


@pytest.mark.skipif(not DATA.is_dir(), reason=f"{DATA} is not there; set AGGCAST_DATA")
def test_the_optimum_is_as_good_as_that_of_r_on_95_of_100_real_series(tmp_path):
    series = list(real_series())
    assert len({values.tobytes() for values in series}) == 100
    file, out = tmp_path / "series.txt", tmp_path / "r.csv"
    file.write_text("".join(" ".join(map(str, values)) + "\n" for values in series))
    subprocess.run([*RSCRIPT, HERE / "ets_optima.R", file, out], check=True)

    aggcast = Program(os.environ.get("AGGCAST", ROOT / "build/aggcast"), tmp_path)
    in_its_form, in_aicc = [], []
    for values, theirs in zip(series, read_rows(out), strict=True):
        data = aggcast.write("y.csv", {"y": np.append(values, values[-1])})
        forced = f"ets(form={theirs['form']})"
        run = aggcast.at(len(values) - 1, data, model=["ets", forced], transform="none", horizons=1)
        in_its_form.append(run.fitted("loglik", model=forced)[0] - float(theirs["loglik"]))
        in_aicc.append((float(theirs["aicc"]) - run.fitted("aicc", model="ets")[0]) / 2)
    for name, gains in {"likelihood in R's form": in_its_form, "half the AICc": in_aicc}.items():
        as_good = sum(gain >= -0.01 for gain in gains)
        print(
            f"{name}: as good on {as_good}; least, median and most gain",
            np.percentile(gains, [0, 50, 100]),
        )
        assert as_good >= 95, name
