"""`Symbolic` and its arithmetic."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from functools import lru_cache, reduce
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz

from ...errors import InputError, PrecisionError
from ..pair import ComplexPair, pair
from .bounds import MAX_GENERATOR_POWER, MAX_NUMBER_BITS, MAX_POLYNOMIAL_TERMS, require
from .fields import RATIONALS, NumberField, cyclotomic_atom, embedding, field_of, join_fields, size_in_bits
from .rings import Generator, Ring, join_rings, multiply, ring_of, transfer

Element = Any  # fmpq, ComplexPair of fmpq, or Symbolic
ZERO, ONE, HALF = fmpq(0), fmpq(1), fmpq(1, 2)
IMAGINARY_UNIT = ComplexPair(ZERO, ONE)
GAUSSIAN = field_of((cyclotomic_atom("unity", 4),))


class Symbolic:
    """An exact number, or a function of parameters, that is not formally a Gaussian rational.

    Immutable. ``==`` and truth are proved, or raise `PrecisionError`.
    """

    __slots__ = ()

    def __add__(self, other: Any) -> Any:
        return _add(self, other) if isinstance(other, _OPERANDS) else NotImplemented

    __radd__ = __add__

    def __sub__(self, other: Any) -> Any:
        return _add(self, -other) if isinstance(other, _OPERANDS) else NotImplemented

    def __rsub__(self, other: Any) -> Any:
        return _add(-self, other) if isinstance(other, _OPERANDS) else NotImplemented

    def __mul__(self, other: Any) -> Any:
        return _multiply(self, other) if isinstance(other, _OPERANDS) else NotImplemented

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        return _multiply(self, _inverse(other)) if isinstance(other, _OPERANDS) else NotImplemented

    def __rtruediv__(self, other: Any) -> Any:
        return _inverse(self) * other if isinstance(other, _OPERANDS) else NotImplemented

    def __neg__(self) -> Any:
        return _multiply(self, -1)

    def __pos__(self) -> Symbolic:
        return self

    def __pow__(self, exponent: Any) -> Any:
        if not hasattr(exponent, "__index__") or hasattr(exponent, "__len__"):
            return NotImplemented
        return integer_power(self, exponent.__index__())

    def __bool__(self) -> bool:
        from .zero_test import is_zero

        return not is_zero(self)

    def __eq__(self, other: object) -> bool:
        from .zero_test import equal

        return equal(self, other) if isinstance(other, _OPERANDS) else NotImplemented

    def __hash__(self) -> int:
        return 0  # equal numbers have many forms

    def __reduce__(self) -> tuple[Any, ...]:
        from .codec import decode, encode

        return decode, (encode(self),)

    def _sympy_(self) -> Any:
        from .sympy_bridge.to_sympy import to_sympy

        return to_sympy(self)

    def __repr__(self) -> str:
        return str(self._sympy_())


class Algebraic(Symbolic):
    """An element of a number field; never zero."""

    __slots__ = ("field", "polynomial")

    def __init__(self, field: NumberField, polynomial: fmpq_poly) -> None:
        self.field = field
        self.polynomial = polynomial


class Formal(Symbolic):
    """A quotient of polynomials in which some generator occurs. The denominator is monic and not zero."""

    __slots__ = ("denominator_terms", "numerator_terms", "ring")

    def __init__(self, ring: Ring, numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> None:
        self.ring = ring
        self.numerator_terms = numerator
        self.denominator_terms = denominator


_OPERANDS = (Symbolic, fmpq, int, ComplexPair, fmpz)


def as_element(x: Any) -> Element:
    if isinstance(x, Symbolic | fmpq):
        return x
    if isinstance(x, int | fmpz):
        return fmpq(x)
    if isinstance(x, ComplexPair):
        return pair(as_element(x.real), as_element(x.imag))
    raise InputError(f"expected an exact number, got {type(x).__name__}")


def generators_of(x: Element) -> list[Generator]:
    return x.ring.used(x.numerator_terms, x.denominator_terms) if isinstance(x, Formal) else []


def parameters(x: Element) -> frozenset[Any]:
    """The free SymPy symbols in `x`."""
    return frozenset().union(*(g.parameters for g in generators_of(x)))


def common_field(elements: Iterable[Element]) -> NumberField:
    return reduce(join_fields, dict.fromkeys(map(_field, elements)), RATIONALS)


def common_ring(elements: Iterable[Element]) -> Ring:
    return reduce(join_rings, dict.fromkeys(map(_ring, elements)))


def _field(x: Element) -> NumberField:
    return x.field if isinstance(x, Algebraic) else GAUSSIAN if isinstance(x, ComplexPair) else RATIONALS


def _ring(x: Element) -> Ring:
    return x.ring if isinstance(x, Formal) else ring_of(_field(x), ())


def in_field(x: Element, field: NumberField) -> fmpq_poly:
    """An algebraic element as a polynomial in the theta of a field that its own was joined into."""
    source = _field(x)
    if source is RATIONALS:
        return fmpq_poly([x])
    polynomial = x.polynomial if isinstance(x, Algebraic) else fmpq_poly([x.real, x.imag])
    if source.atoms == field.atoms:
        return polynomial
    powers = embedding(source, field)
    return sum((c * p for c, p in zip(polynomial.coeffs(), powers, strict=False) if c != 0), fmpq_poly())


def in_ring(x: Element, ring: Ring) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """Numerator and denominator in a ring that the element's own was joined into."""
    if not isinstance(x, Formal):
        return ring.from_field(in_field(x, ring.field)), ring.one
    if x.ring is ring:
        return x.numerator_terms, x.denominator_terms
    top, bottom = (transfer(p, x.ring, ring) % ring.modulus for p in (x.numerator_terms, x.denominator_terms))
    return top, bottom


