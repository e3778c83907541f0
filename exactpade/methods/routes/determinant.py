"""The determinantal formulas (Brezinski and Redivo-Zaglia, Properties 1 and 3).

Each is a quotient of two determinants that differ only in their first row, so both are expanded along it with
the same cofactors. In Property 1 these are the denominator's coefficients. In Property 3 they are weights:
a first row of ``1/(t − τ_i)`` gives the barycentric form, and one of ``L_i(t)`` its two polynomials.
"""

from __future__ import annotations

import numpy as np

from ...algebra import polynomials
from ...backends import Backend
from ...backends.linear import Array


def cofactors(backend: Backend, rows: Array) -> Array:
    """Those of a first row put above these k rows of k + 1 entries."""
    if not len(rows):
        return backend.convert_all([1])
    minors = [backend.determinant(np.delete(rows, column, axis=1)) for column in range(rows.shape[1])]
    return backend.array([-minor if column % 2 else minor for column, minor in enumerate(minors)])


def annihilated(backend: Backend, rows: Array) -> Array | None:
    """The cofactors over the first of them; None if that is zero."""
    found = cofactors(backend, rows)
    if backend.is_zero(found[0]):
        return None
    return np.concatenate([backend.convert_all([1]), found[1:] / found[0]])


def numerator(backend: Backend, series: Array, denominator: Array, terms: int) -> Array:
    """The upper determinant of Property 1, whose first row is ``t^j S_{p−j}(t)``, with p = terms − 1."""
    first_row = backend.zeros((len(denominator), terms)).astype(series.dtype)
    for j in range(min(len(denominator), terms)):
        first_row[j, j:] = series[: terms - j]
    return backend.matmul(denominator[None, :], first_row)[0]


def lagrangian_row(backend: Backend, offsets: Array) -> Array:
    """The first row of Property 3's second formula: the coefficients of each ``Π_{j≠i} (t − τ_j)``."""
    return np.vstack([polynomials.from_roots(backend, np.delete(offsets, i)) for i in range(len(offsets))])
