"""An even or odd function on symmetric nodes has an even denominator, which balls could not prove."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ...backends import Backend
from ...backends.linear import Array, Solution, System
from ...problem.problem import Problem
from ...problem.symmetry import reflection
from ..common.judgement import Solved


@dataclass(frozen=True)
class Symmetry:
    """Reflection only permutes the equations and changes signs, so it keeps their Moore-Penrose solution."""

    parity: int  # of f: 0 if it is even
    pairs: tuple[int, ...]  # the position of one node of each pair ±τ
    middle: tuple[int, ...]  # that of the node 0, if there is one

    @classmethod
    def of(cls, problem: Problem) -> Symmetry | None:
        if (found := reflection(problem)) is None:
            return None
        parity, mirrors = found
        return cls(
            parity,
            tuple(at for at, other in enumerate(mirrors) if at < other),
            tuple(at for at, other in enumerate(mirrors) if at == other),
        )

    def solved(self, backend: Backend, system: System, *, pinv: bool) -> Solved:
        """The solution, from the even unknowns alone."""
        even_rows = [*self.pairs, *(() if self.parity else self.middle)]
        odd_rows = [*self.pairs, *(self.middle if self.parity else ())]
        unknowns = system.matrix.shape[1]
        # Least squares must count each pair twice.
        rows: Any = even_rows if len(even_rows) <= unknowns // 2 else slice(None)
        even = backend.solve(System(system.rows[rows, ::2], lambda: system.sizes[rows, ::2]), pinv=pinv)
        odd_rank = backend.rank_of(System(system.rows[odd_rows, 1::2], lambda: system.sizes[odd_rows, 1::2]))

        def spread(found: Array) -> Array:
            whole = backend.zeros(unknowns).astype(found.dtype)
            whole[1::2] = found
            return whole

        errors = None if even.errors is None else spread(even.errors)
        solution = Solution(spread(even.unknowns), even.rank + odd_rank, errors)
        return replace(Solved.of(backend, system, solution), meets_equations=even.rank == len(even_rows))