def from_field(field: NumberField, polynomial: fmpq_poly) -> Element:
    """The element, as a Gaussian rational if it is one."""
    degree = polynomial.degree()
    if degree <= 0:
        return polynomial[0]
    unit = field.imaginary_unit
    if unit is not None and unit.degree() == degree:
        imaginary = polynomial[degree] / unit[degree]
        real = polynomial - imaginary * unit
        if real.degree() <= 0:
            return ComplexPair(real[0], imaginary)
    return Algebraic(field, polynomial)


def from_generator(generator: Generator) -> Formal:
    rings = tuple(dict.fromkeys(map(_ring, generator.relation)))
    generator = dataclasses.replace(generator, relation_rings=rings)
    ring = reduce(join_rings, rings, ring_of(RATIONALS, (generator,)))
    position = [g.key for g in ring.generators].index(generator.key)
    ratio = generator.scale / ring.generators[position].scale  # a finer root may be left over in `rings`
    return Formal(ring, ring.context.gen(position) ** int(ratio), ring.one)


@lru_cache(maxsize=1024)
def _relations(ring: Ring) -> list[fmpq_mpoly]:
    result = []
    for generator, x in zip(ring.generators, ring.context.gens(), strict=False):
        lower = [in_ring(c, ring)[0] for c in generator.relation]
        if generator.name == "radical":
            result.append(x ** int(generator.scale.q) - lower[0])
        elif lower:
            result.append(sum((c * x**k for k, c in enumerate(lower)), x ** len(lower)))
    return [*result, ring.modulus] if ring.field.degree > 1 else result


def reduced(polynomial: fmpq_mpoly, ring: Ring) -> fmpq_mpoly:
    for relation in _relations(ring):
        polynomial %= relation
    return polynomial


def from_ring(ring: Ring, top: fmpq_mpoly, bottom: fmpq_mpoly, *, coprime: bool = False) -> Element:
    """The quotient in normal form. The caller has proved that `bottom` is not zero."""
    if _relations(ring):
        top, bottom, coprime = reduced(top, ring), reduced(bottom, ring), False
        if bottom.is_zero():  # as (sqrt(a^2) - a)(sqrt(a^2) + a) is
            raise PrecisionError("a divisor vanishes for a whole range of the parameters; give them values")
    if top.is_zero():
        return ZERO
    _require_small(top)
    _require_small(bottom)
    if bottom.degrees()[-1] > 0:
        top, bottom = _cancel_over_field(ring, top, bottom)
    if not coprime:
        top, bottom = _cancel(top, bottom)
    if (leading := bottom.leading_coefficient()) != 1:
        top, bottom = top / leading, bottom / leading
    if top.monomial(0)[:-1] == bottom.monomial(0)[:-1]:
        ratio = ring.leading_coefficient(top)
        if ring.from_field(ratio) * bottom % ring.modulus == top:
            return from_field(ring.field, ratio)
    return Formal(ring, top, bottom)


