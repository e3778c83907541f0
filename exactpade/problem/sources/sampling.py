"""Taylor coefficients and values of a callable that can only be sampled.

Everything comes back as balls whose radii are estimates, so that no later step claims digits that the
callable does not have.
"""

from __future__ import annotations

import cmath
import functools
import importlib
import math
import sys
import warnings
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from flint import acb, arb, fmpz_poly

from ...backends import values
from ...backends.linear import Array
from ...backends.multiprecision import to_mpmath
from ...backends.precision import flint_precision, mpmath_precision
from ...errors import InputError
from ...formulas import expressions as ex
from ...formulas.evaluation import ball_for
from ...formulas.expansion import NoSeriesError
from ...formulas.expressions import Expr, Origin
from ...formulas.numbers import Numbers
from ...formulas.scalars import to_expr

_PROBE_BITS = 320
_BITS_FOR_FLOATS = 160  # so that a formula inside the callable may cancel 30 digits
_NOT_ANALYTIC = "its samples do not settle to a series however close to it they are taken"


def _call(function: Callable[[Any], Any], arguments: Iterable[Any]) -> list[Any]:
    """The values, or an `InputError` that says what the callable did instead."""
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            found = [function(argument) for argument in arguments]
    except Exception as error:  # users' code may raise anything
        raise InputError(f"the callable raised {type(error).__name__}: {str(error)[:100]}") from error
    return [x.item() if isinstance(x, np.ndarray) and x.size == 1 else x for x in found]


def _with_radius(value: Any, radius: Any) -> Any:
    error = arb(0, radius.abs_upper())
    return value + (acb(error, error) if type(value) is acb else error)


