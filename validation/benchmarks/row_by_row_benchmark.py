"""`hourly` against the exact solution, and against release 0.2.0, which reads every row.

Usage: row_by_row_benchmark.py BUILD. The release needs about an hour of one core. Its archive
is kept in the build, and a later call continues from it.
"""

import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np
from markdown_table import print_head, print_row
from released_program import released_program
from scipy import stats
from timed_program import SCENARIOS, timed

HOURLY = SCENARIOS / "hourly.toml"
COUNT = "1e7"
LEAST_POOLED = 60


def histograms(archive: Path) -> dict[str, np.ndarray]:
    with h5py.File(archive) as file:
        crack = file["cracks/joint"]
        tips = zip(file["times"], crack["tip_counts"], strict=True)
        ends = np.r_[crack["arrest_time_counts"], crack["failure_time_counts"]]
        return {f"Tips at {time:g} s": counts for time, counts in tips} | {"End times": ends}


def pooled(counts: np.ndarray) -> np.ndarray:
    """Joins neighbouring columns until each has enough counts for chi-square."""
    starts, held = [0], 0
    for column, total in enumerate(counts.sum(axis=0)):
        held += total
        if held >= LEAST_POOLED:
            starts.append(column + 1)
            held = 0
    return np.add.reduceat(counts, starts[:-1], axis=1)


def main(build: Path, archive: Path) -> None:
    program, by_rows = build / "fissura", build / "hourly-row-by-row.h5"
    timed(program, "run", HOURLY, "-n", COUNT, "-o", archive)
    print("Against the exact solution:", timed(program, "validate", archive).result["verdict"])

    options = ["--sampler", "grain", "--seed", 2, "--continue"]
    timed(released_program(build), "run", HOURLY, "-n", COUNT, "-o", by_rows, *options)
    print_head("Against row by row", "Largest gap in probability", "p of chi-square")
    for (name, own), other in zip(
        histograms(archive).items(), histograms(by_rows).values(), strict=True
    ):
        counts = np.array([own, other], dtype=float)
        gap = np.abs(np.cumsum(counts[0] - counts[1])).max() / float(COUNT)
        print_row(name, f"{gap:.1e}", f"{stats.chi2_contingency(pooled(counts))[1]:.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(sys.argv[1]).resolve(), Path(folder, "hourly.h5"))
