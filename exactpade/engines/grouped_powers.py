"""A quotient in floats at many points, in fewer passes over them than Horner's rule makes.

This is Paterson and Stockmeyer's scheme. The coefficients are cut into groups of k, one matrix product with
the first k powers of x evaluates every group, and Horner's rule in ``x**k`` joins the groups. The term of
degree n, in group j, is rounded at most ``n + k + j`` times. At the degrees used here that is no more than
twice the degree, so the usual error bound of Horner's rule holds, and `error_bound` relies on that.
"""

from __future__ import annotations

import math

import numpy as np

from ..backends.linear import Array
from ..forms.form import Form
from ..forms.quotient import Quotient

#: With fewer points, or a lower degree, Horner's rule is as quick.
_FEWEST_POINTS, _LOWEST_DEGREE = 50_000, 11
#: The powers of a block of points must stay in the cache.
_LONGEST_GROUP, _BLOCK = 11, 16_384


def tabulate(form: Form, points: Array) -> Array:
    """What ``form.tabulate`` gives in floats, but for the rounding errors."""
    if not isinstance(form, Quotient) or len(points) < _FEWEST_POINTS or max(form.degree) < _LOWEST_DEGREE:
        return form.tabulate(points)
    matrix, center = _groups(form), form.center[0]
    found = np.empty(len(points), dtype=np.result_type(points, *form.arrays().values()))
    powers = np.ones((matrix.shape[1], _BLOCK), dtype=np.result_type(points, center))
    for at in range(0, len(points), _BLOCK):
        block, place = points[at : at + _BLOCK], found[at : at + _BLOCK]
        try:
            with np.errstate(over="raise", under="raise"):
                np.subtract(block, center, out=powers[-2, : len(block)])
                top, bottom = _both_sums(matrix, powers[:, : len(block)])
                np.divide(top, bottom, out=place)
        except FloatingPointError:  # a power may be out of range where its term is not
            place[:] = form.tabulate(block)
    return found


def _groups(form: Quotient) -> Array:
    """For each group, a row of the numerator and one of the denominator, all from the highest power down."""
    terms = max(form.degree) + 1
    groups = math.ceil(terms / _LONGEST_GROUP)
    padded = groups * math.ceil(terms / groups)
    rows = np.array([np.pad(part[::-1], (padded - len(part), 0)) for part in form.coefficients()])
    return np.vstack(np.hsplit(rows, groups))


def _both_sums(matrix: Array, powers: Array) -> Array:
    """The last two rows of `powers` hold x and 1. The others are filled here."""
    x = powers[-2]
    for row in reversed(range(len(powers) - 2)):
        np.multiply(powers[row + 1], x, out=powers[row])
    stride = powers[0] * x
    sums, *lower_groups = (matrix @ powers).reshape(-1, 2, len(x))
    for group in lower_groups:
        sums *= stride
        sums += group
    if not np.isfinite(sums[1].sum()):  # the threads of a matrix product do not report an overflow
        raise FloatingPointError
    return sums
