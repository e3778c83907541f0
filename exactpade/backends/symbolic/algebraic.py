"""`Algebraic`: the elements of number fields, and their arithmetic."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache, reduce
from typing import Any

from flint import acb, fmpq, fmpq_poly

from ..pair import ComplexPair
from ..precision import flint_precision
from .bounds import MAX_NUMBER_BITS, require
from .element import PROOF_PRECISIONS, REAL_RATIONALS, ZERO, Element, Symbolic, signed_gcd
from .fields import (
    RATIONALS,
    Atom,
    NumberField,
    X,
    cyclotomic_atom,
    double_cosine,
    embedding,
    field_of,
    join_fields,
    size_in_bits,
)
from .isolation import Minimal, index_of, real_root_count
from .sympy_bridge.number_fields import field_element_to_sympy

GAUSSIAN = field_of((cyclotomic_atom("unity", 4),))


class Algebraic(Symbolic):
    """An element of a number field, as a polynomial in the field's theta. It is never zero."""

    __slots__ = ("field", "polynomial")

    def __init__(self, field: NumberField, polynomial: fmpq_poly) -> None:
        self.field = field
        self.polynomial = polynomial

    def __add__(self, other: Any) -> Any:
        if not isinstance(other, (Algebraic, ComplexPair, *REAL_RATIONALS)):
            return NotImplemented
        field = join_fields(self.field, own_field(other))
        return from_field(field, in_field(self, field) + in_field(other, field))

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, REAL_RATIONALS):
            return Algebraic(self.field, self.polynomial * other) if other else ZERO
        if not isinstance(other, Algebraic | ComplexPair):
            return NotImplemented
        field = join_fields(self.field, own_field(other))
        product = in_field(self, field) * in_field(other, field) % field.modulus
        require(size_in_bits(product) <= MAX_NUMBER_BITS, "algebraic numbers of enormous height")
        return from_field(field, product)

    __radd__, __rmul__ = __add__, __mul__

    def inverse(self) -> Algebraic:
        return Algebraic(self.field, self.field.inverse(self.polynomial))

    def ball(self, sample: int = 0) -> acb:
        return self.field.enclose(self.polynomial)

    def content(self) -> fmpq:
        return signed_gcd([coefficient for _, coefficient in self.field.tower_terms(self.polynomial)][::-1])

    def key(self) -> str:
        return root_key(*self.identify())

    def _sympy_(self) -> Any:
        return field_element_to_sympy(self.field, self.polynomial)

    def identify(self) -> tuple[Minimal, int]:
        """The minimal polynomial, and the index among its roots."""
        return _identify(self.field, tuple(self.polynomial.coeffs()))

    def is_real(self) -> bool:
        if self.field.is_real:
            return True
        with flint_precision(PROOF_PRECISIONS[0]):
            if not self.ball().imag.contains(0):
                return False
        if (mirror := self.field.conjugate_theta) is not None:
            return bool(self.field.substitute(self.polynomial, mirror) == self.polynomial)
        minimal, index = self.identify()
        return index < real_root_count(minimal)


@lru_cache(maxsize=1024)
def _identify(field: NumberField, coefficients: tuple[fmpq, ...]) -> tuple[Minimal, int]:
    polynomial = fmpq_poly(list(coefficients))
    minimal = field.minimal_polynomial(polynomial)
    return minimal, index_of(minimal, lambda: field.enclose(polynomial))


def root_key(minimal: Minimal, index: int) -> str:
    return f"root({','.join(map(hex, minimal))};{index})"


def own_field(x: Element) -> NumberField:
    return x.field if isinstance(x, Algebraic) else GAUSSIAN if isinstance(x, ComplexPair) else RATIONALS


def common_field(elements: Iterable[Element]) -> NumberField:
    return reduce(join_fields, dict.fromkeys(map(own_field, elements)), RATIONALS)


def in_field(x: Element, field: NumberField) -> fmpq_poly:
    """An algebraic element as a polynomial in the theta of a field that its own was joined into."""
    source = own_field(x)
    if source is RATIONALS:
        return fmpq_poly([x])
    polynomial = x.polynomial if isinstance(x, Algebraic) else fmpq_poly([x.real, x.imag])
    if source.atoms == field.atoms:
        return polynomial
    powers = embedding(source, field)
    return sum((c * p for c, p in zip(polynomial.coeffs(), powers, strict=False) if c != 0), fmpq_poly())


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


def from_atom(atom: Atom, polynomial: fmpq_poly = X) -> Element:
    if atom.degree == 1:
        return polynomial(fmpq(-atom.minimal[0], atom.minimal[1]))
    field = field_of((atom,))
    return from_field(field, polynomial % field.modulus)


def root_of_unity(turns: fmpq) -> Element:
    """exp(2 pi i·turns)."""
    return from_atom(cyclotomic_atom("unity", int(turns.q)), X ** int(turns.p % turns.q))


def cosine_of_turns(turns: fmpq) -> Element:
    """cos(2 pi·turns)."""
    return from_atom(cyclotomic_atom("cos", int(turns.q)), double_cosine(int(turns.p % turns.q)) / 2)
