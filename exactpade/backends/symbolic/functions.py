"""Applying a function by its name."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from flint import fmpq

from ...errors import InputError, excerpt
from .balls import is_real, real_sign
from .circular import CIRCULAR, INVERSE_CIRCULAR, circular, inverse_circular
from .conjugation import conjugate
from .element import ZERO, Element, as_element, parameters
from .exponentials import exp, log, sqrt
from .special import AIRY_AT_ZERO, airy, erf, gamma, lambertw, zeta
from .structure import content, formal


def _absolute(x: Element) -> Element:
    if isinstance(x, fmpq):
        return abs(x)
    if x == 0:
        return ZERO
    if parameters(x):
        scale = content(x)
        return abs(scale) * formal("abs", x / scale)
    return x * real_sign(x) if is_real(x) else sqrt(x * conjugate(x))


FUNCTIONS: dict[str, Callable[[Element], Element]] = {
    "sqrt": sqrt,
    "exp": exp,
    "log": log,
    "erf": erf,
    "gamma": gamma,
    "zeta": zeta,
    "lambertw": lambertw,
    "abs": _absolute,
    **{name: partial(circular, name) for name in CIRCULAR},
    **{name: partial(inverse_circular, name) for name in INVERSE_CIRCULAR},
    **{name: partial(airy, name) for name in AIRY_AT_ZERO},
}


def apply(name: str, x: Element) -> Element:
    """The principal value of the named function, as Arb has it. Raises `ZeroDivisionError` at a pole."""
    if name not in FUNCTIONS:
        raise InputError(f"unknown function {excerpt(str(name))}")
    return FUNCTIONS[name](as_element(x))
