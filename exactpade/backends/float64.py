"""Hardware floats: NumPy and LAPACK."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from flint import acb, arb, fmpq

from ..errors import PrecisionError
from . import values
from .linear import Array, System
from .precision import flint_precision
from .rounded import RoundedBackend

_BLOCK = 2**16  # floats in the temporaries of one block, which then stay in the cache


class _Quiet:
    """Overflow and division by zero show in the results, where they are checked."""

    def __enter__(self) -> None:
        self.guards = flint_precision(128), np.errstate(all="ignore")
        for guard in self.guards:
            guard.__enter__()

    def __exit__(self, *error: Any) -> None:
        for guard in reversed(self.guards):
            guard.__exit__(None, None, None)


@dataclass(frozen=True)
class Float64(RoundedBackend):
    """IEEE double precision, real and complex. Users get NumPy floats and arrays."""

    bits = 53
    dtype = np.float64
    block_rows = 2**15

    @property
    def name(self) -> str:
        return "float64"

    def context(self) -> AbstractContextManager[Any]:
        return _Quiet()

    def epsilon(self, *, loosely: bool = False) -> Any:
        return 2.0**-26 if loosely else 2.0**-52

    def from_fraction(self, value: Fraction) -> Any:
        return self.convert(fmpq(value.numerator, value.denominator))

    def to_fraction(self, x: Any) -> Fraction:
        return Fraction(float(x.real))

    def convert(self, value: Any) -> Any:
        if isinstance(value, int):
            return np.float64(value) if abs(value) < 2**53 else self.convert(fmpq(value))
        if type(value) is fmpq and value.height_bits() < 1000:
            return np.float64(int(value.p) / int(value.q))  # Python rounds this correctly
        if not isinstance(value, (*values.RATIONAL, *values.BALL)):
            value = values.accurate_ball(value, 80)
        real, *imag = map(values.nearest_float, values.parts(value))
        return np.complex128(real, imag[0]) if imag and imag[0] else np.float64(real)

    def portable(self, x: Any) -> Any:
        return acb(x.real, x.imag) if x.imag else arb(float(x.real))

    def collect(self, exported: Iterable[Any]) -> Any:
        array = self.array(exported) + 0.0  # which turns -0.0 into 0.0
        array = array.real if self.is_real(array) else array
        array.flags.writeable = False
        return array

    def infinity(self, direction: int = 0) -> Any:
        return np.float64(super().infinity(direction))

    def array(self, elements: Iterable[Any]) -> Array:
        array = np.array(elements if isinstance(elements, np.ndarray | list) else list(elements))
        return array if array.dtype.kind in "fc" else np.array(array.tolist()) + 0.0

    def zeros(self, shape: int | tuple[int, ...]) -> Array:
        return np.zeros(shape)

    def identity(self, size: int) -> Array:
        return np.eye(size)

    def conjugate(self, array: Array) -> Array:
        return array.conj()

    def real_part(self, array: Array) -> Array:
        return array.real

    def is_real(self, array: Array) -> bool:
        return array.dtype.kind == "f" or not array.imag.any()

    def finite(self, array: Array) -> Array:
        return np.isfinite(array)

    def magnitude(self, array: Array) -> Array:
        return np.abs(array)

    def log2_sizes(self, array: Array) -> list[float]:
        return list(np.log2(np.abs(array)).tolist())

    def reciprocal_products(self, factors: Iterable[Array]) -> Array:
        """The exponents are kept apart: a long product leaves the range on the way, even if it returns."""
        products: Any = 1.0
        exponents: Any = 0
        for factor in factors:
            products = products * factor
            shifts = np.frexp(np.abs(products))[1]
            products, exponents = products * np.ldexp(1.0, -shifts), exponents + shifts
        return np.ldexp(1.0, exponents.min() - exponents) / products

    def blockwise(self, formula: Callable[[Array], Array], points: Array, width: int = 1) -> Array:
        """Where a step overflows the result is NaN, since a later division could hide it."""

        def guarded(block: Array) -> Array:
            try:
                return formula(block)
            except FloatingPointError:
                if len(block) == 1:
                    return np.array([np.nan])
                return np.concatenate([guarded(half) for half in np.array_split(block, 2)])

        step = max(_BLOCK // width, 256)
        with np.errstate(over="raise"):
            first = guarded(points[:step])
            if len(points) <= step:
                return first
            result = np.empty(len(points), dtype=first.dtype)
            result[:step] = first
            for at in range(step, len(points), step):
                block = guarded(points[at : at + step])
                result = result.astype(np.result_type(result, block), copy=False)
                result[at : at + step] = block
        return result

    def solve_square(self, matrix: Array, rhs: Array) -> Array | None:
        try:
            solution = np.linalg.solve(matrix, rhs)
        except np.linalg.LinAlgError:
            return None
        return solution if np.isfinite(solution).all() else None

    def determinant(self, matrix: Array) -> Any:
        return np.linalg.det(matrix)

    def _check_range(self, system: System) -> None:
        if not system.sizes.max() < math.inf:  # they bound the entries
            raise PrecisionError(f"the system overflows {self.name}; use digits= or another backend")

    def _truncated_pinv(
        self, matrix: Array, rhs: Array, most: int | None, cutoff: Any
    ) -> tuple[Array, int, Any]:
        left, singular, right = np.linalg.svd(matrix, full_matrices=False)
        rank = int(np.count_nonzero(singular[:most] > cutoff * singular[0]))
        # The paper's recipe forms the pseudo-inverse itself, which is less stable than applying its factors.
        inverse = (right[:rank].conj().T / singular[:rank]) @ left[:, :rank].conj().T
        return inverse @ rhs, rank, singular[0] / singular[rank - 1] if rank else 1.0

    def _solve_rectangular(self, matrix: Array, rhs: Array) -> tuple[Array, Array] | None:
        is_tall = matrix.shape[0] > matrix.shape[1]
        tall = matrix if is_tall else matrix.conj().T
        order = _large_rows_first(tall)
        basis, upper = np.linalg.qr(tall[order])
        adjoint = np.empty_like(basis.T)
        adjoint[:, order] = basis.conj().T
        inverse = self.solve_square(upper, self.identity(len(upper)))
        if inverse is None:
            return None
        if is_tall:
            return np.linalg.solve(upper, adjoint @ rhs), inverse @ adjoint
        # Reversed, the triangle is an upper one, which LAPACK solves without swapping rows.
        along = np.linalg.solve(upper.conj().T[::-1, ::-1], rhs[::-1])[::-1]
        return adjoint.conj().T @ along, (inverse @ adjoint).conj().T

    def triangular_factor(self, matrix: Array) -> Array:
        upper = np.linalg.qr(matrix[_large_rows_first(matrix)], mode="r")
        return np.vstack([upper, np.zeros((matrix.shape[1] - len(upper), matrix.shape[1]))])


def _large_rows_first(tall: Array) -> Array:
    """The order in which Householder's method keeps the small rows accurate, whatever the columns' units."""
    moduli = np.abs(tall)
    peaks = moduli.max(axis=0)
    return np.argsort(-(moduli / np.where(peaks, peaks, 1)).max(axis=1), kind="stable")
