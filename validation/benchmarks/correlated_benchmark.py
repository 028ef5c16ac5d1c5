"""What correlated grains and `--slowest` cost, and 1e8 correlated samples against `solve`."""

import sys
import tempfile
from pathlib import Path

from markdown_table import print_head, print_row
from real_parts_benchmark import STEPS
from sampling_rates import side_by_side
from timed_program import SCENARIOS, timed

CORRELATED = "--set=material.correlation_length=4 um"
JOINT = SCENARIOS / "joint.toml"
CHECK_CASE = [SCENARIOS / "materials/correlated.toml", "--set=material.correlation_length=0 um"]
CASES: dict[str, list[object]] = {
    "`correlated`": [*CHECK_CASE],
    "`indentation`": [SCENARIOS / "indentation.toml"],
    "`joint`": [JOINT],
    "`long`": [SCENARIOS / "long.toml"],
    "`joint` in three steps": [JOINT, f"--set={STEPS}"],
    "`joint` among Poisson grains": [JOINT, "--set=material.grain_lengths=poisson"],
    "`hourly`": [SCENARIOS / "hourly.toml"],
}


def print_speeds(program: Path) -> None:
    print_head("Case", "Correlated", "With `--slowest`")
    for name, words in CASES.items():
        grain = [program, *words, "--sampler=grain", "--device=cpu"]
        base, *others = side_by_side([grain, [*grain, CORRELATED], [*grain, "--slowest"]])
        speeds = (other.realisations_per_second / base.realisations_per_second for other in others)
        print_row(name, *(f"{speed:.2f}" for speed in speeds))


def print_verdicts(program: Path) -> None:
    print_head("1e8 correlated samples of", "Tests", "Passed", "Seconds to solve")
    for name in ("`correlated`", "`indentation`", "`joint`"):
        words = [*CASES[name], CORRELATED]
        with tempfile.TemporaryDirectory() as folder:
            archive = Path(folder, "run.h5")
            timed(program, "run", *words, "-n", "1e8", "-o", archive)
            tests = timed(program, "validate", archive).result["tests"]
        passed = sum(test["passed"] for test in tests)
        print_row(name, len(tests), passed, f"{timed(program, 'solve', *words).seconds:.2g}")


if __name__ == "__main__":
    built = Path(sys.argv[1]).resolve() / "fissura"
    print_speeds(built)
    print_verdicts(built)
