import ast
import json
import subprocess

import pytest
from helpers import BUILD, ROOT, external


def test_no_comparison_has_pytests_default_absolute_tolerance():
    """It is 1e-12, under which any small probability, or volume in cubic metres, equals 0."""
    for file in (ROOT / "tests").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Call) and ast.unparse(node.func).endswith("approx"):
                stated = any(keyword.arg == "abs" for keyword in node.keywords)
                assert stated, f"{file}:{node.lineno}: use helpers.close, or state abs"


def test_every_cpp_test_has_a_time_limit():
    listing = subprocess.check_output(["ctest", "--test-dir", BUILD, "--show-only=json-v1"])
    tests = json.loads(listing)["tests"]
    assert len(tests) > 50
    for test in tests:
        assert "TIMEOUT" in {own["name"] for own in test["properties"]}, test["name"]


def test_missing_public_data_fails_once_its_folder_is_named(monkeypatch):
    monkeypatch.delenv("FISSURA_EXTERNAL_DATA", raising=False)
    with pytest.raises(pytest.skip.Exception):
        external("absent.csv")
    monkeypatch.setenv("FISSURA_EXTERNAL_DATA", "no-such-folder")
    with pytest.raises((pytest.fail.Exception, pytest.skip.Exception)) as ending:
        external("absent.csv")
    assert ending.type is pytest.fail.Exception
