"""The generators that have no argument: constants and parameters."""

from __future__ import annotations

import random
from functools import lru_cache
from typing import Any

from flint import acb, arb, fmpq, fmpz

from ...errors import InputError, PrecisionError, excerpt
from .element import ONE, Formal, from_generator
from .rings import Generator
from .structure import formal

PI = from_generator(Generator("pi", "pi"))


def constant(name: str) -> Formal:
    """The constant ``"pi"`` or ``"e"``."""
    if name not in ("pi", "e"):
        raise InputError(f"unknown constant {excerpt(str(name))}")
    return PI if name == "pi" else formal("exp", ONE)


def stieltjes(order: int) -> Formal:
    """A Stieltjes constant; the one of order 0 is Euler's."""
    return from_generator(Generator("stieltjes", f"stieltjes:{order}", detail=order))


def symbol(name: Any) -> Formal:
    """A free parameter, from a name or a SymPy symbol."""
    import sympy

    own = sympy.Symbol(name) if isinstance(name, str) else name
    if not isinstance(own, sympy.Symbol):
        raise InputError(f"a parameter must be a name or a SymPy symbol, got {type(name).__name__}")
    if own.is_zero or own.is_finite is False or not own.is_commutative:
        raise InputError(f"the parameter {excerpt(own.name)} must be free to take finite, non-zero values")
    key = f"parameter:{own.name!r}:{getattr(own, 'dummy_index', '')}:{sorted(own.assumptions0.items())}"
    return from_generator(Generator("parameter", key, detail=own, parameters=frozenset([own])))


def sample_ball(parameter: Generator, sample: int) -> acb:
    """A fixed, arbitrary value of the parameter that its assumptions allow."""
    size, is_irrational, (real, imaginary) = _sample(parameter, sample)
    return acb(real, imaginary) * (size * (arb.pi() if is_irrational else arb(1)))


@lru_cache(maxsize=1024)
def _sample(parameter: Generator, sample: int) -> tuple[fmpq, bool, tuple[int, int]]:
    import sympy

    source = random.Random(f"{parameter.key}:{sample}".encode(errors="backslashreplace"))
    fraction = fmpq(source.randrange(2**29, 2**31) | 1, 2**31 - 1)
    prime = source.randrange(11, 2000)
    while not fmpz(prime).is_prime():
        prime += 1
    sizes = [(fraction, False), *((fmpq(k * prime), False) for k in (1, 2, 3)), (fraction, True)]
    for direction in ((1, 0), (-1, 0), (0, 1), (1, 1)):
        for size, is_irrational in sizes:
            value = sympy.Rational(int(size.p), int(size.q)) * (sympy.pi if is_irrational else 1)
            value *= direction[0] + sympy.I * direction[1]
            if all(
                getattr(value, f"is_{fact}", None) == holds
                for fact, holds in parameter.detail.assumptions0.items()
            ):
                return size, is_irrational, direction
    raise PrecisionError(f"found no value that meets the assumptions on {excerpt(parameter.detail.name)}")
