"""Exponentials, logarithms and powers, in forms that make their common relations formal."""

from __future__ import annotations

import math

from flint import acb, fmpq

from ...errors import InputError
from ..pair import ComplexPair
from ..precision import flint_precision
from .algebraic import easy_factors, from_atom, radical, root_of_unity
from .balls import PROOF_PRECISIONS, ball, is_real, real_sign, tight_ball
from .bounds import MAX_FIELD_DEGREE, require
from .element import (
    HALF,
    IMAGINARY_UNIT,
    ONE,
    ZERO,
    Algebraic,
    Element,
    Formal,
    as_element,
    from_generator,
    from_ring,
    integer_power,
    parameters,
    total,
)
from .isolation import select
from .leaves import PI
from .rings import Generator
from .structure import content, formal, identify, multiple_of, single_term, terms


def exp(x: Element) -> Element:
    return math.prod(map(_exp_of_term, _summands(x)), start=ONE)


def _summands(x: Element) -> list[Element]:
    if isinstance(x, Formal):
        if len(x.denominator_terms) > 1:
            return [x]
        divisor = from_ring(x.ring, x.ring.one, x.denominator_terms)
        return [
            math.prod((from_generator(g) ** e for g, e in factors), start=part * divisor)
            for coefficient, factors in terms(x.ring, x.numerator_terms)
            for part in _summands(coefficient)
        ]
    if isinstance(x, Algebraic):
        atoms = x.field.atoms
        if atoms[0].is_cyclotomic and atoms[0].degree > 2:  # its powers are no natural basis
            return [x]
        return [
            math.prod(
                (integer_power(from_atom(a), e) for a, e in zip(atoms, exponents, strict=True)), start=c
            )
            for exponents, c in x.field.tower_terms(x.polynomial)
        ]
    parts = (x.real, x.imag * IMAGINARY_UNIT) if isinstance(x, ComplexPair) else (x,)
    return [part for part in parts if part != 0]


def _exp_of_term(x: Element) -> Element:
    match multiple_of(x, "pi"):
        case (ComplexPair() as coefficient, _) if coefficient.real == 0:
            return root_of_unity(coefficient.imag / 2)
    match multiple_of(x, "log"):
        case (fmpq() as exponent, generator):
            return power(generator.argument, exponent)
    scale = content(x)
    value = formal("exp", x / scale, scale=abs(scale))
    # An exponential is never zero, even where no ball can show it.
    return value if scale > 0 else from_ring(value.ring, value.ring.one, value.numerator_terms)


def log(x: Element) -> Element:
    if x == 0:
        raise ZeroDivisionError("log(0) is infinite")
    if isinstance(x, ComplexPair):
        return log(x.real**2 + x.imag**2) / 2 + IMAGINARY_UNIT * _argument(x)
    if is_real(x) and (x < 0 if isinstance(x, fmpq) else real_sign(x) < 0):
        return log(-x) + IMAGINARY_UNIT * PI
    if isinstance(x, fmpq):
        return total(count * formal("log", fmpq(base)) for base, count in easy_factors(x))
    if isinstance(x, Algebraic) and (split := _log_of_radical(x)) is not None:
        return split
    rest, positive = _positive_factors(x)
    if positive:
        return log(rest) + total(count * _log_of_positive(g) for g, count in positive)
    scale = abs(content(x))
    return formal("log", x) if scale == 1 else log(scale) + log(x / scale)


def _argument(x: ComplexPair) -> Element:
    from .circular import inverse_circular

    side = 1 if x.imag > 0 else -1
    if x.real == 0:
        return side * PI / 2
    return inverse_circular("atan", x.imag / x.real) + (side * PI if x.real < 0 else ZERO)


