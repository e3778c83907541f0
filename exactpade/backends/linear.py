"""What goes into a backend's linear solver, and what comes out."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]


@dataclass(frozen=True)
class System:
    """The equations ``rows @ (1, x_1, …, x_n) = 0``, unscaled, as the paper writes them.

    `sizer` gives, entry by entry, the sum of the moduli of the terms that were added to make `rows`.
    A rounded arithmetic needs it to tell a small entry from rounding noise; no other calls it.
    """

    rows: Array
    sizer: Callable[[], Array]

    @property
    def equations(self) -> int:
        return len(self.rows)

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
        return System(self.rows[:, count:], lambda: self.sizes[:, count:])


@dataclass(frozen=True)
class Solution:
    """The Moore-Penrose solution, with a rounded arithmetic's guess at the error of each unknown."""

    unknowns: Array
    rank: int
    errors: Array | None = None
    #: If known, a column for each equation: how its rounding moves the unknowns together.
    spread: Array | None = None