def _require_small(polynomial: fmpq_mpoly) -> None:
    count = len(polynomial)
    require(count <= MAX_POLYNOMIAL_TERMS, "expressions with too many terms")
    require(max(polynomial.degrees()) <= MAX_GENERATOR_POWER, "enormous powers")
    height = max(polynomial.coefficient(i).height_bits() for i in (0, count // 2, count - 1))
    require(count * height <= 4 * MAX_NUMBER_BITS, "expressions with enormous coefficients")


def _cancel(first: fmpq_mpoly, second: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    if first.is_constant() or second.is_constant():
        return first, second
    common = first.gcd(second)
    return (first, second) if common.is_one() else (first / common, second / common)


def _cancel_over_field(ring: Ring, top: fmpq_mpoly, bottom: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """Make `bottom` monic over the field and, where it is cheap, cancel factors that only the field shows."""
    field, used = ring.field, ring.used(top, bottom)
    degree = max(*top.degrees()[:-1], *bottom.degrees()[:-1], 0)
    if len(used) == 1 and not used[0].relation and degree * field.degree <= 48:
        common, rest = _monic(ring, bottom), top
        while not (rest := _divide(ring, rest, common)[1]).is_zero():
            common, rest = _monic(ring, rest), common
        top, bottom = _divide(ring, top, common)[0], _divide(ring, bottom, common)[0]
    scale = ring.from_field(field.inverse(ring.leading_coefficient(bottom)))
    return top * scale % ring.modulus, bottom * scale % ring.modulus


def _monic(ring: Ring, polynomial: fmpq_mpoly) -> fmpq_mpoly:
    return (
        polynomial * ring.from_field(ring.field.inverse(ring.leading_coefficient(polynomial))) % ring.modulus
    )


def _divide(ring: Ring, dividend: fmpq_mpoly, monic: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    quotient, remainder = divmod(dividend, monic)
    return quotient % ring.modulus, remainder % ring.modulus


def _add(x: Any, y: Any) -> Element:
    if not isinstance(x, Formal) and not isinstance(y, Formal):
        field = join_fields(x.field, _field(y))
        return from_field(field, in_field(x, field) + in_field(y, field))
    ring = join_rings(_ring(x), _ring(y))
    (a, b), (c, d) = in_ring(x, ring), in_ring(y, ring)
    if b == d:
        return from_ring(ring, a + c, b)
    own_b, own_d = _cancel(b, d)
    top = multiply(a, own_d) + multiply(c, own_b)
    return from_ring(ring, top, multiply(b, own_d), coprime=own_b is b)


def _multiply(x: Any, y: Any) -> Element:
    if isinstance(y, fmpq | int | fmpz):
        if y == 0:
            return ZERO
        if isinstance(x, Algebraic):
            return Algebraic(x.field, x.polynomial * y)
        return Formal(x.ring, x.numerator_terms * y, x.denominator_terms)
    if not isinstance(x, Formal) and not isinstance(y, Formal):
        field = join_fields(x.field, _field(y))
        product = in_field(x, field) * in_field(y, field) % field.modulus
        require(size_in_bits(product) <= MAX_NUMBER_BITS, "algebraic numbers of enormous height")
        return from_field(field, product)
    ring = join_rings(_ring(x), _ring(y))
    (a, b), (c, d) = in_ring(x, ring), in_ring(y, ring)
    (a, d), (c, b) = _cancel(a, d), _cancel(c, b)
    return from_ring(ring, multiply(a, c), multiply(b, d), coprime=True)


def _inverse(x: Any) -> Element:
    if isinstance(x, Algebraic):
        return Algebraic(x.field, x.field.inverse(x.polynomial))
    if not isinstance(x, Formal):
        return ONE / as_element(x)
    if not x:
        raise ZeroDivisionError("division by zero")
    return from_ring(x.ring, x.denominator_terms, x.numerator_terms, coprime=True)


def integer_power(x: Element, exponent: int) -> Element:
    """``x**exponent`` for any element, refusing what would not fit in memory."""
    if exponent < 0:
        x, exponent = _inverse(x), -exponent
    require(exponent.bit_length() <= 4096, "enormous powers")
    result = ONE
    for bit in bin(exponent)[2:]:
        result = result * result * x if bit == "1" else result * result
        if not isinstance(result, Symbolic):
            parts = (result.real, result.imag) if isinstance(result, ComplexPair) else (result,)
            require(max(part.height_bits() for part in parts) <= MAX_NUMBER_BITS, "enormous powers")
    return result


def total(terms: Iterable[Element]) -> Element:
    """The sum, taken in pairs so that a long one is not quadratic."""
    level = list(terms) or [ZERO]
    while len(level) > 1:
        level = [level[i] + level[i + 1] if i + 1 < len(level) else level[i] for i in range(0, len(level), 2)]
    return level[0]
