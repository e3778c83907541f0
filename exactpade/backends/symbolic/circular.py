"""Circular and hyperbolic functions and their inverses.

They stay generators of their own, which print well and keep real data real. The zero test finds their
relations by rewriting them through exponentials.
"""

from __future__ import annotations

from fractions import Fraction

from flint import arb, fmpq

from ..precision import flint_precision
from .algebraic import cosine_of_turns
from .balls import PROOF_PRECISIONS, is_real, tight_ball
from .element import IMAGINARY_UNIT, ONE, ZERO, Element, Formal, from_generator
from .exponentials import exp, log, sqrt
from .leaves import PI
from .rings import Generator
from .structure import content, formal, multiple_of

CIRCULAR = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
INVERSE_CIRCULAR = tuple(f"a{name}" for name in CIRCULAR)


def circular(name: str, x: Element) -> Element:
    is_even, is_hyperbolic = name.startswith("cos"), name.endswith("h")
    if x == 0:
        return ONE if is_even else ZERO
    match multiple_of(x * IMAGINARY_UNIT if is_hyperbolic and multiple_of(x, "pi") else x, "pi"):
        case (fmpq() as half_turns, _):
            value = _of_turns(name[:3], half_turns / 2)
            return -IMAGINARY_UNIT * value if is_hyperbolic and not is_even else value
    if content(x) < 0:
        return circular(name, -x) * (1 if is_even else -1)
    match multiple_of(x, f"a{name}"):
        case (fmpq() as multiple, generator) if multiple == 1:
            return generator.argument
    if is_hyperbolic and multiple_of(x, "log"):
        return _from_exp(name, x)
    if name.startswith("tan") and circular(name.replace("tan", "cos"), x) == 0:
        raise ZeroDivisionError(f"{name} has a pole there")
    return formal(name, x)


def _of_turns(name: str, turns: fmpq) -> Element:
    if name == "tan":
        return _of_turns("sin", turns) / _of_turns("cos", turns)
    return cosine_of_turns(turns if name == "cos" else fmpq(1, 4) - turns)


def _from_exp(name: str, x: Element) -> Element:
    unit = ONE if name.endswith("h") else IMAGINARY_UNIT
    rising, falling = exp(unit * x), exp(-unit * x)
    odd, even = (rising - falling) / (2 * unit), (rising + falling) / 2
    return odd / even if name.startswith("tan") else odd if name.startswith("sin") else even


def through_exponentials(generator: Generator) -> Element:
    """The generator's value in exponentials and logarithms, where it has such a form."""
    name, x = generator.name, generator.argument
    if name in CIRCULAR:
        return _from_exp(name, x)
    if name == "atanh":
        return (log(1 + x) - log(1 - x)) / 2
    if name == "asinh":
        return log(x + sqrt(x * x + 1))
    if name == "acosh":
        return log(x + sqrt(x + 1) * sqrt(x - 1))
    if name == "acos":
        return PI / 2 - inverse_circular("asin", x)
    return from_generator(generator)


def inverse_circular(name: str, x: Element) -> Element:
    if name in ("atan", "atanh") and any(
        x == sign * (ONE if name == "atanh" else IMAGINARY_UNIT) for sign in (1, -1)
    ):
        raise ZeroDivisionError(f"{name} is infinite there")
    if name in ("asinh", "atanh"):
        if (
            not isinstance(x, Formal)
            and (angle := _rational_angle(name[:-1], IMAGINARY_UNIT * x)) is not None
        ):
            return -IMAGINARY_UNIT * angle
    elif (angle := _rational_angle(name[:4], x)) is not None:
        return IMAGINARY_UNIT * angle if name == "acosh" else angle
    if x == 0:
        return inverse_circular(name, ZERO)
    if not name.startswith("acos") and content(x) < 0:
        return -formal(name, -x)
    return formal(name, x)


def _rational_angle(name: str, x: Element) -> Element | None:
    """The value if it is a small rational multiple of pi: guessed from a ball, then proved."""
    if isinstance(x, Formal) or not is_real(x):
        return None
    with flint_precision(PROOF_PRECISIONS[0]):
        ratio = getattr(tight_ball(x), name)() / arb.pi()
        if not ratio.is_finite():
            return None
        guess = Fraction(float(ratio.real.mid())).limit_denominator(120)
        half_turns = fmpq(guess.numerator, guess.denominator)
        if not (ratio - half_turns).contains(0) or (name == "atan" and half_turns.q == 2):
            return None
    return half_turns * PI if _of_turns(name[1:], half_turns / 2) == x else None
