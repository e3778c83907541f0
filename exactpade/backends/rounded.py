"""What every arithmetic that rounds has in common: tolerances, numerical rank and error estimates."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from flint import acb_poly, arb, fmpq

from ..errors import PrecisionError
from . import orthogonal, special, values
from .base import Backend
from .linear import Array, Solution, System
from .pair import ComplexPair
from .precision import flint_precision
from .roots import enclose_roots, position

_RANK_GAP = 10**4  # a singular system drops by this much at once; an ill-conditioned one decays steadily
_SURE = 10**4  # a solution whose error is this much below its size is taken as regular


class RoundedBackend(Backend):
    """An arithmetic that rounds each operation to `bits` bits. Real elements need ``abs`` and ``<``."""

    bits: int
    certified = False

    @property
    def trusted_bits(self) -> int:
        """The precision by which to judge what is noise."""
        return self.bits

    def epsilon(self, *, loosely: bool = False) -> Any:
        return self.convert(fmpq(1, 2 ** (self.trusted_bits // 2 if loosely else self.trusted_bits - 1)))

    def convert(self, value: Any) -> Any:
        if not isinstance(value, (int, *values.RATIONAL)):
            value = values.midpoint(values.accurate_ball(value, self.bits + 16))
        return super().convert(value)

    def _through_balls(self, function: Callable[..., Any], *arguments: Any) -> Any:
        with flint_precision(self.bits + 64):
            value = function(*map(self.enclose, arguments))
        if not value.is_finite():
            raise ZeroDivisionError("a function is singular here")
        return self.convert(value)

    def pi(self) -> Any:
        return self._through_balls(arb.pi)

    def apply(self, name: str, x: Any) -> Any:
        return self._through_balls(lambda ball: special.ball_apply(name, ball), x)

    def power(self, base: Any, exponent: Any) -> Any:
        return self._through_balls(special.ball_power, base, exponent)

    def taylor(self, name: str, x: Any, terms: int) -> Array:
        with flint_precision(self.bits + 64 + 2 * terms):
            balls = special.ball_taylor(name, self.enclose(x), terms)
        return self.convert_all(balls)

    def magnitude(self, array: Array) -> Array:
        if self.is_real(array):
            return np.abs(array)
        return self._entrywise(
            lambda x: abs(x.real) + abs(x.imag) if type(x) is ComplexPair else abs(x), array
        )

    def vanishes(self, array: Array, sizes: Callable[[], Array], *, loosely: bool = False) -> Array:
        tolerance = self.epsilon(loosely=True) if loosely else self.epsilon() * 16
        return np.asarray(self.magnitude(array) <= sizes() * tolerance, dtype=bool) & self.finite(array)

    # Roots

    def roots(self, coefficients: Array) -> list[tuple[Any, int]]:
        """The roots of the polynomial as stored, rounded. A cluster that rounding has split counts as one."""
        bits = self.bits + 64
        while True:
            with flint_precision(bits):
                balls = [self.enclose(c) for c in coefficients]
                found = enclose_roots(balls)
                if all(root.rel_accuracy_bits() > self.bits + 4 for root, _ in found):
                    found = self._merge_split_roots(acb_poly(balls), found)
                    break
            bits *= 2
        return [(self.convert(values.without_noise(root)), count) for root, count in found]

    def _merge_split_roots(self, polynomial: acb_poly, found: list[tuple[Any, int]]) -> list[tuple[Any, int]]:
        noise = arb((1, 10 - self.trusted_bits))
        merged: list[tuple[Any, int]] = []
        waiting = list(range(len(found)))
        while waiting:
            seed = found[waiting[0]][0]
            with flint_precision(53):
                gaps = [abs(root - seed).mid() for root, _ in found]
            nearest = sorted(range(len(found)), key=gaps.__getitem__)
            group = nearest[:1]
            for size in range(2, len(found) + 1):
                width, count = gaps[nearest[size - 1]], sum(found[at][1] for at in nearest[:size])
                if width > abs(seed) / 16 or nearest[size - 1] not in waiting:
                    break
                apart = size == len(found) or gaps[nearest[size]] > 16 * width
                if apart and _is_multiple_root(polynomial, _centroid(found, nearest[:size]), count, noise):
                    group = nearest[:size]
            merged.append((_centroid(found, group), sum(found[at][1] for at in group)))
            waiting = [at for at in waiting if at not in group]
        return sorted(merged, key=lambda root: position(root[0]))

    def cancel(self, top: Array, bottom: Array, tolerance: Any = None) -> tuple[Array, Array]:
        """Remove each root that the two share to half the digits, or within ``tolerance·max(1, |root|)``."""
        real = self.is_real(top) and self.is_real(bottom)
        zeros, poles = ([z for z, count in self.roots(p) for _ in range(count)] for p in (top, bottom))
        one = self.convert(1)
        for pole in poles:
            if not zeros:
                break
            gaps = [abs(self.enclose(zero - pole)).mid() for zero in zeros]
            at, size = gaps.index(min(gaps)), abs(self.enclose(pole))
            reach = (
                size * self.enclose(self.epsilon(loosely=True))
                if tolerance is None
                else size.max(1) * tolerance
            )
            if gaps[at] <= reach.mid():
                top, bottom = self._deflate(top, zeros.pop(at), one), self._deflate(bottom, pole, one)
        return (self.real_part(top), self.real_part(bottom)) if real else (top, bottom)

    def _deflate(self, polynomial: Array, root: Any, one: Any) -> Array:
        """Divide by ``t − root`` from both ends, meeting at the largest term: each way is stable that far."""
        downwards = self.divide(polynomial, self.array([-root, one]))[0]
        if self.is_zero(root):
            return downwards
        upwards = self.divide(polynomial[::-1], self.array([one, -root]))[0][::-1]
        slope = values.log2_size(self.enclose(root))
        meet = int(
            np.argmax([values.log2_size(self.enclose(c)) + n * slope for n, c in enumerate(polynomial)])
        )
        return np.concatenate([upwards[:meet], downwards[meet:]])

    # Matrices

    def _pivot(self, column: Array) -> int | None:
        best = int(np.argmax(self.magnitude(column)))
        return None if self.is_zero(column[best]) else best

    def _equilibrate(self, matrix: Array, sizes: Array) -> Array:
        """Scale so that the rounding noise is of one size in every row and column."""
        one = self.convert(1)
        for axis in (1, 0):
            peaks = sizes.max(axis=axis, keepdims=True)
            peaks = np.where(peaks == 0, one, peaks)
            matrix, sizes = matrix / peaks, sizes / peaks
        return matrix

    def pivots(self, matrix: Array, sizes: Array | None = None) -> tuple[list[int], list[int]]:
        """By complete pivoting. Pivots count as zero only if they drop to noise at once."""
        rows: list[int] = []
        columns: list[int] = []
        if not matrix.size:
            return rows, columns
        work = self._equilibrate(matrix, self.magnitude(matrix) if sizes is None else sizes)
        noise = self.epsilon() * (8 * min(matrix.shape) + 8)
        rows_left, columns_left = list(range(len(work))), list(range(work.shape[1]))
        last = self.convert(1)
        while work.size:
            moduli = self.magnitude(work)
            row, column = divmod(int(np.argmax(moduli)), work.shape[1])
            size = moduli[row, column]
            if size == 0 or (size <= noise and last >= noise * _RANK_GAP):
                if last < noise * _RANK_GAP:  # lost in noise already, so this zero proves nothing
                    count = min(work.shape)
                    return rows + rows_left[:count], columns + columns_left[:count]
                break
            last = min(last, size)
            factors, pivot_row = (
                np.delete(work[:, column], row) / work[row, column],
                np.delete(work[row], column),
            )
            work = np.delete(np.delete(work, row, 0), column, 1) - np.outer(factors, pivot_row)
            rows.append(rows_left.pop(row))
            columns.append(columns_left.pop(column))
        return rows, columns

    def pinv(self, matrix: Array, rhs: Array | None = None, rank: int | None = None) -> Solution:
        """Cut off at `rank`, or like MATLAB at ``max(shape)·epsilon`` relative to the largest direction."""
        rhs = self.identity(len(matrix)) if rhs is None else rhs
        cutoff = self.epsilon() * max(matrix.shape) if rank is None else 0
        result, rank, condition = self._truncated_pinv(
            matrix, rhs, min(matrix.shape) if rank is None else rank, cutoff
        )
        return Solution(result, rank, self._uniform_errors(result, condition))

    def _uniform_errors(self, result: Array, amplification: Any) -> Array:
        largest = max(self.magnitude(result).max(), self.convert(1))
        return self.array([largest * amplification * self.epsilon() * 16] * len(result))

    def _truncated_pinv(self, matrix: Array, rhs: Array, most: int, cutoff: Any) -> tuple[Array, int, Any]:
        """The product with `rhs`, the rank used, and the condition number of the part used."""
        factors = orthogonal.factorise(matrix, self.conjugate, most, cutoff)
        norms = factors.squared_norms
        if not norms:
            return self.zeros((matrix.shape[1], rhs.shape[1])), 0, self.convert(1)
        condition = self.apply("sqrt", norms[0] / norms[-1])
        return orthogonal.apply_pinv(factors, rhs, self.conjugate), len(norms), condition

    def _solve(self, system: System) -> Solution:
        sizes = system.sizes
        if not self._in_range(system.rows, sizes):
            raise PrecisionError(f"the system overflows {self.name}; use digits= or another backend")
        direct = self._solve_regular(system, sizes)
        if direct is not None and direct.errors is not None:
            largest = max(self.magnitude(direct.unknowns).max(), self.convert(1))
            if direct.errors.max() * _SURE <= largest:
                return direct
        rank = self.rank(system.matrix, sizes[:, 1:])
        if direct is not None and rank == direct.rank:
            return direct
        found = self.pinv(
            system.matrix, system.rhs[:, None], rank if rank < min(system.matrix.shape) else None
        )
        shortest = Solution(found.unknowns[:, 0], found.rank, found.errors)
        if direct is None or self._is_sound(system, sizes, shortest):
            return shortest
        return Solution(direct.unknowns, rank, direct.errors)

    def _in_range(self, rows: Array, sizes: Array) -> bool:
        return True

    def _is_sound(self, system: System, sizes: Array, truncated: Solution) -> bool:
        """Bad scaling can spoil a truncated solution: it must be well determined, or fit the equations."""
        if self.is_accurate(truncated):
            return True
        misses = self.magnitude(system.matrix @ truncated.unknowns - system.rhs)
        noise = (sizes[:, 1:] @ self.magnitude(truncated.unknowns) + sizes[:, 0]) * self.epsilon()
        return bool((misses <= noise * 8).all())

    def is_accurate(self, solution: Solution) -> bool:
        if solution.errors is None or not len(solution.errors):
            return solution.errors is not None
        largest = max(self.magnitude(solution.unknowns).max(), self.convert(1))
        return bool(solution.errors.max() <= largest * self.epsilon(loosely=True))

    def _solve_regular(self, system: System, sizes: Array) -> Solution | None:
        """The solution if the rank is full, whatever the condition number; None on a zero pivot."""
        height, width = system.matrix.shape
        if height != width:
            matrix, rhs = system.matrix, system.rhs[:, None]
            if height < width:  # scaling the rows keeps the solutions, and lets the small ones count
                peaks = sizes[:, 1:].max(axis=1, keepdims=True)
                if (peaks == 0).any():
                    return None
                matrix, rhs, sizes = matrix / peaks, rhs / peaks, sizes / peaks
            result, rank, condition = self._truncated_pinv(matrix, rhs, min(height, width), 0)
            if rank < min(height, width):
                return None
            cancellation = sizes[:, 1:].max() / self.magnitude(matrix).max()
            return Solution(
                result[:, 0], rank, self._uniform_errors(result, condition * condition * cancellation)
            )
        # A second right side, with scattered signs, shows how errors in the rows are amplified.
        with self.coarse():
            row_sizes = sizes.sum(axis=1)
        probe = row_sizes * np.array(
            [round(9 * math.sin(n * n + 1)) or 1 for n in range(height)], dtype=object
        )
        both = self.solve_square(system.matrix, np.column_stack([system.rhs, probe]))
        if both is None or (row_sizes == 0).any():
            return None
        with self.coarse():
            weight = ((sizes[:, 1:] @ self.magnitude(both[:, 0]) + sizes[:, 0]) / row_sizes).max()
            return Solution(both[:, 0], width, self.magnitude(both[:, 1]) * (weight * self.epsilon()))


def _centroid(found: list[tuple[Any, int]], group: list[int]) -> Any:
    return sum(found[at][0] * found[at][1] for at in group) / sum(found[at][1] for at in group)


def _is_multiple_root(polynomial: acb_poly, point: Any, count: int, noise: arb) -> bool:
    """Whether changing the coefficients by `noise`, relatively, could give a root of this multiplicity."""
    sizes = acb_poly([abs(c) for c in polynomial.coeffs()])
    for _ in range(count):
        if abs(polynomial(point)) > noise * sizes(abs(point)).real:
            return False
        polynomial, sizes = polynomial.derivative(), sizes.derivative()
    return True
