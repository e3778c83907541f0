"""A bound as a short decimal that is still a bound."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

from flint import arb

from . import values
from .precision import bits_for, flint_precision

#: Enough to hold any bound that is computed, so that one that is a short decimal prints as itself.
_SPARE_BITS = 256
#: The powers of ten that are written without an exponent.
_PLAIN_POWERS = range(-3, 3)


def bound_text(bound: Any, digits: int = 3, *, upper: bool = True) -> str:
    """The modulus of a ball, a float or an `mpmath.mpf`, rounded up to so many digits, or else down."""
    with flint_precision(bits_for(digits) + _SPARE_BITS):
        ball = bound if isinstance(bound, values.BALL) else arb(bound)
        size = ball.abs_upper() if upper else ball.abs_lower()
        if size.is_zero() or not size.is_finite():
            return "inf" if upper and not size.is_zero() else "0"
        power = int((size.log_base(10).upper()).floor().unique_fmpz()) + 1 - digits
        scaled = size / arb(10) ** power if power > 0 else size * arb(10) ** -power
        rounded = scaled.upper().ceil() if upper else scaled.lower().floor()
    figures = str(rounded.unique_fmpz())
    power += len(figures) - 1
    mantissa = f"{figures[0]}.{figures[1:]}".rstrip("0").rstrip(".")
    return f"{Decimal(mantissa).scaleb(power):f}" if power in _PLAIN_POWERS else f"{mantissa}e{power:+}"
