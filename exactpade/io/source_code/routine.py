"""A run of assignments that can be printed in any language, and run here in any arithmetic."""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from flint import fmpq

from ...backends import values
from ..decimals import numeric

ARGUMENT = "t"
#: The names that routines assign to.
LOCALS = ("x", "y", "p", "q", "v", "u0", "u1")
#: A result with more digits than these is written in multiprecision, where the language has that.
DOUBLE_DIGITS = 17
#: Code in multiprecision works with so many more digits than it promises.
GUARD_DIGITS = 3
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


@dataclass(frozen=True)
class Precision:
    """That of the numbers in the code: exact, so many digits, or else doubles."""

    exact: bool = False
    digits: int | None = None


DOUBLE, EXACT = Precision(), Precision(exact=True)


@dataclass(frozen=True)
class Term:
    """An expression. `op` is an operator, "number", "name", "call", "on circle" or "real part"."""

    op: str
    #: A portable value for a number, a text for a name or a call, and otherwise terms.
    args: tuple[Any, ...]

    def __add__(self, other: Term) -> Term:
        return Term("+", (self, other))

    def __sub__(self, other: Term) -> Term:
        return Term("-", (self, other))

    def __mul__(self, other: Term) -> Term:
        return Term("*", (self, other))

    def __truediv__(self, other: Term) -> Term:
        return Term("/", (self, other))

    def walk(self) -> Iterator[Term]:
        yield self
        for arg in self.args:
            if isinstance(arg, Term):
                yield from arg.walk()


def number(value: Any) -> Term:
    return Term("number", (fmpq(value) if isinstance(value, int) else values.real_if_possible(value),))


T = Term("name", (ARGUMENT,))
ON_CIRCLE = Term("on circle", ())  # exp(i·t)


@dataclass
class Routine:
    """A function of t."""

    precision: Precision
    #: How it evaluates the function, in words for the comment.
    scheme: str = ""
    name: str = ""
    steps: list[tuple[str, Term]] = field(default_factory=list)
    result: Term = T
    #: Tried before the result: ``(bound, value)`` gives the value if t is below the bound.
    cases: list[tuple[Term, Term]] = field(default_factory=list)
    #: The routine that takes over when t is a float, if this one is exact and floats would spoil it.
    for_floats: Routine | None = None
    #: The routines that this one calls.
    pieces: list[Routine] = field(default_factory=list)

    def let(self, variable: str, value: Term) -> Term:
        self.steps.append((variable, value))
        return Term("name", (variable,))

    def terms(self) -> Iterator[Term]:
        """Every part of every expression, those of the routines that it calls included."""
        for term in (*(value for _, value in self.steps), *(bound for bound, _ in self.cases), self.result):
            yield from term.walk()
        for piece in self.pieces:
            yield from piece.terms()

    def numbers(self) -> list[Any]:
        return [term.args[0] for term in self.terms() if term.op == "number"]

    @property
    def is_periodic(self) -> bool:
        return ON_CIRCLE in self.terms()

    @property
    def is_complex(self) -> bool:
        """Whether any of its numbers is, as a double."""
        return any(isinstance(as_double(value), complex) for value in self.numbers())

    @property
    def is_constant(self) -> bool:
        return not (self.pieces or self.is_periodic or T in self.terms())

    def run(self, t: Any, convert: Callable[[Any], Any], **functions: Callable[[Any], Any]) -> Any:
        """The result at t. `convert` makes each number; the functions are `on_circle` and `real_part`."""
        variables = {ARGUMENT: t}

        def value(term: Term) -> Any:
            match term.op:
                case "number":
                    return convert(term.args[0])
                case "name":
                    return variables[term.args[0]]
                case "on circle":
                    return functions["on_circle"](t)
                case "real part":
                    return functions["real_part"](value(term.args[0]))
            return _OPERATORS[term.op](*map(value, term.args))

        for variable, term in self.steps:
            variables[variable] = value(term)
        return value(self.result)


def as_double(value: Any) -> float | complex:
    """The nearest one; infinite beyond the range, and 0 below it, where compilers complain."""
    real, *imag = map(values.nearest_float, values.parts(numeric(value, 2 * sys.float_info.dig)))
    real, *imag = (0.0 if abs(part) < sys.float_info.min else part for part in (real, *imag))
    return complex(real, imag[0]) if any(imag) else real
