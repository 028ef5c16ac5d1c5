"""What added loads, ramps and flaw sizes cost, against `joint` in three level steps.

The variants take turns over several rounds, and the fastest round of each counts.
"""

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from timed_program import SCENARIOS, timed

ROUNDS = 5
PROOF, HOLD = 'duration="10 s",proof=true', 'duration="1 h"'
STEPS = f"service=[{{{PROOF},factor=1.1}},{{{HOLD},factor=0.9}},{{factor=1}}]"


def added_load(name: str, k: list[float]) -> str:
    table = f'length=[0.02,0.5,1.1,2.02],length_unit="mm",k={k},k_unit="MPa*m^0.5"'
    return f"crack.loads.{name}.table={{{table}}}"


# The three loads add up to about the K of `joint`, so that cracks go as far. Their mix changes all
# along the path, and from step to step.
VARIANTS = {
    "three steps": [STEPS],
    "three loads": [
        "crack.scale=0.8",
        added_load("brazing", [0.4, 0.4, 0.2, -0.1]),
        added_load("thermal", [0.1, 0.2, 0.3, 0.3]),
        f"service=[{{{PROOF},factor=1.15,factors={{thermal=0.8}}}},"
        f"{{{HOLD},factor=1,factors={{thermal=-0.2}}}},{{factor=1}}]",
    ],
    "a rising ramp": [STEPS, "service.1.factor={from=0,to=1.1}"],
    "a falling ramp": [STEPS, "service.2.factor={from=1.1,to=0.9}"],
    "flaw sizes": [
        STEPS,
        'crack.start={distribution="lognormal",median="40 um",sigma=0.4,min="20 um"}',
    ],
}


def best_of_rounds(seconds: Callable[[list[str]], float]) -> dict[str, float]:
    best = dict.fromkeys(VARIANTS, float("inf"))
    for _ in range(ROUNDS):
        for name, changes in VARIANTS.items():
            words = [str(SCENARIOS / "joint.toml"), *(f"--set={change}" for change in changes)]
            best[name] = min(best[name], seconds(words))
    return best


def sampling_seconds(program: Path, sampler: str, count: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        options = ["-n", count, "--sampler", sampler, "--threads", 1, "--device", "cpu"]
        options += ["-o", Path(folder, "run.h5"), "--force"]
        return best_of_rounds(
            lambda words: timed(program, "run", *words, *options).result["sampling_seconds"]
        )


def main(program: Path) -> None:
    leap = sampling_seconds(program, "leap", 1_500_000)
    grain = sampling_seconds(program, "grain", 200_000)
    solve = best_of_rounds(lambda words: timed(program, "solve", *words).seconds)
    print("| Variant | Speed of `leap` | Speed of `grain` | Time of `solve` |")
    print("| --- " * 4 + "|")
    base, *others = VARIANTS
    for name in others:
        ratios = leap[base] / leap[name], grain[base] / grain[name], solve[name] / solve[base]
        print(f"| {name}", *(f"{ratio:.2f}" for ratio in ratios), "", sep=" | ")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve() / "fissura")