def _chebyshev_estimate(
    sample: Callable[[Any], Any], radius: arb, terms: int, noise: arb
) -> tuple[list[Any], arb]:
    """Coefficients from real samples, and the relative size of the tail that they leave."""
    count = 2 * terms + 48
    found = [sample((radius * (arb(2 * n + 1) / (2 * count)).cos_pi()).mid()) for n in range(count)]
    spectrum = acb.dft([*found, *reversed(found)])
    modes = [(spectrum[k] * acb(arb(-k) / (2 * count)).exp_pi_i() / count).mid() for k in range(count)]
    if all(type(x) is arb for x in found):
        modes = [mode.real for mode in modes]
    modes[0] /= 2
    size = max(x.abs_upper() for x in found)
    tail = max((size * noise).abs_upper(), *(mode.abs_upper() for mode in modes[-count // 4 :]))
    kept = max((k for k, mode in enumerate(modes) if mode.abs_upper() > 2 * tail), default=0)
    basis = [fmpz_poly.chebyshev_t(k) for k in range(max(kept + kept // 4, terms) + 4)]
    estimates = []
    for n in range(terms):
        middle = sum(modes[k] * basis[k][n] for k in range(kept + 1))
        estimates.append(_with_radius(middle, 4 * tail * sum(abs(t[n]) for t in basis)) / radius**n)
    return estimates, tail / size if size > 0 else tail


def _cauchy_estimate(
    sample: Callable[[Any], Any], radius: arb, terms: int, noise: arb
) -> tuple[list[Any], arb]:
    """The same from samples on a circle, which loses far fewer digits."""
    count = 4 * terms + 64
    found = [sample((radius * acb(arb(2 * n) / count).exp_pi_i()).mid()) for n in range(count)]
    modes = [(mode / count).mid() for mode in acb.dft(found)]
    size = max(x.abs_upper() for x in found)
    tail = max((size * noise).abs_upper(), *(mode.abs_upper() for mode in modes[-count // 4 :]))
    return [
        _with_radius(modes[n], 2 * tail) / radius**n for n in range(terms)
    ], tail / size if size > 0 else tail


class Sampler:
    """Calls a function in mpmath numbers if it honours their precision, and in floats otherwise.

    The samples are those of the function times ``t − pole`` for each of the `poles`.
    """

    def __init__(self, function: Callable[[Any], Any], center: Expr, poles: tuple[Expr, ...] = ()) -> None:
        self.function, self.center, self.poles = function, center, poles
        self.precise = self._honours_precision()

    def __getstate__(self) -> dict[str, Any]:
        """The functions of mpmath are closures, which pickle only by their names."""
        known = vars(sys.modules["mpmath"]).items()
        name = next((name for name, value in known if value is self.function), None)
        return vars(self) | {"function": name or self.function}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if isinstance(self.function, str):
            self.function = getattr(importlib.import_module("mpmath"), self.function)

    @property
    def origin(self) -> int:
        return Origin.ESTIMATED if self.precise else Origin.ESTIMATED | Origin.FLOAT | Origin.BALL

    def _sample(self, argument: Any, bits: int) -> Any:
        value = to_expr(_call(self.function, [argument])[0])
        for pole in self.poles:
            value = ex.mul(value, ex.sub(to_expr(argument), pole))
        return ball_for(value, bits)

    def _in_mpmath(self, point: Any, bits: int) -> Any:
        with mpmath_precision(bits):
            return self._sample(to_mpmath(point, bits), bits + 64)

    def _in_floats(self, point: Any) -> Any:
        real, *imag = map(values.nearest_float, values.parts(values.real_if_possible(point)))
        return self._sample(complex(real, imag[0]) if imag else real, 128)

    def pole_order(self) -> int:
        """An estimate from how the values grow towards the centre; 0 unless they grow like a whole power."""
        with flint_precision(_PROBE_BITS):
            center = ball_for(self.center, _PROBE_BITS)
            sample = functools.partial(self._in_mpmath, bits=_PROBE_BITS) if self.precise else self._in_floats
            first = 60 if self.precise else 16  # the distances are powers of two
            try:
                sizes = [values.log2_size(sample((center + arb((1, -first - n))).mid())) for n in (0, 4, 8)]
            except InputError:
                return 0
        slopes = [(closer - farther) / 4 for farther, closer in pairwise(sizes)]
        order = round(slopes[0]) if math.isfinite(slopes[0]) else 0
        return order if order > 0 and all(abs(slope - order) < 0.01 for slope in slopes) else 0

    def _honours_precision(self) -> bool:
        """A function that goes through floats anywhere is flat on a scale that floats cannot see."""
        for distance in (2**-7, 2**-20, -(2**-7)):
            try:
                with flint_precision(_PROBE_BITS):
                    point = (ball_for(self.center, _PROBE_BITS) + arb.pi() * distance).mid()
                    coarse, fine = (
                        (self._in_mpmath(point + h, _PROBE_BITS) - self._in_mpmath(point - h, _PROBE_BITS))
                        / h
                        for h in (arb(abs(distance)) * 2**-28, arb((1, -120)))
                    )
                    value, better = (self._in_mpmath(point, bits) for bits in (_PROBE_BITS, 2 * _PROBE_BITS))
                    if not abs(value - better) <= abs(value) * arb((1, -_PROBE_BITS // 2)):
                        return False
                    if abs(coarse - fine) < abs(fine) * 2**-48:
                        return True
            except InputError:
                continue
        return False

    def value(self, node: Expr, bits: int) -> Any:
        if self.precise:
            rough, good = (self._in_mpmath(ball_for(node, b), b) for b in (bits + 32, bits + 96))
            with flint_precision(bits + 96):
                return _with_radius(good, abs(good - rough) + abs(good) * arb((1, -bits - 32)))
        with flint_precision(128):
            point = ball_for(node, 128)
            value = self._in_floats(point)
            try:  # the next float shows what rounding the node, and rounding inside the callable, can do
                wobble = abs(self._in_floats(point * (1 - arb(2) ** -52)) - value)
            except InputError:
                wobble = arb(0)
            return _with_radius(value, wobble + abs(value) * 2**-52)

    def plain_values(self, points: Array) -> Numbers:
        """The function itself at an array of floats, from one call each and with no estimate of the error."""
        arguments = [t if t.imag else t.real for t in points.tolist()]
        if not self.precise:
            return Numbers.of(_call(self.function, arguments), "f")
        with mpmath_precision(_BITS_FOR_FLOATS):
            precisely = (to_mpmath(acb(t) if t.imag else arb(t), _BITS_FOR_FLOATS) for t in arguments)
            return Numbers.of(_call(self.function, precisely), "f")

    def series(self, terms: int, bits: int) -> list[Any]:
        return self._precise_series(terms, bits) if self.precise else self._float_series(terms)

    def _precise_series(self, terms: int, bits: int) -> list[Any]:
        shrink = 2 * bits // (terms + 48) + 16
        failure = _NOT_ANALYTIC
        for _ in range(4):
            working = bits + (shrink + 2) * (terms + 1) + 128
            with flint_precision(working):
                center = ball_for(self.center, working).mid()
                try:
                    found, tail = _chebyshev_estimate(
                        lambda h, c=center, w=working: self._in_mpmath(c + h, w),  # type: ignore[misc]
                        arb((1, -shrink)),
                        terms,
                        arb((1, 4 - working)),
                    )
                    if tail < arb((1, -bits - shrink * terms)):
                        return found
                except InputError as error:
                    failure = str(error)
            shrink *= 3
        raise NoSeriesError(failure)

    def _float_series(self, terms: int) -> list[Any]:
        with flint_precision(128 + 4 * terms):
            center = ball_for(self.center, 128).mid()
            noise = arb(2) ** -52

            def sample(offset: Any) -> Any:
                return self._in_floats(center + offset)

            def estimate(method: Any, log2_radius: float) -> list[Any] | None:
                try:
                    found, tail = method(sample, arb(2.0**log2_radius), terms, noise)
                except InputError as error:
                    failures.append(str(error))
                    return None
                return found if tail < 1e-6 else None

            failures: list[str] = []
            for start in range(0, -40, -1):
                best = estimate(_chebyshev_estimate, start)
                if (
                    best
                    and _agree(best, estimate(_chebyshev_estimate, start - 1))
                    and _predicts(best[0], sample)
                ):
                    break
            else:
                raise NoSeriesError(failures[-1] if len(failures) == 40 else _NOT_ANALYTIC)
            real = all(type(c) is arb for c in best)
            for method in (_chebyshev_estimate, _cauchy_estimate):
                for half_steps in range(-12, 13):
                    other = estimate(method, start + half_steps / 2)
                    if other and _agree(best, other):
                        best = [
                            min(a, b.real if real else b, key=_radius)
                            for a, b in zip(best, other, strict=True)
                        ]
            return best


def _radius(ball: Any) -> float:
    return values.log2_size(ball.rad())


def _agree(first: list[Any], second: list[Any] | None) -> bool:
    return second is not None and all(acb(a).overlaps(acb(b)) for a, b in zip(first, second, strict=True))


def _predicts(first_coefficient: Any, sample: Callable[[Any], Any]) -> bool:
    """Guards against a feature at the centre that is narrower than the spacing of the samples."""
    try:
        value = complex(sample(arb(0)))
    except InputError:
        return True  # a removable singularity
    return cmath.isclose(
        value, complex(first_coefficient), rel_tol=1e-6, abs_tol=math.fabs(8 * float(first_coefficient.rad()))
    )
