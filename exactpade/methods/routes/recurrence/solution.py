"""From a problem's data to the recurrence, and from its result to the paper's unknowns."""

from __future__ import annotations

import math

import numpy as np
from flint import acb, acb_poly, arb_poly

from ....backends import Backend
from ....backends.linear import Array
from ....backends.precision import flint_precision
from ....problem.expansions import LocalSeries
from ....problem.problem import Data
from .elimination import BreakdownError, Elimination, SeriesMisses

_SMALLEST, _LARGEST = 1e-300, 1e300  # distances, whose logarithms must be finite


def unknowns(backend: Backend, data: Data, p: int, q: int) -> Array | None:
    """The unknowns of a square problem in balls, after a leading 1; None if the recurrence breaks down.

    They are the denominator's coefficients, followed by those of the numerator that the series at the centre
    does not give.
    """
    elimination = start(backend, data, p, q)
    try:
        bottom, top = elimination.run()
        if max(elimination.rooms) or bottom[0].is_zero():
            return None  # the solution is not unique, or it has a pole at the centre
        if bottom[0].contains(0):
            elimination.give_up()
    except BreakdownError:
        return None
    with flint_precision(elimination.bits):
        found = [bottom[n] for n in range(1, q + 1)] + [top[n] for n in range(len(data.series), p + 1)]
        return np.concatenate([backend.convert_all([1]), backend.array(found) / bottom[0]])


def denominator(backend: Backend, data: Data, p: int, q: int) -> Array | None:
    """The first of the `unknowns`: D with ``D(0) = 1``."""
    found = unknowns(backend, data, p, q)
    return None if found is None else found[: q + 1]


def start(backend: Backend, data: Data, p: int, q: int) -> Elimination:
    """Before any condition is met, ``f·D − N`` is f for one member and −1 for the other."""
    central = [LocalSeries(backend.convert(0), data.series)] if len(data.series) else []
    series = sorted([*central, *data.expansions], key=lambda local: local.offset is not None)
    numbers = np.concatenate([data.offsets, data.values, *([x.offset, *x.series] for x in series)])
    polynomial = acb_poly if acb in map(type, numbers) else arb_poly
    order = _leja_order(data.offsets, [local for local in series if local.offset is not None])
    return Elimination(
        polynomial,
        [q, p],
        [
            SeriesMisses(x.offset, len(x.series), [polynomial(list(x.series)), polynomial([-1])])
            for x in series
        ],
        data.offsets[order],
        [data.values[order], backend.convert_all([-1]).repeat(len(order))],
        backend.bits or 0,
    )


def _leja_order(offsets: Array, series: list[LocalSeries]) -> list[int]:
    """Each node as far as can be from the points before it, which loses the fewest digits.

    The distance is the product of those from each point, where a series counts as often as it has terms.
    """
    nodes, order = np.array([complex(x) for x in offsets]), list[int]()

    def log_distance(point: complex) -> Array:
        return np.log(np.fmin(np.abs(nodes - point) + _SMALLEST, _LARGEST))

    with np.errstate(all="ignore"):  # the order is only a matter of speed, so the nodes may overflow floats
        scores = sum((log_distance(complex(x.offset)) * len(x.series) for x in series), np.zeros(len(nodes)))
        for _ in nodes:
            at = int((scores if order or series else log_distance(0)).argmax())
            order.append(at)
            scores += log_distance(nodes[at])
            scores[at] = -math.inf
    return order
