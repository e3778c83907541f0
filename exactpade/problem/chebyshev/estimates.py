"""Chebyshev coefficients from samples alone. The radii of the balls are guesses, and prove nothing."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from flint import acb, arb, ctx, fmpq

from ...errors import InputError
from .quadrature import WHOLE, Panel, Sample, coefficients

_BUDGET = 100_000  # samples; a rough function is left with fewer digits than were asked for
_TAIL = 6  # modes by which a panel is judged
_FLOAT_NUDGE = 48  # bits: a step that a callable in floats can still see
_PATIENCE = 80  # halvings after which the error near a singularity must be falling


def no_series(reason: object = "it has a pole there, or is too rough to integrate") -> InputError:
    return InputError(f"f has no Chebyshev series on the interval: {reason}")


class _Estimate(NamedTuple):
    samples: list[Sample]
    size: arb  # the integral of the modulus
    error: arb
    noise: arb  # the part of the error that the radii of f explain


class _ClenshawCurtis:
    """A rule that samples the ends of its panel, so that no jump or kink hides beside them."""

    def __init__(self, f: Callable[[arb], Any], terms: int, bits: int) -> None:
        self.f, self.terms, self.bits = f, terms, bits
        self.count = count = 2 * (bits // 8) + 16
        steps = range(count + 1)
        self.places = [arb.cos_pi_fmpq(fmpq(at, count)) for at in steps]
        shares = [fmpq(1 if at in (0, count) else 2, count) for at in steps]

        def mode(n: int) -> Any:
            """The row that takes samples to the n-th Chebyshev coefficient of their interpolant."""
            turns = (n * at % (2 * count) for at in steps)
            cosines = (self.places[min(turn, 2 * count - turn)] for turn in turns)
            return np.array([share * cosine for share, cosine in zip(shares, cosines, strict=True)])

        self.weights = sum(mode(n) * (shares[n] * count / (1 - n * n)) for n in steps[::2])
        self.tail = np.vstack([mode(count - back) for back in range(_TAIL)])

    def on(self, panel: Panel) -> _Estimate:
        points = [panel.middle + panel.half * x for x in self.places]
        cosines = [u.cos_pi() for u in points]
        found = self._values(cosines)
        # Times the fastest oscillation that it is to be integrated against.
        waves = [x.mid() * acb(self.terms * u).exp_pi_i() for x, u in zip(found, points, strict=True)]
        tail = max(mode.abs_upper() for mode in self.tail @ np.array(waves))
        weighted = np.array(found) * self.weights * panel.half
        return _Estimate(
            [*map(Sample, cosines, weighted)],
            sum(x.abs_upper() for x in weighted),
            (16 * tail * panel.half).upper(),
            64 * sum(x.rad() for x in weighted),
        )

    def _values(self, points: list[arb]) -> list[Any]:
        """A singular point has no weight in an integral: a neighbour stands in, or 0 if that is huge."""
        found = [self.f(x) for x in points]
        usual = max((x.abs_upper() for x in found if x.is_finite()), default=arb.pos_inf())
        for at, x in enumerate(points):
            for bits in (ctx.prec - 16, self.bits, _FLOAT_NUDGE):
                if not found[at].is_finite():
                    value = self.f(x + arb((-1 if x > 0 else 1, -bits)))
                    found[at] = arb(0) if abs(value) > 4 * usual else value
            if not found[at].is_finite():
                raise no_series("it is not finite at some of its points")
        return found


def estimates(f: Callable[[arb], Any], terms: int, bits: int) -> list[Any]:
    """By adaptive quadrature, for a function on [−1, 1] that is not finite where it has no value."""
    rule = _ClenshawCurtis(f, terms, bits)
    samples: list[Sample] = []
    settled_size, error = arb(0), arb(0)
    level = [quarter for half in WHOLE.halves() for quarter in half.halves()]
    budget, depth = _BUDGET, 0
    while level:
        found = [rule.on(panel) for panel in level]
        size = sum((x.size for x in found), settled_size).upper()
        budget, depth = budget - len(level) * rule.count, depth + 1
        last = budget < 2 * len(level) * rule.count
        if (last or depth > _PATIENCE) and sum((x.error for x in found), error) > size / 1000:
            raise no_series()
        finer: list[Panel] = []
        for panel, estimate in zip(level, found, strict=True):
            if last or not estimate.error > size * arb((1, -bits)) + estimate.noise:
                samples += estimate.samples
                settled_size, error = settled_size + estimate.size, error + estimate.error
            else:
                finer += panel.halves()
        level = finer
    return coefficients(samples, error, terms)
