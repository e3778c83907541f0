"""The real part of a rational function on the unit circle, as a function of the angle."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from flint import arb, fmpq

from ..algebra import polynomials, series
from ..backends import Backend
from ..backends.linear import Array
from ..backends.pair import pair
from ..errors import InputError
from .factored import Factored
from .form import Form
from .ordering import in_order
from .quotient import Quotient


def imaginary_unit(backend: Backend) -> Any:
    return backend.convert(pair(fmpq(0), fmpq(1)))


def on_circle(backend: Backend, angles: Array) -> Array:
    """``exp(iθ)``."""
    turned = angles * imaginary_unit(backend)
    if backend.dtype is not object:
        return np.exp(turned)
    return backend.array([backend.apply("exp", x) for x in turned])


@dataclass(frozen=True, eq=False)
class RealPart(Form):
    """``Re G(exp(iθ))`` with ``G = numerator/denominator``, continued analytically to complex θ."""

    numerator: Array
    denominator: Array
    COEFFICIENTS = ("numerator", "denominator")

    @property
    def size(self) -> int:
        return 2 * (len(self.denominator) - 1)

    @property
    def center(self) -> Array:
        """That of G."""
        return self.backend.zeros(1)

    def quotient(self) -> Quotient:
        """G, as a function of z."""
        return Quotient(self.backend, self.center, self.numerator, self.denominator)

    def imaginary_part(self) -> RealPart:
        return replace(self, numerator=self.numerator * -imaginary_unit(self.backend))

    def differentiated(self) -> RealPart:
        """In the angle: the real part of ``i·z·G'(z)``."""
        backend = self.backend
        slope = Factored(backend, ((self.numerator, 1), (self.denominator, -1))).derivative()
        top = np.concatenate([backend.zeros(1), slope.numerator() * imaginary_unit(backend)])
        lowest = Quotient.normalised(backend, backend.convert(0), top, slope.denominator())
        return RealPart(backend, *(lowest.reduced() if backend.bits is None else lowest).coefficients())

    @cached_property
    def _mirror(self) -> Quotient:
        """Its value at 1/z is the conjugate of G(z) on the circle."""
        backend = self.backend
        return Quotient(backend, backend.zeros(1), *map(backend.conjugate, self.coefficients()))

    def _are_real(self, angles: Array) -> bool:
        """Exact arithmetic need not know: the formula for complex angles gives it real numbers too."""
        return self.backend.bits is not None and self.backend.is_real(angles)

    def formula(self, points: Array) -> Array:
        z = on_circle(self.backend, points)
        found = self.quotient().formula(z)
        return (
            self.backend.real_part(found)
            if self._are_real(points)
            else (found + self._mirror.formula(1 / z)) / 2
        )

    def local(self, point: Any, terms: int) -> tuple[Array, Array]:
        backend, angle = self.backend, self.backend.array([point])
        z, unit = on_circle(backend, angle)[0], imaginary_unit(backend)

        def in_angle(polynomial: Array, at: Any, turn: Any) -> Array:
            found = []
            for order in range(1, terms + 1):
                found.append(polynomials.value_at(backend, polynomial, at))
                polynomial = polynomial * polynomials.counting(backend, 0, len(polynomial)) * turn / order
            return backend.array(found)

        top, bottom = (in_angle(part, z, unit) for part in self.coefficients())
        other_top, other_bottom = (in_angle(part, 1 / z, -unit) for part in self._mirror.coefficients())
        top = series.multiply(backend, top, other_bottom) + series.multiply(backend, other_top, bottom)
        bottom = series.multiply(backend, bottom, other_bottom) * 2
        return (backend.real_part(top), backend.real_part(bottom)) if self._are_real(angle) else (top, bottom)

    def roots(self, name: str) -> list[tuple[Any, int]]:
        """The roots of the "numerator" or "denominator" of the real part, with real parts in (−π, π]."""
        backend, length = self.backend, max(map(len, self.coefficients()))
        other_top, other_bottom = (
            polynomials.pad(backend, p, length)[::-1] for p in self._mirror.coefficients()
        )
        top, bottom = (polynomials.pad(backend, part, length) for part in self.coefficients())
        products = backend.multiply(top, other_bottom) + backend.multiply(other_top, bottom)
        if not backend.certified:  # noise in the outer coefficients would give roots near ±i∞
            sizes = backend.multiply(backend.magnitude(top), backend.magnitude(other_bottom))
            products[backend.vanishes(products, lambda: sizes + sizes[::-1])] = backend.convert(0)
        in_z = Quotient(backend, backend.zeros(1), products, backend.multiply(bottom, other_bottom))
        roots = (in_z.reduced() if backend.certified else in_z).roots(name)
        return in_order(backend, [(self._angle(z), count) for z, count in roots if not backend.is_zero(z)])

    def _angle(self, z: Any) -> Any:
        backend, unit = self.backend, imaginary_unit(self.backend)
        if backend.bits is None or not (ball := backend.enclose(z)).real < 0:
            angle = -unit * backend.apply("log", z)
        else:  # a ball on the negative axis would straddle the logarithm's cut
            angle = (-1 if ball.imag < 0 else 1) * backend.pi() - unit * backend.apply("log", -z)
        if backend.certified:
            return angle
        real = backend.real_part(backend.array([angle]))
        return real[0] if backend.vanishes(real - angle, lambda: backend.convert_all([1]))[0] else angle

    def integral(self, start: Any, end: Any) -> Any:
        """Between real angles, by the partial fractions of G."""
        backend, function, unit = self.backend, self.quotient(), imaginary_unit(self.backend)
        ends, length = on_circle(backend, backend.array([start, end])), end - start
        terms, logarithms = [], []
        if len(whole := function.polynomial_part()):
            primitive = polynomials.antiderivative(backend, whole[1:], backend.convert(0))
            at_start, at_end = backend.evaluate(primitive, ends)
            terms += [whole[0] * length, (at_end - at_start) / unit]
        for pole, coefficients in function.principal_parts():
            if len(coefficients) == 1 and self._is_hidden(pole, coefficients[0]):
                terms.append(-coefficients[0] / pole * length / 2)
                continue
            # p/(z − p)**m = z/(z − p)**m − 1/(z − p)**(m − 1) lowers the power, since z·dθ = dz/i.
            carried = backend.convert(0)
            for power in reversed(range(1, len(coefficients))):
                weight = (coefficients[power] - carried) / pole
                at_start, at_end = (backend.integer_power(z - pole, -power) for z in ends)
                terms.append(weight * unit * (at_end - at_start) / power)
                carried = weight
            weight = (coefficients[0] - carried) / pole
            # Each logarithm has its argument in the right half-plane, and so is continuous in θ.
            inside = self._is_inside(pole, start, end)
            terms += [] if inside else [-weight * length]
            for sign, z in zip((1, -1), ends, strict=True):
                logarithms.append((weight * unit * sign, 1 - (pole / z if inside else z / pole)))
        whole_terms = backend.array([backend.convert(0), *terms])
        weights, arguments = (backend.array([pair[at] for pair in logarithms]) for at in (0, 1))
        both = zip(
            [*weights, *backend.conjugate(weights)], [*arguments, *backend.conjugate(arguments)], strict=True
        )
        total = backend.total([backend.real_part(whole_terms).sum()], [(c / 2, x) for c, x in both])
        return total if backend.bits is None else backend.real_part(backend.array([total]))[0]

    def _is_hidden(self, pole: Any, residue: Any) -> bool:
        """Whether a simple pole of G is none of the real part: ``Re p/(z − p) = −1/2`` if ``|p| = |z|``."""
        backend = self.backend
        numbers = backend.array([pole, residue / pole])
        mirrored = backend.conjugate(numbers)
        gaps = backend.array([pole * mirrored[0] - 1, numbers[1] - mirrored[1]])
        seems_so = backend.vanishes(gaps, lambda: backend.magnitude(numbers)).all()
        return bool(seems_so) and (not backend.encloses or all(map(backend.is_zero, gaps)))

    def _is_inside(self, pole: Any, start: Any, end: Any) -> bool:
        """Whether a pole of G is inside the circle. One on the arc is refused."""
        backend = self.backend
        excess = backend.array([pole]) * backend.conjugate(backend.array([pole])) - 1
        if not backend.vanishes(excess, lambda: backend.convert_all([1]))[0]:
            return bool(backend.enclose(excess[0]).real < 0)
        angle = backend.enclose(self._angle(pole)).real
        low, high = sorted(
            ((backend.enclose(x).real - angle) / (2 * arb.pi()) for x in (start, end)), key=arb.mid
        )
        if low.lower().ceil() <= high.upper():
            raise InputError("the integral does not exist: a pole lies between a and b")
        if backend.encloses:
            backend.is_zero(excess[0])  # on which side it is, only more digits or exact arithmetic can tell
        return False
