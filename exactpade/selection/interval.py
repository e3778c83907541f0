"""A real interval, a half-line or the whole line."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb

from ..engines.points import direction_of_infinity
from ..errors import InputError, excerpt
from ..formulas import expressions as ex
from ..formulas.expressions import Expr
from ..formulas.numbers import Numbers
from ..formulas.scalars import blaming, to_expr
from ..results.internals import ball_of, refuse_symbols

_BITS = 64


@dataclass(frozen=True, eq=False)
class Interval:
    """The ends are real, and `low` is less than `high`. An infinite end is None."""

    low: Expr | None
    high: Expr | None

    @classmethod
    def of(cls, given: Any) -> Interval:
        """From the user's pair ``(a, b)``, in which "inf" may be spelled in any way."""
        with blaming("interval"):
            is_sequence = isinstance(given, list | tuple) or (
                isinstance(given, np.ndarray) and given.ndim == 1
            )
            if not is_sequence or len(given) != 2:
                raise InputError(f"expected a pair (a, b), not {excerpt(repr(given))}")
            directions = [direction_of_infinity(x) for x in given]
            low, high = (
                to_expr(x) if way is None else None for x, way in zip(given, directions, strict=True)
            )
            found = cls(low, high)
            refuse_symbols(found.finite_ends.origin, "an interval")
            is_real = all(type(ball_of(end, _BITS)) is arb for end in found.finite_ends)
            if not (
                is_real and directions[0] in (None, -1) and directions[1] in (None, 1) and found._ascends()
            ):
                shown = ", ".join(excerpt(str(x))[1:-1] for x in given)
                raise InputError(f"it needs real ends a < b, but it is ({shown})")
        return found

    def _ascends(self) -> bool:
        return self.low is None or self.high is None or bool(ball_of(ex.sub(self.high, self.low), _BITS) > 0)

    def contains(self, point: Expr) -> bool:
        pairs = [(self.low, point), (point, self.high)]
        gaps = [ball_of(ex.sub(b, a), _BITS) for a, b in pairs if a is not None and b is not None]
        return type(ball_of(point, _BITS)) is arb and not any(gap < 0 for gap in gaps)

    @property
    def ends(self) -> tuple[Expr | str, Expr | str]:
        """As `error_bound` takes them."""
        return self.low or "-inf", self.high or "inf"

    @property
    def finite_ends(self) -> Numbers:
        return Numbers("interval", tuple(end for end in (self.low, self.high) if end is not None))

    @property
    def is_finite(self) -> bool:
        return self.low is not None and self.high is not None

    def __str__(self) -> str:
        left = "(-inf" if self.low is None else f"[{self.low}"
        return f"{left}, inf)" if self.high is None else f"{left}, {self.high}]"
