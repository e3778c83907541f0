"""The options that commands share."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Annotated, Any, get_type_hints

from typer import Argument, Option


def _option(flag: str, metavar: str, text: str) -> Any:
    return Option(flag, metavar=metavar, help=text, show_default=False)


AsJson = Annotated[bool, Option("--json", help="Print JSON, with numbers as strings.")]
At = Annotated[list[str] | None, _option("--at", "LIST", "Where to evaluate: numbers, or a family of nodes.")]
SourceFormat = Annotated[
    str | None,
    _option("--format", "LANGUAGE", "Print only the function: latex, python, c, fortran or mathematica."),
]
SaveFile = Annotated[str | None, _option("--save", "FILE", "Store the result as JSON, for eval or ep.load.")]
PlotFile = Annotated[str | None, _option("--plot", "FILE", "Draw the result into an image file.")]


@dataclass(frozen=True)
class Inputs:
    """A problem as the command line states it. `fitting.fitted` solves it."""

    f: Annotated[
        str | None,
        Argument(
            metavar="F", help="A formula, or Taylor coefficients such as 1,1/2,-1/8.", show_default=False
        ),
    ] = None
    nodes: Annotated[
        list[str] | None,
        _option(
            "--nodes", "LIST", "A comma list, equispaced:N:A:B, chebyshev:N:A:B or roots-of-unity:N:RADIUS."
        ),
    ] = None
    values: Annotated[list[str] | None, _option("--values", "LIST", "The values of f at the nodes.")] = None
    series: Annotated[
        str | None, _option("--series", "FILE", "Read F's coefficients; - is standard input.")
    ] = None
    samples: Annotated[
        str | None, _option("--samples", "FILE", "Read nodes and values; - is standard input.")
    ] = None
    form: Annotated[
        str, _option("--form", "FORM", "rational (the default), barycentric, pade or chebyshev.")
    ] = "rational"
    degree: Annotated[str | None, _option("--degree", "K|P,Q", "By default, the number of nodes.")] = None
    order: Annotated[int | None, _option("--order", "N", "How many Taylor coefficients to match.")] = None
    center: Annotated[str | None, _option("--center", "NUMBER", "The point of the series; by default 0.")] = (
        None
    )
    interval: Annotated[
        str | None, _option("--interval", "A:B", "That of a Chebyshev series; by default -1:1.")
    ] = None
    poles: Annotated[list[str] | None, _option("--poles", "LIST", "Known poles of f.")] = None
    zeros: Annotated[list[str] | None, _option("--zeros", "LIST", "Known zeros of f.")] = None
    reciprocal: Annotated[bool, Option("--reciprocal", help="Approximate 1/f, and invert the result.")] = (
        False
    )
    weights: Annotated[
        str | None,
        _option("--weights", "NAME", "Barycentric: berrut, shepard, polynomial, floater-hormann or a list."),
    ] = None
    method: Annotated[
        str | None, _option("--method", "ROUTE", "auto, pinv, determinant or biorthogonal.")
    ] = None
    backend: Annotated[
        str | None, _option("--backend", "NAME", "float64, exact, mp:DIGITS or ball:DIGITS.")
    ] = None
    digits: Annotated[
        int | None, _option("--digits", "N", "Digits to prove; 15 unless --backend is given.")
    ] = None
    columns: Annotated[list[str] | None, _option("--columns", "ROLES", "Files: which column holds what.")] = (
        None
    )
    layout: Annotated[list[str] | None, _option("--layout", "NAME", "Files: columns, rows or list.")] = None
    delimiter: Annotated[
        list[str] | None, _option("--delimiter", "MARK", "Files: a character, tab or space.")
    ] = None
    decimal: Annotated[list[str] | None, _option("--decimal", "MARK", "Files: the decimal mark.")] = None
    encoding: Annotated[list[str] | None, _option("--encoding", "CODEC", "Files: the text encoding.")] = None
    skip: Annotated[list[str] | None, _option("--skip", "N", "Files: lines to leave out at the top.")] = None


def takes_inputs(command: Callable[..., Any]) -> Callable[..., Any]:
    """Show Typer the fields of `Inputs` in place of the command's first parameter."""
    hints = get_type_hints(Inputs, include_extras=True) | get_type_hints(command, include_extras=True)
    shared = [(field.name, field.default) for field in fields(Inputs)]
    own = [(p.name, p.default) for p in list(inspect.signature(command).parameters.values())[1:]]

    @functools.wraps(command)
    def expanded(**options: Any) -> Any:
        return command(Inputs(**{name: options.pop(name) for name, _ in shared}), **options)

    expanded.__annotations__ = {name: hints[name] for name, _ in shared + own}
    vars(expanded)["__signature__"] = inspect.Signature(
        [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=hints[name])
            for name, default in shared + own
        ]
    )
    return expanded
