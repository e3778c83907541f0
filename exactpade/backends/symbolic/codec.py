"""Elements as JSON data.

A rational is a string. Anything else is a list, an operation and then its operands, which decoding replays
through the ordinary arithmetic: so data cannot make an element that is not valid.
"""

from __future__ import annotations

import copyreg
import math
import re
from functools import lru_cache
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpz, fmpz_poly

from ...errors import InputError
from ...limits import MAX_DEGREE, MAX_NESTING
from ..pair import ComplexPair, pair
from .algebraic import Algebraic, cosine_of_turns, root_of_unity
from .applied import CONJUGATE, FunctionValue
from .element import ONE, Element, as_element, total
from .euclid import divide, gcd
from .exponentials import Exponential, Radical, power
from .fields import Atom
from .formal import Formal
from .functions import FUNCTIONS, apply
from .isolation import Minimal, irreducible_factors
from .leaves import MAX_STIELTJES_ORDER, PI, Parameter, Stieltjes, stieltjes, symbol
from .radicals import PolynomialRoot, polynomial_root
from .rings import Generator, Ring
from .solving import shared_indices

_RATIONAL = re.compile(r"(-?[0-9]+)(?:/([0-9]+))?")
_MALFORMED = "the data do not describe an exact number"


def encode(x: Element) -> Any:
    """`x` as strings, integers, lists and dictionaries."""
    x = as_element(x)
    if isinstance(x, Formal):
        top = _polynomial(x.ring, x.numerator_terms)
        return top if x.denominator_terms.is_one() else ["/", top, _polynomial(x.ring, x.denominator_terms)]
    if isinstance(x, Algebraic):
        atoms = [_atom(atom) for atom in x.field.atoms]
        products = x.field.tower_terms(x.polynomial)
        return _sum([_product(str(c), list(zip(atoms, exponents, strict=True))) for exponents, c in products])
    return ["complex", str(x.real), str(x.imag)] if isinstance(x, ComplexPair) else str(x)


def _sum(summands: list[Any]) -> Any:
    return summands[0] if len(summands) == 1 else ["+", *summands]


def _product(coefficient: Any, powers: list[tuple[Any, int]]) -> Any:
    factors = [base if e == 1 else ["^", base, str(e)] for base, e in powers if e]
    if coefficient != "1" or not factors:
        factors.insert(0, coefficient)
    return factors[0] if len(factors) == 1 else ["*", *factors]


def _polynomial(ring: Ring, polynomial: fmpq_mpoly) -> Any:
    names = {g: _generator(g) for g in ring.used(polynomial)}
    return _sum(
        [_product(encode(c), [(names[g], e) for g, e in factors]) for c, factors in ring.terms(polynomial)]
    )


def _atom(atom: Atom) -> Any:
    if atom.is_cyclotomic:
        return ["unity" if atom.kind == "unity" else "2cos", atom.order]
    if atom.kind == "radical":
        return ["^", encode(atom.radicand), f"1/{atom.order}"]
    return ["root", [str(fmpz(c)) for c in atom.minimal], atom.index, []]


def _generator(generator: Generator) -> Any:
    match generator:
        case Stieltjes(order=order):
            return ["stieltjes", order]
        case Parameter(symbol=own):
            dummy = getattr(own, "dummy_index", None)
            given = getattr(own, "_assumptions_orig", own.assumptions0)
            return ["parameter", own.name, dict(given), None if dummy is None else str(dummy)]
        case PolynomialRoot(minimal=minimal, index=index, relation=relation):
            lower = [] if len(relation) == len(minimal) - 1 else [encode(c) for c in relation]
            return ["root", [str(fmpz(c)) for c in minimal], index, lower]
        case Exponential():
            return ["exp", encode(generator.argument * generator.scale)]
        case Radical(factor=factor):
            return _product(encode(factor), [(["^", encode(generator.argument), str(generator.scale)], 1)])
        case FunctionValue(indices=indices):
            return [
                generator.name,
                *(int(n) if n.q == 1 else str(n) for n in indices),
                encode(generator.argument),
            ]
    return ["pi"]


def decode(data: Any) -> Element:
    """The inverse of `encode`. Raises `InputError` for anything that it could not have written."""
    try:
        return _Decoder().read(data, 0)
    except ZeroDivisionError:
        raise InputError(f"{_MALFORMED}: they divide by zero") from None


