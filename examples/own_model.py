"""Two models of your own, alone and in strategies: a function and a scikit-learn regressor."""

import aggcast
import numpy as np
from sklearn.linear_model import HuberRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler


def median(sample: aggcast.Sample) -> list[float]:
    """The last year's median growth, at every step."""
    return [float(np.nanmedian(sample.y[-sample.periods_per_year :]))] * sample.horizon


robust = aggcast.UserModel.from_regressor(
    "robust", make_pipeline(StandardScaler(), HuberRegressor()), lags=4, x_lags=0
)

run = aggcast.backtest(
    aggcast.demo_data(),
    components="rest",
    transform="logdiff",
    first_origin="2015-01",
    to="2019-12",
    horizons=[1, 3],
    model=["ar", "median", "bottom_up(median)", "robust", "combine(ar, median, robust)"],
    user_models=[median, robust],
)
print(run.summary)
