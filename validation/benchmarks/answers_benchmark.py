"""`solve` and `validate` on random scenarios, and `show` on many cracks, against a `solve`."""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np
from random_scenarios import write_scenario
from timed_program import SCENARIOS, fastest, timed


def random_scenarios(program: Path, unit: float) -> None:
    seconds: dict[str, list[float]] = {"solve": [], "validate": []}
    errors, life_spans = [], []
    for seed in range(100):
        scenario = write_scenario(seed, 1e5)
        solved = timed(program, "solve", scenario, "--risk", "1e-3")
        timed(program, "run", scenario, "-n", 500, "-o", "random.h5", "--force")
        seconds["solve"].append(solved.seconds)
        seconds["validate"].append(timed(program, "validate", "random.h5").seconds)
        errors.append(max(solved.result["cracks"][0]["largest_error"]))
        low, high = solved.result["assembly"]["life_interval_s"]
        life_spans.append(0 if low == high else np.inf if not low or not high else high / low - 1)
    for command, own in seconds.items():
        print(
            f"{command}: median {np.median(own) / unit:.1f} times,",
            f"longest {max(own) / unit:.1f} times (seed {np.argmax(own)})",
        )
    for name, found, limit in (("probability", errors, 1e-4), ("life", life_spans, 0.01)):
        over = [seed for seed, error in enumerate(found) if error > limit]
        print(f"Largest error of a {name}: {max(found):.1e}; seeds over {limit:g}: {over}")


def many_cracks(program: Path, unit: float) -> None:
    material = (SCENARIOS / "joint.toml").read_text().split("[[crack]]")[0]
    cracks = [
        f'[[crack]]\nname = "c{index}"\ntable = {{ length = [0, 20], length_unit = "um", '
        f'k = [{k}, {k}], k_unit = "MPa*m^0.5" }}\n'
        for index, k in enumerate(np.linspace(0.8, 1.6, 1000))
    ]
    Path("many.toml").write_text(material + "".join(cracks) + '[run]\ntimes = ["1 h", "1 year"]')
    timed(program, "run", "many.toml", "-n", "1e4", "--force")
    print(f"show on 1,000 cracks: {fastest(program, 'show', 'many.h5').seconds / unit:.1f} times")


if __name__ == "__main__":
    fissura = Path(sys.argv[1]).resolve() / "fissura"
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        joint = fastest(fissura, "solve", SCENARIOS / "joint.toml").seconds
        print(f"solve on joint: {joint:.2f} s")
        many_cracks(fissura, joint)
        random_scenarios(fissura, joint)
