"""Starting the program under a launcher."""

import shutil
import subprocess
import time
from contextlib import contextmanager

import pytest
from helpers import BUILD

with_mpi = pytest.mark.skipif(
    not shutil.which("mpirun") or "mpi_crew" not in (BUILD / "build.ninja").read_text(),
    reason="no MPI",
)


def mpirun(ranks, *words):
    return ["mpirun", "--allow-run-as-root", "--oversubscribe", "-np", str(ranks), *map(str, words)]


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.0002)


def finished(words):
    # A launcher forwards the output of its ranks in pieces, which may part the bytes of a character.
    return subprocess.run(words, capture_output=True, text=True, errors="replace", timeout=120)


@contextmanager
def under_way(words, is_ready):
    """The command's process, once it is ready. It is told to stop at the end."""
    with subprocess.Popen(
        words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            wait_for(is_ready)
            yield process
        finally:
            process.terminate()
