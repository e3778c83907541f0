"""How each language writes a number, and a function made of assignments."""

from __future__ import annotations

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from flint import fmpq

from ...backends import Exact, values
from ...backends.multiprecision import to_mpmath
from ...backends.precision import bits_for, flint_precision, mpmath_precision
from ...errors import InputError, NotApplicableError, excerpt
from ...results.display import number_text

DOUBLE_DIGITS = 17
_LONGEST_DECIMAL_BITS = 13_000  # Python refuses longer integers unless they are hexadecimal
VARIABLES = ("t", "x", "y", "p", "q", "v", "u0", "u1")


@dataclass
class Routine:
    """A function of t. Its expressions use only ``+ - * /``, brackets, and the language's own words."""

    name: str
    steps: list[tuple[str, str]] = field(default_factory=list)
    result: str = ""
    #: Tried before the result: ``(bound, value)`` gives the value if t is below the bound.
    cases: list[tuple[str, str]] = field(default_factory=list)
    is_complex: bool = False
    #: Whether these are real even if the steps are complex.
    real_argument: bool = False
    real_result: bool = False

    def types(self, real: str, complex_: str) -> tuple[str, ...]:
        """Those of the argument, the steps and the result."""
        flags = self.real_argument, False, self.real_result
        return tuple(complex_ if self.is_complex and not is_real else real for is_real in flags)

    @property
    def variables(self) -> list[str]:
        return list(dict.fromkeys(variable for variable, _ in self.steps))


@dataclass
class Language(ABC):
    #: Those that the numbers have; None if they are exact.
    digits: int | None
    on_circle = "cexp(I*t)"
    real_part = "creal({})"
    call = "{}(t)"
    comment = "/* {} */"

    @property
    def rounds_to_double(self) -> bool:
        return True

    def number(self, value: Any) -> str:
        """A portable value, in brackets if it is a sum. It may begin with a minus sign."""
        if not isinstance(value, (*values.RATIONAL, *values.BALL)):
            try:
                value = values.accurate_ball(value, bits_for((self.digits or DOUBLE_DIGITS) + 5))
            except InputError:
                raise NotApplicableError("free symbols can be written only as latex or mathematica") from None
        real, *imag = map(self.real, values.parts(values.real_if_possible(value)))
        return self.complex(real, imag[0]) if imag else real

    def real(self, value: Any) -> str:
        nearest = values.nearest_float(value)
        if not math.isfinite(nearest):
            raise NotApplicableError("a coefficient is beyond the range of doubles")
        return repr(nearest)

    def decimal(self, value: Any) -> str:
        digits = (self.digits or DOUBLE_DIGITS) + 3
        return re.sub(r"(\.\d+?)0+(?!\d)", r"\1", number_text(to_mpmath(value, bits_for(digits)), digits))

    def complex(self, real: str, imag: str) -> str:
        return f"({real} + {imag}*I)"

    @abstractmethod
    def function(self, routine: Routine) -> list[str]: ...

    def preamble(self, routines: Sequence[Routine]) -> list[str]:
        return []

    def program(self, routines: Sequence[Routine], remarks: Sequence[str]) -> str:
        head = [*map(self.comment.format, remarks), *self.preamble(routines)]
        return "\n\n".join("\n".join(lines) for lines in [head, *map(self.function, routines)]) + "\n"


@dataclass
class C(Language):
    def preamble(self, routines: Sequence[Routine]) -> list[str]:
        return ["#include <complex.h>"] * any(routine.is_complex for routine in routines)

    def function(self, routine: Routine) -> list[str]:
        argument, inside, result = routine.types("double", "double complex")
        body = [f"{inside} {', '.join(routine.variables)};"] * bool(routine.steps)
        body += [f"{variable} = {value};" for variable, value in routine.steps]
        body += [f"if (t < {bound}) return {value};" for bound, value in routine.cases]
        body += ["(void)t;"] * (not re.search(r"\bt\b", "".join([*body, routine.result])))
        return [
            f"{result} {routine.name}({argument} t)",
            "{",
            *_indented([*body, f"return {routine.result};"]),
            "}",
        ]


