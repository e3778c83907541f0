"""The only place that touches FLINT's and mpmath's global precision."""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

from ..limits import MAX_DIGITS, MAX_WORKING_DIGITS, check_count

# Both libraries keep one precision for all threads, so our threads take turns with it.
_lock = threading.RLock()


def _renew_lock() -> None:
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)

BITS_PER_DIGIT = math.log2(10)


def bits_for(digits: float) -> int:
    """The binary precision that mpmath uses for so many decimal digits."""
    return max(2, round((digits + 1) * BITS_PER_DIGIT))


def check_digits(digits: object, argument: str, *, working: bool = False) -> int:
    """A number of digits that is wanted or, with more room, a working precision."""
    return check_count(digits, argument, 1, MAX_WORKING_DIGITS if working else MAX_DIGITS)


def digits_for(bits: int) -> int:
    """The inverse of `bits_for`."""
    return max(1, round(bits / BITS_PER_DIGIT) - 1)


@contextmanager
def flint_precision(bits: int, terms: int | None = None) -> Iterator[None]:
    """Set FLINT's precision, and its series length if given, for a block."""
    with _lock:
        saved = ctx.prec, ctx.cap
        try:
            ctx.prec = bits
            if terms is not None:
                ctx.cap = terms
            yield
        finally:
            ctx.prec, ctx.cap = saved


@contextmanager
def mpmath_precision(bits: int) -> Iterator[None]:
    """Set mpmath's precision for a block that calls users' code or SymPy."""
    import mpmath

    with _lock, mpmath.workprec(bits):
        yield


def users_mpmath_bits() -> int:
    """mpmath's precision as the user set it, not as another of our threads has it for the moment."""
    import mpmath

    with _lock:
        return int(mpmath.mp.prec)
