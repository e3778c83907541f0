"""The weighted sum of squares that is to be made least, in real numbers and with the data's symmetry."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...backends import RoundedBackend
from ...backends.linear import Array
from ...forms.fourier import imaginary_unit
from ..data import Conditions, Table
from ..linear import log2_size, parts, power_of_two

#: In units of rounding: so far may a sample be from the mirror image of another.
_MIRROR_TOLERANCE = 256


@dataclass(frozen=True, eq=False)
class Objective:
    """``Σ |scales·(r − values)|²`` over a table of ``f(turn·s)/unit``, where `turn` is 1 or i.

    The turn takes the lower half-plane to the left one, and the imaginary axis to the real one.
    """

    table: Table
    #: The table's scales are those of the real parts.
    imaginary_scales: Array
    conditions: Conditions
    turn: Any
    unit: Any
    #: Whether the coefficients are real, and whether the poles must lie in the left half-plane.
    real: bool
    stable: bool

    @classmethod
    def of(
        cls, table: Table, conditions: Conditions, poles_in: str | None, imaginary_scales: Array | None = None
    ) -> Objective:
        """With real coefficients if any of the turns that `poles_in` allows makes the data symmetric."""
        backend = table.backend
        one, i = backend.convert(1), imaginary_unit(backend)
        peak = log2_size(backend, backend.magnitude(table.values).max())
        size = power_of_two(backend, round(peak) if math.isfinite(peak) else 0)
        scales = table.scales * size, (table.scales if imaginary_scales is None else imaginary_scales) * size

        def turned(turn: Any, phase: Any) -> Objective:
            first, second = scales if phase == one else scales[::-1]
            unit = size * phase
            data = Table(backend, table.points / turn, table.values / unit, first)
            return cls(data, second, conditions.transformed(turn, unit), turn, unit, False, bool(poles_in))

        turns = {None: (one, i), "left": (one,), "lower": (i,)}[poles_in]
        for objective in (turned(turn, phase) for turn in turns for phase in (one, i)):
            if objective._is_symmetric():
                return objective._made_real()
        return turned(turns[0], one)

    @property
    def backend(self) -> RoundedBackend:
        return self.table.backend

    def _is_symmetric(self) -> bool:
        """Whether the conjugate of each sample is a sample too."""
        backend, points = self.backend, self.table.points
        along, height = parts(backend, points)
        # Sorting along two mirrored directions, in which no two points tie, pairs each point with its image.
        ours, images = (np.argsort(along + height * slope, kind="stable") for slope in (math.pi, -math.pi))

        def mirrored(array: Array, sizes: Any) -> bool:
            misses = backend.magnitude(array[ours] - backend.conjugate(array[images]))
            return bool((misses <= sizes * (backend.epsilon() * _MIRROR_TOLERANCE)).all())

        arrays = points, self.table.values
        return self.conditions.is_real and all(mirrored(x, backend.magnitude(x).max()) for x in arrays)

    def _made_real(self) -> Objective:
        backend, table, conditions = self.backend, self.table, self.conditions
        if backend.is_real(table.points):
            table = replace(
                table, points=backend.real_part(table.points), values=backend.real_part(table.values)
            )
        center, series, moments = map(
            backend.real_part, (backend.array([conditions.center]), conditions.series, conditions.moments)
        )
        return replace(
            self, table=table, conditions=Conditions(backend, center[0], series, moments), real=True
        )

    def take(self, positions: Array) -> Objective:
        return replace(
            self, table=self.table.take(positions), imaginary_scales=self.imaginary_scales[positions]
        )

    def reweighted(self, factors: Any) -> Objective:
        table = replace(self.table, scales=self.table.scales * factors)
        return replace(self, table=table, imaginary_scales=self.imaginary_scales * factors)

    @cached_property
    def is_on_real_line(self) -> bool:
        """Whether the samples, and so the residuals, are all real."""
        return self.real and self.backend.is_real(self.table.points)

    @property
    def is_turned(self) -> bool:
        return not self.backend.is_real(self.backend.array([self.turn, self.unit]))

    @property
    def copies(self) -> int:
        """How often each datum counts: twice where its mirror image is a sample too."""
        return 2 if self.real and not self.is_on_real_line else 1

    @property
    def data_count(self) -> int:
        """The independent real numbers among the samples."""
        return len(self.table) * (1 if self.real else 2)

    def parameter_count(self, p: int, q: int) -> int:
        """The real numbers that are free in a function of type (p, q), or less than none."""
        kept = len(self.conditions) - self.conditions.decay
        return (p + q + 1 - kept) * (1 if self.real else 2)

    def rows(self, matrix: Array) -> Array:
        """The real, weighted rows of a matrix that has a row for each sample."""
        if self.is_on_real_line:
            return self.backend.real_part(matrix) * self.table.scales[:, None]
        real, imag = parts(self.backend, matrix)
        return np.vstack([real * self.table.scales[:, None], imag * self.imaginary_scales[:, None]])

    def equations(self, matrix: Array) -> Array:
        """The real rows of linear equations on the coefficients."""
        return self.backend.real_part(matrix) if self.real else np.vstack(parts(self.backend, matrix))

    def columns(self, matrix: Array) -> Array:
        """A column for each real unknown, from one for each coefficient."""
        return matrix if self.real else np.hstack([matrix, matrix * imaginary_unit(self.backend)])

    def coefficients(self, unknowns: Array) -> Array:
        """From the real unknowns of `columns`."""
        if self.real:
            return unknowns
        real, imag = np.split(unknowns, 2)
        return real + imag * imaginary_unit(self.backend)
