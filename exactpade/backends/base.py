"""The interface that every formula is written against."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import Any

import numpy as np
from flint import fmpq

from ..errors import NotApplicableError, PrecisionError
from . import elimination, values
from .linear import Array, Formula, NormalEquations, Solution, System
from .pair import ComplexPair, pair
from .precision import flint_precision
from .special import integer_power, rational_apply, rational_power

INSPECTION_BITS = 256  # for looking at an exact number, as when sorting


class InexpressibleError(NotApplicableError):
    """An exact arithmetic was handed a number outside its field."""


class Backend(ABC):
    """An arithmetic: its numbers, and the heavy kernels on them.

    Elements use plain operators, among themselves and with `int`, and travel in NumPy arrays of `dtype`.
    A subclass must convert real elements to and from `Fraction`; complex elements are then pairs of them,
    and every kernel has a default, to be overridden for speed. The defaults here suit an exact field. For
    an arithmetic that rounds, subclass `RoundedBackend`.
    """

    #: The working precision, or None for an exact arithmetic.
    bits: int | None = None
    #: Whether every result is exact or a rigorous enclosure.
    certified = True
    dtype: Any = object
    #: How many rows of a tall system are built at a time.
    block_rows = 2**12
    #: The words that must follow a finding such as "the system is singular" to make it true.
    qualifier = ""

    @property
    def name(self) -> str:
        return type(self).__name__

    @property
    def encloses(self) -> bool:
        """Whether the elements are balls, which can leave a question open."""
        return self.certified and self.bits is not None

    def context(self) -> AbstractContextManager[Any]:
        """Entered around every computation with the elements."""
        return flint_precision(self.bits or INSPECTION_BITS)

    # Numbers in and out

    @abstractmethod
    def from_fraction(self, value: Fraction) -> Any:
        """The element equal, or nearest, to `value`."""

    @abstractmethod
    def to_fraction(self, x: Any) -> Fraction:
        """The exact value of a real element."""

    def convert(self, value: Any) -> Any:
        """The element for an `int` or a portable value (see `values`)."""
        if isinstance(value, values.BALL) and value.is_exact():
            value = values.midpoint(value)
        if isinstance(value, ComplexPair):
            return pair(self.convert(value.real), self.convert(value.imag))
        if not isinstance(value, int | fmpq):
            raise self._inexpressible("a number that is not known to be rational")
        return self.from_fraction(values.to_fraction(fmpq(value)))

    def portable(self, x: Any) -> Any:
        """The element as a portable value, without loss."""
        if isinstance(x, ComplexPair):
            return pair(self.portable(x.real), self.portable(x.imag))
        return fmpq(*self.to_fraction(x).as_integer_ratio())

    def enclose(self, x: Any) -> Any:
        """A ball around the element, at FLINT's current precision."""
        return values.to_ball(self.portable(x))

    def export(self, x: Any) -> Any:
        """The element as users get it."""
        return x

    def collect(self, exported: Iterable[Any]) -> Any:
        """Exported numbers as the immutable sequence that users get."""
        return tuple(exported)

    def infinity(self, direction: int = 0) -> Any:
        """What users get at a pole, or for a real limit of the given sign."""
        return float("-inf" if direction < 0 else "inf")

    def array(self, elements: Iterable[Any]) -> Array:
        return np.fromiter(elements, dtype=object)

    def convert_all(self, portable: Iterable[Any]) -> Array:
        return self.array([self.convert(value) for value in portable])

    def zeros(self, shape: int | tuple[int, ...]) -> Array:
        return np.full(shape, self.convert(0), dtype=self.dtype)

    def identity(self, size: int) -> Array:
        matrix = self.zeros((size, size))
        np.fill_diagonal(matrix, self.convert(1))
        return matrix

    def _inexpressible(self, what: str) -> InexpressibleError:
        return InexpressibleError(f"the backend {self.name} cannot hold {what}; use digits= instead")

    # Functions of one number

    def pi(self) -> Any:
        raise self._inexpressible("pi")

    def apply(self, name: str, x: Any) -> Any:
        """The principal value of one of the `named_functions`."""
        value = rational_apply(name, self.portable(x))
        if value is None:
            raise self._inexpressible(f"an irrational value of {name}")
        return self.convert(value)

    def power(self, base: Any, exponent: Any) -> Any:
        value = rational_power(self.portable(base), self.portable(exponent))
        if value is None:
            raise self._inexpressible("an irrational power")
        return self.convert(value)

    def integer_power(self, base: Any, exponent: int) -> Any:
        if self.bits is None:
            return self.power(base, self.convert(exponent))  # which guards the size
        return integer_power(base, exponent)

    def taylor(self, name: str, x: Any, terms: int) -> Array:
        """Taylor coefficients of gamma or zeta at `x`; for zeta at 1, without its pole."""
        raise self._inexpressible(f"the derivatives of {name}")

    def total(self, terms: list[Any], logarithms: list[tuple[Any, Any]]) -> Any:
        """``sum(terms) + sum(c·log(x) for c, x in logarithms)``."""
        return sum([*terms, *(c * self.apply("log", x) for c, x in logarithms)], self.convert(0))

    def conjugate(self, array: Array) -> Array:
        return self._entrywise(lambda x: x.conjugate() if hasattr(x, "conjugate") else x, array)

    def real_part(self, array: Array) -> Array:
        return (array + self.conjugate(array)) / 2

    def _entrywise(self, function: Callable[[Any], Any], array: Array) -> Array:
        return self.array([function(x) for x in array.flat]).reshape(array.shape)

    # Decisions

    def is_zero(self, x: Any) -> bool:
        """Whether `x` is zero. Raises `PrecisionError` if the arithmetic knows that it cannot tell."""
        return bool(x == 0)

    def is_literal_zero(self, x: Any) -> bool:
        """Whether `x` is plainly zero; never raises."""
        return bool(x == 0)

    def is_real(self, array: Array) -> bool:
        """Whether every entry is known to be real."""
        return not any(isinstance(x, ComplexPair) for x in array.flat)

    def finite(self, array: Array) -> Array:
        return np.ones(array.shape, dtype=bool)

    def vanishes(self, array: Array, sizes: Callable[[], Array], *, loosely: bool = False) -> Array:
        """For each entry, whether it cannot be told from zero.

        A rounded arithmetic compares the entries with `sizes()`, the moduli of the terms that made them: at
        the level of rounding, or `loosely`, to half the digits.
        """
        return np.array([self.is_zero(x) for x in array], dtype=bool)

    def is_negligible(self, x: Any, size: Callable[[], Any]) -> bool:
        """Whether to go on as if `x` were zero: as `is_zero`, but rounding noise beside `size()` counts."""
        return self.is_zero(x)

    def errors_of_given(self, count: int) -> Array | None:
        """`Solution.errors` for numbers that no solve has touched."""
        return None

    def coarse(self) -> AbstractContextManager[Any]:
        """Entered around work on magnitudes, for which few digits do."""
        return nullcontext()

    def epsilon(self, *, loosely: bool = False) -> Any:
        """In a rounded arithmetic, the relative size of a rounding error, or `loosely`, its square root."""
        raise NotImplementedError

    def magnitude(self, array: Array) -> Array:
        """The moduli, roughly. Needed only inside the `sizes` of `vanishes` and of a `System`."""
        raise NotImplementedError

    def log2_sizes(self, array: Array) -> list[float]:
        """The binary logarithms of the moduli, roughly."""
        return [values.log2_size(self.enclose(x)) for x in array]

    def reciprocal_products(self, factors: Iterable[Array]) -> Array:
        """Entry by entry, 1 over the product of the arrays, times a common factor that keeps it in range."""
        return 1 / reduce(mul, factors)

    # Polynomials, as arrays of ascending coefficients

    def multiply(self, a: Array, b: Array, terms: int | None = None) -> Array:
        """The product, cut or padded to `terms` coefficients if that is given."""
        terms = max(len(a) + len(b) - 1, 0) if terms is None else terms
        if not (len(a) and len(b) and terms):
            return self.zeros(terms)
        product = self._convolve(a[:terms], b[:terms], terms)
        return (
            product if len(product) == terms else np.concatenate([product, self.zeros(terms - len(product))])
        )

    def _convolve(self, a: Array, b: Array, terms: int) -> Array:
        """At most `terms` coefficients of the product."""
        return np.convolve(a, b)[:terms]

    def evaluate(self, coefficients: Array, points: Array) -> Array:
        """Horner's rule at each point."""
        kind = np.result_type(coefficients, points)
        if len(coefficients) == 1:
            return np.full(points.shape, coefficients[0], dtype=kind)
        result = np.multiply(points, coefficients[-1:], dtype=kind)
        for coefficient in coefficients[-2:0:-1]:
            result += coefficient
            result *= points
        result += coefficients[0]
        return result

    def blockwise(self, formula: Callable[[Array], Array], points: Array, width: int = 1) -> Array:
        """Apply a formula that needs `width` temporaries for each point."""
        step = max(2**16 // width, 1)
        if len(points) <= step:
            return formula(points)
        return np.concatenate([formula(points[at : at + step]) for at in range(0, len(points), step)])

    def roots(self, coefficients: Array) -> list[tuple[Any, int]]:
        """The roots with their multiplicities. The last coefficient is not plainly zero."""
        found = values.symbolic().roots([self.portable(c) for c in coefficients])
        return [(self.convert(root), multiplicity) for root, multiplicity in found]

    def cancel(self, top: Array, bottom: Array) -> tuple[Array, Array]:
        """Two polynomials, neither of them zero, without their common factor."""
        factor = self._gcd(top, bottom)
        if len(factor) == 1:
            return top, bottom
        return self.divide(top, factor)[0], self.divide(bottom, factor)[0]

    def _gcd(self, a: Array, b: Array) -> Array:
        while len(b):
            a, b = b / b[-1], self.divide(a, b)[1]
            while len(b) and self.is_zero(b[-1]):
                b = b[:-1]
        return a

    def divide(self, top: Array, bottom: Array) -> tuple[Array, Array]:
        """Quotient and remainder; either may be empty."""
        rest, degree = top.astype(np.result_type(top, bottom)), len(bottom) - 1
        for at in reversed(range(degree, len(top))):
            rest[at] = rest[at] / bottom[-1]
            rest[at - degree : at] -= bottom[:-1] * rest[at]
        return rest[degree:], rest[:degree]

    # Matrices

    def matmul(self, a: Array, b: Array) -> Array:
        return a @ b if a.shape[1] else self.zeros((len(a), b.shape[1]))

    def pivot(self, column: Array) -> int | None:
        """The position of the entry to divide by; None if all are zero."""
        return next((at for at, x in enumerate(column) if not self.is_zero(x)), None)

    def solve_square(self, matrix: Array, rhs: Array) -> Array | None:
        """`X` with ``matrix @ X = rhs``, or None if the matrix is singular."""
        return elimination.solve(matrix, rhs, self.pivot)

    def determinant(self, matrix: Array) -> Any:
        return elimination.determinant(matrix, self.pivot, self.convert(1))

    def pivots(self, matrix: Array, sizes: Array | None = None) -> tuple[list[int], list[int]]:
        """The rows and columns of a largest regular submatrix. `sizes` is as in `System`."""
        _, rows, columns, _ = elimination.echelon(matrix, matrix.shape[1], self.pivot)
        return rows, columns

    def rank(self, matrix: Array, sizes: Array | None = None) -> int:
        return len(self.pivots(matrix, sizes)[0])

    def pivots_of(self, system: System) -> tuple[list[int], list[int]]:
        """`pivots` of the rows of a system, their first column included."""
        return self.pivots(system.rows)

    def rank_of(self, system: System) -> int:
        """The rank of the rows of a system, their first column included."""
        return self.rank(system.rows)

    def pinv(self, matrix: Array, rhs: Array | None = None) -> Solution:
        """The Moore-Penrose pseudo-inverse, times the matrix `rhs` if that is given."""
        rhs = self.identity(len(matrix)) if rhs is None else rhs
        rows, columns = self.pivots(matrix)
        if not rows:
            return Solution(self.zeros((matrix.shape[1], rhs.shape[1])), 0)
        # With C and F spanning the columns and the rows, A⁺ = F*(C* A F*)⁻¹ C*.
        core = matrix
        if len(rows) < len(matrix):
            left = self.conjugate(matrix[:, columns]).T
            core, rhs = self.matmul(left, core), self.matmul(left, rhs)
        right = self.conjugate(matrix[rows]).T if len(columns) < matrix.shape[1] else None
        result = self.solve_square(core if right is None else self.matmul(core, right), rhs)
        assert result is not None
        return Solution(result if right is None else self.matmul(right, result), len(rows))

    def solve(self, system: System, *, pinv: bool = False) -> Solution:
        """The Moore-Penrose solution: by the best route, or by `pinv` whatever the shape and rank."""
        height, width = system.matrix.shape
        if not (height and width):
            return Solution(self.zeros(width), 0, self.errors_of_given(width))
        if not pinv:
            return self._solve(system)
        found = self.pinv(system.matrix, system.rhs[:, None])
        return Solution(found.unknowns[:, 0], found.rank, found.errors)

    def solve_by(self, formula: Formula, system: System) -> Solution | None:
        """The solution of a square system by a formula of one's own; None if its determinant vanishes."""
        try:
            vector = formula(self, system.rows)
        except PrecisionError:
            raise PrecisionError(f"the determinant cannot be told from zero in {self.name}") from None
        return None if vector is None else Solution(vector[1:], len(system.rows))

    def condensed(self, blocks: Iterable[System]) -> System:
        """A few rows with the rank and the Moore-Penrose solution of all the blocks, taken one at a time."""
        gram: Any = 0
        count = 0
        for block in blocks:
            gram, count = (
                self.matmul(self.conjugate(block.rows).T, block.rows) + gram,
                count + block.equations,
            )
        return NormalEquations(gram, lambda: gram, count)

    def is_accurate(self, solution: Solution) -> bool:
        """Whether the solution is good enough to decide on: to drop a coefficient, or cancel a factor."""
        return True

    def _solve(self, system: System) -> Solution:
        height, width = system.matrix.shape
        direct = self.solve_square(system.matrix, system.rhs[:, None]) if height == width else None
        return self.solve(system, pinv=True) if direct is None else Solution(direct[:, 0], width)
