"""How far a finished result is from its samples, and what the user should be told of that."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..backends.bounds import bound_text
from ..backends.linear import Array
from ..backends.multiprecision import to_mpmath
from ..errors import AccuracyWarning, warn
from ..results.rational import RationalFunction
from .data import Table
from .finishing import values_of
from .linear import parts
from .report import with_error
from .request import Request

#: Chi-squared is suspect beyond both this multiple of its expected value and so many standard deviations.
_SUSPECT_RATIO, _SUSPECT_DEVIATIONS = 4, 6
#: With fewer samples than this, a miss of more than this share of their size may be no noise.
_FEW_SAMPLES, _LARGE_ERROR = 10, 1e-3


@dataclass(frozen=True, eq=False)
class Residuals:
    """Use it inside the context of the table's backend."""

    request: Request
    result: RationalFunction
    table: Table
    #: Those of the real and the imaginary parts in chi-squared.
    weights: tuple[Array, Array]
    freedom: int

    @cached_property
    def _misses(self) -> tuple[Array, Array]:
        backend = self.table.backend
        return parts(backend, values_of(self.result, backend, self.table.points) - self.table.values)

    @cached_property
    def error(self) -> Any:
        table, backend, given = self.table, self.table.backend, self.request.problem.values
        real, imag = (x * table.scales for x in self._misses)
        largest = max(abs(real).max(), abs(imag).max())
        if largest > 0:  # scaled, since the squares could overflow
            real, imag = real / largest, imag / largest
            largest = largest * math.sqrt((real * real + imag * imag).max())
        if given is None or not isinstance(given.items, np.ndarray):  # they were rounded to be compared
            largest = largest + table.size * backend.epsilon()
        return to_mpmath(backend.enclose(largest), 53)

    @cached_property
    def chi_squared(self) -> float:
        weighted = np.concatenate([x * weight for x, weight in zip(self._misses, self.weights, strict=True)])
        return float(weighted @ weighted)

    def _complaints(self) -> Iterator[str]:
        request, table, freedom = self.request, self.table, self.freedom
        if request.tol is not None and self.error > to_mpmath(request.tol, 64):
            reason = (
                f"the degree is limited to {request.degree}"
                if request.degree
                else "the samples support no closer fit"
            )
            half_plane = f" with the poles in the {request.poles_in} half-plane" if request.poles_in else ""
            yield request.shortfall(reason + half_plane, self.error)
        if request.tol is not None or request.degree is not None:
            return
        suspect = max(
            _SUSPECT_RATIO * freedom, freedom + _SUSPECT_DEVIATIONS * math.sqrt(2 * max(freedom, 1))
        )
        if request.sigma is not None and self.chi_squared > suspect:
            yield (
                f"chi^2 is {self.chi_squared:.3g}, where about {freedom} was expected: "
                "sigma may be too small, or what is to be kept may not suit the data"
            )
        is_large = self.error > to_mpmath(table.backend.enclose(table.size), 53) * _LARGE_ERROR
        if (
            request.sigma is None
            and len(table) < _FEW_SAMPLES
            and len(table.distinct) == len(table)
            and is_large
        ):
            yield (
                f"so few samples cannot show whether a miss of {bound_text(self.error, 2)} is noise; "
                "give sigma, or a degree that is high enough to interpolate them"
            )

    def reported(self, notes: list[str], complaints: list[str]) -> RationalFunction:
        """The result with its report. Each complaint, given or found here, is a warning too."""
        complaints = [*complaints, *self._complaints()]
        for complaint in complaints:
            warn(complaint, AccuracyWarning)
        return with_error(
            self.result,
            self.error,
            proven=False,
            relative=self.request.relative,
            chi_squared=self.chi_squared,
            degrees_of_freedom=self.freedom,
            notes=(*notes, *complaints),
        )
