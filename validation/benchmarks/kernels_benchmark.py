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
from markdown_table import print_head, print_row
from python_loops import numba_loop, numpy_loop

SCENARIOS = Path(__file__).resolve().parents[2] / "scenarios"
PLAIN = ("plain", "cpu", "1")

# By scenario, method, device and threads.
Rates = dict[tuple[str, ...], float]


def compiled_rates(build: Path) -> Rates:
    options = ["repetitions=20", "min_time=0.01", "enable_random_interleaving=true", "format=json"]
    output = subprocess.check_output(
        [build / "fissura-benchmarks", *(f"--benchmark_{option}" for option in options)]
    )
    rates: Rates = {}
    for case in json.loads(output)["benchmarks"]:
        if case["run_type"] == "iteration":
            name = tuple(case["run_name"].split("/")[:4])
            rates[name] = max(
                rates.get(name, 0), case.get("items_per_second", 1e3 / case["real_time"])
            )
    return rates


def python_rates(build: Path) -> Rates:
    rates: Rates = {}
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


def ratio(rates: Rates, name: tuple[str, ...]) -> str:
    """To the plain loop's rate. Only a scenario's default sampler is timed on two threads."""
    return f"{rates[name] / rates[(name[0], *PLAIN)]:.3g}" if name in rates else ""


def ratio_table(rates: Rates, scenarios: list[str]) -> None:
    """A row for each method, and a column for each scenario."""
    methods = sorted({name[1:] for name in rates if name[0] in scenarios and name[1] != "set-up"})
    print_head("Method", "Device", "Threads", *scenarios)
    plain = [rates[(scenario, *PLAIN)] for scenario in scenarios]
    print_row(
        "The plain loop, realisations a second", *PLAIN[1:], *(f"{rate:.3g}" for rate in plain)
    )
    for method in methods:
        if method != PLAIN:
            print_row(*method, *(ratio(rates, (scenario, *method)) for scenario in scenarios))


def variant_table(rates: Rates) -> None:
    print_head("Variant", "Method", "Device", "Times the plain loop")
    for name in sorted(rates):
        if name[0].startswith("joint, ") and name[1:] != PLAIN:
            print_row(*name[:3], ratio(rates, name))


def main(build: Path) -> None:
    rates = compiled_rates(build) | python_rates(build)
    ratio_table(rates, ["indentation", "joint", "long"])
    variant_table(rates)
    for name, rate in sorted(rates.items()):
        if name[1] == "set-up":
            print(f"\nSet-up of {name[0]}: {1 / rate:.3g} s")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
