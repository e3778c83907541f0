"""Systems that a plain solve does not answer: with ``b_0 = 0``, or with some equations to meet exactly."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...backends import Backend
from ...backends.linear import Array, Solution, System
from ...backends.rounded_solver import weighed
from .judgement.solved import with_leading_one


def order_of_pole_at_center(backend: Backend, system: System, q: int) -> int:
    """How many of the denominator's lowest coefficients every solution of the equations has as zero."""
    height, width = system.rows.shape

    def rank_from(column: int) -> int:
        return backend.rank_of(system.without_columns(column))

    if not height or (rank := rank_from(1)) == min(height, width - 1):
        return 0
    previous = rank_from(0)
    for order in range(q + 1):
        if previous == rank:  # this column is a combination of the later ones
            return order
        previous, rank = rank, rank_from(order + 2)
    return 0


def constrained_least_squares(backend: Backend, exact: System, fitted: System, pinv: bool) -> Solution:
    """Meet the `exact` equations, by eliminating some unknowns, and the `fitted` ones as well as possible."""
    rows, columns = backend.pivots_of(exact.without_columns(1))
    bound = [column + 1 for column in columns]
    free = [column for column in range(exact.rows.shape[1]) if column not in bound]
    # Every admissible vector (1, x) is `basis` times a shorter one of the same kind.
    basis = backend.identity(exact.rows.shape[1]).astype(exact.rows.dtype)[:, free]
    if rows:
        basis[bound] = backend.solve_square(exact.rows[rows][:, bound], -exact.rows[rows][:, free])
    found = backend.solve(fitted.substituted(backend, basis), pinv=pinv)
    vector, rank = basis @ with_leading_one(backend, found.unknowns), len(rows) + found.rank
    whole = System.stacked(exact, fitted)
    if rank < len(vector) - 1:  # so far it is the shortest solution only in the free unknowns
        met = np.column_stack([-(whole.matrix @ vector[1:]), whole.matrix])

        def sizes() -> Array:
            moduli = whole.sizes[:, 1:]
            return np.column_stack([moduli @ backend.magnitude(vector[1:]), moduli])

        return replace(backend.solve(System(met, sizes), pinv=pinv), rank=rank, spread=None)
    if found.errors is None or len(vector) == 1:
        return Solution(vector[1:], rank, found.errors)
    errors = _elimination_errors(backend, exact, rows, bound, vector)
    if len(found.errors):
        errors = errors + backend.magnitude(basis[1:, 1:]) @ found.errors
    return weighed(backend, whole, vector[1:], rank, errors)


def _elimination_errors(
    backend: Any, exact: System, rows: list[int], bound: list[int], vector: Array
) -> Array:
    """In a rounded arithmetic, how far the noise in the exact equations moves the unknowns that they bind."""
    errors = backend.zeros(len(vector))
    if rows:
        inverse = backend.solve_square(exact.rows[rows][:, bound], backend.identity(len(rows)))
        errors[bound] = (
            backend.magnitude(inverse) @ (exact.sizes[rows] @ backend.magnitude(vector)) * backend.epsilon()
        )
    return errors[1:]
