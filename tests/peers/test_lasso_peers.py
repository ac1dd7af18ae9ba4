"""The program against paths stored from R's glmnet. It does not need R."""

import pytest
from comparison import HERE
from lasso import assert_equal_to_glmnet, paths_in

PATHS = paths_in(HERE / "lasso.csv")


@pytest.mark.parametrize(("model", "x_lags"), PATHS)
def test_the_path_and_the_choice_equal_glmnets(model, x_lags, tmp_path):
    assert_equal_to_glmnet(PATHS[model, x_lags], tmp_path)
