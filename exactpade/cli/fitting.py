"""From the command line's inputs to the library's call."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import exactpade as ep

from ..engines.choice import DEFAULT_DIGITS
from ..errors import InputError, excerpt
from .arguments import (
    degree_pair,
    formula_or_coefficients,
    interval_ends,
    number_list,
    split_list,
    whole_number,
)
from .options import Inputs

#: A file with more samples than this is more likely meant for least squares than for interpolation.
LONG_TABLE = 50
_TABLE_OPTIONS = ("columns", "layout", "delimiter", "decimal", "encoding", "skip")
_COMMON = ("center", "poles", "zeros", "reciprocal", "method")
_FORM_OPTIONS = {
    "rational": ("degree", "order", *_COMMON),
    "barycentric": ("degree", "order", "weights", *_COMMON),
    "pade": ("degree", *_COMMON),
    "chebyshev": ("degree", "interval", "method"),
}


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
    if inputs.series == inputs.samples == "-":
        raise InputError("only one of --series and --samples can be standard input")
    if inputs.series is None and inputs.samples is None:
        for name in _TABLE_OPTIONS:
            if getattr(inputs, name):
                raise InputError(f"--{name} describes a file, but there is no --series or --samples")
    f: Any = None if inputs.f is None else formula_or_coefficients(inputs.f)
    if inputs.series is not None:
        f = ep.read_series(inputs.series, **_table_options(inputs, "series"))
    if inputs.samples is not None:
        return f, *ep.read_samples(inputs.samples, **_table_options(inputs, "samples"))
    if f is None and not inputs.values:
        raise InputError('give a formula such as "exp(t)", Taylor coefficients, --series or --samples')
    values = number_list(inputs.values, "--values") if inputs.values else None
    return f, number_list(inputs.nodes, "--nodes"), values


def _table_options(inputs: Inputs, table: str) -> dict[str, Any]:
    """An option is for both files unless it begins ``series:`` or ``samples:``. Columns are the samples'."""
    options: dict[str, Any] = {}
    for name in _TABLE_OPTIONS:
        for text in getattr(inputs, name) or ():
            target, _, rest = text.partition(":")
            if target not in ("series", "samples"):
                for_samples = name == "columns" and inputs.samples is not None
                for_series = (name, text) == ("layout", "list") and inputs.series is not None
                target, rest = "samples" if for_samples else "series" if for_series else table, text
            if target == table:
                options[name] = whole_number(rest, "--skip") if name == "skip" else rest
    return options
