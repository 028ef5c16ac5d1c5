"""Rates of `fissura run` on one thread, measured side by side."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

from timed_program import Timing, timed

ROUNDS = 7
SECONDS_A_ROUND = 1
TRIAL_COUNT = 20_000


@dataclass
class Sampling:
    realisations_per_second: float
    other_seconds: float  # Reading, setting up and saving.
    megabytes: float


def sample(words: list[object], count: int) -> Timing:
    with tempfile.TemporaryDirectory() as folder:
        options = ["-n", count, "--threads", 1, "-o", Path(folder, "run.h5")]
        return timed(words[0], "run", *words[1:], *options)


def side_by_side(cases: list[list[object]]) -> list[Sampling]:
    """Each case is a program, a scenario and options. They take turns; the best round counts."""
    rates = [sample(words, TRIAL_COUNT).result["realisations_per_second"] for words in cases]
    rounds = [
        [
            sample(words, int(rate * SECONDS_A_ROUND))
            for words, rate in zip(cases, rates, strict=True)
        ]
        for _ in range(ROUNDS)
    ]
    return [
        Sampling(
            max(run.result["realisations_per_second"] for run in runs),
            min(run.seconds - run.result["sampling_seconds"] for run in runs),
            max(run.megabytes for run in runs),
        )
        for runs in zip(*rounds, strict=True)
    ]
