import ast
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import exactpade as ep

ROOT = Path(ep.__file__).parent
LAYERS = (
    "errors limits aliases atomic progress backends algebra formulas nodes problem forms engines results "
    "conditioning methods analysis selection studies applications io conformance cli __main__"
)


def _module(path):
    return ".".join(path.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(".__init__")


FILES = {_module(path): path for path in ROOT.rglob("*.py") if path != ROOT / "__init__.py"}


def _imports(path):
    """Every module of the package that the file names: at its top, in a function, or for types only."""
    package = path.relative_to(ROOT.parent).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name.split(".")[0] == "exactpade")
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) - node.level + 1] if node.level else ()
            module = ".".join(filter(None, [*start, node.module]))
            for alias in node.names:
                if module.split(".")[0] == "exactpade" and alias.name != "__version__":
                    yield f"{module}.{alias.name}" if f"{module}.{alias.name}" in FILES else module


def test_imports_point_only_up_the_layers():
    rank = {name: at for at, name in enumerate(LAYERS.split())}

    def layer(module):  # the package as a whole is on a level with the command
        return rank[(module + ".cli").split(".")[1]]

    wrong = [
        f"{module} imports {other}"
        for module, path in FILES.items()
        for other in _imports(path)
        if layer(other) > layer(module)
    ]
    assert wrong == []


def test_no_files_import_each_other_in_a_circle():
    graph = {module: set(_imports(path)) for module, path in FILES.items()}
    assert "exactpade.errors" in graph["exactpade.limits"]
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        pytest.fail(" is imported by ".join(error.args[1]))


def test_every_public_name_is_there_and_documented():
    assert [name for name in ep.__all__ if not getattr(ep, name).__doc__] == []
    with pytest.raises(AttributeError):
        _ = ep.rationale


def test_public_modules_load_when_first_named():
    script = "import exactpade as ep; ep.laplace.invert, ep.nodes.chebyshev, ep.errors.InputError"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_fit_in_floats_imports_nothing_heavy():
    script = "import sys, exactpade as ep; ep.rational('exp(t)', [1.0, 2.0])(0.5); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout.split()
    assert {"sympy", "matplotlib", "rich", "typer", "scipy"}.isdisjoint(loaded) and "flint" in loaded


def test_other_packages_reach_into_a_result_only_through_its_internals():
    private = {"_engine", "_recipe", "_facts", "_of", "_lowest_terms"}
    wrong = [
        f"{module}, line {node.lineno}"
        for module, path in FILES.items()
        if not module.startswith("exactpade.results")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Attribute) and node.attr in private and ast.unparse(node.value) != "self"
    ]
    assert wrong == []
