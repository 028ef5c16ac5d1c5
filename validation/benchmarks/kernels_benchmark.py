"""Rates of the samplers, as ratios to the plain loop.

All cases take turns, in random order, over many short rounds, and the fastest round of each counts:
on a shared machine, interference only ever slows a round down.
"""

import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from python_loops import numba_loop, numpy_loop

SCENARIOS = Path(__file__).resolve().parents[2] / "scenarios"


def compiled_rates(build: Path) -> dict[tuple[str, ...], float]:
    options = ["repetitions=20", "min_time=0.01", "enable_random_interleaving=true", "format=json"]
    output = subprocess.check_output(
        [build / "fissura-benchmarks", *(f"--benchmark_{option}" for option in options)]
    )
    rates: dict[tuple[str, ...], float] = {}
    for case in json.loads(output)["benchmarks"]:
        if case["run_type"] == "iteration":
            name = tuple(case["run_name"].split("/")[:4])
            rates[name] = max(
                rates.get(name, 0), case.get("items_per_second", 1e3 / case["real_time"])
            )
    return rates


def python_rates(build: Path) -> dict[tuple[str, ...], float]:
    rates: dict[tuple[str, ...], float] = {}
    times = np.array([0, 1, 15, 3600, 31557600, np.inf])
    for name, count in (("indentation", 100000), ("joint", 10000), ("long", 1000)):
        checked = json.loads(
            subprocess.check_output(
                [build / "fissura", "check", SCENARIOS / f"{name}.toml", "--json"]
            )
        )
        k = np.array(checked["cracks"][0]["k_pa_sqrt_m"])
        numba_loop(k, times, 1)
        for label, loop, size in [
            ("NumPy", numpy_loop, count),
            ("Numba", numba_loop, count // 5),
        ] * 3:
            start = time.perf_counter()
            loop(k, times, size)
            key = (name, label, "cpu", "1")
            rates[key] = max(rates.get(key, 0), size / (time.perf_counter() - start))
    return rates


def main(build: Path) -> None:
    rates = compiled_rates(build) | python_rates(build)
    print("| Scenario | Method | Device | Threads | Realisations a second | Ratio |")
    print("| --- " * 6 + "|")
    for name, rate in sorted(rates.items()):
        if name[1] != "set-up":
            print(
                f"| {name[0]}",
                *name[1:],
                f"{rate:.3g}",
                f"{rate / rates[name[0], 'plain', 'cpu', '1']:.3g}",
                "",
                sep=" | ",
            )
    for name, rate in sorted(rates.items()):
        if name[1] == "set-up":
            print(f"\nSet-up of {name[0]}: {1 / rate:.3g} s")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