def _log_of_radical(x: Algebraic) -> Element | None:
    """The logarithm of a number that is seen to have a rational power."""
    minimal = identify(x)[0]
    degree = len(minimal) - 1
    with flint_precision(PROOF_PRECISIONS[0]):
        turns = float((tight_ball(x).arg() / acb.pi().real).mid())
    for order in range(1, 8 * degree + 1):
        if abs(order * turns - round(order * turns)) < 1e-9:
            order = math.lcm(order, degree)
            if not isinstance(value := integer_power(x, order), fmpq):
                return None
            angles = [fmpq(k, order) for k in range(-order, order + 1)]
            angle = select(angles, lambda a: (tight_ball(x).arg() / acb.pi().real - a).contains(0))[0]
            return log(abs(value)) / order + angle * IMAGINARY_UNIT * PI
    return None


def _positive_factors(x: Element) -> tuple[Element, list[tuple[Generator, int]]]:
    """What is left of a single term without its positive generators, and their powers."""
    _, factors = single_term(x) or (x, [])
    positive = [(g, count) for g, count in factors if _is_positive(g)]
    return math.prod((from_generator(g) ** -count for g, count in positive), start=x), positive


def _is_positive(generator: Generator) -> bool:
    if generator.name == "parameter":
        return bool(generator.detail.is_positive)
    if generator.name == "exp":
        coefficient, factors = single_term(generator.argument) or (IMAGINARY_UNIT, [])
        real_factors = all(g.name == "parameter" and g.detail.is_real for g, _ in factors)
        return is_real(generator.argument) or (real_factors and is_real(coefficient))
    if generator.name == "radical" and isinstance(generator.detail, fmpq):
        rest = _positive_factors(generator.argument)[0]
        return isinstance(rest, fmpq) and rest > 0
    return generator.name == "pi"


def _log_of_positive(generator: Generator) -> Element:
    if generator.name == "exp":
        return generator.scale * generator.argument
    if generator.name == "radical":
        return generator.scale * log(generator.argument)
    return formal("log", from_generator(generator))


def power(x: Element, y: Element) -> Element:
    """The principal value of ``x**y``."""
    x, y = as_element(x), as_element(y)
    if isinstance(y, fmpq) and y.q == 1:
        return integer_power(x, int(y))
    if x == 0:
        return _power_of_zero(y)
    if not isinstance(y, fmpq):
        return exp(y * log(x))
    if not isinstance(x, Formal):
        return integer_power(radical(x, int(y.q)), int(y.p))
    rest, positive = _positive_factors(x)
    if positive:
        return math.prod((_power_of_positive(g, count * y) for g, count in positive), start=power(rest, y))
    scale = abs(content(x))
    if is_real(x) and real_sign(x) < 0:
        scale = -scale
    return power(scale, y) * integer_power(_formal_radical(x / scale, int(y.q)), int(y.p))


def sqrt(x: Element) -> Element:
    return power(x, HALF)


def _power_of_zero(y: Element) -> Element:
    if not parameters(y):
        with flint_precision(PROOF_PRECISIONS[1]):
            real = ball(y).real
        if real > 0:
            return ZERO
        if real < 0:
            raise ZeroDivisionError("a negative power of zero is infinite")
    raise InputError("a power of zero needs an exponent whose real part is positive")


def _power_of_positive(generator: Generator, exponent: fmpq) -> Element:
    if generator.name == "exp":
        return exp(exponent * generator.scale * generator.argument)
    if generator.name == "radical":
        return power(generator.argument, exponent * generator.scale)
    return integer_power(_formal_radical(from_generator(generator), int(exponent.q)), int(exponent.p))


def _formal_radical(x: Formal, order: int) -> Element:
    if order == 1:
        return x
    require(order <= MAX_FIELD_DEGREE, f"a root of order above {MAX_FIELD_DEGREE}")
    if x.denominator_terms.is_one():
        return formal("radical", x, scale=fmpq(1, order), detail=ONE, relation=(x,))
    # Times the denominator, the root satisfies a monic equation with polynomial coefficients.
    top, bottom = (from_ring(x.ring, part, x.ring.one) for part in (x.numerator_terms, x.denominator_terms))
    relation = (top * bottom ** (order - 1),)
    return (
        formal("radical", x, label=str(order), scale=fmpq(1, order), detail=bottom, relation=relation)
        / bottom
    )
