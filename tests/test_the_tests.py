import ast

from helpers import ROOT


def test_no_comparison_has_pytests_default_absolute_tolerance():
    """It is 1e-12, under which any small probability, or volume in cubic metres, equals 0."""
    for file in (ROOT / "tests").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Call) and ast.unparse(node.func).endswith("approx"):
                stated = any(keyword.arg == "abs" for keyword in node.keywords)
                assert stated, f"{file}:{node.lineno}: use helpers.close, or state abs"
