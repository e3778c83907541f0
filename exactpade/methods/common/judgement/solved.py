"""The solution of a construction's equations: its rank, and what in it is only rounding noise."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ....algebra import polynomials
from ....backends import Backend
from ....backends.linear import Array, Solution, System
from ....engines.accuracy import digits_of, is_dear_to_repeat

_NOISE_ROOM = 1024  # how far the conditioning of an accurate solve may lift noise above rounding
_DOUBTFUL = 16  # a number within this many times its error of 0 may be 0


def with_leading_one(backend: Backend, unknowns: Array) -> Array:
    return np.concatenate([backend.convert_all([1]), unknowns])


@dataclass(frozen=True)
class Solved:
    """The vector ``(1, x_1, …, x_n)`` that solves ``rows @ vector = 0`` as well as any can."""

    backend: Backend
    vector: Array
    equations: int
    unknowns: int
    rank: int
    #: Whether the rank shows that every equation holds.
    meets_equations: bool
    #: Whether the vector is good enough to decide on: to drop a coefficient, or to cancel a factor.
    is_accurate: bool = True
    #: In a rounded arithmetic, a first-order bound on the error of each entry, and `Solution.spread`.
    errors: Array | None = None
    spread: Array | None = None
    #: How many zeros stand before the 1, where the equations leave no solution that starts with it.
    leading_zeros: int = 0
    system: System | None = None
    #: The first coefficients of ``f·D``, if the solver found them on its way.
    product: Array | None = None
    #: Whether the vector is that of lower degrees, for which the singular system became regular.
    is_lowered: bool = False

    @classmethod
    def of(cls, backend: Backend, system: System, solution: Solution) -> Solved:
        is_accurate, errors = backend.is_accurate(solution), solution.errors
        if errors is not None and is_accurate:
            unknowns = _without_noise(backend, system, solution.unknowns, errors)
        else:
            unknowns = polynomials.without_hidden_zeros(backend, solution.unknowns)
        return cls(
            backend,
            with_leading_one(backend, unknowns),
            system.equations,
            len(unknowns),
            solution.rank,
            meets_equations=solution.rank == system.equations,
            is_accurate=is_accurate,
            errors=None if errors is None else np.concatenate([backend.zeros(1), errors]),
            spread=solution.spread,
            system=system,
        )

    @classmethod
    def regular(cls, backend: Backend, vector: Array, product: Array | None = None) -> Solved:
        """The solution of a square system that is proven regular, but for any zeros at its start."""
        size = len(vector) - 1
        zeros = next(at for at, x in enumerate(vector) if not backend.is_literal_zero(x))
        return cls(
            backend,
            vector,
            size,
            size,
            size - zeros,
            meets_equations=True,
            leading_zeros=zeros,
            product=product,
        )

    @classmethod
    def chosen(cls, backend: Backend, vector: Array) -> Solved:
        """A vector that was given, so that nothing was solved for."""
        return cls(
            backend, vector, 0, 0, 0, meets_equations=True, errors=backend.errors_of_given(len(vector))
        )

    def after_zeros(self, count: int, system: System) -> Solved:
        """As the solution of `system`, of which this one solved all but the first `count` columns."""
        zeros = self.backend.zeros(count)
        return replace(
            self,
            vector=np.concatenate([zeros, self.vector]),
            unknowns=self.unknowns + count,
            errors=None if self.errors is None else np.concatenate([zeros, self.errors]),
            spread=None,
            leading_zeros=count,
            system=system,
        )

    def standing_for(self, singular: Solved) -> Solved:
        """This solution for lower degrees, with the shape and the rank of the system that was asked for."""
        return replace(
            self,
            equations=singular.equations,
            unknowns=singular.unknowns,
            rank=singular.rank,
            leading_zeros=singular.leading_zeros,
            meets_equations=False,
            is_lowered=True,
        )

    @property
    def is_rounded(self) -> bool:
        """Whether the vector has errors of its own, so that nothing follows from it for certain."""
        return self.errors is not None

    @property
    def proves_equations(self) -> bool:
        return self.meets_equations and not self.is_rounded

    @property
    def rounded_defect(self) -> int:
        """By how much a rounded arithmetic finds the rank short, if there are enough equations.

        If they can all be met, every solution is then one function times a polynomial of this degree. Solving
        for degrees lower by so much finds that function far more accurately than cancelling roots does.
        """
        if not self.is_rounded or self.equations < self.unknowns:
            return 0
        return self.unknowns - self.leading_zeros - self.rank

    def equations_hold(self) -> bool:
        """Whether they all do, as far as the arithmetic can tell."""
        backend, system = self.backend, self.system
        if system is None:
            return self.meets_equations

        def room() -> Array:
            return system.sizes @ backend.magnitude(self.vector) * _NOISE_ROOM

        return bool(backend.vanishes(system.rows @ self.vector, room).all())

    @property
    def is_singular(self) -> bool:
        return self.rank < min(self.equations, self.unknowns - self.leading_zeros)

    @property
    def is_dear_to_repeat(self) -> bool:
        return is_dear_to_repeat(self.backend, self.equations, self.unknowns)

    def is_proven_inconsistent(self) -> bool:
        """Whether it is certain that a singular system has no solution that starts with 1."""
        return bool(self.system and self.is_singular and not self.is_rounded and not self.equations_hold())

    def safe_digits(self) -> float | None:
        """In a rounded arithmetic, a cautious count of the right digits in the vector."""
        return None if self.errors is None else _safe_digits(self.backend, self.vector, self.errors)

    def quotient(
        self, series: Array, found: Array, q: int, product_matrix: Callable[[Array], Array] | None = None
    ) -> tuple[Array, Array, float | None]:
        """The numerator, the denominator, and a cautious count of the right digits in both.

        The vector starts with the denominator D, of degree q. `found` has the first coefficients of ``f·D``,
        and the rest of the vector has the numerator's others. If f's `series` is not one of powers,
        ``product_matrix(series)`` takes D to `found`.
        """
        backend, bottom, free = self.backend, self.vector[: q + 1], self.vector[q + 1 :]
        if self.errors is None:
            return np.concatenate([found, free]), bottom, None
        top, top_errors = free, self.errors[q + 1 :]
        if terms := len(found):
            of_powers = partial(polynomials.product_matrix, backend, first=0, terms=terms, degree=q)
            found, errors = self._judged_product(series, found, product_matrix or of_powers)
            top, top_errors = np.concatenate([found, top]), np.concatenate([errors, top_errors])
        top_digits = _safe_digits(backend, top, top_errors)
        return top, bottom, min(top_digits, _safe_digits(backend, bottom, self.errors[: q + 1]))

    def _judged_product(
        self, series: Array, product: Array, product_matrix: Callable[[Array], Array]
    ) -> tuple[Array, Array]:
        """The coefficients of ``f·D`` with 0 for those that are noise, and their errors."""
        assert self.errors is not None
        backend = self.backend
        with backend.coarse():
            moduli = product_matrix(backend.magnitude(series))
            width = moduli.shape[1]
            sizes = moduli @ backend.magnitude(self.vector[:width])
            rounding = sizes * backend.epsilon()
            errors = moduli @ self.errors[:width] + rounding
        if self.is_accurate and (noise := is_doubtful(backend, product, errors)).any():
            noise &= backend.vanishes(product, lambda: sizes * _NOISE_ROOM)
            product = np.where(noise, backend.convert(0), product)
        if self.spread is not None:  # the denominator's errors cancel in the product, often by many digits
            moved = backend.matmul(product_matrix(series)[:, 1:], self.spread[: width - 1])
            errors = backend.magnitude(moved).sum(axis=1) + rounding
        return product, errors


def is_doubtful(backend: Backend, numbers: Array, errors: Array) -> Array:
    """For each number, whether it is so near to 0, beside its error, that it may be 0."""
    return np.asarray(backend.magnitude(numbers) <= errors * _DOUBTFUL, dtype=bool)


def _without_noise(backend: Backend, system: System, unknowns: Array, errors: Array) -> Array:
    """The unknowns, with 0 for each that is within its error of 0 and that no equation would miss."""
    doubtful = np.flatnonzero(is_doubtful(backend, unknowns, errors))
    if not len(doubtful):
        return unknowns
    room = (system.sizes[:, 1:] @ backend.magnitude(unknowns) + system.sizes[:, 0]) * _NOISE_ROOM
    unknowns = unknowns.copy()
    for at in doubtful:
        if backend.vanishes(system.matrix[:, at] * unknowns[at], lambda: room).all():
            unknowns[at] = backend.convert(0)
    return unknowns


def _safe_digits(backend: Backend, coefficients: Array, errors: Array) -> float:
    """The digits of the worst coefficient, counted as the report counts them."""
    if not backend.finite(errors).all():
        return 0.0
    return digits_of(backend.log2_sizes(coefficients), backend.log2_sizes(errors))
