"""Checks on the keywords that several functions take."""

import math
import shlex
import sys
from collections.abc import Mapping

from . import _core
from ._progress import Progress, progress_function
from ._settings import Time, seconds

Tags = Mapping[str, object] | None


def whole(name: str, value: float, least: int, most: int) -> int:
    if not least <= value <= most or value != int(value):
        raise _core.InputError(f"{name} = {value}: write a whole number from {least} to {most}")
    return int(value)


def checked_count(realisations: float | None) -> int | None:
    return None if realisations is None else whole("realisations", realisations, 1, 2**63)


def checked_seed(seed: int | None) -> int | None:
    return None if seed is None else whole("seed", seed, 0, 2**64 - 1)


def checked_risk(risk: float) -> float:
    if not 0 < risk < 1:
        raise _core.InputError(f"risk = {risk}: write a value between 0 and 1, both excluded")
    return risk


def maybe_risk(risk: float | None) -> float | None:
    return None if risk is None else checked_risk(risk)


def checked_point(point: int | None) -> int | None:
    return None if point is None else whole("point", point, 0, 2**32 - 1)


def labels(function: str, tags: Tags = None) -> _core.Labels:
    """In place of a command line, an archive gets the function and the script that called it."""
    script = shlex.join(sys.argv).encode(errors="replace").decode()
    texts = {str(name): str(text) for name, text in (tags or {}).items()}
    return _core.Labels(f"fissura.{function}() in python {script}", texts)


def run_request(
    sampler: str,
    realisations: float | None,
    seed: int | None,
    *,
    first: int = 0,
    keep: int = 0,
    keep_failures: int = 0,
    slowest: bool = False,
    risk: float | None = None,
    given: _core.Labels | None = None,
) -> _core.RunRequest:
    return _core.run_request(
        sampler,
        checked_count(realisations),
        checked_seed(seed),
        whole("first", first, 0, 2**63),
        whole("keep", keep, 0, 2**63),
        bool(slowest),
        whole("keep_failures", keep_failures, 0, 2**63),
        maybe_risk(risk),
        given or labels("run"),
    )


def checked_time(name: str, time: Time) -> float:
    if not seconds(time) >= 0:
        raise _core.InputError(f"{name} = {time}: write a time of 0 or more")
    return seconds(time)


def sitting(
    device: str,
    isa: str,
    threads: int | None,
    progress: Progress | bool | None = False,
    max_time: Time | None = None,
    checkpoint_every: Time = 60,
) -> _core.Sitting:
    return _core.Sitting(
        device,
        isa,
        0 if threads is None else whole("threads", threads, 1, 4096),
        math.inf if max_time is None else checked_time("max_time", max_time),
        checked_time("checkpoint_every", checkpoint_every),
        progress_function(progress),
    )
