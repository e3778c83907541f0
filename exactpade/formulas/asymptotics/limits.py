"""Reads limits, growth and coefficients off an expansion. A `NoSeriesError` says why there are none."""

from __future__ import annotations

import functools
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeVar

from flint import fmpq

from ..evaluation import evaluate
from ..expansion import NoSeriesError, TooShortError
from ..expressions import Expr, variable_name
from .expansion import Expansion, undecided
from .scales import EXACT, Arithmetic, Asymptotic, Scale, monomial

#: The terms to carry beyond those that are wanted, in successive tries, since some may cancel.
_SPARE_TERMS = (2, 6, 20, 60)
_MOST_FAMILIES = 12
_Found = TypeVar("_Found")


def _with_enough_terms(
    formula: Expr, variable: Asymptotic, terms: int, read: Callable[[Asymptotic], _Found]
) -> _Found:
    for spare in _SPARE_TERMS:
        expansion = Expansion(variable, Arithmetic(terms + spare, min(spare + 1, _MOST_FAMILIES)))
        try:
            with EXACT.context():
                return read(expansion.expand(formula))
        except TooShortError:
            continue
    raise NoSeriesError("its terms cancel as far as they were computed")


def _towards(direction: int) -> Asymptotic:
    return monomial(fmpq(direction), Scale(Fraction(1)))


def _coefficients(found: Asymptotic, growth: int, terms: int, name: str) -> list[Any]:
    """Those of the powers of t from `growth` downwards."""
    coefficients, last = [fmpq(0)] * terms, Scale(Fraction(growth - terms + 1))
    for scale, c in found.terms:
        if scale < last:
            return coefficients
        if not scale.is_power or scale.power.denominator != 1:
            raise NoSeriesError(f"it has a term like {scale.describe(name)}")
        if scale.power > growth:
            raise NoSeriesError(f"it is like {scale.describe(name)} there, so that growth is {scale.power}")
        coefficients[growth - int(scale.power)] = c
    if found.remainder and not found.remainder.scale < last:
        raise undecided(found.remainder)
    return coefficients


@functools.lru_cache(maxsize=32)
def series_at_infinity(formula: Expr, direction: int, growth: int, terms: int) -> tuple[Any, ...]:
    """The first c_n of ``t**growth·(c_0 + c_1/t + …)``; what is left is smaller than the last term."""
    read = functools.partial(_coefficients, growth=growth, terms=terms, name=variable_name(formula))
    found = _with_enough_terms(formula, _towards(direction), terms, read)
    return tuple(-c if direction < 0 and (growth - n) % 2 else c for n, c in enumerate(found))


def growth_at_infinity(formula: Expr, direction: int) -> int | None:
    """The whole g with ``formula ~ c·t**g``, if there is one."""

    def read(found: Asymptotic) -> int | None:
        if not found.terms:
            raise undecided(found.remainder)
        scale = found.terms[0][0]
        return int(scale.power) if scale.is_power and scale.power.denominator == 1 else None

    try:
        return _with_enough_terms(formula, _towards(direction), 1, read)
    except NoSeriesError:
        return None


@functools.lru_cache(maxsize=32)
def limit_at(formula: Expr, point: Expr) -> Any:
    """The finite limit as the variable comes to the point from left and right, as of ``t·log(t)`` at 0."""
    start = monomial(evaluate(point, EXACT))
    read = functools.partial(_coefficients, growth=0, terms=1, name="t")
    steps = (Arithmetic(2, 1).add(start, monomial(fmpq(side), Scale(Fraction(-1)))) for side in (-1, 1))
    left, right = (_with_enough_terms(formula, variable, 1, read)[0] for variable in steps)
    if not EXACT.is_zero(left - right):
        raise NoSeriesError("it jumps there")
    return right
