"""A function's true values, against which those of a rounded copy or of exported code are measured."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import acb, arb

from ..backends import values
from ..backends.precision import flint_precision
from ..engines.refinement import Refiner
from ..forms.form import Form
from ..formulas.expressions import Origin
from .region import Region

_SPARE_BITS = 64
_MOST_DOUBLINGS = 7
#: The slope is a difference quotient over this share of a point's reach.
_SLOPE_STEP = 2**-10
#: If no more than this share of the points resists a higher precision, they are taken to be poles.
_SHARE_OF_POLES = 0.05


class Yardstick:
    """The function's values in balls that have so many bits, as far as its data allow.

    An error is relative to the value, except next to a zero or a pole, where no scheme can be asked for that:
    there it is relative to the change of the value over the point's reach.
    """

    def __init__(self, refiner: Refiner, region: Region, bits: int) -> None:
        self._bits = bits
        found: dict[int, tuple[Any, Any]] = {}
        waiting, working = list(range(len(region.points))), bits + _SPARE_BITS
        for _ in range(1 if refiner.recipe.origin & Origin.BALL else _MOST_DOUBLINGS):
            form = refiner.to(working).built.form
            found |= zip(waiting, _values_and_scales(form, region, waiting), strict=True)
            before, waiting = len(waiting), [at for at in waiting if not self._is_sharp(*found[at])]
            if not waiting or before == len(waiting) <= _SHARE_OF_POLES * len(found):
                break
            working *= 2
        ignored = waiting if len(waiting) <= _SHARE_OF_POLES * len(found) else []
        self.points = np.delete(region.points, ignored)
        self.values = [value for at, (value, _) in found.items() if at not in ignored]
        self._scales = [scale for at, (_, scale) in found.items() if at not in ignored]

    def _is_sharp(self, value: Any, scale: Any) -> bool:
        return bool(value.is_finite() and value.rad() <= scale * arb((1, -self._bits)))

    def misses(self, found: Sequence[Any]) -> list[tuple[Any, Any]]:
        """For a ball at each of `points`, enclosures of its absolute and of its relative error."""
        with flint_precision(self._bits):
            misses = [abs(x - value) for x, value in zip(found, self.values, strict=True)]
            return [(x, x if x == 0 else x / scale) for x, scale in zip(misses, self._scales, strict=True)]


def _values_and_scales(form: Form, region: Region, positions: list[int]) -> list[tuple[Any, Any]]:
    backend = form.backend
    with backend.context():
        points = backend.array([values.real_if_possible(acb(z)) for z in region.points[positions].tolist()])
        steps = backend.array([arb(step) for step in (_SLOPE_STEP * region.reach[positions]).tolist()])
        here, nearby = form.tabulate(points), form.tabulate(points + steps)
        return [
            (acb(value), max(abs(value).mid(), ((other - value).abs_lower() / _SLOPE_STEP).mid()))
            for value, other in zip(here, nearby, strict=True)
        ]
