"""Running the program under GNU time."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

SCENARIOS = Path(__file__).resolve().parents[2] / "scenarios"


@dataclass
class Timing:
    seconds: float
    megabytes: float
    result: Any


def timed(*words: object) -> Timing:
    command = ["/usr/bin/time", "-f", "%e %M", *map(str, words), "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    seconds, kilobytes = done.stderr.split()[-2:]
    return Timing(float(seconds), int(kilobytes) / 1024, json.loads(done.stdout))


def fastest(*words: object) -> Timing:
    return min((timed(*words) for _ in range(3)), key=lambda timing: timing.seconds)
