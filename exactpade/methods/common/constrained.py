"""Systems that a plain solve does not answer: with ``b_0 = 0``, or with some equations to meet exactly."""

from __future__ import annotations

from ...backends import Backend
from ...backends.linear import Solution, System
from .judgement.solved import with_leading_one


def order_of_pole_at_center(backend: Backend, system: System, q: int) -> int:
    """How many of the denominator's lowest coefficients every solution of the equations has as zero."""
    height, width = system.rows.shape

    def rank_from(column: int) -> int:
        return backend.rank(system.rows[:, column:], None if backend.certified else system.sizes[:, column:])

    if not height or (rank := rank_from(1)) == min(height, width - 1):
        return 0
    previous = rank_from(0)
    for order in range(q + 1):
        if previous == rank:  # this column is a combination of the later ones
            return order
        previous, rank = rank, rank_from(order + 2)
    return 0


def constrained_least_squares(backend: Backend, system: System, constraints: int, pinv: bool) -> Solution:
    """Meet the first equations exactly, by eliminating some unknowns, and the others as well as possible."""
    exact, rest = system.rows[:constraints], system.rows[constraints:]
    rows, columns = backend.pivots(exact[:, 1:])
    bound = [column + 1 for column in columns]
    free = [column for column in range(exact.shape[1]) if column not in bound]
    # Every admissible vector (1, x) is `basis` times a shorter one of the same kind.
    basis = backend.identity(exact.shape[1]).astype(exact.dtype)[:, free]
    if rows:
        basis[bound] = backend.solve_square(exact[rows][:, bound], -exact[rows][:, free])
    reduced = System(
        backend.matmul(rest, basis), lambda: system.sizes[constraints:] @ backend.magnitude(basis)
    )
    found = backend.solve(reduced, pinv=pinv)
    unknowns, rank = (
        (basis @ with_leading_one(backend, found.unknowns))[1:],
        len(rows) + found.rank,
    )
    if rank < len(unknowns):  # so far it is the shortest solution only in the free unknowns
        unknowns = backend.pinv(system.matrix, backend.matmul(system.matrix, unknowns[:, None])).unknowns[
            :, 0
        ]
    if found.errors is None:
        return Solution(unknowns, rank)
    moduli = backend.magnitude(basis[1:])
    errors = (
        moduli[:, 1:] @ found.errors + moduli.max(axis=1) * backend.epsilon() if len(found.errors) else None
    )
    return Solution(unknowns, rank, errors)
