"""A command's result, as data, text and figures."""

import json
import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any

from . import _core
from ._inputs import HasInputs
from ._plots import AxesChoice, Chart, draw
from ._record import Record
from ._settings import FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

NOTEBOOK_STYLE = (
    "<style>.fissura figure{display:inline-block;vertical-align:top;width:30rem;max-width:100%;"
    "margin:.5rem}.fissura .chart{width:100%;height:auto;background:#fff}"
    ".fissura td,.fissura th{text-align:left}.fissura figcaption{font-size:.85em}</style>"
)


@dataclass(frozen=True)
class Rendering:
    """Every form of a result, in plain values that can be pickled."""

    data: str
    text: str
    page: str
    figures: str
    notebook: str
    charts: list[Chart]

    @classmethod
    def of(cls, shown: _core.Presentation, page: _core.Presentation) -> "Rendering":
        title = f"<h3>{escape(shown.title())}</h3>" if shown.title() else ""
        notebook = f'<div class="fissura">{NOTEBOOK_STYLE}{title}{shown.fragment()}</div>'
        return cls(shown.json(), shown.text(), page.page(), page.figures(), notebook, page.charts())


def frame(rows: Iterable[Mapping[str, Any]] | Mapping[str, Any]) -> "DataFrame":
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_pandas needs pandas; install it with: pip install pandas") from error
    return pandas.DataFrame(rows if isinstance(rows, Mapping) else list(rows))


def scalars(record: Mapping[str, Any]) -> dict[str, Any]:
    return {key: item for key, item in record.items() if isinstance(item, str | float | int | None)}


class Result(Record, HasInputs):
    """What the command prints with --json, by key or by attribute. str() gives its text."""

    if TYPE_CHECKING:
        _rendering: Rendering

    def __init__(
        self, shown: _core.Presentation | Rendering, page: _core.Presentation | None = None
    ) -> None:
        self._rendering = (
            shown if isinstance(shown, Rendering) else Rendering.of(shown, page or shown)
        )
        super().__init__(json.loads(self._rendering.data))
        if not isinstance(shown, Rendering):
            for warning in dict.fromkeys(self._warnings_to_give()):
                warnings.warn(warning, stacklevel=3)

    def _warnings_to_give(self) -> list[str]:
        """Those that Python is told of when the result is made."""
        return list(self.get("table_warnings", ()))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._rendering,), {"_inputs": self._inputs}

    def __repr__(self) -> str:
        return self._rendering.text

    def _repr_html_(self) -> str:
        return self._rendering.notebook

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(repr(self))

    def plot(self, ax: AxesChoice = None, chart: int | str | None = None) -> "Figure":
        """Its figures, through matplotlib.

        `chart` picks one, by its place from 0 or by words of its title. `ax` is an Axes for that
        one or the first, or a list of them for the first so many.
        """
        return draw(self._rendering.charts, ax, chart)

    def to_pandas(self) -> "DataFrame":
        """Its main table; for a result that has none, one row of its plain values."""
        return frame([scalars(self)])

    def write_page(self, path: FilePath, *, force: bool = False) -> None:
        """Writes an HTML page, or the figures alone if the name ends in .svg."""
        _core.check_not_input(path, self._inputs)
        figures_alone = os.fspath(path).lower().endswith(".svg")
        if figures_alone and not self._rendering.charts:
            raise _core.InputError(
                f"{path}: this result has no figures; name a page, ending in .html"
            )
        _core.write_page(
            path, self._rendering.figures if figures_alone else self._rendering.page, force
        )
