"""Complex conjugation."""

from __future__ import annotations

from functools import lru_cache

from flint import fmpq

from ...errors import NotApplicableError, excerpt
from ..pair import ComplexPair
from ..precision import flint_precision
from .algebraic import from_atom, polynomial_root, radical, root_of_unity
from .balls import PROOF_PRECISIONS, ball
from .element import ZERO, Algebraic, Element, Formal, as_element, from_generator, total
from .exponentials import exp, power
from .fields import Atom, NumberField
from .isolation import conjugate_index
from .rings import Generator
from .special import polygamma
from .structure import formal, substitute

_CUT_ON_REAL_AXIS = ("radical", "log", "asin", "acos", "acosh", "atanh", "lambertw")
_CUT_ON_IMAGINARY_AXIS = ("atan", "asinh")


def conjugate(x: Element) -> Element:
    """The complex conjugate. A parameter counts as real, and is refused if SymPy knows that it is not."""
    x = as_element(x)
    if isinstance(x, Formal):
        top, bottom = (
            substitute(x.ring, part, _conjugate_generator, conjugate)
            for part in (x.numerator_terms, x.denominator_terms)
        )
        return top / bottom
    if isinstance(x, Algebraic) and not x.field.is_real:
        theta, result = _conjugate_theta(x.field), ZERO
        for coefficient in reversed(x.polynomial.coeffs()):
            result = result * theta + coefficient
        return result
    return x.conjugate() if isinstance(x, ComplexPair) else x


@lru_cache(maxsize=256)
def _conjugate_theta(field: NumberField) -> Element:
    return total(w * _conjugate_atom(atom) for w, atom in zip(field.weights, field.atoms, strict=True) if w)


def _conjugate_atom(atom: Atom) -> Element:
    if atom.is_real:
        return from_atom(atom)
    if atom.kind == "unity":
        return root_of_unity(fmpq(-1, atom.order))
    if atom.kind == "radical":  # its radicand is not negative, so is off the cut
        return radical(conjugate(atom.radicand), atom.order)
    return polynomial_root(atom.minimal, conjugate_index(atom.minimal, atom.index))


def _conjugate_generator(generator: Generator) -> Element:
    from .functions import apply

    name, own = generator.name, from_generator(generator)
    if name == "parameter" and generator.detail.is_real is False:
        raise NotApplicableError(
            f"cannot conjugate the parameter {excerpt(generator.detail.name)}: it is not real"
        )
    with flint_precision(PROOF_PRECISIONS[0]):
        if name in ("parameter", "abs") or (not generator.parameters and ball(own).imag.is_zero()):
            return own
    if name == "conjugate":
        return generator.argument
    if name == "root":
        minimal, index = generator.detail
        return polynomial_root(
            minimal, conjugate_index(minimal, index), [*map(conjugate, generator.relation), 1]
        )
    argument = conjugate(generator.argument)
    if name in (*_CUT_ON_REAL_AXIS, *_CUT_ON_IMAGINARY_AXIS) and not _is_off_the_cut(generator):
        return formal("conjugate", own)
    if name == "exp":
        return exp(generator.scale * argument)
    if name == "radical":
        return conjugate(generator.detail) * power(argument, generator.scale)
    return polygamma(generator.detail, argument) if name == "polygamma" else apply(name, argument)


def _is_off_the_cut(generator: Generator) -> bool:
    from .sympy_bridge.to_sympy import to_sympy

    if generator.parameters:
        import sympy

        real = {s: sympy.Dummy(real=True) for s in generator.parameters if not s.is_real}
        argument = to_sympy(generator.argument).xreplace(real)
        if generator.name in _CUT_ON_IMAGINARY_AXIS:
            return bool(argument.is_real)
        return generator.name in ("radical", "log", "lambertw") and bool(argument.is_nonnegative)
    with flint_precision(PROOF_PRECISIONS[1]):
        value = ball(generator.argument)
    return not (value.imag if generator.name in _CUT_ON_REAL_AXIS else value.real).contains(0)
