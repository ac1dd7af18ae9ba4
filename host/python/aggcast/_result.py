"""What a command gives."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _core, _views
from ._columns import Library, to_frame, to_pandas
from ._errors import Error, suggestion

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_FIGURES = '<script id="figures" type="application/json">'


@dataclass(frozen=True)
class _Copy:
    """What is left of the library's result once it has been pickled."""

    tables: dict[str, list[_core.Column]]
    report: str


class Result:
    """The tables, summary and warnings of a command.

    `result["scores"]` and `result.scores` give that table as a new frame: Polars if the data were
    Polars, and otherwise pandas. Its columns are those of the CSV file of the same name.

    Attributes:
        command: Such as "backtest".
        tables: The tables' names.
        summary: What the command line prints. It is for people, and its wording may change. The
            table of this name from `select` is `result["summary"]`.
        warnings: The run's own, as in run.json, without those about the call's arguments.
        passed: False if a replication or a check of devices is outside its tolerance.
    """

    __module__ = "aggcast"

    def __init__(self, command: str, native: _core.Result, library: Library = "pandas") -> None:
        self.command = command
        self.tables = tuple(native.table_names())
        self.summary = native.summary()
        self.warnings = tuple(native.warnings())
        self.passed = native.passed()
        self._source: _core.Result | _Copy = native
        self._library = library

    def __getitem__(self, name: str) -> Any:
        return to_frame(self._columns(name), self._library)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or "tables" not in vars(self):
            raise AttributeError(name)
        if name not in self.tables:
            raise AttributeError(self._unknown(name))
        return self[name]

    def __contains__(self, name: object) -> bool:
        return name in self.tables

    __iter__ = None  # or Python would try result[0]

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self.tables})

    def _ipython_key_completions_(self) -> tuple[str, ...]:
        return self.tables

    def __repr__(self) -> str:
        return f"{self.summary.rstrip()}\n\nTables: {', '.join(self.tables)}"

    def _repr_html_(self) -> str:
        return _views.html(self)

    def __getstate__(self) -> dict[str, object]:
        tables = {name: self._columns(name) for name in self.tables}
        return {**vars(self), "_source": _Copy(tables, self._report())}

    def __copy__(self) -> Result:
        return self

    def __deepcopy__(self, memo: object) -> Result:
        return self

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the run folder that `--out` does, with a copy of each frame that was read.

        It replaces an earlier run in the folder, whole or not at all, and no other file.
        """
        if isinstance(self._source, _Copy):
            raise Error(
                "this result has been pickled, and has only its tables, summary and report.\n"
                "Save it where it is made, as out=FOLDER does."
            )
        self._source.save(os.path.expanduser(folder))  # noqa: PTH111 (Path("") would be ".")

    def plot(
        self,
        kind: str | None = None,
        *,
        model: str | Sequence[str] | None = None,
        target: str | None = None,
        measure: str | None = None,
        horizon: int | None = None,
        scenario: str | None = None,
        title: str | None = None,
        ax: Axes | None = None,
    ) -> Axes:
        """Draw a chart with matplotlib, and return its axes.

        Args:
            kind: By default, the first of these that the result has.
                backtest: "scores", "forecasts", "paths", "losses", "selection".
                forecast: "forecasts", "contributions", "revisions", "selection".
                select: "selection", "probabilities".
                compare: "scores", the name of a test such as "dm" or "mcs", "ranks".
                aggregate: "contributions", "rebuilt", "gaps".
                inspect: "values", "coverage".
            model: A label, or a list of them for a chart of several models. A chart of one
                takes a backtest's most accurate, or else `auto` or the first.
            target: By default the first. For "values", it is any series.
            measure: By default "yoy" if there is that, or else the first.
            horizon: By default all, or the first for a chart of one.
            scenario: By default "base".
            title: In place of the chart's own.
            ax: Axes to draw on, in place of a new figure.

        Raises:
            InputError: For a choice that the result lacks. It lists those that there are.
            ImportError: Without matplotlib.
        """
        choice = {"model": model, "target": target, "measure": measure, "horizon": horizon}
        return _views.plot(self, kind, title, ax, scenario=scenario, **choice)

    def _unknown(self, name: str) -> str:
        return (
            f'{self.command}: unknown table "{name}".{suggestion(str(name), self.tables)}'
            f" The choices are {', '.join(self.tables)}."
        )

    def _columns(self, name: str) -> list[_core.Column]:
        if name not in self.tables:
            raise KeyError(self._unknown(name))
        if isinstance(self._source, _Copy):
            return self._source.tables[name]
        return self._source.table(name).columns()

    def _pandas(self, name: str) -> pd.DataFrame:
        return to_pandas(self._columns(name))

    def _report(self) -> str:
        source = self._source
        return source.report if isinstance(source, _Copy) else source.report()

    def _figures(self) -> dict[str, Any]:
        """What host/report/html writes for the page's scripts, in which no `<` is bare."""
        text = self._report().partition(_FIGURES)[2].partition("</script>")[0]
        return json.loads(text) if text else {}
