"""Newton's basis at weighted Leja points, which stays well conditioned however the samples and poles lie."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...backends import Multiprecision, RoundedBackend
from ...backends.linear import Array
from ...backends.precision import digits_for
from ..linear import checked, parts

#: Eigenvalues are accurate beside the matrix's norm. Beyond this ratio to its least scale they are corrected.
_WIDE_RANGE = 1e3
_CORRECTIONS = 2


@dataclass(frozen=True, eq=False)
class NewtonBasis:
    """``φ_0 = 1`` and ``scales[k]·φ_{k+1} = (t − shifts[k])·φ_k + heights[k]²/scales[k−1]·φ_{k−1}``.

    A height is 0, but for the second step of a conjugate pair of nodes, which keeps the polynomials real.
    """

    backend: RoundedBackend
    shifts: Array
    heights: Array
    scales: Array

    @classmethod
    def of(
        cls, backend: RoundedBackend, points: Array, weights: Array, degree: int, *, real: bool
    ) -> tuple[NewtonBasis, Array]:
        """The basis whose functions, times the weights, peak at 1 on the points; and those products."""
        zero = backend.convert(0)
        columns, steps = [weights], list[tuple[Any, Any, Any]]()
        product, mirror = weights, None
        for _ in range(degree):
            node = points[np.argmax(backend.magnitude(product))] if mirror is None else mirror
            column = following = product * (points - node)
            shift, height = node, zero
            if mirror is not None:
                shift, height, mirror = node.real, node.imag, None
            elif real and not backend.is_real(backend.array([node])):
                shift, mirror = node.real, node.conjugate()
                column = product * (points - shift)
            scale = backend.magnitude(column).max()
            product = following / scale
            columns.append(column / scale)
            steps.append((shift, height, scale))
        shifts, heights, scales = (backend.array([step[at] for step in steps]) for at in range(3))
        return cls(backend, shifts, heights, scales), checked(backend, np.column_stack(columns))

    def converted(self, backend: RoundedBackend) -> NewtonBasis:
        arrays = (self.shifts, self.heights, self.scales)
        return NewtonBasis(backend, *(backend.convert_all(map(self.backend.portable, x)) for x in arrays))

    def _columns(self, first: Array, times_t: Any, degree: int) -> Array:
        columns = [first]
        for k in range(degree):
            column = times_t(columns[k]) - columns[k] * self.shifts[k]
            if self.heights[k] != 0:
                column = column + columns[k - 1] * (self.heights[k] * self.heights[k] / self.scales[k - 1])
            columns.append(column / self.scales[k])
        return np.column_stack(columns)

    def at(self, points: Array, degree: int) -> Array:
        """A column for each function up to this degree."""
        return self._columns(points * 0 + 1, lambda column: column * points, degree)

    def monomials(self, center: Any, degree: int) -> Array:
        """A column for each function up to this degree: its coefficients in powers of ``t − center``."""
        zero = self.backend.zeros(1)
        return self._columns(
            self.backend.identity(degree + 1)[0],
            lambda column: np.concatenate([zero, column[:-1]]) + column * center,
            degree,
        )

    def roots(self, coefficients: Array, *, real: bool) -> Array:
        """Of ``Σ coefficients[k]·φ_k``, but for those that cannot be told from infinity."""
        backend, sizes = self.backend, self.backend.magnitude(coefficients)
        degree = int(np.flatnonzero(sizes > sizes.max() * backend.epsilon())[-1])
        coefficients = coefficients[: degree + 1]
        if not degree:
            return backend.zeros(0)
        found = (
            self._precise_roots(coefficients) if backend.dtype is object else self._eigenvalues(coefficients)
        )
        if not real:
            return found
        along, heights = parts(backend, found)
        upper = found[heights > 0]
        return np.concatenate([along[heights == 0], upper, backend.conjugate(upper)])

    def _precise_roots(self, coefficients: Array) -> Array:
        ours, degree = self.backend, len(coefficients) - 1
        backend = Multiprecision(digits_for(ours.bits) + 2 * degree)
        with backend.context():
            converted = backend.convert_all(map(ours.portable, coefficients))
            found = backend.roots(self.converted(backend).monomials(backend.convert(0), degree) @ converted)
        return ours.convert_all(backend.portable(root) for root, count in found for _ in range(count))

    def _eigenvalues(self, coefficients: Array) -> Array:
        """Those of the matrix of the recurrence, mended by Weierstrass's corrections."""
        degree = len(coefficients) - 1
        scales, couplings = self.scales[:degree], self.heights[1:degree] ** 2 / self.scales[: degree - 1]
        matrix = np.diag(self.shifts[:degree]) + np.diag(scales[:-1], 1) - np.diag(couplings, -1)
        matrix = matrix.astype(np.result_type(matrix, coefficients))
        matrix[-1] -= scales[-1] * coefficients[:-1] / coefficients[-1]
        roots = np.linalg.eigvals(checked(self.backend, matrix))
        for _ in range(_CORRECTIONS * bool(np.abs(matrix).max() > _WIDE_RANGE * scales.min())):
            gaps = roots[:, None] - roots + np.diag(scales)
            steps = (
                self.at(roots, degree)
                @ coefficients
                / coefficients[-1]
                * scales
                / (gaps / scales).prod(axis=1)
            )
            steps = np.where(roots.imag == 0, steps.real, steps) if matrix.dtype.kind == "f" else steps
            np.fill_diagonal(gaps, np.inf)
            if not (np.abs(steps) * _WIDE_RANGE < np.abs(gaps).min(axis=1)).all():
                break
            roots = roots - steps
        return roots
