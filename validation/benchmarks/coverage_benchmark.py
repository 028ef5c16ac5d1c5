"""How often the interval of the mean of `uncertainty` holds the truth, on ever heavier tails.

At endurance a crack under one K fails with F(K/μ)^N, which depends only on the ratio of the load to
the toughness. Both are lognormal, so the ratio is too, and the true mean is one quadrature.
"""

import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

import numpy as np
from scipy import stats

GRAINS, THRESHOLD, LARGEST = 1000, 0.57, 5.31
LOAD_SIGMA, TOUGHNESS_SIGMA = 0.06, 0.05
MEDIAN_KS = (1.7, 1.5, 1.35, 1.2, 1.1)
SEEDS = 100


def scenario(k: float) -> str:
    return f"""[material]
grain_size = "2 um"
toughness = {{ distribution = "beta", alpha = 2.8, beta = 9.1, max = "{LARGEST} MPa*m^0.5" }}
growth = {{ velocity = "2.1e-5 m/s", exponent = 7.2, threshold_ratio = {THRESHOLD} }}
[[crack]]
name = "c"
table = {{ length = [0, {2 * GRAINS}], length_unit = "um", k = [{k}, {k}], k_unit = "MPa*m^0.5" }}
[uncertainty]
"crack.c.scale" = {{ distribution = "lognormal", median = 1, sigma = {LOAD_SIGMA} }}
[uncertainty."material.toughness.max"]
distribution = "lognormal"
median = "{LARGEST} MPa*m^0.5"
sigma = {TOUGHNESS_SIGMA}
"""


def quadrature(k: float) -> tuple[float, float]:
    """The mean, and the share of the worst inputs that carries half of it."""
    scores, step = np.linspace(-10, 12, 22001, retstep=True)
    ratios = np.exp(math.hypot(LOAD_SIGMA, TOUGHNESS_SIGMA) * scores)
    failures = stats.beta(2.8, 9.1).cdf(k * ratios / THRESHOLD / LARGEST) ** GRAINS
    sums = np.cumsum(failures * stats.norm.pdf(scores)) * step
    return float(sums[-1]), float(stats.norm.sf(np.interp(0.5, sums / sums[-1], scores)))


def interval(program: Path, file: Path, seed: int) -> list[float]:
    command = [str(program), "uncertainty", str(file), "--seed", str(seed), "--json"]
    found = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return list(found["mean_failure_interval"][-1])


def main() -> None:
    program = Path(sys.argv[1]).resolve() / "fissura"
    print(f"| Mean | Half of it is from the worst | Covered, of {SEEDS} |", end=" ")
    print("Upper over lower limit: median | Largest |\n" + "| --- " * 5 + "|")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "tail.toml"
        for k in MEDIAN_KS:
            file.write_text(scenario(k))
            mean, worst = quadrature(k)
            intervals = [interval(program, file, seed) for seed in range(1, SEEDS + 1)]
            covered = sum(low <= mean <= high for low, high in intervals)
            spans = [high / low if low else math.inf for low, high in intervals]
            cells = f"{mean:.2g} | {worst:.1g} of inputs | {covered} | {median(spans):.2f}"
            print(f"| {cells} | {max(spans):.2f} |", flush=True)


if __name__ == "__main__":
    main()
