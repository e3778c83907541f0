"""What `exactpade.chebyshev` gives users."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from ..backends import Float64
from ..errors import InputError, NotApplicableError, PrecisionError
from ..forms.chebyshev import ChebyshevQuotient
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
        try:
            arrays = self._engine.form.converted(Float64()).arrays()
        except (InputError, PrecisionError):
            raise NotApplicableError("the coefficients have free symbols, so they are not floats") from None
        top, bottom = (
            np.polynomial.Chebyshev(arrays[name], domain=arrays["interval"])
            for name in ChebyshevQuotient.COEFFICIENTS
        )
        return top, bottom
