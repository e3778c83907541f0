"""What `exactpade.chebyshev` gives users."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from .conversion import in_floats, warn_if_spoiled
from .rational import RationalFunction


class ChebyshevFunction(RationalFunction):
    """A `RationalFunction` that is stored as two Chebyshev sums, and evaluated by Clenshaw's recurrence.

    Its `center` is the midpoint of the interval, and `numerator` and `denominator` are in powers of
    ``t − center``, as in every `RationalFunction`.
    """

    @cached_property
    def interval(self) -> Any:
        return self._engine.field("interval")

    @cached_property
    def chebyshev_numerator(self) -> Any:
        """The coefficients of T_0, T_1, … on the interval. The first is not halved, as in NumPy."""
        return self._engine.field("numerator")

    @cached_property
    def chebyshev_denominator(self) -> Any:
        """Like `chebyshev_numerator`. The first that is not 0 is 1."""
        return self._engine.field("denominator")

    @property
    def degree(self) -> tuple[int, int]:
        top, bottom = self._engine.form.coefficients()
        return len(top) - 1, len(bottom) - 1

    def to_numpy(self) -> tuple[Any, Any]:
        """The numerator and the denominator, rounded to floats, as NumPy Chebyshev series in `t` itself."""
        rounded = in_floats(self._engine.form)
        warn_if_spoiled(rounded, self._engine, self.report, "to_numpy")
        interval = rounded.arrays()["interval"]
        top, bottom = (np.polynomial.Chebyshev(part, domain=interval) for part in rounded.coefficients())
        return top, bottom
