"""The Moore-Penrose solution in an arithmetic that rounds, with its rank and a first-order error bound.

The unknowns may differ in size by any factor, since they carry the units of the nodes and the values. So
nothing here compares entries of different columns until each column has been scaled.

Each function takes a `RoundedBackend`.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..errors import PrecisionError
from .linear import Array, Formula, Solution, System

_RANK_GAP = 10**4  # a singular system drops by this much at once; an ill-conditioned one decays steadily
_SURE = 10**4  # a solution whose error is this much below its size is taken as regular
_TALL = 8  # rows for each column, from which it pays to condense them
_MOST_INVERTED = 24  # rows of a square matrix of Python objects; above, the inverse would cost most
_SHAKE = 16  # rounding errors by which the equations are moved, to see how far the solution follows


def solve(backend: Any, system: System) -> Solution:
    direct = _of_full_rank(backend, system)
    if direct is not None and direct.relative_error * _SURE <= 1:
        return direct
    columns = independent_columns(backend, system.matrix, system.sizes[:, 1:])
    found = _of_lower_rank(backend, system, columns) if len(columns) < min(system.matrix.shape) else None
    return found or direct or backend.solve(system, pinv=True)


def solve_by(backend: Any, formula: Formula, system: System) -> Solution | None:
    """The formula is run a second time, on shaken equations, for the errors."""
    beyond = PrecisionError(f"the determinant is beyond the range of {backend.name}; use digits=")
    if not backend.finite(system.sizes).all():
        raise beyond
    if backend.rank(system.matrix, system.sizes[:, 1:]) < len(system.rows):
        return None
    peaks = system.sizes.max(axis=1, keepdims=True)  # the solution is unique, so rows may be scaled
    signs = np.sign(np.sin(np.arange(1, system.rows.size + 1) ** 2 * math.e)).astype(int)
    noise = system.sizes * signs.reshape(system.rows.shape).astype(backend.dtype) * backend.epsilon()
    vector = formula(backend, system.rows / peaks)
    shaken = None if vector is None else formula(backend, (system.rows + noise * _SHAKE) / peaks)
    if vector is None or shaken is None:
        raise PrecisionError(f"the determinant cannot be told from zero in {backend.name}; use digits=")
    if not backend.finite(vector).all():
        raise beyond
    errors = backend.magnitude(shaken - vector) + backend.magnitude(vector) * backend.epsilon()
    return Solution(vector[1:], len(system.rows), errors[1:])


def weighed(
    backend: Any, system: System, unknowns: Array, rank: int, errors: Array, spread: Array | None = None
) -> Solution:
    """The solution with its relative error, which is that of the terms of the equations and has no units."""
    scales = system.sizes.max(axis=0)
    worst = (errors * scales[1:]).max()
    largest = max((backend.magnitude(unknowns) * scales[1:]).max(), scales[0])
    return Solution(unknowns, rank, errors, spread, worst if largest == 0 else worst / largest)


def _noise(backend: Any, system: System, unknowns: Array) -> Array:
    """By how much rounding the data may have changed each equation."""
    with backend.coarse():
        return (system.sizes[:, 1:] @ backend.magnitude(unknowns) + system.sizes[:, 0]) * backend.epsilon()


def _of_full_rank(backend: Any, system: System) -> Solution | None:
    """The solution if the rank is full, whatever the condition number; None on a zero pivot."""
    height, width = system.matrix.shape
    if height == width > _MOST_INVERTED and backend.dtype is object:
        return _with_probed_errors(backend, system)
    found = backend.solve_with_inverse(system.matrix, system.rhs[:, None])
    if found is None:
        return None
    unknowns, inverse = found[0][:, 0], found[1]
    noise, misses = _noise(backend, system, unknowns), system.matrix @ unknowns - system.rhs
    if height == width:
        spread = inverse * np.maximum(noise, backend.magnitude(misses))
        return weighed(backend, system, unknowns, width, backend.magnitude(spread).sum(axis=1), spread)
    errors = _of_least_squares(backend, inverse, system.sizes[:, 1:], noise, misses)
    if height < width:  # the direction of the shortest solution turns with the rows
        multipliers = backend.magnitude(backend.conjugate(inverse).T @ unknowns)
        errors = errors + multipliers @ system.sizes[:, 1:] * backend.epsilon()
    return weighed(backend, system, unknowns, min(height, width), errors)


def _of_least_squares(backend: Any, inverse: Array, sizes: Array, noise: Array, misses: Array) -> Array:
    """The errors ``|A⁺|·noise + |(A*A)⁻¹|·|δA|ᵀ·|misses|``, and what is left of the misses to remove."""
    errors = backend.magnitude(inverse) @ noise + backend.magnitude(inverse @ misses)
    if len(inverse) >= len(sizes):
        return errors
    peaks = _peaks(backend, sizes, 0)[0]  # which keep the square of the inverse within range
    scaled = inverse * peaks[:, None]
    normal = backend.magnitude(backend.matmul(scaled, backend.conjugate(scaled).T))
    return errors + normal @ (backend.magnitude(misses) @ (sizes / peaks)) * backend.epsilon() / peaks


def _with_probed_errors(backend: Any, system: System) -> Solution | None:
    """A second right side, with scattered signs, shows how errors in the rows are amplified."""
    with backend.coarse():
        row_sizes = (system.sizes / _peaks(backend, system.sizes, 0)).sum(axis=1)
    signs = np.array([round(9 * math.sin(n * n + 1)) or 1 for n in range(len(row_sizes))], dtype=object)
    both = backend.solve_square(system.matrix, np.column_stack([system.rhs, row_sizes * signs]))
    if both is None or (row_sizes == 0).any():
        return None
    unknowns = both[:, 0]
    with backend.coarse():
        errors = backend.magnitude(both[:, 1]) * (_noise(backend, system, unknowns) / row_sizes).max()
    return weighed(backend, system, unknowns, len(unknowns), errors)


def _of_lower_rank(backend: Any, system: System, bound: list[int]) -> Solution | None:
    """The shortest solution, if the other columns are combinations of those in `bound`.

    The solutions are ``x[bound] = start − steps @ x[free]``. Whatever x[free] is, that meets the equations as
    well as they can be met, which a truncated singular value decomposition does only if they are well scaled.
    """
    matrix, rank = system.matrix, len(bound)
    free = [column for column in range(matrix.shape[1]) if column not in bound]
    if not rank:
        return weighed(backend, system, backend.zeros(len(free)), 0, backend.zeros(len(free)))
    found = backend.solve_with_inverse(matrix[:, bound], np.column_stack([system.rhs, matrix[:, free]]))
    if found is None:
        return None
    start, steps, inverse = found[0][:, 0], found[0][:, 1:], found[1]
    shortest = backend.solve_with_inverse(np.hstack([backend.identity(rank), steps]), start[:, None])
    chosen = backend.zeros(len(free)) if shortest is None else shortest[0][rank:, 0]
    in_order = np.argsort([*bound, *free])
    unknowns = np.concatenate([start - steps @ chosen, chosen])[in_order]
    noise, misses = _noise(backend, system, unknowns), matrix @ unknowns - system.rhs
    peaks = _peaks(backend, system.sizes, 0)[0, 1:]
    of_bound = _of_least_squares(backend, inverse, system.sizes[:, 1:][:, bound], noise, misses)
    of_free = (of_bound * peaks[bound]).max() / peaks[free]
    return weighed(backend, system, unknowns, rank, np.concatenate([of_bound, of_free])[in_order])


def _peaks(backend: Any, sizes: Array, axis: int) -> Array:
    """The largest size along the axis, or 1 where all are 0."""
    peaks = sizes.max(axis=axis, keepdims=True)
    return np.where(peaks == 0, backend.convert(1), peaks)


def _equilibrated(backend: Any, matrix: Array, sizes: Array) -> Array:
    """Scaled so that the rounding noise is of one size in every row and column."""
    of_columns = _peaks(backend, sizes, 0)
    of_rows = _peaks(backend, sizes := sizes / of_columns, 1)
    of_columns = of_columns * _peaks(backend, sizes / of_rows, 0)
    return matrix * (1 / of_rows) / of_columns


def independent_columns(backend: Any, matrix: Array, sizes: Array) -> list[int]:
    """As `pivots` gives them. A tall matrix is first condensed to a square, whose entries are mean sizes."""
    height, width = matrix.shape
    if not width or height < _TALL * width:
        return list(backend.pivots(matrix, sizes)[1])
    square = backend.triangular_factor(_equilibrated(backend, matrix, sizes))
    return _complete_pivots(backend, square / math.isqrt(height))[1]


def pivots(backend: Any, matrix: Array, sizes: Array) -> tuple[list[int], list[int]]:
    """The rows and the columns of a largest submatrix that is regular to working precision."""
    return _complete_pivots(backend, _equilibrated(backend, matrix, sizes)) if matrix.size else ([], [])


def _complete_pivots(backend: Any, work: Array) -> tuple[list[int], list[int]]:
    """The noise is that of entries of size 1. Pivots count as zero only if they drop to it at once."""
    rows, columns, most = list(range(len(work))), list(range(work.shape[1])), min(work.shape)
    noise, last = backend.epsilon() * (8 * most + 8), backend.convert(1)
    for at in range(most):
        moduli = backend.magnitude(work)
        row, column = divmod(int(np.argmax(moduli)), work.shape[1])
        size = moduli[row, column]
        if last < noise * _RANK_GAP and size <= noise:  # lost in noise already, so this zero proves nothing
            break
        if size <= noise:
            return rows[:at], columns[:at]
        last = min(last, size)
        work[[0, row]] = work[[row, 0]]
        work[:, [0, column]] = work[:, [column, 0]]
        rows[at], rows[at + row] = rows[at + row], rows[at]
        columns[at], columns[at + column] = columns[at + column], columns[at]
        work = work[1:, 1:] - np.outer(work[1:, 0], work[0, 1:] / work[0, 0])
    return rows[:most], columns[:most]
