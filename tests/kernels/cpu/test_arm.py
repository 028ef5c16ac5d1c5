"""The kernels for 64-bit ARM, cross-compiled and run under qemu-user."""

import subprocess
from collections import Counter

from helpers import BUILD, ROOT, needs

COMPILER = "aarch64-linux-gnu-g++"


@needs(COMPILER)
@needs("qemu-aarch64")
def test_neon_and_scalar_code_on_arm_give_the_counts_of_this_machine():
    options = {
        "CMAKE_SYSTEM_NAME": "Linux",
        "CMAKE_SYSTEM_PROCESSOR": "aarch64",
        "CMAKE_CXX_COMPILER": COMPILER,
        "CMAKE_BUILD_TYPE": "Release",
        "FISSURA_WARNINGS_AS_ERRORS": "ON",
    }
    out = BUILD / "arm"
    defined = [f"-D{name}={value}" for name, value in options.items()]
    source = ROOT / "tests/kernels/cpu/arm"
    subprocess.run(["cmake", "-S", source, "-B", out, "-GNinja", *defined], check=True)
    subprocess.run(["cmake", "--build", out], check=True)

    plans = subprocess.check_output(BUILD / "tests/write-plans")
    emulated = ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", out / "sample-plans"]
    chosen, *lines = subprocess.check_output(emulated, input=plans).decode().splitlines()
    assert chosen == "auto: neon"
    assert [line for line in lines if not line.endswith(": same")] == []
    by_kernel = Counter(line.split(": ")[1] for line in lines)
    assert by_kernel["neon"] == by_kernel["scalar"] >= 26
    assert lines[-1].startswith("intergranular")

    # The last bytes are a count of the last plan.
    planted = plans[:-1] + bytes([plans[-1] ^ 1])
    last = subprocess.check_output(emulated, input=planted[plans.rindex(b"intergranular\n") :])
    assert last.decode().splitlines()[-1] == "intergranular: neon: OTHER"
