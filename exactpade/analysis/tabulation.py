"""Functions tabulated at points, and their differences, at a precision that rises until these show."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from flint import acb, arb

from ..backends import Ball
from ..backends.linear import Array
from ..backends.precision import digits_for, flint_precision
from ..engines.points import elements_of
from ..engines.refinement import Refiner
from ..errors import InputError, PrecisionError
from ..forms.form import Form
from ..formulas.expressions import Origin
from ..formulas.narrowing import ZERO_MARGIN_BITS
from ..formulas.numbers import Numbers
from ..problem.sources import Source

#: Floats, real or complex.
Points = tuple[Any, ...]
#: From points and a number of bits, a ball for each point; it is not finite where there is no value.
Tabulator = Callable[[Points, int], Array]

#: A grid is shifted by this part of a step to keep it off the nodes and the centre, where f may be 0/0.
GRID_OFFSET = 1 / 127
_BITS_STEP = 256
_SMALLEST_ERROR_BITS_PER_DEGREE = 40


class Curve:
    """A function that remembers its best values at each set of points."""

    def __init__(self, tabulate: Tabulator, bits: int) -> None:
        self.tabulate, self.bits = tabulate, bits
        self._known: dict[Points, tuple[int, Array]] = {}

    def on(self, points: Points, extra_bits: int = 0) -> Array:
        if points not in self._known or self._known[points][0] < extra_bits:
            self._known[points] = extra_bits, self.tabulate(points, self.bits + extra_bits)
        return self._known[points][1]


def differences(
    first: Curve, second: Curve, parts: Sequence[Points], degree: int, are_clear: Callable[[list[Any]], bool]
) -> tuple[list[Any], int]:
    """``first − second`` at the points of each part in turn, and the extra bits that they took.

    The precision rises until `are_clear` accepts the differences, or until an error of an approximant of this
    degree would surely have shown.
    """
    extra, most = 0, ZERO_MARGIN_BITS + _SMALLEST_ERROR_BITS_PER_DEGREE * degree
    while True:
        pairs = [pair for x in parts for pair in zip(first.on(x, extra), second.on(x, extra), strict=True)]
        with flint_precision(64):
            found = [x - y for x, y in pairs]
            # A value that is not finite may only lack precision, so it gets a second try.
            if extra >= most or (are_clear(found) and (extra or all(x.is_finite() for x in found))):
                return found, extra
        extra = min(3 * extra + _BITS_STEP, most)


def of_function(source: Source) -> Tabulator:
    # Rounding the precision up lets the degrees of a study share one table.
    return lambda points, bits: _function_values(source, points, -(-bits // _BITS_STEP) * _BITS_STEP)


def of_interpolant(refiner: Refiner) -> Tabulator:
    """The true interpolant of a recipe's data."""

    def tabulate(points: Points, bits: int) -> Array:
        form = refiner.to(bits).built.form
        with form.backend.context():
            return values_of(form, _as_balls(points))

    return tabulate


def of_computed(form: Form) -> Tabulator:
    """What a user of that arithmetic gets: of a ball, its midpoint."""

    def tabulate(points: Points, _: int) -> Array:
        with flint_precision((form.backend.bits or 0) + 64), form.backend.context():
            found = values_of(form, elements_of(_numbers(points), form.backend))
        return np.fromiter((x.mid() for x in found), dtype=object)

    return tabulate


def _numbers(points: Points) -> Numbers:
    return Numbers("t", np.array(points))


@lru_cache(maxsize=8)
def _as_balls(points: Points) -> Array:
    return np.fromiter((acb(t) if t.imag else arb(t.real) for t in points), dtype=object)


@lru_cache(maxsize=64)
def _function_values(source: Source, points: Points, bits: int) -> Array:
    backend = Ball(digits_for(bits))
    try:
        with backend.context():
            found = source.values(_numbers(points), backend)
    except (InputError, PrecisionError):
        if len(points) == 1:
            return backend.array([arb.nan()])
        half = len(points) // 2
        return np.concatenate(
            [_function_values(source, part, bits) for part in (points[:half], points[half:])]
        )
    return backend.array(x.mid() for x in found) if source.origin & Origin.BALL else found


def values_of(form: Form, elements: Array) -> Array:
    """As the form's own arithmetic computes them. Call it inside that arithmetic's context."""
    try:
        found = form.tabulate(elements)
    except ArithmeticError:
        found = np.concatenate([_or_nan(form, elements[at : at + 1]) for at in range(len(elements))])
    enclose = form.backend.enclose
    balls = np.fromiter((arb.nan() if x is None else enclose(x) for x in found), dtype=object)
    for at, ball in enumerate(balls):
        if not ball.is_finite():
            balls[at] = _at_node_or_pole(form, elements[at])
    return balls


def _or_nan(form: Form, point: Array) -> Array:
    try:
        return form.formula(point)
    except ArithmeticError:
        return np.array([None])


def _at_node_or_pole(form: Form, point: Any) -> Any:
    try:
        return form.backend.enclose(form.taylor(point, 1)[0])
    except (InputError, ArithmeticError):
        return arb.nan()
