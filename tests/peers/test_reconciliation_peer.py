"""The program against values stored from hierarchicalforecast, which it does not need."""

import os

import numpy as np
import pytest
from comparison import HERE, ROOT, read_rows
from program import Program
from reconciliation import ORIGIN, STEPS, tiers


@pytest.mark.parametrize("method", ["ols", "wls_struct"])
def test_reconcile_equals_hierarchicalforecast(method, tmp_path):
    aggcast = Program(os.environ.get("AGGCAST", ROOT / "build/aggcast"), tmp_path)
    ours, _ = tiers.reconciled(aggcast, ORIGIN, STEPS, f"reconcile(naive, method={method})")
    rows = read_rows(HERE / "reconciliation.csv")
    theirs = [float(row["forecast"]) for row in rows if row["method"] == method]
    np.testing.assert_allclose(ours.ravel(), theirs, rtol=1e-12)
    assert np.abs(ours - tiers.last_growth_repeated(ORIGIN, STEPS)[0]).max() > 1
