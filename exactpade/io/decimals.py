"""Numbers as decimal text that any program can read."""

from __future__ import annotations

from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any

from ..backends import values
from ..backends.precision import bits_for
from ..errors import InputError, NotApplicableError
from ..formulas.numbers import to_expr


def bound_text(bound: Any, digits: int, *, upper: bool = True) -> str:
    """A real bound in scientific notation, rounded so that it is still a bound."""
    if bound == float("inf"):
        return "inf"
    value = to_expr(bound).value
    context = Context(digits, ROUND_CEILING if upper else ROUND_FLOOR, MIN_EMIN, MAX_EMAX)
    return f"{context.divide(Decimal(int(value.p)), Decimal(int(value.q))):e}" if value else "0"


def decimal_text(value: Any, digits: int) -> str:
    """A real rational or a ball's midpoint, to so many digits, without trailing zeros."""
    from mpmath.libmp import from_man_exp, to_str

    mantissa, exponent = values.nearest_binary(value, 2 * bits_for(digits))
    return (
        str(to_str(from_man_exp(mantissa, exponent), digits, min_fixed=-5, max_fixed=16)) if mantissa else "0"
    )


def numeric(value: Any, digits: int) -> Any:
    """A portable value as a rational or a ball that has so many digits. A ball that may be 0 is 0."""
    if isinstance(value, values.RATIONAL):
        return value
    try:
        ball = values.accurate_ball(value, bits_for(digits))
    except InputError:
        raise NotApplicableError("free symbols can be written only as latex or mathematica") from None
    real, *imag = (part * 0 if part.contains(0) and part.is_finite() else part for part in values.parts(ball))
    return values.real_if_possible(type(ball)(real, *imag)) if imag else real
