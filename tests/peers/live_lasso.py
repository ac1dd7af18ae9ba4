"""Runs R's glmnet again, for `./run check peers`."""

import os
import subprocess

from comparison import HERE, PAYROLLS
from lasso import assert_equal_to_glmnet, paths_in


def test_every_point_of_every_path_equals_glmnets(tmp_path):
    command = [os.environ.get("RSCRIPT", "Rscript"), "--vanilla", HERE / "lasso.R", PAYROLLS]
    subprocess.run([*command, tmp_path / "lasso.csv", "1"], check=True)
    paths = paths_in(tmp_path / "lasso.csv")
    assert paths.keys() == paths_in(HERE / "lasso.csv").keys()
    for key, points in paths.items():
        folder = tmp_path / "-".join(key)
        folder.mkdir()
        assert_equal_to_glmnet(points, folder)
