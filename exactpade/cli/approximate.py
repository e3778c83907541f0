"""``exactpade approximate``."""

from __future__ import annotations

from typing import Annotated, Any

from typer import Argument, Option

import exactpade as ep

from ..errors import InputError
from .arguments import degree_pair, formula_or_coefficients, interval_ends, number_list, split_list
from .options import SamplesFile, SeriesFile, _option
from .outputs import Outputs
from .tables import TableOptions, names_file

_Text = str | None
_Texts = list[str] | None


def approximate(
    *,
    f: Annotated[
        _Text,
        Argument(
            metavar="F", help="A formula, Taylor coefficients, or a file of samples.", show_default=False
        ),
    ] = None,
    interval: Annotated[
        _Text, _option("--interval", "A:B", "Where to approximate F; an end may be inf.")
    ] = None,
    samples: SamplesFile = None,
    series: SeriesFile = None,
    nodes: Annotated[_Texts, _option("--nodes", "LIST", "The samples' points: numbers, or a family.")] = None,
    values: Annotated[_Texts, _option("--values", "LIST", "The values at the nodes.")] = None,
    tol: Annotated[_Text, _option("--tol", "ERROR", "The largest error allowed.")] = None,
    relative: Annotated[bool, Option("--relative", help="Measure errors beside the size of F.")] = False,
    degree: Annotated[_Text, _option("--degree", "K|P,Q", "The degree; with --tol, an upper limit.")] = None,
    order: Annotated[int | None, _option("--order", "N", "How many Taylor coefficients to keep.")] = None,
    center: Annotated[_Text, _option("--center", "NUMBER", "The point of the series; by default 0.")] = None,
    at_infinity: Annotated[
        _Text, _option("--at-infinity", "LIST", "The c_0, c_1, ... of c_0 + c_1/t + ... to keep.")
    ] = None,
    sigma: Annotated[
        _Text, _option("--sigma", "NUMBER", "The noise of the samples, if no column has it.")
    ] = None,
    poles_in: Annotated[
        _Text, _option("--poles-in", "HALF", "Keep the poles in the left or lower half-plane.")
    ] = None,
    digits: Annotated[
        int | None, _option("--digits", "N", "The least number of digits of the result.")
    ] = None,
    table: TableOptions,
    outputs: Outputs,
) -> None:
    """Approximate a function or a table, choosing the degree."""
    if f is not None and samples is None and interval is None and names_file(f):
        f, samples = None, f
    if f is not None and series is not None:
        raise InputError("give F or --series, not both")
    if sum(map(bool, (interval, samples, nodes))) != 1:
        raise InputError(
            'give one of --interval, --samples and --nodes, as in "exp(t)" --interval 0:1 --tol 1e-10'
        )
    if values and not nodes:
        raise InputError("--values goes with --nodes")
    options: dict[str, Any] = {
        "interval": None if interval is None else interval_ends(interval),
        "tol": tol,
        "relative": relative,
        "degree": None if degree is None else degree_pair(degree),
        "order": order,
        "center": 0 if center is None else center,
        "at_infinity": split_list(at_infinity or ""),
        "poles_in": poles_in,
        "digits": digits,
    }
    with outputs.working("approximating", reads={"--series": series, "--samples": samples}):
        coefficients, data = table.read(series, samples)
        given = coefficients if f is None else formula_or_coefficients(f)
        if data is None:
            points = number_list(nodes, "--nodes") if nodes else None
            found = number_list(values, "--values") if values else None
            result = ep.approximate(given, points, found, sigma=sigma, **options)
        elif sigma is not None and data.sigma is not None:
            raise InputError(
                "--sigma: the file has error bars already; leave their column out with --columns"
            )
        else:
            result = ep.approximate(
                given, data.nodes, data.values, sigma=data.sigma if sigma is None else sigma, **options
            )
    outputs.deliver(result, samples=data)
