"""Billions of realisations of two scenarios, each validated."""

import sys
import tempfile
from pathlib import Path

from timed_program import SCENARIOS, timed


def main(program: Path, archive: Path) -> None:
    for name, count in (("indentation", "1e9"), ("joint", "1e10")):
        run = timed(
            program, "run", SCENARIOS / f"{name}.toml", "-n", count, "-o", archive, "--force"
        )
        verdict = timed(program, "validate", archive).result["verdict"]
        print(
            f"{name}: {run.seconds:.0f} s in {run.megabytes:.0f} MB.", run.result["device"], verdict
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(sys.argv[1]) / "fissura", Path(folder) / "run.h5")
