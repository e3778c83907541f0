"""Circular and hyperbolic functions and their inverses.

They stay generators of their own, which print well and keep real data real. The zero test finds their
relations by rewriting them through exponentials.
"""

from __future__ import annotations

from functools import partial

from flint import fmpq

from .angles import atan, inverse_circular, of_turns
from .applied import Function
from .element import IMAGINARY_UNIT, ONE, ZERO, Element, content
from .exponentials import exp, log, sqrt
from .formal import multiple_of
from .leaves import PI


def _closed_form(name: str, x: Element) -> Element | None:
    is_even, is_hyperbolic = name.startswith("cos"), name.endswith("h")
    if x == 0:
        return ONE if is_even else ZERO
    match multiple_of(x * IMAGINARY_UNIT if is_hyperbolic and multiple_of(x, "pi") else x, "pi"):
        case (fmpq() as half_turns, _):
            value = of_turns(name[:3], half_turns / 2)
            return -IMAGINARY_UNIT * value if is_hyperbolic and not is_even else value
    if content(x) < 0:
        return CIRCULAR[name](-x) * (1 if is_even else -1)
    match multiple_of(x, f"a{name}"):
        case (fmpq() as multiple, generator) if multiple == 1:
            return generator.argument
    if is_hyperbolic and multiple_of(x, "log"):
        return _from_exp(name, x)
    if name.startswith("tan") and CIRCULAR[name.replace("tan", "cos")](x) == 0:
        raise ZeroDivisionError(f"{name} has a pole there")
    return None


def _from_exp(name: str, x: Element) -> Element:
    unit = ONE if name.endswith("h") else IMAGINARY_UNIT
    rising, falling = exp(unit * x), exp(-unit * x)
    odd, even = (rising - falling) / (2 * unit), (rising + falling) / 2
    return odd / even if name.startswith("tan") else odd if name.startswith("sin") else even


CIRCULAR = {
    name: Function(name, partial(_closed_form, name), through_exponentials=partial(_from_exp, name))
    for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
}
asin = inverse_circular("asin")
INVERSE_CIRCULAR = (
    atan,
    asin,
    inverse_circular("acos", through_exponentials=lambda x: PI / 2 - asin(x)),
    inverse_circular("atanh", through_exponentials=lambda x: (log(1 + x) - log(1 - x)) / 2),
    inverse_circular("asinh", through_exponentials=lambda x: log(x + sqrt(x * x + 1))),
    inverse_circular("acosh", through_exponentials=lambda x: log(x + sqrt(x + 1) * sqrt(x - 1))),
)
