"""`solve` on random scenarios with every kind of history, against a reference written apart.

Each seed gets a folder in the cache, with scenario.toml, reference.json and the last solve.json.
"""

import argparse
import hashlib
import json
import resource
import subprocess
from dataclasses import asdict
from pathlib import Path
from typing import Any

from history_case import write_case
from history_reference import SOURCES, Reference
from history_verdicts import Outcome, describe, judge, report
from random_histories import random_case
from timed_program import SCENARIOS

MAKERS = ("history_case", "history_reference", "random_histories", "random_materials")


def cache_folder(cache: Path) -> Path:
    """Named for all the sources that make a scenario or its reference values."""
    sources = [SOURCES.parent / f"{name}.py" for name in (*MAKERS, "random_scenarios")]
    text = b"".join(path.read_bytes() for path in sources + sorted(SOURCES.glob("*pp")))
    folder = cache / hashlib.sha256(text).hexdigest()[:12]
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def reference_values(seed: int, folder: Path, closer: bool = False) -> Any:
    stored = folder / str(seed) / ("closer.json" if closer else "reference.json")
    if not stored.exists():
        stored.parent.mkdir(exist_ok=True)
        reference = Reference(folder)
        case = random_case(seed, reference)
        write_case(case, stored.parent)
        about = {"kind": case.kind, "poisson": case.poisson, "times_s": case.times}
        text = json.dumps(
            about | {"values": reference.solve(case, seed, closer)}, default=asdict, indent=1
        )
        stored.with_suffix(".part").write_text(text)
        stored.with_suffix(".part").replace(stored)
    return json.loads(stored.read_text())


def solve(program: Path, scenario: Path, timeout: float) -> tuple[Any, float, str]:
    """The result, the seconds of CPU, and why there is no result."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = spent()
    command = [str(program), "solve", str(scenario), "--json"]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=timeout, check=False)
    except subprocess.TimeoutExpired:
        return None, spent() - before, f"stopped after {timeout:g} s"
    if done.returncode:
        return None, spent() - before, f"status {done.returncode}: {done.stderr.strip()[-200:]}"
    return json.loads(done.stdout), spent() - before, ""


def seed_list(text: str) -> list[int]:
    ranges = (part.split("-") for part in text.split(","))
    return [seed for ends in ranges for seed in range(int(ends[0]), int(ends[-1]) + 1)]


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("build", type=Path, nargs="?", default=Path("build"))
    add("--program", type=Path, help="default: fissura in the build folder")
    add("--cache", type=Path, help="default: histories in the build folder")
    add("--seeds", type=seed_list, help="such as 0-49,77; default: 200 from the first")
    add("--first", type=int, default=0, help="the first of the 200 seeds")
    add("--timeout", type=float, default=60, help="seconds for each solve")
    add("--fill", action="store_true", help="only fill the cache")
    add("--verbose", action="store_true", help="print every interval beside its reference")
    return parser.parse_args()


def main() -> None:
    options = arguments()
    folder = cache_folder(options.cache or options.build / "histories")
    program = (options.program or options.build / "fissura").resolve()
    print(f"Scenarios and reference values: {folder}/SEED", flush=True)
    outcomes, joint_seconds = [], []
    for index, seed in enumerate(options.seeds or range(options.first, options.first + 200)):
        known = reference_values(seed, folder)
        if options.fill:
            continue
        if index % 10 == 0:
            joint_seconds.append(solve(program, SCENARIOS / "joint.toml", 600)[1])
        result, seconds, trouble = solve(program, folder / f"{seed}/scenario.toml", options.timeout)
        (folder / f"{seed}/solve.json").write_text(json.dumps(result))
        checks = judge(known["values"], result)
        if any(check.misses_narrowly for check in checks):
            checks = judge(reference_values(seed, folder, closer=True)["values"], result)
        outcomes.append(Outcome(seed, known["kind"], known["poisson"], seconds, trouble, checks))
        if options.verbose:
            print(f"Seed {seed}, {known['kind']}: {seconds:.2f} s {trouble}")
            print(*(f"  {describe(check)}" for check in checks), sep="\n", flush=True)
    if outcomes:
        report(outcomes, joint_seconds)


if __name__ == "__main__":
    main()
