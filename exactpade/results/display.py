"""Numbers and polynomials as text and as LaTeX. Integers of any length print, unlike Python's."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache
from itertools import zip_longest
from typing import Any

import numpy as np
from flint import acb, arb, fmpq

from ..backends.precision import bits_for, mpmath_precision
from ..formulas.numbers import is_sympy


@cache
def _sympy_printer(latex: bool) -> Any:
    from sympy.printing.latex import LatexPrinter
    from sympy.printing.str import StrPrinter

    def rational(_: Any, number: Any) -> str:
        text = str(fmpq(int(number.p), int(number.q)))
        if not latex or "/" not in text:
            return text
        top, bottom = text.lstrip("-").split("/")
        return ("- " if number.p < 0 else "") + rf"\frac{{{top}}}{{{bottom}}}"

    overrides = {"_print_Rational": rational, "_print_Integer": rational}
    return type("Printer", (LatexPrinter if latex else StrPrinter,), overrides)()


def number_text(x: Any, digits: int | None = None, *, latex: bool = False) -> str:
    """A number that users got, with `digits` significant digits if it is an mpmath number or a ball."""
    if is_sympy(x):
        with mpmath_precision(53):
            return str(_sympy_printer(latex).doprint(x))
    if isinstance(x, complex | acb) or hasattr(x, "_mpc_"):
        real, imag = (number_text(part, digits, latex=latex) for part in (x.real, x.imag))
        if x.imag == 0:
            return real
        unit = "i" if latex else "j"
        if x.real == 0:
            return imag + unit
        return f"{real} - {imag[1:]}{unit}" if imag.startswith("-") else f"{real} + {imag}{unit}"
    if isinstance(x, arb):
        text = str(x.str(digits or 15))
    elif hasattr(x, "_mpf_"):
        from mpmath.libmp import to_str

        text = (
            "0" if x == 0 else to_str(x._mpf_, digits or 15, strip_zeros=False).replace(".e", "e").rstrip(".")
        )
        text = text.lstrip("+")
    else:
        text = repr(float(x)) if isinstance(x, np.floating) else str(x)
    return _latex_of_decimal(text) if latex else text


def approximate_text(exact: Any, digits: int) -> str:
    """A SymPy number as a decimal."""
    bits = bits_for(digits + 5)
    with mpmath_precision(bits):
        return number_text(exact._to_mpmath(bits, allow_ints=False), digits)


def brief_text(x: Any, digits: int) -> str:
    """At most `digits` digits, unless the number is short when written exactly."""
    if is_sympy(x) and not x.free_symbols and x.is_finite and len(number_text(x)) > 30:
        with mpmath_precision(64):
            return f"about {brief_text(x._to_mpmath(64), digits)}"
    if isinstance(x, float | complex):
        return f"{x:.{digits}g}"
    return re.sub(r"\.0*(?!\d)|(?<=\.\d)(\d*?)0+(?!\d)", lambda match: match[1] or "", number_text(x, digits))


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Lines whose cells start in the same columns. A row may be short."""
    widths = [max(map(len, column)) for column in zip_longest(*rows, fillvalue="")]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _latex_of_decimal(text: str) -> str:
    words = []
    for word in text.replace("[", "[ ").replace("]", " ]").split():
        mantissa, _, exponent = word.partition("e")
        words.append(rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else word.replace("+/-", r"\pm"))
    return " ".join(words)


def _bracketed(text: str, latex: bool) -> str:
    """In brackets, if it is a sum."""
    if " + " not in text and " - " not in text:
        return text
    return rf"\left({text}\right)" if latex else f"({text})"


def _sum(terms: Sequence[str]) -> str:
    text = terms[0] if terms else "0"
    for term in terms[1:]:
        text += f" - {term[1:].lstrip()}" if term.startswith("-") else f" + {term}"
    return text


def variable_text(center: Any, digits: int | None, *, latex: bool = False) -> str:
    """``t``, or ``(t - center)``."""
    if center == 0:
        return "t"
    text = _bracketed(number_text(center, digits, latex=latex), latex)
    return _bracketed(_sum(["t", text[1:] if text.startswith("-") else "-" + text]), latex)


def polynomial_text(
    coefficients: Sequence[Any], variable: str, digits: int | None, *, latex: bool = False
) -> str:
    terms = []
    for power, c in enumerate(coefficients):
        if c == 0:
            continue
        factor = "1" if c == 1 else "-1" if c == -1 else number_text(c, digits, latex=latex)
        if power:
            monomial = (
                variable if power == 1 else f"{variable}^{{{power}}}" if latex else f"{variable}**{power}"
            )
            joint = " " if latex else "*"
            factor = (
                factor[:-1] + monomial
                if factor in ("1", "-1")
                else _bracketed(factor, latex) + joint + monomial
            )
        terms.append(factor)
    return _sum(terms)


def quotient_text(top: str, bottom: str, *, latex: bool = False) -> str:
    if bottom == "1":
        return top
    return (
        rf"\frac{{{top}}}{{{bottom}}}"
        if latex
        else f"{_bracketed(top, False)}/" + (bottom if bottom == "t" else f"({bottom})")
    )
