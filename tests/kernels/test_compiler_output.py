"""What the compilers made of the kernels."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from helpers import BUILD, ROOT

KERNELS = """
#include "fissura/cuda/sample_kernel.cuh"
using namespace fissura;
const void* kernels[] = {(void*)sample_kernel<Walk::grain>, (void*)sample_kernel<Walk::event>,
                         (void*)sample_kernel<Walk::service>, (void*)sample_kernel<Walk::poisson>,
                         (void*)sample_kernel<Walk::leap>, (void*)sample_kernel<Walk::leap_service>,
                         (void*)sample_kernel<Walk::leap_poisson>, (void*)sample_kernel<Walk::summed>,
                         (void*)sample_kernel<Walk::summed_poisson>,
                         (void*)sample_kernel<Walk::leap_summed>,
                         (void*)sample_kernel<Walk::leap_summed_poisson>,
                         (void*)sample_kernel<Walk::event, Extras::none>,
                         (void*)sample_kernel<Walk::poisson, Extras::none>,
                         (void*)sample_kernel<Walk::leap, Extras::none>,
                         (void*)sample_kernel<Walk::leap_service, Extras::none>,
                         (void*)sample_kernel<Walk::correlated>,
                         (void*)sample_kernel<Walk::correlated_summed>,
                         (void*)sample_kernel<Walk::correlated_summed_poisson>,
                         // The largest of each size of block, with the tally of the slowest grain.
                         (void*)sample_kernel<Walk::correlated, Extras::slowest>,
                         (void*)sample_kernel<Walk::correlated_summed_poisson, Extras::slowest>};
"""


@pytest.mark.skipif(not shutil.which("nvcc"), reason="no CUDA toolkit")
@pytest.mark.parametrize("architecture", [75, 80, 86, 89, 90, 100, 120])
def test_gpu_kernels_are_lean_and_exact(tmp_path, architecture):
    if (
        f"sm_{architecture}"
        not in subprocess.check_output(["nvcc", "--list-gpu-code"], text=True).split()
    ):
        pytest.skip("this toolkit does not know the architecture")
    (tmp_path / "kernels.cu").write_text(KERNELS)
    includes = [f"-I{BUILD}/include/{layer}" for layer in ("physics", "cuda")]
    target = f"-arch=sm_{architecture}"
    assert "--fmad=false" in (BUILD / "build.ninja").read_text()
    subprocess.run(
        ["nvcc", "-std=c++17", "-O3", "--fmad=false", target, "-ptx", *includes, "kernels.cu"],
        cwd=tmp_path,
        check=True,
    )
    ptx = (tmp_path / "kernels.ptx").read_text()
    assert "div.rn.f32" in ptx
    assert not re.findall(r"\.approx|div\.full|\.ftz|\.f64|\b(?:add|sub|mul)\.f32", ptx)

    log = subprocess.run(
        ["ptxas", "-v", target, "kernels.ptx"],
        cwd=tmp_path,
        check=True,
        capture_output=True,
        text=True,
    ).stderr
    found = re.findall(
        r"entry function '\w+WalkE(\d+)\w+'.*?(\d+) bytes spill stores.*?Used (\d+) reg", log, re.S
    )
    usage = sorted(tuple(map(int, numbers)) for numbers in found)
    assert [walk for walk, _, _ in usage] == sorted([*range(14), 1, 3, 4, 5, 11, 13])
    assert all(spills == 0 for _, spills, _ in usage), usage
    assert max(usage[0][2], usage[1][2]) <= 64, usage  # `grain`, and the leaner of `event`.


@pytest.mark.skipif(not shutil.which("nvcc"), reason="no CUDA toolkit")
def test_the_kernels_for_groups_are_exact_and_do_not_spill():
    (file,) = BUILD.glob("tests/CMakeFiles/kernels_ptx.dir/**/cuda_group.ptx")
    assert not re.findall(
        r"\.approx|div\.full|\.ftz|\.f64|\b(?:add|sub|mul)\.f32", file.read_text()
    )
    log = subprocess.run(
        ["ptxas", "-v", "-arch=sm_80", file], check=True, capture_output=True, text=True
    ).stderr
    assert re.findall(r"(\d+) bytes spill stores", log) == ["0"] * 14


def folders_included_by(source):
    includes = [f"-I{BUILD}/include/{layer}" for layer in ("physics", "cuda")]
    rule = subprocess.check_output(
        ["nvcc", "-std=c++17", "-M", *includes, ROOT / "kernels/cuda" / source], text=True
    )
    return {Path(file).resolve().parent.name for file in rule.split()}


@pytest.mark.skipif(not shutil.which("nvcc"), reason="no CUDA toolkit")
def test_thrust_and_the_physics_are_compiled_apart():
    both = {"thrust", "physics"}
    assert folders_included_by("device_memory.cu") & both == {"thrust"}
    assert folders_included_by("cuda_backend.cu") & both == {"physics"}


def test_vector_code_cannot_be_linked_into_other_paths():
    objects = list(BUILD.glob("kernels/CMakeFiles/fissura_avx*.dir/**/*.o"))
    if not objects:
        pytest.skip("no vector kernels on this processor family")
    for file in objects:
        symbols = subprocess.check_output(
            ["nm", "--demangle", "--defined-only", "--extern-only", file], text=True
        )
        functions = [line for line in symbols.splitlines() if line.split()[1] in "TW"]
        assert all("N_AVX" in function for function in functions), functions
