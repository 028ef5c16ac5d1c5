"""A build of release 0.2.0, from this checkout's history, to measure against."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
COMMIT = "df1dfc3"


def released_program(build: Path) -> Path:
    source = build / f"release-{COMMIT}"
    program = source / "build/fissura"
    if not program.exists():
        files = subprocess.check_output(["git", "-C", ROOT, "archive", COMMIT])
        source.mkdir(exist_ok=True)
        subprocess.run(["tar", "-x"], input=files, cwd=source, check=True)
        for words in (
            ["--preset", "release", "-DFISSURA_CUDA=OFF", "-DFISSURA_MPI=OFF"],
            ["--build", "build", "--target", "fissura"],
        ):
            subprocess.run(["cmake", *words], cwd=source, stdout=sys.stderr, check=True)
    return program
