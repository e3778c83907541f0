"""The generators that have no argument: constants and parameters."""

from __future__ import annotations

import dataclasses
import random
from functools import lru_cache
from typing import Any

from flint import acb, arb, fmpq, fmpz

from ...errors import InputError, NotApplicableError, PrecisionError, excerpt
from .element import Element
from .formal import Formal, from_generator
from .rings import Generator

MAX_STIELTJES_ORDER = 1000


class Pi(Generator):
    def ball(self, sample: int) -> acb:
        return acb.pi()

    def sympy_power(self, exponent: int) -> Any:
        import sympy

        return sympy.pi**exponent


@dataclasses.dataclass(frozen=True, eq=False, kw_only=True)
class Stieltjes(Generator):
    order: int

    def ball(self, sample: int) -> acb:
        return acb(acb.stieltjes(self.order).real)

    def sympy_power(self, exponent: int) -> Any:
        import sympy

        return sympy.stieltjes(self.order) ** exponent


@dataclasses.dataclass(frozen=True, eq=False, kw_only=True)
class Parameter(Generator):
    symbol: Any

    def ball(self, sample: int) -> acb:
        """A fixed, arbitrary value of the parameter that its assumptions allow."""
        size, is_irrational, (real, imaginary) = _sample(self, sample)
        return acb(real, imaginary) * (size * (arb.pi() if is_irrational else arb(1)))

    def sympy_power(self, exponent: int) -> Any:
        return self.symbol**exponent

    def conjugate(self) -> Element:
        if self.symbol.is_real is False:
            raise NotApplicableError(
                f"cannot conjugate the parameter {excerpt(self.symbol.name)}: it is not real"
            )
        return from_generator(self)


PI = from_generator(Pi("pi", "pi"))


def stieltjes(order: int) -> Formal:
    """A Stieltjes constant; the one of order 0 is Euler's."""
    return from_generator(Stieltjes("stieltjes", f"stieltjes:{order}", order=order))


def symbol(name: Any) -> Formal:
    """A free parameter, from a name or a SymPy symbol."""
    import sympy

    own = sympy.Symbol(name) if isinstance(name, str) else name
    if not isinstance(own, sympy.Symbol):
        raise InputError(f"a parameter must be a name or a SymPy symbol, got {type(name).__name__}")
    if own.is_zero or own.is_finite is False or not own.is_commutative:
        raise InputError(f"the parameter {excerpt(own.name)} must be free to take finite, non-zero values")
    key = f"parameter:{own.name!r}:{getattr(own, 'dummy_index', '')}:{sorted(own.assumptions0.items())}"
    return from_generator(Parameter("parameter", key, symbol=own, parameters=frozenset([own])))


@lru_cache(maxsize=1024)
def _sample(parameter: Parameter, sample: int) -> tuple[fmpq, bool, tuple[int, int]]:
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
                for fact, holds in parameter.symbol.assumptions0.items()
            ):
                return size, is_irrational, direction
    raise PrecisionError(f"found no value that meets the assumptions on {excerpt(parameter.symbol.name)}")
