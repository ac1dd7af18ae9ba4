"""One call of a user's own model, and the checks of its answer."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError, warn
from ._user_model import FitFailed, Prediction, Sample, UserModel

Numbers = NDArray[np.float64]


def _row_of_numbers(given: object, what: str, place: str) -> Numbers:
    try:
        values = np.asanyarray(given)
    except ValueError:  # rows of several lengths
        values = np.asarray(None)
    if values.dtype.kind not in "fiu":
        raise InputError(f"{place} gave {given!r:.80} as its {what}, which must be numbers.")
    if values.ndim > 1:
        raise InputError(f"{place} gave its {what} the shape {values.shape}, and not one axis.")
    if hasattr(values, "mask"):
        values = np.ma.filled(values.astype(np.float64), np.nan)
    return np.ascontiguousarray(values, dtype=np.float64)


def _checked(given: Any, horizon: int, rows: int, place: str) -> tuple[Numbers, Numbers]:
    """Stricter than the library, which would fail this fit alone: here a slip ends the run."""
    prediction = given if isinstance(given, Prediction) else Prediction(given)
    path = _row_of_numbers(prediction.path, "path", place)
    residuals = _row_of_numbers(prediction.residuals, "residuals", place)
    if len(path) != horizon:
        raise InputError(
            f"{place} gave a path of length {len(path)}, but sample.horizon is {horizon}.\n"
            "Return a forecast for each step from 1 to that."
        )
    if not np.isfinite(path).all():
        step = np.isfinite(path).argmin()
        raise InputError(
            f"{place} gave {path[step]} at step {step + 1}.\n"
            "Allow for NaN in the sample, or raise aggcast.FitFailed to leave this forecast empty."
        )
    if len(residuals) > rows:
        raise InputError(f"{place} gave {len(residuals)} residuals for {rows} rows.")
    if np.isinf(residuals).any():
        raise InputError(f"{place} gave an infinite residual. NaN marks a row that has none.")
    return path, residuals


def predict(model: UserModel, fields: dict[str, Any]) -> tuple[Numbers, Numbers]:
    """The path and residuals for the sample that has these fields."""
    sample = Sample(**(fields if model.uses_predictors else {**fields, "x": None}))
    place = f'your model "{model.name}", for "{sample.name}" at the origin {sample.origin},'
    rows = len(sample.y)
    try:
        given = model.forecast(sample)
    except FitFailed:
        raise
    except Exception as error:
        note = f"{place} raised this {type(error).__name__}."
        if sys.version_info >= (3, 11):
            error.add_note(note)
        else:
            warn([note])
        raise
    return _checked(given, sample.horizon, rows, place)
