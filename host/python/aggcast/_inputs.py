"""One call's arrays and options, checked against each other."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from . import _core
from ._context import seed_number
from ._doubles import is_instance
from ._errors import InputError
from ._libraries import library_of


def stream(value: object) -> int:
    return seed_number("first_stream", value)


@dataclass(frozen=True)
class Axes:
    """The axes that results keep: those that the inputs had."""

    items: bool
    columns: bool


class Inputs:
    """The first array's library is that of the results. `on_host` copies arrays from a GPU."""

    def __init__(self, function: str, given: Mapping[str, Any], *, on_host: bool = False) -> None:
        self.function = function
        self._libraries = {name: library_of(given[name], self._place(name)) for name in given}
        self._first = next(iter(given))
        self.library = self._libraries[self._first]
        self._require_one_device()
        self._arrays = {name: self._borrow(name, given[name], on_host) for name in given}
        self._shapes = {name: tuple(array.shape) for name, array in self._arrays.items()}
        self._require_one_index(given)
        self._require_one_order(given)
        self._require_plain_axes()

    def __getitem__(self, name: str) -> _core.Borrowed:
        return self._arrays[name]

    def _place(self, name: str) -> str:
        return f"{self.function}: {name}"

    def _require_one_device(self) -> None:
        for name, library in self._libraries.items():
            if library.gpu != self.library.gpu:
                raise InputError(
                    f"{self._place(self._first)} lies on {self.library.device}, but {name} lies on "
                    f"{library.device}.\nMove them to one device."
                )

    def _borrow(self, name: str, given: Any, on_host: bool) -> _core.Borrowed:
        library, place = self._libraries[name], self._place(name)
        with library.current():
            array = _core.Borrowed((library.to_host if on_host else library.lend)(given, place))
        if not array.holds_doubles:
            raise InputError(f"{place} does not hold float64.\nConvert it on {library.device}.")
        return array

    def _require_one_index(self, given: Mapping[str, Any]) -> None:
        frames = [
            name for name in given if is_instance(given[name], "pandas", "DataFrame", "Series")
        ]
        for name in frames[1:]:
            first, other = given[frames[0]].index, given[name].index
            if len(first) == len(other) and not first.equals(other):
                raise InputError(
                    f"{self._place(frames[0])} and {name} have different indexes, but rows are "
                    "paired by position.\nAlign them, or pass to_numpy() if that is what you mean."
                )

    def _require_one_order(self, given: Mapping[str, Any]) -> None:
        frames = [name for name in given if is_instance(given[name], "pandas", "DataFrame")]
        for name in frames[1:]:
            first, other = given[frames[0]].columns, given[name].columns
            if set(first) == set(other) and not first.equals(other):
                raise InputError(
                    f"{self._place(frames[0])} and {name} have the same columns in another order, "
                    "but columns are paired by position.\nPut them in one order."
                )

    def _require_plain_axes(self) -> None:
        batches = {shape[:2] for shape in self._shapes.values() if len(shape) == 3}
        for name, shape in self._shapes.items():
            if not 1 <= len(shape) <= 3:
                raise InputError(
                    f"{self._place(name)} has the shape {shape}.\n"
                    "It must be (rows,), (rows, columns) or (items, rows, columns)."
                )
            # Beside a batch, (items, rows) looks like a vector for each item, but is never one.
            if shape in batches:
                shared = f", or {name}[None] for a matrix that all share" * (shape[0] == shape[1])
                raise InputError(
                    f"{self._place(name)} has the shape {shape}, but two axes mean (rows, columns)."
                    f"\nPass {name}[..., None] for a column in each item{shared}."
                )

    def axes(self, *names: str) -> Axes:
        """Results have columns if one of `names` has, or with no names, if any array has."""
        return Axes(
            items=any(len(shape) == 3 for shape in self._shapes.values()),
            columns=any(len(self._shapes[name]) > 1 for name in names or self._shapes),
        )

    def device(self, asked: str | None) -> str | None:
        """Where the work runs. Arrays on a GPU decide that."""
        if self.library.gpu is None:
            return asked
        if asked not in (None, "", "auto", "cuda", self.library.device):
            raise InputError(
                f"{self._place(self._first)} lies on {self.library.device}, but device is "
                f"{asked!r}.\nLeave device out, or move the arrays."
            )
        return self.library.device
