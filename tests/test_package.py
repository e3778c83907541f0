import ast
import subprocess
import sys
from pathlib import Path

import pytest

import exactpade as ep

ROOT = Path(ep.__file__).parent
LAYERS = (
    "errors limits atomic backends algebra problem nodes functions methods analysis applications io "
    "conformance cli __main__"
)


def _imported_layers(path):
    package = path.relative_to(ROOT.parent).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            start = package[: len(package) - node.level + 1] if node.level else ()
            module = [*start, *(node.module or "").split(".")]
            yield from ([*filter(None, module), alias.name] for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (
                [*alias.name.split("."), "cli"] for alias in node.names
            )  # the whole package is on top


def test_imports_point_only_up_the_layers():
    rank = {name: at for at, name in enumerate(LAYERS.split())} | {"__version__": 0}
    wrong = [
        f"{path.relative_to(ROOT)} imports {parts[1]}"
        for path in ROOT.rglob("*.py")
        if path != ROOT / "__init__.py"
        for parts in _imported_layers(path)
        if parts[0] == "exactpade"
        and rank.get(parts[1], len(rank)) > rank[path.relative_to(ROOT).parts[0].removesuffix(".py")]
    ]
    assert wrong == []


def test_every_public_name_is_there_and_documented():
    assert [name for name in ep.__all__ if not getattr(ep, name).__doc__] == []
    with pytest.raises(AttributeError):
        _ = ep.rationale


def test_a_fit_in_floats_imports_nothing_heavy():
    script = "import sys, exactpade as ep; ep.rational('exp(t)', [1.0, 2.0])(0.5); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout.split()
    assert {"sympy", "matplotlib", "rich", "typer", "scipy"}.isdisjoint(loaded) and "flint" in loaded
