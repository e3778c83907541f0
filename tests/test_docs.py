"""Every example in the README, the docs and the docstrings runs, and prints what it shows."""

import doctest
import importlib
import pkgutil
import re
import shlex
import sys
import types
from pathlib import Path

import pytest

import exactpade
from exactpade.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^(<!-- slow -->\n+)?```(pycon|python|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def _run_commands(block, capsys):
    for command, shown in re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
        program, *arguments = shlex.split(command.replace("\\\n", " "), comments=True)
        assert program == "exactpade", "other programs belong in a sh block"
        status = main(arguments)
        output = capsys.readouterr()
        printed = output.err + output.out
        assert status == 0 or shown.strip(), printed
        assert not shown.strip() or doctest.OutputChecker().check_output(shown, printed, FLAGS), printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.setitem(sys.modules, "page", types.ModuleType("page"))  # so that its classes pickle
    names = vars(sys.modules["page"])
    for slow, kind, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if slow:
            continue
        if kind == "console":
            _run_commands(block, capsys)
        elif kind == "python":
            exec(block, names)
        else:
            examples, failures = doctest.DocTestParser().get_doctest(block, {}, page.name, None, 0), []
            examples.globs = names
            doctest.DocTestRunner(optionflags=FLAGS).run(examples, out=failures.append, clear_globs=False)
            assert not failures, "".join(failures)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = re.sub(r"```.*?```|`.*?`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#([^)]+)\)", text):
        linked = (page.parent / name if name else page).read_text(encoding="utf-8")
        headings = re.findall(r"^#+ (.*)", linked, re.MULTILINE)
        assert anchor in [re.sub(r"[^\w\- ]", "", h.lower()).replace(" ", "-") for h in headings], name


def test_docstrings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    modules = [found.name for found in pkgutil.walk_packages(exactpade.__path__, "exactpade.")]
    results = {name: doctest.testmod(importlib.import_module(name), optionflags=FLAGS) for name in modules}
    assert [name for name, result in results.items() if result.failed] == []
    assert sum(result.attempted for result in results.values()) > 10
