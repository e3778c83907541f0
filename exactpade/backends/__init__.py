"""Arithmetics: the interface, and one file for each implementation."""

from __future__ import annotations

from ..errors import InputError, excerpt
from .ball import Ball
from .base import Backend
from .exact import Exact
from .float64 import Float64
from .multiprecision import Multiprecision
from .precision import check_digits
from .rounded import RoundedBackend

__all__ = ["Backend", "Ball", "Exact", "Float64", "Multiprecision", "RoundedBackend"]


def as_backend(backend: Backend | str) -> Backend:
    """The backend itself, or the one that a string such as ``"mp:50"`` names."""
    if isinstance(backend, Backend):
        return backend
    kind, colon, digits = backend.strip().lower().partition(":") if isinstance(backend, str) else ("", "", "")
    if kind in ("float64", "exact") and not colon:
        return Float64() if kind == "float64" else Exact()
    if kind in ("mp", "ball") and digits.isascii() and digits.isdigit() and len(digits) < 20:
        dps = check_digits(int(digits), "backend: the number of digits")
        return Multiprecision(dps) if kind == "mp" else Ball(dps)
    raise InputError(
        'backend: expected "float64", "exact", "mp:DIGITS", "ball:DIGITS" or a Backend, '
        f"not {excerpt(str(backend))}"
    )
