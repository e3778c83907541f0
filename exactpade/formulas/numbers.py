"""Users' numbers, of whatever type, as trees that mean exactly what was given."""

from __future__ import annotations

import math
import numbers
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Set
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from flint import acb, acb_poly, arb, arb_poly, arf, fmpq, fmpq_poly, fmpz, fmpz_poly

from ..backends import Backend, Exact, Float64, values
from ..backends.linear import Array
from ..backends.multiprecision import to_mpmath
from ..backends.pair import ComplexPair, pair
from ..backends.precision import flint_precision, mpmath_precision, users_mpmath_bits
from ..errors import InputError, LimitError, excerpt
from ..limits import MAX_NODES
from . import evaluation
from . import expressions as ex
from .expressions import Expr, Origin
from .from_sympy import constant_from_sympy
from .literals import parse_literal
from .parser import parse

_NUMPY_SERIES = np.polynomial.Polynomial.__mro__[1]  # their common base class has no public name
_POLYNOMIALS = (np.poly1d, _NUMPY_SERIES, fmpz_poly, fmpq_poly, arb_poly, acb_poly)
_INFINITY = re.compile(r"\s*+([-−+]?)\s*+(?:inf|infinity|z?oo|∞)\s*+", re.IGNORECASE)


@contextmanager
def blaming(argument: str) -> Iterator[None]:
    """Put the argument's name in front of any complaint about input."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{argument}: {error}") from None
    except ZeroDivisionError:
        raise InputError(f"{argument}: the value is not finite") from None


def is_sympy(x: object) -> bool:
    return "sympy" in sys.modules and isinstance(x, sys.modules["sympy"].Basic)


def is_polynomial(x: object) -> bool:
    """Whether it is a polynomial object of NumPy, FLINT or SymPy."""
    return isinstance(x, _POLYNOMIALS) or (is_sympy(x) and isinstance(x, sys.modules["sympy"].Poly))


def direction_of_infinity(x: Any) -> int:
    """1 for any spelling of infinity, −1 for minus infinity, and 0 for everything else."""
    if not isinstance(x, str):
        if not (isinstance(x, numbers.Real | Decimal) or hasattr(x, "_mpf_") or is_sympy(x)):
            return 0
        if isinstance(x, numbers.Rational) or (is_sympy(x) and not x.is_Atom):
            return 0
    spelling = _INFINITY.fullmatch(str(x))
    return 0 if spelling is None else 1 if spelling[1] in ("", "+") else -1


def to_expr(x: Any) -> Expr:
    """A string means exactly what it says, and a float its binary value."""
    if isinstance(x, Expr):
        return x
    if isinstance(x, Number):
        return x.tree
    if isinstance(x, bool | np.bool_):
        raise InputError(f"{x} is a truth value, not a number")
    if isinstance(x, int | fmpz | np.integer):
        return ex.number(int(x))
    if isinstance(x, fmpq):
        return ex.number(x)
    if isinstance(x, Fraction):
        return ex.number(fmpq(int(x.numerator), int(x.denominator)))
    if isinstance(x, float | np.floating):
        if not np.isfinite(x):
            raise InputError(f"{x} is not a finite number")
        return ex.number(fmpq(*x.as_integer_ratio()), Origin.FLOAT)
    if isinstance(x, str | Decimal):
        value = parse_literal(str(x))
        return parse(str(x), constant=True) if value is None else ex.number(value)
    if isinstance(x, arb | acb):
        if not x.is_finite():
            raise InputError("the ball is not finite")
        return ex.number(values.midpoint(x)) if x.is_exact() else ex.ball(x)
    return _from_other_type(x)


def _from_other_type(x: Any) -> Expr:
    if is_sympy(x):
        return constant_from_sympy(x)
    if isinstance(x, np.ndarray) and x.ndim == 0:
        return to_expr(x[()])
    if isinstance(x, numbers.Rational):
        return ex.number(fmpq(int(x.numerator), int(x.denominator)))
    if hasattr(x, "_mpi_"):
        low, high = map(values.from_mpmath, x._mpi_)
        with flint_precision(max(low.height_bits(), high.height_bits()) + 64):
            return to_expr(arb(low).union(arb(high)))
    if type(x).__name__ == "constant" and hasattr(x, "_mpf_"):  # mpmath.pi and its kind
        return _mpmath_constant(x)
    if type(x).__module__ == "gmpy2" and hasattr(x, "as_integer_ratio"):  # its _mpf_ is malformed for 0
        if not x.is_finite():
            raise InputError(f"{x} is not a finite number")
        return ex.number(values.dyadic(*map(int, x.as_mantissa_exp())), Origin.MPMATH)
    if hasattr(x, "_mpf_") or isinstance(x, arf):
        if x != x or abs(x) == math.inf:
            raise InputError(f"{x} is not a finite number")
        value = values.dyadic(*x.man_exp()) if isinstance(x, arf) else values.from_mpmath(x._mpf_)
        return ex.number(value, Origin.MPMATH)
    if isinstance(x, numbers.Complex | ComplexPair) and not isinstance(x, numbers.Real):
        real, imag = to_expr(x.real), to_expr(x.imag)
        return ex.number(pair(real.value, imag.value), real.origin | imag.origin)
    raise InputError(f"expected a number, not {excerpt(repr(x))}")


def _mpmath_constant(x: Any) -> Expr:
    with mpmath_precision(users_mpmath_bits()):
        return {"pi": ex.PI, "e = exp(1)": ex.E}.get(x.name) or to_expr(+x)


class Number:
    """An exact number such as ``cos(pi/8)``, which each arithmetic evaluates at its own precision.

    It converts to `float`, `complex`, mpmath and SymPy, and takes part in arithmetic with other numbers.
    """

    __slots__ = ("tree",)

    def __init__(self, tree: Expr) -> None:
        self.tree = tree

    def __complex__(self) -> complex:
        return complex(evaluation.constant(self.tree, Float64()))

    def __float__(self) -> float:
        value = complex(self)
        if value.imag:
            raise TypeError(f"{self} is not real")
        return value.real

    def _mpmath_(self, prec: int, rounding: str) -> Any:
        with evaluation.RationalsThenBalls(prec).context():
            return to_mpmath(values.to_ball(evaluation.enclose_constant(self.tree, prec + 16)), prec)

    def _sympy_(self) -> Any:
        exact = Exact()
        with exact.context():
            return exact.export(evaluation.evaluate(self.tree, exact))

    def __repr__(self) -> str:
        return str(self.tree)

    def __eq__(self, other: object) -> bool:
        try:
            return bool(evaluation.is_zero(ex.sub(self.tree, to_expr(other))))
        except InputError:
            return NotImplemented

    def __hash__(self) -> int:
        return hash(complex(self))

    def __lt__(self, other: Any) -> bool:
        return float(self - other) < 0

    def __gt__(self, other: Any) -> bool:
        return float(self - other) > 0

    def __le__(self, other: Any) -> bool:
        return not self > other

    def __ge__(self, other: Any) -> bool:
        return not self < other

    def __neg__(self) -> Number:
        return Number(ex.neg(self.tree))

    def __abs__(self) -> Number:
        return Number(ex.call("abs", self.tree))

    def _with(self, operation: Any, other: Any, reflected: bool = False) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented
        operands = (to_expr(other), self.tree) if reflected else (self.tree, to_expr(other))
        return Number(operation(*operands))

    def __add__(self, other: Any) -> Any:
        return self._with(ex.add, other)

    def __sub__(self, other: Any) -> Any:
        return self._with(ex.sub, other)

    def __rsub__(self, other: Any) -> Any:
        return self._with(ex.sub, other, reflected=True)

    def __mul__(self, other: Any) -> Any:
        return self._with(ex.mul, other)

    def __truediv__(self, other: Any) -> Any:
        return self._with(ex.div, other)

    def __rtruediv__(self, other: Any) -> Any:
        return self._with(ex.div, other, reflected=True)

    def __pow__(self, other: Any) -> Any:
        return self._with(ex.power, other)

    __radd__, __rmul__ = __add__, __mul__


def to_user(tree: Expr) -> Any:
    """The plainest object that means exactly this constant."""
    return (
        values.to_fraction(tree.value)
        if isinstance(tree.rational, fmpq) and not tree.origin
        else Number(tree)
    )


@dataclass(frozen=True, eq=False)
class Numbers:
    """A sequence of users' numbers. Floats stay in their array, since there may be millions."""

    argument: str
    items: tuple[Expr, ...] | Array

    @classmethod
    def of(cls, given: Any, argument: str) -> Numbers:
        if isinstance(given, Numbers):
            return cls(argument, given.items)
        if type(given) is tuple and not given:
            return cls(argument, ())
        items = _listed(given, argument)
        if not isinstance(items, np.ndarray) and items and {*map(type, items)} <= _FLOAT_TYPES:
            items = np.array(items)
        if isinstance(items, np.ndarray) and items.dtype.char in "efdFD" and len(items):
            finite = np.isfinite(items)
            if not finite.all():
                at = int(np.argmin(finite))
                raise InputError(f"{argument}[{at}]: {items[at]} is not a finite number")
            is_real = items.dtype.kind == "f" or not items.imag.any()
            return cls(argument, items.real.astype(float) if is_real else items.astype(complex))
        trees: list[Expr] = []
        try:
            for item in items:
                trees.append(to_expr(item))
        except InputError as error:
            raise type(error)(f"{argument}[{len(trees)}]: {error}") from None
        return cls(argument, tuple(trees))

    def __len__(self) -> int:
        return len(self.items)

    def __getitem__(self, at: int) -> Expr:
        return to_expr(self.items[at])

    def __iter__(self) -> Iterator[Expr]:
        return iter(self.items) if isinstance(self.items, tuple) else map(to_expr, self.items)

    @cached_property
    def origin(self) -> int:
        if isinstance(self.items, np.ndarray):
            return Origin.FLOAT
        found = 0
        for tree in self.items:
            found |= tree.origin
        return found

    def take(self, positions: Iterable[int]) -> Numbers:
        if isinstance(self.items, np.ndarray):
            return Numbers(self.argument, self.items[np.fromiter(positions, dtype=int)])
        return Numbers(self.argument, tuple(self.items[at] for at in positions))

    def elements(self, backend: Backend) -> Array:
        """The numbers in an arithmetic, inside its context."""
        if isinstance(self.items, np.ndarray) and backend.dtype is not object:
            return self.items
        found: list[Any] = []
        try:
            for tree in self:
                plain = tree.op == "number"
                found.append(backend.convert(tree.value) if plain else evaluation.constant(tree, backend))
        except (InputError, ZeroDivisionError):
            with blaming(f"{self.argument}[{len(found)}]"):
                raise
        return within_range(backend, backend.array(found), self.argument)


