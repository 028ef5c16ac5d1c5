"""The tutorial's `uncertainty` step, against `solve` on joint."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from timed_program import SCENARIOS, fastest, timed

if __name__ == "__main__":
    build = Path(sys.argv[1]).resolve()
    tutorial = (SCENARIOS.parent / "docs/tutorial.md").read_text()
    script = "".join(re.findall("```sh\n(.*?)```", tutorial, re.S))
    before, step = script.split("\nfissura uncertainty ", 1)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["PATH"] = f"{build}:{os.environ['PATH']}"
        subprocess.run(["bash", "-euc", before], check=True, capture_output=True)
        found = timed("fissura", "uncertainty", *step.splitlines()[0].split())
    joint = fastest(build / "fissura", "solve", SCENARIOS / "joint.toml").seconds
    print(f"{found.result['solutions']} solutions in {found.seconds:.1f} s")
    print(f"uncertainty over solve on joint: {found.seconds / joint:.0f}")
