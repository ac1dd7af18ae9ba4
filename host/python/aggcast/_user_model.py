"""A user's own model: what it is given, what it gives, and how it is passed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

from ._errors import Error, InputError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ._user_fit import Numbers


@dataclass(frozen=True, eq=False, init=False)
class Sample:
    """One series as it was known at one origin, after transforms and treatments.

    The arrays are the model's own copies, to change or keep. To test a model, make one by keyword.

    Attributes:
        name: The series: the target, a component or a group.
        origin: The date of the last row, as "2020-03-01".
        periods_per_year: 12 for monthly data.
        y: The window's values, oldest first. NaN is a missing or excluded one.
        predictors: The names of the columns of `x`.
        horizon: Steps 1 to this are to be forecast.
        seed: Below 2**31, from the run's seed, the model, the series and the origin.
    """

    __module__ = "aggcast"

    name: str
    origin: str
    periods_per_year: int
    y: Numbers
    predictors: list[str]
    horizon: int
    seed: int
    _x: Numbers | None = field(repr=False)

    def __init__(
        self,
        *,
        y: Numbers,
        horizon: int,
        name: str = "y",
        origin: str = "2000-01-01",
        periods_per_year: int = 12,
        predictors: Sequence[str] = (),
        x: Numbers | None = None,
        seed: int = 1,
    ) -> None:
        vars(self).update(name=name, origin=origin, periods_per_year=periods_per_year, y=y)
        vars(self).update(predictors=list(predictors), horizon=horizon, seed=seed, _x=x)

    @property
    def x(self) -> Numbers:
        """The rows of `y`, and a column for each predictor. It needs `uses_predictors=True`."""
        if self._x is None:
            raise AttributeError(
                "this model gets no predictors. Pass it as "
                "aggcast.UserModel(NAME, FUNCTION, uses_predictors=True)."
            )
        return self._x


@dataclass(frozen=True, eq=False)
class Prediction:
    """What a model returns if it has residuals. Otherwise the path alone will do.

    Attributes:
        path: Forecasts of `y`, one for each step.
        residuals: The errors one step ahead in the last rows of `y`, with NaN where there is none.
            `reconcile` and `grouped(choose=in_sample)` need them.
    """

    __module__ = "aggcast"

    path: ArrayLike
    residuals: ArrayLike = ()


class FitFailed(Error):
    """For a model to raise: that forecast stays empty, with a warning, and the run goes on."""

    __module__ = "aggcast"


Forecaster: TypeAlias = Callable[[Sample], "ArrayLike | Prediction"]


@dataclass(frozen=True)
class UserModel:
    """A model for `user_models=`, which also takes a plain function under its own name.

    Attributes:
        name: As specs call it, in "bottom_up(NAME)" and the like.
        forecast: A function of a `Sample`, which returns a path or a `Prediction`.
        uses_predictors: Whether its samples have `x`.
        version: Saved with the run. Change it whenever the code changes.
    """

    __module__ = "aggcast"

    name: str
    forecast: Forecaster
    uses_predictors: bool = field(default=False, kw_only=True)
    version: str = field(default="", kw_only=True)

    def __post_init__(self) -> None:
        for key, kind in (("name", str), ("uses_predictors", bool), ("version", str)):
            if not isinstance(value := getattr(self, key), kind):
                raise TypeError(f"UserModel: {key} must be a {kind.__name__}, not {value!r}.")
        if not callable(self.forecast):
            raise TypeError(f"UserModel: forecast must be a function.{_remedy(self.forecast)}")

    @classmethod
    def from_regressor(
        cls, name: str, regressor: Any, *, lags: int = 1, x_lags: int = 1, version: str = ""
    ) -> UserModel:
        """A direct model from a scikit-learn regressor or pipeline.

        For each step h, a fresh clone regresses y(t+h) on y(t) … y(t-lags+1) and each predictor's
        x(t) … x(t-x_lags+1). A `random_state` that is None gets the sample's seed.
        """
        from ._direct_regression import DirectRegression

        forecast = DirectRegression(regressor, lags, x_lags)
        return cls(name, forecast, uses_predictors=x_lags > 0, version=version)


UserModels: TypeAlias = UserModel | Forecaster | Sequence[UserModel | Forecaster]


def _remedy(given: object) -> str:
    if hasattr(given, "fit"):
        return " Pass a regressor as aggcast.UserModel.from_regressor(NAME, REGRESSOR)."
    return f" It was given {given!r}."


def _as_model(given: object) -> UserModel:
    if isinstance(given, UserModel):
        return given
    if not callable(given):
        raise TypeError(f"user_models takes a list of functions and UserModels.{_remedy(given)}")
    name = getattr(given, "__name__", "")
    if not name.isidentifier():
        raise InputError(
            f"user_models: {given!r} has no name for specs to call it by.\n"
            "Pass it as aggcast.UserModel(NAME, FUNCTION)."
        )
    return UserModel(name, given)


def as_models(given: object) -> list[UserModel]:
    return [_as_model(each) for each in (given if isinstance(given, list | tuple) else [given])]


def require_versions(models: Sequence[UserModel]) -> None:
    """Or a run that is resumed after a fix to a model would keep the fits from before it."""
    for model in models:
        if not model.version:
            raise InputError(
                f'checkpoint: your model "{model.name}" needs a version, to tell its fits from '
                "those of other code.\n"
                'Pass it as aggcast.UserModel(NAME, FUNCTION, version="1"), and change the version '
                "whenever the code changes."
            )
