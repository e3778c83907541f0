"""Functions tabulated on points of the interval, and the largest distance between two of them."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from flint import arb

from ...backends import Ball, values
from ...backends.linear import Array
from ...backends.precision import digits_for, flint_precision
from ...engines.points import elements_of
from ...engines.refinement import Refiner
from ...errors import InputError, PrecisionError
from ...forms.form import Form
from ...formulas.evaluation import ZERO_MARGIN_BITS, enclose_constant
from ...formulas.expressions import Expr, Origin
from ...formulas.numbers import Numbers
from ...problem.sources import Source

Points = tuple[float, ...]
#: From points and a number of bits, a ball for each point; it is not finite where there is no value.
Tabulator = Callable[[Points, int], Array]

_FEWEST_STEPS, _STEPS_PER_NODE = 128, 3
_OFFSET = 1 / 127  # of a step, which keeps the grid off the nodes and the centre, where a formula may be 0/0
_GOOD_BITS = 32
_HALVINGS = 9
_MOST_PEAKS, _RIVAL = 3, 0.7  # a sampled peak this near the highest may be the higher one


def grid(interval: tuple[Expr, Expr], degree: int) -> Points:
    """Chebyshev's extrema, as floats inside the interval. They follow the ripples of any of the families."""
    with flint_precision(128):
        low, high = (values.to_ball(enclose_constant(end, 100)) for end in interval)
    a, b = float(low), float(high)
    a, b = math.nextafter(a, b) if a < low else a, math.nextafter(b, a) if b > high else b
    steps = max(_FEWEST_STEPS, 1 << (_STEPS_PER_NODE * degree).bit_length())
    angles = [math.pi * (n + _OFFSET) / steps for n in range(1, steps)]
    inner = [a / 2 + b / 2 - (b - a) / 2 * math.cos(angle) for angle in angles]
    return (a, *inner, b)


def _numbers(points: Points) -> Numbers:
    return Numbers("t", np.array(points))


@lru_cache(maxsize=8)
def _as_balls(points: Points) -> Array:
    return np.fromiter(map(arb, points), dtype=object)


def _form_values(form: Form, elements: Array) -> Array:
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


def of_function(source: Source) -> Tabulator:
    # Rounding the precision up lets the degrees of a study share one table.
    return lambda points, bits: _function_values(source, points, -(-bits // 256) * 256)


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


def of_interpolant(refiner: Refiner) -> Tabulator:
    """The true interpolant of a recipe's data."""

    def tabulate(points: Points, bits: int) -> Array:
        form = refiner.to(bits).built.form
        with form.backend.context():
            return _form_values(form, _as_balls(points))

    return tabulate


def of_computed(form: Form) -> Tabulator:
    """What a user of that arithmetic gets: of a ball, its midpoint."""

    def tabulate(points: Points, _: int) -> Array:
        with flint_precision((form.backend.bits or 0) + 64), form.backend.context():
            found = _form_values(form, elements_of(_numbers(points), form.backend))
        return np.fromiter((x.mid() for x in found), dtype=object)

    return tabulate


class Curve:
    """A function on the grid and on the peaks that were added to it. It remembers its best values."""

    def __init__(self, tabulate: Tabulator, bits: int) -> None:
        self.tabulate, self.bits = tabulate, bits
        self._known: dict[Points, tuple[int, Array]] = {}

    def on(self, points: Points, extra_bits: int) -> Array:
        if points not in self._known or self._known[points][0] < extra_bits:
            self._known[points] = extra_bits, self.tabulate(points, self.bits + extra_bits)
        return self._known[points][1]


class Ruler:
    """Measures distances on the points where the target has a value, and at the peaks of the first error."""

    def __init__(self, target: Curve, interpolant: Curve, points: Points, degree: int) -> None:
        self._parts = [points]
        self._most_extra_bits = ZERO_MARGIN_BITS + 40 * degree
        self._target = target
        #: Where the target has no value, or the error seems to grow without bound.
        self.singularities = [
            t for t, x in zip(points, target.on(points, 0), strict=True) if not x.is_finite()
        ]
        if len(self.singularities) == len(points):
            raise InputError("f has no finite value on the interval")
        gaps, extra = self._gaps(target, interpolant)
        peaks = [self._climb(interpolant, extra, gaps, at) for at in _highest_peaks(gaps)]
        if found := tuple(t for t in peaks if t not in points):
            self._parts.append(found)

    def distance(self, first: Curve, second: Curve) -> Any:
        """A ball or infinity. It is 0 if a thousand further digits show no difference."""
        largest = max(self._gaps(first, second)[0])
        return largest if largest.is_finite() else math.inf

    def _gaps(self, first: Curve, second: Curve) -> tuple[list[arb], int]:
        """The moduli of the differences, the largest of them accurate, and the extra bits that this took."""
        extra = 0
        while True:
            with flint_precision(64):
                gaps = [
                    abs(x - y) if f.is_finite() else arb(0)
                    for part in self._parts
                    for x, y, f in zip(
                        first.on(part, extra), second.on(part, extra), self._target.on(part, 0), strict=True
                    )
                ]
                last = extra >= self._most_extra_bits
                sizes = [x.mid() if x.is_finite() else arb.pos_inf() for x in gaps]
                radius = max(x.rad() for x in gaps)
                if radius * 2**_GOOD_BITS <= max(sizes) and (radius.is_finite() or extra):
                    return sizes, extra
                if last:
                    return [arb(0) if x.contains(0) else x.mid() for x in gaps], extra
            extra = min(3 * extra + 256, self._most_extra_bits)

    def _climb(self, interpolant: Curve, extra: int, gaps: list[arb], at: int) -> float:
        """The top of the peak near a point of the grid; that point itself if the peak has no top."""
        points = self._parts[0]
        around = range(max(at - 1, 0), min(at + 2, len(points)))
        heights = {points[n]: gaps[n] for n in around}
        top = points[at]
        for _ in range(_HALVINGS):
            middles = tuple((t + top) / 2 for t in heights if t != top)
            ours, theirs = (c.tabulate(middles, c.bits + extra) for c in (interpolant, self._target))
            with flint_precision(64):
                found = [abs(x - y) for x, y in zip(ours, theirs, strict=True)]
            if not all(x.is_finite() for x in found):
                return points[at]
            heights |= {t: x.mid() for t, x in zip(middles, found, strict=True)}
            top, ordered = max(heights, key=heights.__getitem__), sorted(heights)
            if top in (points[0], points[-1]):  # the grid is so fine there that one step settles it
                return top
            place = ordered.index(top)
            heights = {t: heights[t] for t in ordered[max(place - 1, 0) : place + 2]}
        if heights[top] > 2 * gaps[at] and heights[top] > 1.1 * min(heights.values()):
            self.singularities.append(top)
            return points[at]
        return top


@lru_cache(maxsize=8)
def singularities_of(source: Source, points: Points) -> list[float]:
    """Where f has no value or seems to grow without bound, even if the error is larger elsewhere."""
    zero = Curve(lambda where, _: np.full(len(where), arb(0), dtype=object), 0)
    return Ruler(Curve(of_function(source), 64), zero, points, 0).singularities


def _highest_peaks(gaps: list[arb]) -> list[int]:
    highest = max(gaps)
    if highest.is_zero() or not highest.is_finite():
        return []
    lowest = highest * _RIVAL
    peaks = [at for at, x in enumerate(gaps) if x > lowest and x >= max(gaps[max(at - 1, 0) : at + 2])]
    return sorted(peaks, key=gaps.__getitem__, reverse=True)[:_MOST_PEAKS]
