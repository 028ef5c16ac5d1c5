"""Checks the wheel of cmake/make-wheel. tests/packaging runs this with the Python that has it."""

import os
import re
import signal
import subprocess
import sys
import time
from importlib import metadata
from pathlib import Path

COMMAND = Path(sys.executable).with_name("fissura")
FILES = [Path(file.locate()).resolve() for file in metadata.files("fissura")]
# The manylinux standard leaves these to the system.
SYSTEM = (
    r"(libc|libm|libdl|librt|libpthread|libresolv|libgcc_s|libstdc\+\+|libz|ld-linux[\w-]*)\.so"
)


def fissura(*words, **options):
    options.setdefault("stdout", subprocess.DEVNULL)
    return subprocess.run([COMMAND, *words], timeout=120, **options)


def check_main_job():
    fissura("example", "joint", check=True)
    fissura("run", "joint.toml", "-n", "1e5", check=True)
    fissura("validate", "joint.h5", check=True)
    fissura("report", "joint.h5", check=True)
    assert "<svg" in Path("joint.html").read_text(encoding="utf-8")


def check_libraries():
    """Even a bare system has some of them, for its own use, so running is not proof enough."""
    binaries = [file for file in FILES if re.search(r"scripts/fissura$|_core.*\.so$", str(file))]
    assert len(binaries) == 2
    for binary in binaries:
        loaded = re.findall(r"=> (\S+)", subprocess.check_output(["ldd", binary], text=True))
        outside = [path for path in map(Path, loaded) if path.resolve() not in FILES]
        assert outside and all(re.match(SYSTEM, path.name) for path in outside), outside


def check_exit_codes():
    for code, words in (
        (2, ["no such.toml"]),
        (3, ["joint.toml", "--device", "cuda", "-o", "gpu.h5"]),
        (75, ["joint.toml", "-n", "1e13", "--max-time", "0.1s", "-o", "timed.h5"]),
    ):
        done = fissura("run", *words, stderr=subprocess.PIPE)
        assert done.returncode == code, done


def check_signals():
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGUSR1):
        archive = Path(f"{number.name}.h5")
        words = ["run", "joint.toml", "-n", "1e13", "--checkpoint-every", "0.1s", "-o", archive]
        run = subprocess.Popen([COMMAND, *words], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        try:
            deadline = time.monotonic() + 60
            while not archive.exists():
                assert run.poll() is None and time.monotonic() < deadline, "no checkpoint came"
                time.sleep(0.02)
            run.send_signal(number)
            said = run.communicate(timeout=60)
            assert run.returncode == 75, (number, run.returncode, said)
        finally:
            run.kill()

    reader, writer = os.pipe()
    os.close(reader)
    assert fissura("example", stdout=writer).returncode == -signal.SIGPIPE


def check_beside_h5py():
    """Each brings its own HDF5, and whichever is loaded first must not capture the other's calls."""
    for modules in ("fissura, h5py", "h5py, fissura"):
        script = f"""
import {modules}
with h5py.File("joint.h5") as held:
    fissura.run(fissura.Scenario("joint.toml"), 1e4).save("{modules}.h5")
    assert fissura.validate(fissura.load("{modules}.h5")).passed
    with h5py.File("{modules}.h5") as written:
        assert len(held) > 0 and set(written) == set(held)
"""
        subprocess.run([sys.executable, "-c", script], check=True, timeout=120)


check_main_job()
check_libraries()
check_exit_codes()
check_signals()
check_beside_h5py()
