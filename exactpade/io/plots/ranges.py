"""The part of the axis that a figure shows."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...analysis.tabulation import Tabulator
from ...backends.linear import Array
from ...errors import InputError
from ...formulas.numbers import Numbers
from ...formulas.scalars import blaming
from ...results.internals import refuse_symbols
from .piece import as_complex, rounded
from .scales import legible_scale

Interval = tuple[float, float]

_MARGIN = 0.04  # of the span of the nodes, on each side
_NEARLY = 0.95  # of the distance to the nearest pole
_LEAST_SPREAD = 0.15  # of a curve's height, that the middle half of its values must fill to be seen
_SHRINKING, _MOST_SHRINKS = 0.8, 40
_BEYOND_THE_NODES = 4  # times their span, at which an infinite interval is cut off


def given_range(given: Any) -> Interval:
    ends = Numbers.of(given, "interval")
    refuse_symbols(ends.origin, "a plot")
    found = rounded(ends)
    if len(found) != 2 or found.imag.any():
        raise InputError("interval must be a pair (a, b) of real numbers")
    a, b = sorted(found.real.tolist())
    with blaming("interval"):
        return _checked(a, b)


def finite_part(interval: tuple[Any, Any], nodes: Array) -> Interval:
    """Of the interval on which a function was approximated."""
    a, b = map(float, interval)
    marks = [*(end for end in (a, b) if math.isfinite(end)), *nodes.real] or [0.0]
    reach = _BEYOND_THE_NODES * (np.ptp(marks) or 1)
    return _checked(
        float(max(a, min(marks) - reach) if a == -math.inf else a),
        float(max(marks) + reach if b == math.inf else b),
    )


def range_of_nodes(marks: Array) -> Interval:
    """A little more than the span of at least two points."""
    if marks.imag.any():  # points off the line count by their extent in either direction
        return _around(marks, _extent(marks) * (0.5 + _MARGIN))
    scale = legible_scale([marks])
    low, high = scale.position([marks.real.min(), marks.real.max()])
    a, b = scale.value([low - _MARGIN * (high - low), high + _MARGIN * (high - low)]).tolist()
    if not scale.is_linear:  # the margin must not reach across the point at which the nodes cluster
        a = max(a, (marks.real.min() + scale.origin) / 2) if low > 0 else a
        b = min(b, (marks.real.max() + scale.origin) / 2) if high < 0 else b
    return _checked(float(a), float(b))


def range_of_series(center: Array, poles: Array, tabulate: Tabulator) -> Interval:
    """Within the nearest pole, and so short that a steep end does not flatten the rest of the curve."""
    distances = abs(poles - center[0])
    radius = _NEARLY * min(distances[distances > 0], default=1 / _NEARLY)
    for _ in range(_MOST_SHRINKS if distances.all() else 0):
        points = center[0].real + radius * np.linspace(-1, 1, 24)
        found = as_complex(tabulate(tuple(points.tolist()), 64))
        quartiles = [np.percentile(part, [0, 25, 75, 100]) for part in (found.real, found.imag)]
        low, first, third, high = max(quartiles, key=np.ptp)
        if not third - first < _LEAST_SPREAD * (high - low):
            break
        radius *= _SHRINKING
    return _around(center, radius)


def range_of_roots(marks: Array) -> Interval:
    return _around(marks, _extent(marks) or 1)


def _extent(marks: Array) -> float:
    return max(np.ptp(marks.real), np.ptp(marks.imag))


def _around(marks: Array, radius: float) -> Interval:
    middle = marks.real.min() / 2 + marks.real.max() / 2
    return _checked(float(middle - radius), float(middle + radius))


def _checked(a: float, b: float) -> Interval:
    if not 1e-12 * max(abs(a), abs(b), 1e-270) < b - a < 1e300:
        raise InputError(f"floats cannot draw the range from {a:g} to {b:g}; give another interval")
    return a, b
