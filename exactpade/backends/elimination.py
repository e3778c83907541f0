"""Gaussian elimination with plain operators, for a backend that has no kernel of its own."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .linear import Array

PivotChoice = Callable[[Array], int | None]  # a column -> the position of its pivot, if it has one


def echelon(matrix: Array, columns: int, choose: PivotChoice) -> tuple[Array, list[int], list[int], int]:
    """Eliminate in the first `columns` columns.

    Returns the triangular matrix, the pivots' original rows, their columns, and the sign of the swaps.
    """
    work, order = matrix.copy(), list(range(len(matrix)))
    pivot_columns: list[int] = []
    sign = 1
    for column in range(columns):
        top = len(pivot_columns)
        offset = choose(work[top:, column]) if top < len(work) else None
        if offset is None:
            continue
        if offset:
            work[[top, top + offset]] = work[[top + offset, top]]
            order[top], order[top + offset] = order[top + offset], order[top]
            sign = -sign
        factors = work[top + 1 :, column] / work[top, column]
        work[top + 1 :, column + 1 :] -= np.outer(factors, work[top, column + 1 :])
        pivot_columns.append(column)
    return work, order[: len(pivot_columns)], pivot_columns, sign


def back_substitute(upper: Array, rhs: Array) -> Array:
    """Solve with the upper triangle of `upper`."""
    result = rhs.copy()
    for row in reversed(range(len(upper))):
        if row + 1 < len(upper):
            result[row] = result[row] - upper[row, row + 1 :] @ result[row + 1 :]
        result[row] = result[row] / upper[row, row]
    return result


def solve(matrix: Array, rhs: Array, choose: PivotChoice) -> Array | None:
    size = len(matrix)
    work, _, columns, _ = echelon(np.hstack([matrix, rhs]), size, choose)
    return back_substitute(work[:, :size], work[:, size:]) if len(columns) == size else None


def determinant(matrix: Array, choose: PivotChoice, one: Any) -> Any:
    work, _, columns, sign = echelon(matrix, len(matrix), choose)
    if len(columns) < len(matrix):
        return one * 0
    return np.prod(work.diagonal(), initial=one * sign)
