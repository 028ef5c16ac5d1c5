"""The commands and code in the manual, run as they are written."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import BUILD, PROGRAM, ROOT, SCENARIOS, close, needs, result


def blocks(page, language):
    found = re.findall(f"```{language}\n(.*?)```", (ROOT / page).read_text(), re.S)
    assert found
    return "".join(found)


@pytest.mark.parametrize(
    ("page", "archive"), [("README.md", "joint.h5"), ("docs/tutorial.md", "proof.h5")]
)
def test_shell_commands(page, archive, monkeypatch):
    monkeypatch.setenv("PATH", f"{BUILD}:{os.environ['PATH']}")
    Path("build").symlink_to(BUILD)
    # The two set-up commands are what runs this test.
    script = re.sub(r"^(scenarios|tests)/run.*$", "", blocks(page, "sh"), flags=re.M)
    subprocess.run(["bash", "-euc", script], check=True)
    assert result("show", archive)["finished"]


def test_python_examples():
    script = blocks("docs/library.md", "python") + blocks("docs/archives.md", "python")
    assert "(6, 1001) True" in subprocess.check_output([sys.executable, "-c", script], text=True)


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


@needs("ccx")
def test_the_chain_reproduces_the_bundled_profile():
    subprocess.run(
        [
            sys.executable,
            SCENARIOS / "brazed_ring/chain.py",
            "ring",
            "--fissura",
            PROGRAM,
            "-n",
            "1e4",
        ],
        check=True,
    )
    fresh, kept = (
        np.loadtxt(folder / "brazed-ring.csv", delimiter=",", skiprows=3)
        for folder in (Path("ring"), SCENARIOS)
    )
    np.testing.assert_allclose(fresh, kept, rtol=0.02, atol=1)
    assert result("weakest-link", "ring/initiation.toml")["volume_m3"] == close(
        np.pi * (13.7**2 - 10.7**2) * 6e-9, rel=1e-3
    )
    assert Path("ring/brazed-ring.html").exists() and Path("ring/initiation.vtu").exists()
