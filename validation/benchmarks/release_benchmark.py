"""The speed of the default sampler on one thread, as a multiple of that of release 0.2.0."""

import sys
from pathlib import Path

from markdown_table import print_head, print_row
from released_program import released_program
from sampling_rates import side_by_side
from timed_program import SCENARIOS

CASES = ["indentation", "joint", "long", "service/storage", "hourly"]


def main(build: Path) -> None:
    programs = [build / "fissura", released_program(build)]
    print_head("Scenario", "Realisations a second", "In release 0.2.0", "Ratio")
    for name in CASES:
        found = side_by_side([[program, SCENARIOS / f"{name}.toml"] for program in programs])
        now, released = (one.realisations_per_second for one in found)
        print_row(Path(name).name, f"{now:.3g}", f"{released:.3g}", f"{now / released:.3g}")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
