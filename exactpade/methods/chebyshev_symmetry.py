"""An even or odd function on symmetric nodes has an even denominator, which balls could not prove."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..backends import Backend
from ..backends.linear import Array, Solution, System
from ..problem import expressions as ex
from ..problem.chebyshev_sources import ChebyshevFormula
from ..problem.coincidence import first_occurrences
from ..problem.evaluation import is_zero
from ..problem.expressions import Origin
from ..problem.numbers import Numbers
from ..problem.problem import Problem
from ..problem.sources import Coefficients


@dataclass(frozen=True)
class Symmetry:
    """Reflection only permutes the equations and changes signs, so it keeps their Moore-Penrose solution."""

    parity: int  # of f: 0 if it is even
    pairs: tuple[int, ...]  # the position of one node of each pair ±τ
    middle: tuple[int, ...]  # that of the node 0, if there is one

    @classmethod
    def of(cls, problem: Problem) -> Symmetry | None:
        nodes, given, parity = problem.nodes, problem.values, _parity(problem)
        if parity is None or problem.center.rational != 0 or problem.origin & Origin.PARAMETER:
            return None
        if not len(nodes) or (nodes.origin | (given.origin if given else 0)) & Origin.BALL:
            return None
        items = nodes.items
        both = np.append(items, -items) if isinstance(items, np.ndarray) else (*items, *map(ex.neg, items))
        mirrors = first_occurrences(Numbers("nodes", both))[len(nodes) :]
        if max(mirrors) >= len(nodes):
            return None
        combine = ex.add if parity else ex.sub
        if given and not all(is_zero(combine(given[at], given[other])) for at, other in enumerate(mirrors)):
            return None
        return cls(
            parity,
            tuple(at for at, other in enumerate(mirrors) if at < other),
            tuple(at for at, other in enumerate(mirrors) if at == other),
        )

    def solve(self, backend: Backend, system: System, *, pinv: bool) -> tuple[Solution, bool]:
        """The solution, from the even unknowns alone, and whether it meets every equation."""
        even_rows = [*self.pairs, *(() if self.parity else self.middle)]
        odd_rows = [*self.pairs, *(self.middle if self.parity else ())]
        unknowns = system.matrix.shape[1]
        # Least squares must count each pair twice.
        rows: Any = even_rows if len(even_rows) <= unknowns // 2 else slice(None)
        even = backend.solve(System(system.rows[rows, ::2], lambda: system.sizes[rows, ::2]), pinv=pinv)
        odd_rank = backend.rank(
            system.rows[odd_rows, 1::2], None if backend.certified else system.sizes[odd_rows, 1::2]
        )

        def spread(found: Array) -> Array:
            whole = backend.zeros(unknowns).astype(found.dtype)
            whole[1::2] = found
            return whole

        errors = None if even.errors is None else spread(even.errors)
        return Solution(spread(even.unknowns), even.rank + odd_rank, errors), even.rank == len(even_rows)


def _parity(problem: Problem) -> int | None:
    source = problem.source
    if isinstance(source, Coefficients):
        found = {n % 2 for n in range(problem.terms) if source.numbers[n].rational != 0}
        return found.pop() if len(found) == 1 else None
    return source.parity if isinstance(source, ChebyshevFormula) else None
