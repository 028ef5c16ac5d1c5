"""The bias of the leap sampler, and whether `auto` chooses it where it is faster."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from random_scenarios import write_scenario
from timed_program import SCENARIOS, timed

JOINT = SCENARIOS / "joint.toml"
STEPS = 'service=[{duration="10 s",factor=1.1,proof=true},{duration="1 h",factor=0.9},{factor=1}]'
SHORT_TIMES = 'run.times=["0.1 s","1 s","3 s","15 s","1 h"]'
COUPLED: dict[str, list[object]] = {
    "joint": [JOINT, "3e6"],
    "long": [SCENARIOS / "long.toml", "5e6"],
    "joint with an exponent of 2": [JOINT, "2e6", "material.growth.exponent=2", SHORT_TIMES],
    "joint under three steps": [JOINT, "2e6", STEPS],
    "joint with Poisson grains": [JOINT, "1e6", "material.grain_lengths=poisson"],
    "the tails of joint": ["--tails", JOINT, "2e5"],
    "the tails of long": ["--tails", SCENARIOS / "long.toml", "5e4"],
}


def choices(program: Path) -> None:
    gains = []
    for seed in range(300):
        scenario = write_scenario(seed, 2e4)
        if timed(program, "check", scenario).result["sampler"] == "leap":
            run = [program, "run", scenario, "-n", "2e5", "--force", "--threads", 1, "--sampler"]
            leap, event = (timed(*run, name).result for name in ("leap", "event"))
            gains.append(leap["realisations_per_second"] / event["realisations_per_second"])
    print(f"auto chose leap for {len(gains)} of 300 random scenarios. Its rate over event's:")
    print(*(f"{gain:.1f}" for gain in sorted(gains)))


def main(build: Path) -> None:
    choices(build / "fissura")
    for name, words in COUPLED.items():
        print(f"\n{name}\n", flush=True)
        subprocess.run([str(build / "fissura-leap-bias"), *map(str, words)], check=True)


if __name__ == "__main__":
    folder_of_build = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main(folder_of_build)
