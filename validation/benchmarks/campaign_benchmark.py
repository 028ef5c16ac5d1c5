"""What a campaign and raw samples cost beside the sampling, and a campaign's memory."""

import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import fissura
import numpy as np
from markdown_table import print_head, print_row
from timed_program import SCENARIOS, fastest, timed

POINTS, REALISATIONS = 300, 10**5
GRID = f"--vary=crack.scale=1:1.5:{POINTS}"
CASES = [("indentation", "auto"), ("joint", "auto"), ("joint", "grain"), ("hourly", "auto")]


def alone(file: Path, sampler: str) -> tuple[float, float]:
    """Seconds for the same points as runs in memory, and of those the seconds in the kernels."""
    base = fissura.Scenario(file)
    scenarios = [fissura.Scenario(base, {"crack.scale": s}) for s in np.linspace(1, 1.5, POINTS)]
    whole, in_kernels = 0.0, 0.0
    for point, scenario in enumerate(scenarios):
        start = time.perf_counter()
        run = fissura.run(scenario, REALISATIONS, 1 + point, sampler=sampler, progress=False)
        whole += time.perf_counter() - start
        in_kernels += run.summary.sampling_seconds
    return whole, in_kernels


def print_overheads(program: Path, archive: Path) -> None:
    print_head(
        "300 points of 1e5", "Seconds", "Over the runs in memory", "Over their kernels alone"
    )
    for name, sampler in CASES:
        file = SCENARIOS / f"{name}.toml"
        words = [program, "campaign", file, GRID, "-n", REALISATIONS, f"--sampler={sampler}"]
        rounds = [
            (timed(*words, "-o", archive, "--force").seconds, *alone(file, sampler))
            for _ in range(2)
        ]
        seconds, in_memory, in_kernels = np.min(rounds, axis=0)
        ratios = (f"{seconds / baseline:.2f}" for baseline in (in_memory, in_kernels))
        print_row(f"`{name}`, `{sampler}`", f"{seconds:.1f}", *ratios)


def print_memory(program: Path, archive: Path) -> None:
    print_head("10,000 points of 1,000", "Seconds", "Memory (MB)", "Archive (MB)")
    grid = ["--vary=crack.scale=1:1.5:100", "--vary=material.growth.exponent=5:15:100"]
    campaign = ["campaign", SCENARIOS / "joint.toml", *grid, "-n", 1000, "--force", "-o", archive]
    for name, words in {"`campaign` on `joint`": campaign, "`show`": ["show", archive]}.items():
        timing = timed(program, *words)
        size = archive.stat().st_size / 2**20
        print_row(name, f"{timing.seconds:.3g}", f"{timing.megabytes:.0f}", f"{size:.0f}")


def seconds_to_stop(words: list[object], after: float) -> float:
    with subprocess.Popen(
        list(map(str, words)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        time.sleep(after)
        start = time.perf_counter()
        process.send_signal(signal.SIGTERM)
        assert process.wait() == 75
        return time.perf_counter() - start


def print_keeping(program: Path, archive: Path) -> None:
    print_head("3e7 realisations", "`--keep` of all", "`--keep-failures`", "Seconds to stop")
    for name in ("indentation", "joint"):
        words: list[object] = [program, "run", SCENARIOS / f"{name}.toml", "-o", archive, "--force"]
        plain, every, failures = (
            fastest(*words, "-n", "3e7", *option).seconds
            for option in ([], ["--keep=3e7"], ["--keep-failures=1e6"])
        )
        stop = seconds_to_stop([*words, "-n", "1e12", "--keep=1e12"], after=15)
        print_row(f"`{name}`", f"{every / plain:.1f}", f"{failures / plain:.1f}", f"{stop:.1f}")


if __name__ == "__main__":
    built = Path(sys.argv[1]).resolve() / "fissura"
    with tempfile.TemporaryDirectory() as folder:
        for print_table in (print_overheads, print_memory, print_keeping):
            print_table(built, Path(folder, "benchmark.h5"))
