"""What goes into a backend's linear solver, and what comes out."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
#: From a backend and the rows of a square system: ``(1, x_1, …, x_n)``, or None if the determinant vanishes.
Formula = Callable[[Any, Array], Array | None]


@dataclass(frozen=True)
class System:
    """The equations ``rows @ (1, x_1, …, x_n) = 0``, unscaled, as the paper writes them.

    `sizer` gives, entry by entry, the sum of the moduli of the terms that were added to make `rows`.
    A rounded arithmetic needs it to tell a small entry from rounding noise; no other calls it.
    """

    rows: Array
    sizer: Callable[[], Array]
    #: How many equations the rows stand for, if they were condensed from more.
    count: int | None = None

    @classmethod
    def stacked(cls, *systems: System) -> System:
        """The equations of all, one below the other."""
        parts = [system for system in systems if len(system.rows)] or list(systems[:1])
        if len(parts) == 1:
            return parts[0]
        rows, count = np.vstack([x.rows for x in parts]), sum(x.equations for x in parts)
        return cls(rows, lambda: np.vstack([x.sizes for x in parts]), count)

    @property
    def equations(self) -> int:
        return len(self.rows) if self.count is None else self.count

    @property
    def matrix(self) -> Array:
        return self.rows[:, 1:]

    @property
    def rhs(self) -> Array:
        return -self.rows[:, 0]

    @cached_property
    def sizes(self) -> Array:
        return self.sizer()

    def without_columns(self, count: int) -> System:
        """The equations if the first `count` coefficients are 0, and the next is 1."""
        return System(self.rows[:, count:], lambda: self.sizes[:, count:], self.count)

    def weighted(self, weights: Array) -> System:
        """With each equation multiplied by its weight, which is positive."""
        return System(self.rows * weights[:, None], lambda: self.sizes * weights[:, None])

    def substituted(self, backend: Any, basis: Array) -> System:
        """The equations in y, if ``(1, x) = basis @ (1, y)``."""
        return System(
            backend.matmul(self.rows, basis), lambda: self.sizes @ backend.magnitude(basis), self.count
        )


@dataclass(frozen=True)
class NormalEquations(System):
    """`rows` is the Gram matrix of a tall system's rows. Its rank and Moore-Penrose solution are the same.

    Since it squares the condition number, it is only for arithmetics that do not lose digits unseen.
    """

    @property
    def matrix(self) -> Array:
        return self.rows[1:, 1:]

    @property
    def rhs(self) -> Array:
        return -self.rows[1:, 0]

    def without_columns(self, count: int) -> System:
        return replace(self, rows=self.rows[count:, count:])

    def substituted(self, backend: Any, basis: Array) -> System:
        return replace(
            self, rows=backend.matmul(backend.conjugate(basis).T, backend.matmul(self.rows, basis))
        )


@dataclass(frozen=True)
class Solution:
    """The Moore-Penrose solution, with a rounded arithmetic's guess at the error of each unknown."""

    unknowns: Array
    rank: int
    errors: Array | None = None
    #: If known, a column for each equation: how its rounding moves the unknowns together.
    spread: Array | None = None
    #: If known, the largest error over the largest unknown, each weighed by the size of its column.
    relative_error: Any = None
