"""A command's result, as data, text and figures."""

import json
import warnings
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core
from ._plots import draw
from ._settings import FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def with_arrays(value: Any, key: str) -> Any:
    """Lists of numbers become arrays. JSON's null is infinity for a time, and NaN otherwise."""
    missing = np.inf if key.endswith("_s") else np.nan
    if isinstance(value, dict):
        for life in ("life", "survivor_life"):
            if value.get(f"{life}_known") is False:
                value[f"{life}_s"] = np.nan
        return {name: with_arrays(item, name) for name, item in value.items()}
    if not isinstance(value, list):
        return missing if value is None and key.endswith("_s") else value
    if (
        key != "governing_crack"
        and value
        and all(isinstance(item, int | float | None) for item in value)
    ):
        return np.array([missing if item is None else item for item in value])
    items = [with_arrays(item, key) for item in value]
    return (
        np.array(items) if items and all(isinstance(item, np.ndarray) for item in items) else items
    )


class Result(Mapping[str, Any]):
    """What the command prints with --json, by key or by attribute. str() gives its text."""

    def __init__(
        self, presentation: _core.Presentation, page: _core.Presentation | None = None
    ) -> None:
        self._presentation = presentation
        self._page = page or presentation
        self._values: dict[str, Any] = with_arrays(json.loads(presentation.json()), "")
        for warning in self._values.get("table_warnings", ()):
            warnings.warn(warning, stacklevel=3)

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_") or key not in self._values:
            raise AttributeError(key)
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return self._presentation.text()

    def plot(self) -> "Figure":
        """Its figures, through matplotlib."""
        return draw(self._page.charts())

    def write_page(self, path: FilePath) -> None:
        """Writes an HTML page, or the figures alone if the name ends in .svg."""
        self._page.write_page(path)
