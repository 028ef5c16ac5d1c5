"""What the tests of campaigns share."""

import random
import subprocess
import time
from pathlib import Path

from helpers import INDENTATION, counts, fissura, result, sets
from launching import finished, wait_for

SCALES = "crack.scale=5:8:{}"  # At these, from one crack in twenty to most of them fail.


def campaign_words(points, realisations, output="c.h5"):
    """A campaign over so many scales of the indentation."""
    return [
        "campaign",
        INDENTATION,
        "--vary",
        SCALES.format(points),
        "-n",
        realisations,
        "-o",
        output,
    ]


def has_counts_of_run(archive, point, scenario, changes, *words):
    fissura("run", scenario, *sets(*changes), *words, "-o", "single.h5", "--force")
    return counts(archive, f"runs/{point}") == counts("single.h5")


def is_like_straight(archive, words):
    """`words` must end with -o and the archive."""
    fissura(*words[:-1], "straight.h5", "--force")
    return counts(archive, "runs") == counts("straight.h5", "runs")


def held():
    return result("show", "c.h5")["realisations"] if Path("c.h5").exists() else 0


def finish_through_kills(words, kill, kills=5):
    """Starts c.h5's campaign again and again, kills it at random moments, and then lets it finish."""
    generator = random.Random(1)
    for _ in range(kills):
        before = held()
        with subprocess.Popen(
            words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        ) as process:
            wait_for(lambda before=before: held() > before)
            time.sleep(generator.uniform(0, 0.15))
            kill(process, generator)
        assert process.returncode != 0 and held() > before
    last = [word for word in words if not word.startswith("--checkpoint-every")]
    assert finished(last).returncode == 0
