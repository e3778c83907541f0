"""A function in doubles as a constant times the product of ``t − zero`` over ``t − pole``.

Nothing cancels in a product, so it keeps its digits where the coefficients lose them all.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import acb, arb

from ...backends import values
from ...backends.linear import Array
from ...backends.precision import bits_for, flint_precision
from ...formulas.scalars import to_expr
from ...results.fourier import FourierFunction
from ...results.internals import with_proven_digits
from ...results.region import Region
from .routine import DOUBLE, ON_CIRCLE, Routine, T, Term, as_double, number
from .schemes import LARGEST_DRIFT_BITS

_ROOT_DIGITS = 34  # those of two doubles
#: A root is written as the sum of two doubles if the code is used within this share of its modulus from it.
_NEAR = 1 / 4


def from_roots(r: Any, region: Region) -> Routine:
    is_periodic = isinstance(r, FourierFunction)
    function = with_proven_digits(r.analytic if is_periodic else r, _ROOT_DIGITS)
    roots, point = (function.zeros(), function.poles()), to_expr(region.inside).value
    value = function(point)
    with flint_precision(2 * bits_for(_ROOT_DIGITS)):
        zeros, poles = (list(map(_ball, listed)) for listed in roots)
        at, gain = _ball(point), _ball(value)
        for root in zeros:
            gain /= at - root
        for root in poles:
            gain *= at - root
        has_real_gain = abs(gain.imag) < abs(gain) / 10 ** (_ROOT_DIGITS // 2)
        is_real = has_real_gain and _in_conjugate_pairs(zeros) and _in_conjugate_pairs(poles)
        used_at = np.exp(1j * region.points) if is_periodic else region.points
        product = _Product(Routine(DOUBLE, "a product over its zeros and poles"), is_real, used_at, at)
        x = product.routine.let("x", ON_CIRCLE) if is_periodic else T
        whole = product.value(x, gain.real if is_real else gain, zeros, poles)
    product.routine.result = Term("real part", (whole,)) if is_periodic else whole
    return product.routine


def _ball(x: Any) -> Any:
    return acb(values.to_ball(to_expr(x).value))


def _in_conjugate_pairs(roots: list[Any]) -> bool:
    doubles = [complex(as_double(root)) for root in roots]
    return sorted((z.real, z.imag) for z in doubles) == sorted((z.real, -z.imag) for z in doubles)


@dataclass(frozen=True)
class _Product:
    routine: Routine
    #: Whether the code is real. Then the upper root of a conjugate pair stands for both.
    is_real: bool
    used_at: Array
    #: A point at which the size of the running product is watched.
    typical: Any

    def value(self, x: Term, gain: Any, zeros: list[Any], poles: list[Any]) -> Term:
        first_step, v = len(self.routine.steps), self.routine.let("v", number(1))
        drift = 0.0
        for zero, pole in self._in_turns(self._in_order(zeros), self._in_order(poles)):
            value = v
            if zero is not None:
                value, drift = value * self._factor(x, zero, "p"), drift + self._bits(zero)
            if pole is not None:
                value, drift = value / self._factor(x, pole, "q"), drift - self._bits(pole)
            self.routine.let("v", value)
            if abs(drift) > LARGEST_DRIFT_BITS:
                scale = arb((1, -round(drift)))
                self.routine.let("v", v * number(scale))
                gain, drift = gain / scale, 0.0
        self.routine.steps[first_step] = "v", number(gain)
        return v

    def _in_turns(self, zeros: deque[Any], poles: deque[Any]) -> Iterator[tuple[Any, Any]]:
        """A zero and a pole, or one of them and None, so that the running product never grows fast in t."""
        growth = 0
        while zeros or poles:
            zero = zeros.popleft() if zeros and (growth <= 0 or not poles) else None
            growth += 0 if zero is None else 1 + self._is_pair(zero)
            pole = poles.popleft() if poles and (growth > 0 or not zeros) else None
            growth -= 0 if pole is None else 1 + self._is_pair(pole)
            yield zero, pole

    def _is_pair(self, root: Any) -> bool:
        return self.is_real and isinstance(as_double(root), complex)

    def _in_order(self, roots: list[Any]) -> deque[Any]:
        kept = [root for root in roots if not (self._is_pair(root) and root.imag < 0)]
        return deque(sorted(kept, key=lambda root: (self._is_pair(root), values.log2_size(root))))

    def _bits(self, root: Any) -> float:
        return values.log2_size(self.typical - root) * (1 + self._is_pair(root))

    def _factor(self, x: Term, root: Any, variable: str) -> Term:
        """``x − root``, or for a pair ``(x − Re root)² + (Im root)²``, with the help of a variable."""
        place, double = acb(root.real) if self.is_real else root, as_double(root)
        offset = x + number(-place) if as_double(place) else x
        rest = place - acb(as_double(place))
        is_split = np.abs(self.used_at - double).min() < _NEAR * abs(double) and as_double(rest) != 0
        if is_split:
            offset += number(-rest)
        if is_split or (self._is_pair(root) and offset is not x):
            offset = self.routine.let(variable, offset)
        return offset * offset + number(root.imag**2) if self._is_pair(root) else offset
