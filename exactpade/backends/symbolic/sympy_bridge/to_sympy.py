"""Elements as SymPy expressions."""

from __future__ import annotations

from functools import lru_cache, reduce
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_poly

from ...pair import ComplexPair
from ..element import Algebraic, Element, Formal, as_element
from ..fields import Atom, X, double_cosine, field_of
from ..rings import Generator, Ring
from ..structure import content, terms

SYMPY_NAMES = {"abs": "Abs", "lambertw": "LambertW"}


def to_sympy(x: Element) -> Any:
    """`x` as a SymPy expression: a sum, or a quotient of two sums without fractions in them."""
    import sympy

    x = as_element(x)
    if isinstance(x, Formal):
        return _quotient(x)
    if isinstance(x, Algebraic):
        return _algebraic(x)
    if isinstance(x, ComplexPair):
        return to_sympy(x.real) + sympy.I * to_sympy(x.imag)
    return sympy.Rational(int(x.p), int(x.q))


def _quotient(x: Formal) -> Any:
    ring, top, bottom = x.ring, x.numerator_terms, x.denominator_terms
    if len(bottom) == 1:
        return _polynomial(ring, top) / _polynomial(ring, bottom)
    common = reduce(fmpq.gcd, (content(c) for part in (top, bottom) for c, _ in terms(ring, part)), fmpq(0))
    return _polynomial(ring, top / common) / _polynomial(ring, bottom / common)


def _polynomial(ring: Ring, polynomial: fmpq_mpoly) -> Any:
    import sympy

    return sympy.Add(
        *(
            sympy.Mul(to_sympy(c), *(_power(g, e) for g, e in factors))
            for c, factors in terms(ring, polynomial)
        )
    )


@lru_cache(maxsize=4096)
def _power(generator: Generator, exponent: int) -> Any:
    import sympy

    name, detail = generator.name, generator.detail
    if name == "exp":
        return sympy.exp(to_sympy(generator.argument * generator.scale * exponent))
    if name == "radical":
        return to_sympy(detail) ** exponent * to_sympy(generator.argument) ** to_sympy(
            generator.scale * exponent
        )
    if name == "parameter":
        value = detail
    elif name == "pi":
        value = sympy.pi
    elif name == "stieltjes":
        value = sympy.stieltjes(detail)
    elif name == "root":
        value = _root(*detail)
    elif name == "polygamma":
        value = sympy.polygamma(detail, to_sympy(generator.argument))
    else:
        value = getattr(sympy, SYMPY_NAMES.get(name, name))(to_sympy(generator.argument))
    return value**exponent


def _root(minimal: tuple[int, ...], index: int) -> Any:
    from .root import make_root

    return make_root(minimal, index)


def _algebraic(x: Algebraic) -> Any:
    import sympy

    first, *others = x.field.atoms
    in_first: dict[tuple[int, ...], fmpq_poly] = {}
    for exponents, coefficient in x.field.tower_terms(x.polynomial):
        in_first.setdefault(exponents[1:], fmpq_poly())[exponents[0]] = coefficient
    return sympy.Add(
        *(
            sympy.Mul(term, *(_atom(atom) ** e for atom, e in zip(others, rest, strict=True) if e))
            for rest, polynomial in in_first.items()
            for term in sympy.Add.make_args(_in_atom(first, polynomial))
        )
    )


@lru_cache(maxsize=1024)
def _atom(atom: Atom) -> Any:
    if atom.kind == "radical":
        return to_sympy(atom.radicand) ** to_sympy(fmpq(1, atom.order))
    return _root(atom.minimal, atom.index)


def _in_atom(atom: Atom, polynomial: fmpq_poly) -> Any:
    import sympy

    if not atom.is_cyclotomic:
        return sympy.Add(
            *(to_sympy(c) * _atom(atom) ** k for k, c in enumerate(polynomial.coeffs()) if c != 0)
        )
    multiples = _multiples(atom, polynomial)

    def series(function: str) -> list[Any]:
        return [to_sympy(c) * _of_turns(function, k, atom.order) for k, c in multiples.items()]

    if atom.kind == "cos":
        return 2 * sympy.Add(*series("cos"))
    # A part that is zero need not cancel in SymPy, so leave it out.
    field = field_of((atom,))
    mirror = field.substitute(polynomial, _waves(atom)[-1])
    real = [] if mirror == -polynomial else series("cos")
    imaginary = [] if mirror == polynomial else series("sin")
    return sympy.Add(*real, *(sympy.I * term for part in imaginary for term in sympy.Add.make_args(part)))


@lru_cache(maxsize=4096)
def _of_turns(function: str, multiple: int, order: int) -> Any:
    import sympy

    return getattr(sympy, function)(sympy.pi * sympy.Rational(2 * multiple, order))


@lru_cache(maxsize=32)
def _waves(atom: Atom) -> list[fmpq_poly]:
    """2 cos(k t) or exp(i k t) for k = 0, 1, ..., where the atom is the one for k = 1."""
    field = field_of((atom,))
    if atom.kind == "cos":
        return [double_cosine(k) % field.modulus for k in range(max(atom.degree, atom.order // 2 + 1))]
    return field.powers(X, atom.order)


def _multiples(atom: Atom, polynomial: fmpq_poly) -> dict[int, fmpq]:
    """The coefficients of the polynomial in `_waves`: just one beside the constant where that can be done."""
    waves, degree = _waves(atom), polynomial.degree()
    for k, wave in enumerate(waves):
        if k and wave.degree() == degree > 0:
            rest = polynomial - wave * (ratio := polynomial[degree] / wave[degree])
            if rest.degree() <= 0:
                return {0: rest[0] / waves[0][0], k: ratio}
    result = {}
    while (degree := polynomial.degree()) >= 0:
        result[degree] = polynomial[degree] / waves[degree][degree]
        polynomial = polynomial - result[degree] * waves[degree]
    return result
