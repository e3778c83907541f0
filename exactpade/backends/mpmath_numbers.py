"""mpmath's numbers, printing with the digits of the result that they come from."""

from __future__ import annotations

from typing import Any

import mpmath
from mpmath.libmp import fzero, to_str

from .formatting import format_complex, format_real


def with_digits(number: Any, digits: int) -> Any:
    """The same `mpf` or `mpc`. Arithmetic on it gives mpmath's plain numbers, at mpmath's precision."""
    return _restore(number._mpc_ if hasattr(number, "_mpc_") else number._mpf_, digits)


def _restore(raw: tuple[Any, ...], digits: int) -> Any:
    is_complex = len(raw) == 2
    number: Any = object.__new__(Complex if is_complex else Real)
    setattr(number, "_mpc_" if is_complex else "_mpf_", raw)
    number._digits = digits
    return number


class Real(mpmath.mpf):
    _digits = 15

    @property
    def imag(self) -> Any:
        return _restore(fzero, self._digits)

    def __str__(self) -> str:
        return str(to_str(self._mpf_, self._digits))

    def __repr__(self) -> str:
        return str(self) if mpmath.mp.pretty else f"mpf('{self}')"

    def __format__(self, spec: str) -> str:
        if not mpmath.isfinite(self):
            return format(float(self), spec)
        sign, mantissa, exponent, _ = self._mpf_
        return format_real(-int(mantissa) if sign else int(mantissa), int(exponent), spec, str(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return with_digits, (mpmath.mp.make_mpf(self._mpf_), self._digits)


class Complex(mpmath.mpc):
    _digits = 15

    @property
    def real(self) -> Any:
        return _restore(self._mpc_[0], self._digits)

    @property
    def imag(self) -> Any:
        return _restore(self._mpc_[1], self._digits)

    def __str__(self) -> str:
        imag = str(self.imag)
        return f"({self.real} {'-' if imag.startswith('-') else '+'} {imag.lstrip('+-')}j)"

    def __repr__(self) -> str:
        return str(self) if mpmath.mp.pretty else f"mpc(real='{self.real}', imag='{self.imag}')"

    def __format__(self, spec: str) -> str:
        return format_complex(self.real, self.imag, spec, str(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return with_digits, (mpmath.mp.make_mpc(self._mpc_), self._digits)
