"""A relative error is bounded at a zero of f only if the approximant has that very zero."""

from __future__ import annotations

from dataclasses import replace

from ...algebra import polynomials
from ...backends import Multiprecision
from ...errors import InputError, PrecisionError
from ...formulas import expressions as ex
from ...formulas.expressions import Expr
from ...formulas.numbers import Numbers
from ...problem.sources import Source
from ..interval import Interval
from ..request import Request

_HIGHEST_MULTIPLICITY = 16
#: Unlike floats, its numbers do not underflow to zero.
_BACKEND = Multiprecision(15)


def with_zero_kept(request: Request, interval: Interval) -> Request:
    """If f vanishes at the centre, keep its series there up to the first term that is not zero.

    Where no series was asked for, the centre moves to a zero at an end, at 0 or at 1.
    """
    problem, source = request.problem, request.source
    places = (
        [problem.center] if problem.terms else [problem.center, *interval.finite_ends, ex.number(0), ex.ONE]
    )
    with _BACKEND.context():
        zero = next((x for x in places if interval.contains(x) and _vanishes(source, x)), None)
        if zero is None:
            return request
        try:
            coefficients = source.at(zero).series(zero, _HIGHEST_MULTIPLICITY + 1, _BACKEND)
        except InputError as reason:
            raise InputError(
                f"relative: no rational function vanishes at {zero} as f does: {reason}"
            ) from None
        order = polynomials.valuation(_BACKEND, coefficients) + 1
    if order <= problem.terms or order > len(coefficients):
        return request
    note = (
        f"f is zero at {zero}, so for a relative error its first {order} Taylor coefficients there are kept"
    )
    moved = replace(problem, source=source.at(zero), center=zero, notes=(*problem.notes, note))
    return replace(request, problem=moved.needing(order, "a relative error"))


def _vanishes(source: Source, point: Expr) -> bool:
    try:
        return bool(source.values(Numbers("interval", (point,)), _BACKEND)[0] == 0)
    except (InputError, PrecisionError):
        return False
