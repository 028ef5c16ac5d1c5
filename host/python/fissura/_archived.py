"""What runs and solutions have in common."""

import tempfile
from abc import ABC, abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ._crack_results import PartResult
from ._record import Reals
from ._result import frame
from ._settings import FilePath

if TYPE_CHECKING:
    from pandas import DataFrame


def from_archive_bytes(content: bytes) -> Any:
    from ._runs import load

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "pickled.h5")
        path.write_bytes(content)
        return load(path)


class Archived(ABC):
    """Rows of each crack's arrays follow `times`, in seconds. It is pickled as its archive."""

    times: Reals

    @property
    @abstractmethod
    def summary(self) -> PartResult: ...

    @abstractmethod
    def save(self, path: FilePath, *, force: bool = False) -> None:
        """Writes an archive."""

    @abstractmethod
    def _reach(self) -> Mapping[str, tuple[Reals, Reals]]:
        """By crack: its edges, and the probability of reaching each by each time."""

    def __reduce__(self) -> tuple[Any, ...]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "pickled.h5")
            self.save(path)
            return from_archive_bytes, (path.read_bytes(),)

    def __repr__(self) -> str:
        return repr(self.summary)

    def _repr_html_(self) -> str:
        return self.summary._repr_html_()

    def to_pandas(self, table: Literal["summary", "reach"] = "summary") -> "DataFrame":
        """A row for each crack and time; for "reach", for each edge too."""
        if table == "summary":
            return self.summary.to_pandas()
        if table != "reach":
            raise ValueError(f'table = {table!r}: write "summary" or "reach"')
        parts = [
            np.broadcast_arrays(np.array(name, object), self.times[:, None], edges, reach)
            for name, (edges, reach) in self._reach().items()
        ]
        names = ("crack", "time_s", "length_m", "reach")
        return frame(
            {
                name: np.concatenate([part[at].ravel() for part in parts])
                for at, name in enumerate(names)
            }
        )
