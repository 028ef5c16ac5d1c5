"""Measures the error of the μ(t) approximation against the exact solution, as Markdown tables.

Usage: python validation/trust_map.py   (with the fissura package importable)

The path has a constant K in the paper's alumina, so the integral of equation 13 is exact and the
whole error is that of μ(t). At each point K is set so that the exact probability of crossing all
the grains in the given time is the stated level.
"""

import math

import fissura
from scipy import optimize, stats

TIMES = ["1 s", "1 h", "1 year"]


def crossing(k: float, exponent: float, grains: int, time: str) -> tuple[float, float]:
    """The exact and the approximate probability."""
    scenario = fissura.Scenario.from_arrays(
        [0, 2 * grains],
        [k, k],
        length_unit="um",
        k_unit="MPa*m^0.5",
        grain_size="2 um",
        toughness=stats.beta(2.8, 9.1, scale=5.31),
        growth={"velocity": "2.1e-5 m/s", "exponent": exponent, "threshold_ratio": 0.57},
        times=[time],
    )
    crack = fissura.solve(scenario).cracks["crack"]
    return crack.exact[1, -1], crack.paper[1, -1]


def ratio(exponent: float, grains: int, time: str, level: float) -> float:
    def excess(k: float) -> float:
        return math.log(max(crossing(k, exponent, grains, time)[0], 1e-300) / level)

    exact, paper = crossing(optimize.brentq(excess, 0.13, 5, xtol=1e-5), exponent, grains, time)
    return paper / exact


def main() -> None:
    columns = [(grains, time) for grains in (10, 100, 10000) for time in TIMES]
    for level in (0.5, 1e-3, 1e-6):
        print(f"\nExact probability {level:g}:\n")
        print(
            "| n | " + " | ".join(f"{grains:,} grains, {time}" for grains, time in columns) + " |"
        )
        print("| --- " * (len(columns) + 1) + "|")
        for exponent in (2, 4, 7.2, 15, 50):
            cells = (f"{ratio(exponent, grains, time, level):.3g}" for grains, time in columns)
            print(f"| {exponent} | " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
