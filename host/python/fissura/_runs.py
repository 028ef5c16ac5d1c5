"""Sampling, archives and validation."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._result import Result
from ._scenario import Scenario, core_scenario
from ._settings import FilePath, Source
from ._solutions import Reals, Solution, checked_risk

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Counts = NDArray[np.uint64]
Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class SampledCrack:
    """The datasets of a crack, named as in the archive. The last two need `keep`."""

    name: str
    edges: Reals
    k: Reals
    tip_counts: Counts
    time_limits: Reals
    arrest_time_counts: Counts
    failure_time_counts: Counts
    length_edges: Reals
    length_time_counts: Counts
    arrest_length: Reals | None = None
    arrest_time: Reals | None = None

    @property
    def reach(self) -> Reals:
        """The share of tips at or beyond each edge, by time. The last column is failure."""
        beyond = np.cumsum(self.tip_counts[:, ::-1], axis=1)[:, ::-1]
        return np.asarray(beyond / beyond[:, :1], np.float64)


class Run:
    """Sampled counts. Rows of each crack's `tip_counts` follow `times`."""

    def __init__(self, record: _core.RunRecord, archive: FilePath | None) -> None:
        self._record = record
        self.times: Reals = np.array(record.scenario.times)
        self.cracks: dict[str, SampledCrack] = {}
        for crack in record.cracks():
            if archive is not None and record.kept():
                samples = _core.read_samples(archive, crack["name"], record.kept())
                crack["arrest_length"], crack["arrest_time"] = samples
            self.cracks[crack["name"]] = SampledCrack(**crack)

    @cached_property
    def summary(self) -> Result:
        """What `fissura show` prints."""
        return Result(self._record.present())

    @cached_property
    def validation(self) -> Result:
        """What `fissura validate` prints. Its page is that of `fissura report`."""
        return Result(*self._record.validate())

    @property
    def realisations(self) -> int:
        return int(self.summary["realisations"])

    def __repr__(self) -> str:
        return repr(self.summary)

    def plot(self) -> "Figure":
        """The figures of the report."""
        return self.validation.plot()

    def save(self, path: FilePath, *, force: bool = False) -> None:
        """Writes an archive."""
        self._record.save(path, force)


def whole(name: str, value: float, least: int, most: int) -> int:
    if not least <= value <= most or value != int(value):
        raise _core.InputError(f"{name} = {value}: write a whole number from {least} to {most}")
    return int(value)


def print_progress(finished: int, total: int) -> None:
    share = finished / total
    bar = f"[{'#' * int(28 * share):<28}] {share:.1%}" if finished < total else " " * 40
    print(f"\r{bar}\r", end="", file=sys.stderr, flush=True)


def progress_function(progress: Progress | bool | None) -> Progress:
    if callable(progress):
        return progress
    watched = sys.stderr.isatty() or "ipykernel" in sys.modules
    return print_progress if (watched if progress is None else progress) else lambda *_: None


def run(
    scenario: Scenario | Source,
    realisations: float | None = None,
    seed: int | None = None,
    *,
    sampler: str = "auto",
    device: str = "auto",
    isa: str = "auto",
    threads: int | None = None,
    first: int = 0,
    keep: int = 0,
    risk: float | None = None,
    output: FilePath | None = None,
    force: bool = False,
    progress: Progress | bool | None = None,
) -> Run:
    """Samples a scenario; the options are those of `fissura run`.

    Other Python threads keep running. Ctrl-C stops the run at the next batch, saves it if there is
    an `output`, and raises KeyboardInterrupt. `progress` is a function of the realisations done and
    wanted, or says whether to draw a bar; by default terminals and notebooks get one.
    """
    if keep and output is None:
        raise _core.InputError("raw samples are streamed to an archive; give an output with keep")
    record = _core.begin_run(
        core_scenario(scenario),
        sampler,
        None if realisations is None else whole("realisations", realisations, 1, 2**63),
        None if seed is None else whole("seed", seed, 0, 2**64 - 1),
        whole("first", first, 0, 2**63),
        whole("keep", keep, 0, 2**63),
    )
    record.risk = None if risk is None else checked_risk(risk)
    cores = 0 if threads is None else whole("threads", threads, 1, 4096)
    record.sample(device, isa, cores, output, force, progress_function(progress))
    return Run(record, output)


def rare(
    scenario: Scenario | Source,
    realisations: float | None = None,
    seed: int | None = None,
    *,
    device: str = "auto",
    isa: str = "auto",
    threads: int | None = None,
) -> Result:
    """Failure probabilities far below one over the realisations, as `fissura rare` gives them."""
    begun = _core.begin_run(
        core_scenario(scenario),
        "grain",
        None if realisations is None else whole("realisations", realisations, 1, 2**63),
        None if seed is None else whole("seed", seed, 0, 2**64 - 1),
        0,
        0,
    )
    cores = 0 if threads is None else whole("threads", threads, 1, 4096)
    return Result(_core.rare(begun, device, isa, cores))


def load(path: FilePath) -> Run | Solution:
    """Reads an archive of `run` or `solve`."""
    content = _core.read_archive(path)
    return Run(content, path) if isinstance(content, _core.RunRecord) else Solution(content)


def validate(sampled: Run | FilePath) -> Result:
    """Tests a run, or its archive, against the exact solution. See `passed` in the result."""
    content = sampled if isinstance(sampled, Run) else load(sampled)
    if not isinstance(content, Run):
        raise _core.InputError(f"{sampled}: this is a solution, which has no samples to validate")
    return content.validation
