"""The points at which exported code is tried: where the function was fitted, and is likely to be used."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...backends import Float64, values
from ...backends.linear import Array
from ...errors import InputError
from ...forms.chebyshev import ChebyshevQuotient
from ...forms.quotient import Quotient
from ...results.fourier import FourierFunction
from ...results.internals import form_of, problem_of, recipe_of
from ..decimals import numeric
from .routine import as_double

_EVEN_POINTS, _MOST_GAPS, _THINNING = 160, 120, 4
#: Where between two marks a point lies. Not halfway, where a node, a zero or a pole so often is.
_OFF_CENTER = (3 - math.sqrt(5)) / 2
#: Distances from an end or from the centre, as shares of the width, at which roots may cluster.
_GRADES = _OFF_CENTER * 2.0 ** -np.arange(1, 40)
#: A zero or a pole is "next to" a point if it is within this share of the length on which the point lies.
_NEARNESS = 1 / 20
#: An infinite interval is tried densely to this many times as far out as its end, nodes and centre.
_FAR = 1e4
#: Beyond that it is tried sparsely, up to so many powers of ten in t, and about so many in the values.
_MOST_DECADES, _DECADES_OF_VALUES = 50, 200
_WIDEST_BITS = 300


@dataclass(frozen=True)
class Region:
    points: Array
    #: For each point, the distance within which a zero or a pole excuses a larger relative error.
    reach: Array
    #: The real interval that the points cover.
    ends: tuple[float, float]

    def __str__(self) -> str:
        where = "in and around" if self.points.imag.any() else "of"
        digits = 3 + max(0, round(math.log10(max(map(abs, self.ends)) / (self.ends[1] - self.ends[0]))))
        return f"{len(self.points)} points {where} [{self.ends[0]:.{digits}g}, {self.ends[1]:.{digits}g}]"

    def thinned(self) -> Region:
        """For multiprecision, which is slow, and has guard digits for what lies between the points."""
        return Region(self.points[::_THINNING], self.reach[::_THINNING], self.ends)

    @property
    def inside(self) -> complex:
        """A point of no significance, among the others."""
        at = _EVEN_POINTS // 3
        return complex(self.points[at] + 1j * _OFF_CENTER * self.reach[at])


def region_of(r: Any, interval: Sequence[float] | None, may_be_complex: bool) -> Region:
    """On `interval` if one is given, whose ends may be infinite; else around what r was made from."""
    if isinstance(r, FourierFunction):
        low, high = _finite(interval, np.array([math.pi])) if interval else (-math.pi, math.pi)
        return _joined([_along(low, high), _between(_nodes(r), low, high)], low, high)
    form = form_of(r)
    center, nodes = complex(_double(form, form.center[0])), _nodes(r)
    if interval is None and isinstance(form, ChebyshevQuotient):
        interval = [_double(form, end).real for end in form.interval]
    if interval is None:
        return _around(r, center, nodes, may_be_complex)
    low, high = _finite(interval, np.append(nodes, center))
    sets = [_along(low, high), _between(nodes, low, high)]
    if isinstance(form, Quotient) or getattr(r.report, "relative", False) or math.inf in map(abs, interval):
        sets += [_toward(mark, high - low) for mark in {low, high, center.real}]
    # Far out, a scheme can overflow although the function does not.
    decades = min(_MOST_DECADES, _DECADES_OF_VALUES // max(abs(r.degree[0] - r.degree[1]), 1))
    far = np.array(
        [math.copysign(10.0**n, end) for end in interval if math.isinf(end) for n in range(decades, 0, -2)]
    )
    far = far[(far < low) | (far > high)]
    return _joined([*sets, (far, np.abs(far))], far.min(initial=low), far.max(initial=high))


def _around(r: Any, center: complex, nodes: Array, may_be_complex: bool) -> Region:
    """A barycentric form is for use among its nodes. A quotient is used beyond them too, and in the plane."""
    form, problem = form_of(r), problem_of(r)
    is_quotient = isinstance(form, Quotient)
    marks = np.append(nodes, [center] * (is_quotient or not len(nodes) or bool(problem and problem.terms)))
    middle = complex(marks.real.min() + marks.real.max(), marks.imag.min() + marks.imag.max()) / 2
    radius = np.abs(marks - middle).max() or (_root_radius(form) if is_quotient else 1.0)
    radius = max(radius * (2 if is_quotient else 1), 1e3 * math.ulp(abs(middle)))
    low, high = middle.real - radius, middle.real + radius
    if is_quotient:  # out to round numbers
        unit = 10.0 ** math.floor(math.log10(radius))
        low, high = unit * math.floor(low / unit), unit * math.ceil(high / unit)
    sets = [_along(low, high), _between(marks, low, high)]
    if is_quotient:
        sets.append(_toward(center, radius))
        sets += [_along(middle - way * radius, middle + way * radius) for way in [1j] * may_be_complex]
    return _joined(sets, low, high, real_only=not may_be_complex)


def _root_radius(form: Quotient) -> float:
    """The geometric mean of the poles' distances from the centre, or else of the zeros'."""
    with form.backend.context():
        for polynomial in (form.denominator, form.numerator):
            sizes = [values.log2_size(_ball(form, c)) for c in polynomial]
            powers = [power for power, size in enumerate(sizes) if size > -math.inf]
            if len(powers) > 1:
                bits = (sizes[powers[0]] - sizes[powers[-1]]) / (powers[-1] - powers[0])
                return float(f"{2 ** min(max(bits, -_WIDEST_BITS), _WIDEST_BITS):.0e}")
    return 1.0


def _ball(form: Any, element: Any) -> Any:
    return values.to_ball(numeric(form.backend.portable(element), 5))


def _double(form: Any, element: Any) -> float | complex:
    with form.backend.context():
        found = as_double(form.backend.portable(element))
    return found if np.isfinite(found) else 0.0


def _nodes(r: Any) -> Array:
    """Those of the problem, and those of a barycentric form, as far as floats hold them."""
    form, floats = form_of(r), Float64()
    own = [_double(form, node) for node in getattr(form, "nodes", ())]
    try:
        with floats.context():
            return np.append(recipe_of(r).nodes().elements(floats), own).astype(complex)
    except InputError:
        return np.array(own, dtype=complex)


def _finite(interval: Sequence[float], marks: Array) -> tuple[float, float]:
    far = _FAR * max(1.0, *np.abs(marks), *(abs(end) for end in interval if math.isfinite(end)))
    low, high = (end if math.isfinite(end) else math.copysign(far, end) for end in interval)
    return low, max(high, math.nextafter(low, math.inf))


def _along(start: complex, end: complex) -> tuple[Array, Array]:
    """Points on a segment, denser toward its ends, with the length on which each lies."""
    shares = (1 - np.cos(np.pi * (np.arange(_EVEN_POINTS) + _OFF_CENTER) / _EVEN_POINTS)) / 2
    return start + shares * (end - start), np.full(_EVEN_POINTS, abs(end - start))


def _between(nodes: Array, low: float, high: float) -> tuple[Array, Array]:
    """A point in each gap between neighbouring nodes, since nodes crowd where the function is hard."""
    nodes = np.unique(nodes)
    gaps = np.diff(nodes)
    kept = np.unique(np.linspace(0, len(gaps) - 1, min(len(gaps), _MOST_GAPS)).astype(int))
    return nodes[kept] + _OFF_CENTER * gaps[kept], np.minimum(np.abs(gaps[kept]) / _NEARNESS, high - low)


def _toward(mark: complex, width: float) -> tuple[Array, Array]:
    offsets = width * np.append(_GRADES, -_GRADES)
    return mark + offsets, np.abs(offsets)


def _joined(sets: list[tuple[Array, Array]], low: float, high: float, real_only: bool = True) -> Region:
    points, lengths = (np.concatenate(part) for part in zip(*sets, strict=True))
    kept = (points.imag == 0) & (low <= points.real) & (points.real <= high) if real_only else slice(None)
    return Region(points[kept].astype(complex), _NEARNESS * lengths[kept], (low, high))
