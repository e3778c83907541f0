"""The elements of number fields as SymPy expressions in radicals, sines, cosines and roots."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from flint import fmpq, fmpq_poly

from ..element import to_sympy
from ..fields import Atom, NumberField, X, double_cosine, field_of


def field_element_to_sympy(field: NumberField, element: fmpq_poly) -> Any:
    import sympy

    first, *others = field.atoms
    in_first: dict[tuple[int, ...], fmpq_poly] = {}
    for exponents, coefficient in field.tower_terms(element):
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
    from .root import make_root

    return make_root(atom.minimal, atom.index)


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