@dataclass
class Fortran(Language):
    on_circle = "exp((0.0d0, 1.0d0)*t)"
    real_part = "real({})"
    comment = "! {}"

    def real(self, value: Any) -> str:
        text = super().real(value)
        return text.replace("e", "d") if "e" in text else text + "d0"

    def complex(self, real: str, imag: str) -> str:
        return f"({real}, {imag})"

    def function(self, routine: Routine) -> list[str]:
        argument, inside, result = routine.types("real(kind(1d0))", "complex(kind(1d0))")
        body = ["implicit none", f"{argument}, intent(in) :: t", f"{result} :: y"]
        body += [f"{inside} :: {', '.join(routine.variables)}"] * bool(routine.steps)
        body += [f"{variable} = {value}" for variable, value in routine.steps]
        for at, (bound, value) in enumerate(routine.cases):
            body += [f"{'else ' * bool(at)}if (t < {bound}) then", f"    y = {value}"]
        body += (
            ["else", f"    y = {routine.result}", "end if"] if routine.cases else [f"y = {routine.result}"]
        )
        return [
            f"elemental function {routine.name}(t) result(y)",
            *_indented(body),
            f"end function {routine.name}",
        ]


@dataclass
class Python(Language):
    on_circle = "exp(1j*t)"
    real_part = "({}).real"
    comment = "# {}"
    #: Whether every number is a real rational, which Python holds exactly.
    rational: bool = False

    @property
    def rounds_to_double(self) -> bool:
        return not self.rational and (self.digits or 0) <= DOUBLE_DIGITS

    @property
    def _uses_mpmath(self) -> bool:
        return not (self.rational or self.rounds_to_double)

    def real(self, value: Any) -> str:
        if not self.rational:
            return f'mpf("{self.decimal(value)}")' if self._uses_mpmath else super().real(value)
        top, bottom = (
            hex(int(n)) if n.bit_length() > _LONGEST_DECIMAL_BITS else str(n) for n in (value.p, value.q)
        )
        return top if value.q == 1 else f"Fraction({top}, {bottom})"

    def complex(self, real: str, imag: str) -> str:
        return f"({real} + {imag}*1j)" if self._uses_mpmath else f"({real} + {imag}j)"

    def preamble(self, routines: Sequence[Routine]) -> list[str]:
        text = repr(routines)
        if self._uses_mpmath:
            return [f"from mpmath import {'exp, ' * ('exp(' in text)}mpf, workdps"]
        needs = {"Fraction(": "from fractions import Fraction", "exp(": "from numpy import exp"}
        return [line for word, line in needs.items() if word in text]

    def function(self, routine: Routine) -> list[str]:
        body = [f"{variable} = {value}" for variable, value in routine.steps]
        for bound, value in routine.cases:
            body += [f"if t < {bound}:", f"    return {value}"]
        head = [f"@workdps({(self.digits or 0) + 3})"] * self._uses_mpmath + [f"def {routine.name}(t):"]
        return [*head, *_indented([*body, f"return {routine.result}"])]


@dataclass
class Mathematica(Language):
    on_circle = "Exp[I*t]"
    real_part = "Re[{}]"
    call = "{}[t]"
    comment = "(* {} *)"

    @property
    def rounds_to_double(self) -> bool:
        return self.digits is not None and self.digits <= DOUBLE_DIGITS

    def number(self, value: Any) -> str:
        if isinstance(value, (*values.RATIONAL, *values.BALL)):
            return super().number(value)
        from sympy import mathematica_code

        with flint_precision(64), mpmath_precision(53):
            expression = Exact().export(value)
            check_symbols(expression, "[A-Za-z][A-Za-z0-9]*", VARIABLES)
            try:
                return f"({mathematica_code(expression, strict=True)})"
            except NotImplementedError:
                raise NotApplicableError(
                    "a coefficient has no closed form in Mathematica; use digits="
                ) from None

    def real(self, value: Any) -> str:
        if isinstance(value, fmpq):
            return str(value)
        mantissa, _, exponent = (super().real if self.rounds_to_double else self.decimal)(value).partition(
            "e"
        )
        mark = "" if self.rounds_to_double or mantissa == "0" else str(self.digits)
        return f"{mantissa}`{mark}" + (f"*^{int(exponent)}" if exponent else "")

    def function(self, routine: Routine) -> list[str]:
        choices = "".join(f"t < {bound}, {value}, " for bound, value in routine.cases)
        body = [f"{variable} = {value};" for variable, value in routine.steps]
        body.append(f"Which[{choices}True, {routine.result}]" if choices else routine.result)
        return [f"{routine.name}[t_] := Module[{{{', '.join(routine.variables)}}},", *_indented(body), "]"]


def check_symbols(expression: Any, pattern: str, taken: Sequence[str]) -> None:
    """A parameter's name is the user's text, and must not turn into code or clash with ours."""
    for symbol in getattr(expression, "free_symbols", ()):
        if not re.fullmatch(pattern, str(symbol.name)) or symbol.name in taken:
            raise NotApplicableError(
                f"the symbol {excerpt(str(symbol.name))} cannot be written in this format; rename it"
            )


def _indented(lines: Sequence[str]) -> list[str]:
    return [f"    {line}" for line in lines]
