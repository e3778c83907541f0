"""From the command line's inputs to the library's call."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Annotated, Any

from typer import Argument, Option

import exactpade as ep

from ..engines.choice import DEFAULT_DIGITS
from ..errors import InputError, excerpt
from .arguments import (
    degree_pair,
    formula_or_coefficients,
    interval_ends,
    number_list,
    split_list,
)
from .options import SamplesFile, SeriesFile, _option
from .tables import TableOptions

#: A file with more samples than this is more likely meant for least squares than for interpolation.
LONG_TABLE = 50
_COMMON = ("center", "poles", "zeros", "reciprocal", "method")
_FORM_OPTIONS = {
    "rational": ("degree", "order", *_COMMON),
    "barycentric": ("degree", "order", "weights", *_COMMON),
    "pade": ("degree", *_COMMON),
    "chebyshev": ("degree", "interval", "method"),
}


@dataclass(frozen=True)
class Inputs:
    """A problem as the command line states it. `fitted` solves it."""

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
    series: SeriesFile = None
    samples: SamplesFile = None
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
    table: TableOptions = field(default_factory=TableOptions)

    @property
    def files(self) -> dict[str, str | None]:
        return {"--series": self.series, "--samples": self.samples}


@dataclass(frozen=True)
class Fitted:
    result: Any
    #: As the library takes them: f is a formula, coefficients or None.
    f: Any
    nodes: Any
    values: Any


def fitted(inputs: Inputs) -> Fitted:
    form = inputs.form.strip().lower().replace("é", "e")
    if form not in _FORM_OPTIONS:
        raise InputError(f"--form must be one of {', '.join(_FORM_OPTIONS)}, not {excerpt(inputs.form)}")
    options = _options(inputs, form)
    f, nodes, values = _data(inputs)
    if form == "pade":
        if len(nodes):
            raise InputError("--form pade uses no nodes; --form rational with --order uses both")
        if f is None or "degree" not in options:
            raise InputError("--form pade needs F or --series, and --degree")
        return Fitted(ep.pade(f, **options), f, nodes, values)
    if not len(nodes):
        raise InputError("give --nodes or --samples, or use --form pade for the series alone")
    if inputs.samples and len(nodes) > LONG_TABLE and not {"degree", "weights"} & set(options):
        least_squares = "--degree K for a least-squares fit" if form != "barycentric" else "--weights"
        every = len(nodes) - (form == "barycentric")
        raise InputError(
            f"--samples: {len(nodes)} samples are too many to choose a degree; give {least_squares}"
            + (f", or --degree {every} to interpolate them all" if f is not None else "")
        )
    if form == "barycentric" and options.pop("degree", len(nodes) - 1) != len(nodes) - 1:
        raise InputError(f"--degree: the barycentric form on {len(nodes)} nodes has degree {len(nodes) - 1}")
    if f is None and form == "rational":
        options.setdefault("order", 0)
    return Fitted(getattr(ep, form)(f, nodes, values, **options), f, nodes, values)


def _options(inputs: Inputs, form: str) -> dict[str, Any]:
    readers: dict[str, Any] = {
        "degree": degree_pair,
        "interval": interval_ends,
        "poles": lambda texts: number_list(texts, "--poles"),
        "zeros": lambda texts: number_list(texts, "--zeros"),
        "weights": lambda text: split_list(text) if "," in text else text,
    }
    options = {}
    for name in dict.fromkeys(name for names in _FORM_OPTIONS.values() for name in names):
        given = getattr(inputs, name)
        if given is None or given is False:
            continue
        if name not in _FORM_OPTIONS[form]:
            raise InputError(f"--{name} does not apply to --form {form}")
        options[name] = readers[name](given) if name in readers else given
    if inputs.backend is not None and inputs.digits is not None:
        raise InputError("give --backend or --digits, not both: --digits chooses its own working precision")
    if inputs.backend is not None:
        return options | {"backend": inputs.backend}
    return options | {"digits": DEFAULT_DIGITS if inputs.digits is None else inputs.digits}


def _data(inputs: Inputs) -> tuple[Any, Any, Any]:
    if inputs.f is not None and inputs.series is not None:
        raise InputError("give F or --series, not both")
    if inputs.samples is not None and (inputs.nodes or inputs.values):
        raise InputError("give --samples or --nodes and --values, not both")
    series, samples = inputs.table.read(inputs.series, inputs.samples)
    f = series if inputs.f is None else formula_or_coefficients(inputs.f)
    if samples is not None:
        return f, samples.nodes, samples.values
    if f is None and not inputs.values:
        raise InputError('give a formula such as "exp(t)", Taylor coefficients, --series or --samples')
    values = number_list(inputs.values, "--values") if inputs.values else None
    return f, number_list(inputs.nodes, "--nodes"), values