def within_range(backend: Backend, elements: Array, argument: str) -> Array:
    if backend.dtype is not object and not (finite := backend.finite(elements)).all():
        at = int(np.argmin(finite))
        raise LimitError(
            f"{argument}[{at}] is beyond the range of {backend.name}; use digits= or another backend"
        )
    return elements


_FLOAT_TYPES = {float, complex, np.float64, np.complex128}


def _listed(given: Any, argument: str) -> Any:
    if isinstance(given, np.poly1d):  # whose order is the reverse of ours
        raise InputError(f"{argument} must be a sequence of numbers, not a numpy.poly1d")
    if isinstance(given, np.ma.MaskedArray) and np.ma.is_masked(given):
        raise InputError(f"{argument}[{int(np.argmax(given.mask))}]: the entry is masked")
    if hasattr(given, "to_numpy") and hasattr(given, "index"):  # a pandas column
        given = given.to_numpy()
    if isinstance(given, np.ndarray):
        if given.ndim != 1:
            raise InputError(f"{argument} must be one-dimensional, not of shape {given.shape}")
        items: Any = np.asarray(given)
    else:
        try:
            if isinstance(given, str | bytes | Mapping | Set):
                raise TypeError
            iterator = iter(given)
        except TypeError:
            raise InputError(
                f"{argument} must be a sequence of numbers, not {excerpt(repr(given))}"
            ) from None
        items = [item for _, item in zip(range(MAX_NODES + 1), iterator, strict=False)]
    if len(items) > MAX_NODES:
        raise LimitError(f"{argument} is longer than the limit of {MAX_NODES}")
    return items