# FLINT's polynomial rings do not pickle, so elements travel as these data.
for _kind in (Algebraic, Formal):
    copyreg.pickle(_kind, lambda x: (decode, (encode(x),)))


class _Decoder:
    def __init__(self) -> None:
        self.seen: dict[str, Element] = {}

    def read(self, data: Any, depth: int) -> Element:
        if isinstance(data, str):
            return _rational(data)
        if depth > 2 * MAX_NESTING:
            raise InputError(f"{_MALFORMED}: they are nested too deeply")
        depth += 1
        match data:
            case ["+", *summands]:
                return total([self.read(x, depth) for x in summands])
            case ["*", *factors]:
                return math.prod([self.read(x, depth) for x in factors], start=ONE)
            case ["/", top, bottom]:
                return self.read(top, depth) / self.read(bottom, depth)
            case ["^", base, str(exponent)]:
                return power(self.read(base, depth), _rational(exponent))
            case ["complex", str(real), str(imaginary)]:
                return pair(_rational(real), _rational(imaginary))
            case ["pi"]:
                return PI
            case ["unity", int(order)] if order > 0:
                return root_of_unity(fmpq(1, order))
            case ["2cos", int(order)] if order > 0:
                return 2 * cosine_of_turns(fmpq(1, order))
            case ["stieltjes", int(order)] if 0 <= order <= MAX_STIELTJES_ORDER:
                return stieltjes(int(order))
            case ["parameter", str(name), dict(assumptions), str() | None as dummy]:
                return _parameter(name, assumptions, dummy)
            case ["root", list(minimal), int(index), list(relation)]:
                return self._root(minimal, int(index), [self.read(c, depth) for c in relation])
            case ["conjugate", x]:
                return CONJUGATE(self.read(x, depth))
            case [str(name), *indices, x] if name in FUNCTIONS and len(indices) == FUNCTIONS[name].indices:
                orders = [n if isinstance(n, int) else self.read(n, depth) for n in indices]
                return apply(name, *orders, self.read(x, depth))
        raise InputError(_MALFORMED)

    def _root(self, texts: list[Any], index: int, lower: list[Element]) -> Element:
        if not 0 <= index < len(texts) - 1 <= 2 * MAX_DEGREE or any(isinstance(c, Formal) for c in lower):
            raise InputError(_MALFORMED)
        minimal = tuple(_integer(text) for text in texts)
        name = str([texts, index, [encode(c) for c in lower]])
        if name not in self.seen:
            if not _is_irreducible(minimal):
                raise InputError(f"{_MALFORMED}: the polynomial of a root is not irreducible and primitive")
            relation = [*lower, ONE] if lower else None
            if relation and not _satisfies(minimal, index, relation):
                raise InputError(f"{_MALFORMED}: a root does not satisfy its equation")
            self.seen[name] = polynomial_root(minimal, index, relation)
        return self.seen[name]


@lru_cache(maxsize=64)
def _is_irreducible(minimal: Minimal) -> bool:
    return minimal[-1] != 0 and irreducible_factors(fmpz_poly(list(minimal))) == [(minimal, 1)]


def _satisfies(minimal: Minimal, index: int, relation: list[Element]) -> bool:
    is_factor = not divide([fmpq(c) for c in minimal], relation)[1]
    common = relation if is_factor else gcd(relation, minimal)
    return len(common) > 1 and index in shared_indices(common, minimal, len(common) - 1)


def _rational(text: str) -> fmpq:
    if not (parts := _RATIONAL.fullmatch(text)):
        raise InputError(_MALFORMED)
    return fmpq(fmpz(parts[1]), fmpz(parts[2] or 1))


def _integer(text: Any) -> int:
    if not isinstance(text, str) or "/" in text:
        raise InputError(_MALFORMED)
    return int(_rational(text))


def _parameter(name: str, assumptions: dict[Any, Any], dummy: str | None) -> Element:
    import sympy
    from sympy.core.assumptions import _assume_defined

    if not all(
        fact in _assume_defined and isinstance(holds, bool | None) for fact, holds in assumptions.items()
    ):
        raise InputError(f"{_MALFORMED}: a parameter has an unknown assumption")
    index = None if dummy is None else _integer(dummy)
    try:
        own = sympy.Symbol(name, **assumptions) if index is None else sympy.Dummy(name, index, **assumptions)
    except ValueError:
        raise InputError(f"{_MALFORMED}: the assumptions on a parameter contradict each other") from None
    return symbol(own)
