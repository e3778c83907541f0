"""Number fields embedded in the complex plane, each a tower of named algebraic numbers."""

from __future__ import annotations

import dataclasses
import math
from functools import cached_property, lru_cache
from typing import Any

from flint import acb, acb_poly, arb, fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_poly

from .bounds import (
    MAX_CYCLOTOMIC_DEGREE,
    MAX_FIELD_DEGREE,
    MAX_INVERSE_BITS,
    MAX_NORM_DEGREE,
    joint_degree_limit,
    require,
)
from .isolation import Minimal, primitive, real_root_count, root_balls, vanishing_factor

X = fmpq_poly([0, 1])


@dataclasses.dataclass(frozen=True, order=True)
class Atom:
    """An algebraic number with a name.

    ``"unity"`` is exp(2 pi i/order) and ``"cos"`` is 2 cos(2 pi/order). ``"root"`` is the root of `minimal`
    at `index`; so is ``"radical"``, which is also the principal root of that order of `radicand`.
    """

    degree: int
    kind: str
    order: int
    minimal: Minimal
    index: int = 0
    radicand: Any = dataclasses.field(default=None, compare=False)

    @property
    def is_cyclotomic(self) -> bool:
        return self.kind in ("unity", "cos")

    @property
    def is_real(self) -> bool:
        return self.kind == "cos" if self.is_cyclotomic else self.index < real_root_count(self.minimal)

    def ball(self) -> acb:
        if not self.is_cyclotomic:
            return root_balls(self.minimal)[self.index]
        sine, cosine = arb.sin_cos_pi_fmpq(fmpq(2, self.order))
        return acb(2 * cosine) if self.kind == "cos" else acb(cosine, sine)


@lru_cache(maxsize=256)
def cyclotomic_atom(kind: str, order: int) -> Atom:
    small = order <= 20 * MAX_CYCLOTOMIC_DEGREE  # spares factoring a huge order
    small = small and fmpz(order).euler_phi() <= MAX_CYCLOTOMIC_DEGREE * (2 if kind == "cos" else 1)
    require(small, f"a cyclotomic field of degree above {MAX_CYCLOTOMIC_DEGREE}")
    minimal = fmpz_poly.cos_minpoly(order) if kind == "cos" else fmpz_poly.cyclotomic(order)
    return Atom(minimal.degree(), kind, order, primitive(minimal))


def double_cosine(multiple: int) -> fmpq_poly:
    """2 cos(multiple·t) as a polynomial in 2 cos(t)."""
    return 2 * fmpq_poly(fmpz_poly.chebyshev_t(multiple))(X / 2)


def size_in_bits(polynomial: fmpq_poly) -> int:
    return int(polynomial.length() * max(polynomial.numer().height_bits(), polynomial.denom().bit_length()))


