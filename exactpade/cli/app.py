"""Finds the command, runs it, and turns whatever goes wrong into one line."""

from __future__ import annotations

import os
import re
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, Any

import typer

from .. import __version__
from ..errors import ExactPadeError, ExactPadeWarning
from .options import with_groups_expanded

#: Each command is the function of the module's name, in that module.
COMMANDS = {
    "approximate": "approximate",
    "fit": "fit",
    "minimax": "minimax",
    "multipoint": "multipoint",
    "eval": "evaluate",
    "verify": "verify",
    "prove": "prove",
    "study": "study",
    "reproduce": "reproduce",
}
_USAGE_ERROR, _INTERRUPTED, _BROKEN_PIPE = 2, 130, 141


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"exactpade {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Rational functions that match a Taylor series and values at nodes, with proven digits."""


def build(names: Sequence[str]) -> Any:
    """The command group. Only the commands named are imported, which keeps the start quick."""
    app = typer.Typer(add_completion=False, rich_markup_mode=None, callback=_root)
    for name in names:
        command = getattr(import_module(f".{COMMANDS[name]}", __package__), COMMANDS[name])
        app.command(name)(with_groups_expanded(command))
    return typer.main.get_command(app)


def _with_negated_formulas(arguments: list[str], command: Any) -> list[str]:
    """A leading space keeps a formula such as ``-log(1-t)`` from being read as options."""
    takes_value = {name for p in command.params if not getattr(p, "is_flag", False) for name in p.opts}
    return [
        " " + word if re.match(r"-[^-]", word) and previous not in takes_value else word
        for previous, word in zip(["", *arguments], arguments, strict=False)
    ]


def _say(kind: str, message: object) -> None:
    text = "".join(c if c.isprintable() else " " for c in str(message))
    print(f"{kind}: {text}", file=sys.stderr)


def _run(arguments: list[str]) -> int:
    arguments = ["--help" if word == "-h" else word for word in arguments] or ["--help"]
    chosen = arguments[0] in COMMANDS
    group = build(arguments[:1] if chosen else list(COMMANDS))
    if chosen:
        arguments = _with_negated_formulas(arguments, group.commands[arguments[0]])
    with warnings.catch_warnings():
        warnings.simplefilter("default", ExactPadeWarning)
        warnings.showwarning = lambda message, *_, **__: _say("warning", _in_flags(str(message)))
        status = group.main(arguments, prog_name="exactpade", standalone_mode=False)
    sys.stdout.flush()
    return status if isinstance(status, int) else 0


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return the exit status."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a legacy code page has no τ
            stream.reconfigure(errors="backslashreplace")
    try:
        status = _run(list(sys.argv[1:] if arguments is None else arguments))
    except (KeyboardInterrupt, typer.Abort):
        status = _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains as it exits
        return _BROKEN_PIPE
    except Exception as error:
        _say("error", _describe(error))
        return _USAGE_ERROR
    if status == _INTERRUPTED:
        _say("error", "interrupted")
    return status


def _describe(error: Exception) -> str:
    if hasattr(error, "format_message"):  # Typer's own, whose classes move between versions
        return str(error.format_message())
    if isinstance(error, ExactPadeError):
        return _in_flags(str(error))
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else str(error)
    if isinstance(error, MemoryError):
        return "out of memory; lower the degree or the digits"
    return f"a fault in exactpade, please report it: {type(error).__name__}: {error}"


def _in_flags(message: str) -> str:
    """Advice names the library's keywords; here they are flags."""
    message = re.sub(r"\b\w+=\S+ / (?=--)", "", message)
    return re.sub(r"\b(degree|digits|growth|order|poles|tol|weights|zeros)=(?=[\s,;.]|$)", r"--\1", message)
