"""Chebyshev series as arrays: ``Σ c[n]·T_n(x)``, with c[0] not halved."""

from __future__ import annotations

import numpy as np

from ..backends import Backend
from ..backends.linear import Array
from .polynomials import counting, pad


def clenshaw(coefficients: Array, points: Array) -> Array:
    """The sum at each point, by Clenshaw's recurrence ``b_n = c_n + 2x·b_{n+1} − b_{n+2}``."""
    current = np.full(points.shape, coefficients[-1], dtype=np.result_type(coefficients, points))
    if len(coefficients) == 1:
        return current
    twice = points + points
    previous: Array | int = 0
    for coefficient in coefficients[-2:0:-1]:
        following = current * twice
        following -= previous
        following += coefficient
        previous, current = current, following
    return current * points - previous + coefficients[:1]


def table(backend: Backend, points: Array, highest: int) -> Array:
    """A row for each point, with T_0 to T_highest there."""
    columns = [np.full(points.shape, backend.convert(1), dtype=points.dtype), points]
    twice = points + points
    while len(columns) <= highest:
        columns.append(twice * columns[-1] - columns[-2])
    return np.column_stack(columns[: highest + 1])


def product_matrix(series: Array, p: int, q: int) -> Array:
    """Column j has the coefficients 0 to p of ``series·T_j``, by ``2·T_i·T_j = T_{i+j} + T_{|i−j|}``."""
    halves = np.concatenate([series[:1], series[1 : p + q + 1] / 2])
    n, j = np.arange(1, p + 1)[:, None], np.arange(q + 1)
    return np.vstack([halves[j], halves[abs(n - j)] + halves[n + j]])


def derivative(backend: Backend, coefficients: Array) -> Array:
    """One coefficient shorter, unless it is a constant."""
    found = coefficients[1:] * counting(backend, 1, len(coefficients)) * 2
    for n in reversed(range(len(found) - 2)):
        found[n] += found[n + 2]
    found[:1] /= 2
    return found if len(found) else backend.zeros(1)


def to_powers(backend: Backend, coefficients: Array) -> Array:
    """The same polynomial in ascending powers of x: Clenshaw's recurrence on polynomials."""
    current = previous = backend.zeros(0)
    for n in reversed(range(len(coefficients))):
        raised = np.concatenate([coefficients[n : n + 1], current * 2 if n else current])
        previous, current = current, raised - pad(backend, previous, len(raised))
    return current


def from_powers(backend: Backend, powers: Array) -> Array:
    """The inverse of `to_powers`: Horner's rule on Chebyshev series."""
    found = powers[-1:]
    for n in reversed(range(len(powers) - 1)):
        halves = found[1:] / 2
        found = np.concatenate([powers[n : n + 1], found[:1], halves]) + pad(backend, halves, len(found) + 1)
    return found