class NumberField:
    """Q(theta), where theta = sum of weight·atom. Elements are ``fmpq_poly`` in theta, reduced by `modulus`.

    `images` are the atoms as elements, and `steps` the degree of each over the atoms before it. Only the
    first atom may be cyclotomic.
    """

    def __init__(
        self,
        atoms: tuple[Atom, ...],
        modulus: fmpq_poly,
        weights: list[int],
        images: list[fmpq_poly],
        steps: list[int],
    ) -> None:
        self.atoms = atoms
        self.modulus = modulus / modulus.leading_coefficient()
        self.degree: int = modulus.degree()
        self.weights = weights
        self.images = images
        self.steps = steps

    @cached_property
    def is_real(self) -> bool:
        return all(atom.is_real for atom in self.atoms)

    @cached_property
    def imaginary_unit(self) -> fmpq_poly | None:
        """The element i, if the field has it."""
        if self.is_real or self.degree % 2:
            return None
        first, unit = self.atoms[0], cyclotomic_atom("unity", 4)
        if first.kind == "unity" and first.order % 4 == 0:
            return self.image(unit)
        if first.is_cyclotomic and len(self.atoms) == 1:
            return None
        extension = _adjoin(self, unit, 2 * self.degree)
        return extension.images[-1] if extension.degree == self.degree else None

    @cached_property
    def conjugate_theta(self) -> fmpq_poly | None:
        """The conjugate of theta, where the field plainly has it: each atom is real or a root of unity."""
        if not all(atom.is_real or atom.is_cyclotomic for atom in self.atoms):
            return None
        images = [
            x if atom.is_real else self.inverse(x) for atom, x in zip(self.atoms, self.images, strict=True)
        ]
        return sum((w * x for w, x in zip(self.weights, images, strict=True)), fmpq_poly())

    def ball(self) -> acb:
        return sum((w * atom.ball() for w, atom in zip(self.weights, self.atoms, strict=True) if w), acb(0))

    def enclose(self, element: fmpq_poly) -> acb:
        return acb_poly(element.numer())(self.ball()) / element.denom()

    def inverse(self, element: fmpq_poly) -> fmpq_poly:
        require(
            size_in_bits(element) * self.degree <= MAX_INVERSE_BITS, "algebraic numbers of enormous height"
        )
        return element.xgcd(self.modulus)[1]

    def substitute(self, polynomial: fmpq_poly, element: fmpq_poly) -> fmpq_poly:
        result = fmpq_poly()
        for coefficient in reversed(polynomial.coeffs()):
            result = result * element % self.modulus + coefficient
        return result

    def powers(self, element: fmpq_poly, count: int) -> list[fmpq_poly]:
        result = [fmpq_poly([1])]
        while len(result) < count:
            result.append(result[-1] * element % self.modulus)
        return result

    def columns(self, elements: list[fmpq_poly]) -> fmpq_mat:
        return fmpq_mat([[element[i] for element in elements] for i in range(self.degree)])

    def image(self, atom: Atom) -> fmpq_poly:
        """An atom of this field or of a field that was joined into it."""
        if not atom.is_cyclotomic:
            return self.images[self.atoms.index(atom)]
        own = self.atoms[0]
        ratio = own.order // atom.order
        if own.kind == "cos":
            polynomial = double_cosine(ratio)
        else:
            polynomial = X**ratio + (X ** (own.order - ratio) if atom.kind == "cos" else 0)
        return self.substitute(polynomial % fmpq_poly(list(own.minimal)), self.images[0])

    def minimal_polynomial(self, element: fmpq_poly) -> Minimal:
        require(
            size_in_bits(element) * self.degree <= MAX_INVERSE_BITS // 10,
            "algebraic numbers of enormous height",
        )
        multiples = [element.left_shift(i) % self.modulus for i in range(self.degree)]
        characteristic = self.columns(multiples).charpoly()
        return primitive(characteristic // characteristic.gcd(characteristic.derivative()))

    @cached_property
    def _tower_basis(self) -> tuple[list[tuple[int, ...]], fmpq_mat]:
        basis: dict[tuple[int, ...], fmpq_poly] = {(): fmpq_poly([1])}
        for image, step in zip(self.images, self.steps, strict=True):
            powers = self.powers(image, step)
            basis = {(*e, k): b * powers[k] % self.modulus for k in range(step) for e, b in basis.items()}
        return list(basis), self.columns(list(basis.values())).inv()

    def tower_terms(self, element: fmpq_poly) -> list[tuple[tuple[int, ...], fmpq]]:
        """The element as a sum of products of atoms: their exponents, and a coefficient."""
        exponents, inverse = self._tower_basis
        coefficients = (inverse * self.columns([element])).entries()
        return [(e, c) for e, c in zip(exponents, coefficients, strict=True) if c != 0]


RATIONALS = NumberField((), X, [], [], [])


@lru_cache(maxsize=512)
def field_of(atoms: tuple[Atom, ...]) -> NumberField:
    if not atoms:
        return RATIONALS
    if len(atoms) == 1:
        return NumberField(atoms, fmpq_poly(list(atoms[0].minimal)), [1], [X], [atoms[0].degree])
    return _adjoin(field_of(atoms[:-1]), atoms[-1], MAX_FIELD_DEGREE)


def join_fields(first: NumberField, second: NumberField) -> NumberField:
    joined = _joined(first, second)
    if len(joined.atoms) > 1:
        require(joined.degree <= joint_degree_limit.get(), "a number field of too high a degree")
    return joined


@lru_cache(maxsize=1024)
def _joined(first: NumberField, second: NumberField) -> NumberField:
    atoms = {*first.atoms, *second.atoms}
    tower = sorted(atom for atom in atoms if not atom.is_cyclotomic)
    if cyclotomic := [atom for atom in atoms if atom.is_cyclotomic]:
        kind = "cos" if all(atom.kind == "cos" for atom in cyclotomic) else "unity"
        tower.insert(0, cyclotomic_atom(kind, math.lcm(*(atom.order for atom in cyclotomic))))
    return field_of(tuple(tower))


@lru_cache(maxsize=1024)
def embedding(source: NumberField, target: NumberField) -> list[fmpq_poly]:
    """The powers of the source's theta, as elements of a field that it was joined into."""
    pairs = zip(source.weights, source.atoms, strict=True)
    return target.powers(sum((w * target.image(atom) for w, atom in pairs if w), fmpq_poly()), source.degree)


def _adjoin(field: NumberField, atom: Atom, max_degree: int) -> NumberField:
    """Extend by z = theta + weight·atom. Traces give both the norm of z and the atom in terms of z."""
    size, too_large = field.degree * atom.degree, f"a number field of degree above {MAX_FIELD_DEGREE}"
    require(size <= MAX_NORM_DEGREE and math.lcm(field.degree, atom.degree) <= max_degree, too_large)
    minimal = fmpq_poly(list(atom.minimal))
    height = size_in_bits(field.modulus) * atom.degree + size_in_bits(minimal) * field.degree
    require(height * size <= MAX_INVERSE_BITS, "algebraic numbers of enormous height")
    theta_sums, atom_sums = _power_sums(field.modulus, size + 1), _power_sums(minimal, size + 2)
    weight = 1
    while True:
        norm = _from_power_sums(_binomial_convolution(theta_sums, atom_sums[:-1], weight))
        if norm.gcd(norm.derivative()).is_constant():
            break
        weight += 1
    modulus = fmpq_poly(list(vanishing_factor(norm, lambda: field.ball() + weight * atom.ball())))
    require(modulus.degree() <= max_degree, too_large)

    traces = _binomial_convolution(theta_sums, atom_sums[1:], weight)[:size]
    numerator = (norm * fmpq_poly(traces[::-1])).right_shift(size)
    simple = NumberField((), modulus, [], [], [])
    image = numerator * simple.inverse(norm.derivative() % modulus) % modulus
    theta = X - weight * image
    atoms, steps = (*field.atoms, atom), [*field.steps, simple.degree // field.degree]
    if steps[-1] == 1:  # keeping theta keeps the coefficients small
        coordinates = simple.columns(simple.powers(theta, field.degree)).solve(simple.columns([image]))
        images = [*field.images, fmpq_poly(coordinates.entries())]
        return NumberField(atoms, field.modulus, [*field.weights, 0], images, steps)
    images = [*(simple.substitute(old, theta) for old in field.images), image]
    return NumberField(atoms, modulus, [*field.weights, weight], images, steps)


def _power_sums(polynomial: fmpq_poly, count: int) -> list[fmpq]:
    """The sums of the powers 0, 1, ... of the roots: the expansion of p'/p at infinity."""
    expansion = polynomial.derivative().left_shift(count) // polynomial
    return [expansion[count - 1 - k] for k in range(count)]


def _from_power_sums(sums: list[fmpq]) -> fmpq_poly:
    descending = [fmpq(1)]
    for k in range(1, len(sums)):
        descending.append(-sum(descending[j] * sums[k - j] for j in range(k)) / fmpq(k))
    return fmpq_poly(descending[::-1])


def _binomial_convolution(first: list[fmpq], second: list[fmpq], weight: int) -> list[fmpq]:
    factorials = [math.factorial(k) for k in range(len(first))]
    left = fmpq_poly([a / f for a, f in zip(first, factorials, strict=True)])
    right = fmpq_poly([b * weight**k / factorials[k] for k, b in enumerate(second)])
    product = left.mul_low(right, len(first))
    return [product[k] * f for k, f in enumerate(factorials)]
