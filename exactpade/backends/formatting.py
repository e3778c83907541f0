"""Python's format specifications for floats, applied to binary numbers of any length."""

from __future__ import annotations

import decimal
import re
from dataclasses import dataclass, replace
from typing import Any

from ..errors import InputError, excerpt
from ..limits import MAX_WORKING_DIGITS, check_count

_SPEC = re.compile(
    r"(?:(?P<fill>.)?(?P<align>[<>=^]))?(?P<sign>[-+ ])?(?P<no_minus_zero>z)?(?P<keeps_zeros>#)?(?P<zeros>0)?"
    r"(?P<width>\d{1,9})?(?P<grouping>[,_])?(?:\.(?P<precision>\d{1,9}))?(?P<kind>[eEfFgG%])?",
    re.DOTALL,
)
_USUAL_PRECISION = 6
#: The general format writes an exponent for numbers below 10 to this power.
_LEAST_PLAIN_EXPONENT = -4
#: A power of two is expanded exactly up to this many digits beyond those that are shown.
_EXACT_DIGITS = 5000


@dataclass(frozen=True)
class Spec:
    """The parts of a format specification, each as written or empty."""

    fill: str
    align: str
    sign: str
    no_minus_zero: str
    keeps_zeros: str
    zeros: str
    width: str
    grouping: str
    precision: str
    kind: str

    @classmethod
    def of(cls, text: str) -> Spec:
        if not (match := _SPEC.fullmatch(text)):
            raise InputError(f"{excerpt(text)} is not a format for numbers, such as '.5g' or '.30f'")
        check_count(int(match["precision"] or 0), "the precision of a format", 0, MAX_WORKING_DIGITS)
        return cls(**match.groupdict(""))

    @property
    def is_numeric(self) -> bool:
        """Whether it says how to write the digits, and not only where to put the text."""
        return bool(self.kind or self.precision)

    @property
    def unpadded(self) -> str:
        digits = f".{self.precision}" if self.precision else ""
        return self.sign + self.no_minus_zero + self.keeps_zeros + self.grouping + digits + self.kind

    def padded(self, text: str, sign: str = "", usual: str = ">") -> str:
        fill, width = self.fill or self.zeros or " ", int(self.width or 0)
        align = self.align or ("=" if self.zeros else usual)
        if align == "=":
            return sign + text.rjust(width - len(sign), fill)
        return format(sign + text, f"{fill}{align}{width or ''}")


def format_real(mantissa: int, exponent: int, spec_text: str, plain: str) -> str:
    """``mantissa · 2**exponent`` as a float would be formatted. `plain` serves if no digits are specified."""
    spec = Spec.of(spec_text)
    text = _digits(abs(mantissa), exponent, spec) if spec.is_numeric else plain.lstrip("-")
    is_negative = mantissa < 0 and not (spec.no_minus_zero and not text.strip("0.%"))
    return spec.padded(text, "-" if is_negative else spec.sign.strip("-"))


def format_complex(real: Any, imag: Any, spec_text: str, plain: str) -> str:
    """As a `complex` would be formatted, from parts that can be."""
    spec = Spec.of(spec_text)
    if not spec.is_numeric:
        return spec.padded(plain)
    return spec.padded(f"{real:{spec.unpadded}}{imag:{replace(spec, sign='+').unpadded}}j")


def _digits(mantissa: int, exponent: int, spec: Spec) -> str:
    kind, places = spec.kind.lower() or "g", int(spec.precision or _USUAL_PRECISION)
    length = mantissa.bit_length() + places + min(abs(exponent), _EXACT_DIGITS) + 1
    context = decimal.Context(length, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX)
    with decimal.localcontext(context):
        value = decimal.Decimal(mantissa) * decimal.Decimal(2) ** exponent
        text, power = _scientific(value, places if kind == "e" else max(places - 1, 0))
        if kind in "f%" or (kind == "g" and _LEAST_PLAIN_EXPONENT <= power < max(places, 1)):
            places = max(places, 1) - 1 - power if kind == "g" else places
            text = format(value * 100 if kind == "%" else value, f"{',' * bool(spec.grouping)}.{places}f")
            text, suffix = text.replace(",", spec.grouping), kind.strip("fg")
        else:
            suffix = f"{'E' if spec.kind.isupper() else 'e'}{power:+03d}"
    if kind == "g" and "." in text and not spec.keeps_zeros:
        text = text.rstrip("0").rstrip(".")
    return text + "." * (bool(spec.keeps_zeros) and "." not in text) + suffix


def _scientific(value: decimal.Decimal, places: int) -> tuple[str, int]:
    digits, _, power = format(value, f".{places}e").partition("e")
    return digits, int(power) if value else 0
