"""`solve` under changing loads, against `solve` on joint, and as the problem grows."""

import sys
from pathlib import Path

from timed_program import SCENARIOS, fastest


def seconds(program: Path, name: str, *changes: str) -> float:
    words = [word for change in changes for word in ("--set", change)]
    (scenario,) = SCENARIOS.rglob(f"{name}.toml")
    return fastest(program, "solve", scenario, *words).seconds


if __name__ == "__main__":
    fissura = Path(sys.argv[1]).resolve() / "fissura"
    joint, proof, daily = (seconds(fissura, name) for name in ("joint", "proof", "daily"))
    print(f"solve over solve on joint: proof {proof / joint:.1f}, daily {daily / joint:.1f}")
    finer = seconds(fissura, "daily", "material.grain_size=0.2 um", "crack.scale=1.4")
    coarser = seconds(fissura, "daily", "crack.scale=1.4")
    print(f"daily with ten times the grains: {finer / coarser:.1f}")
    longer = seconds(
        fissura, "daily", "service.1.repeat=109570", 'run.times=["1 day","10 years","300 years"]'
    )
    print(f"daily with ten times the repeats: {longer / daily:.1f}")
