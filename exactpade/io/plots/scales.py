"""Chooses the scale of an axis on which the most markers can be told apart."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...backends.linear import Array

_MARKERS_ACROSS = 50  # that fit side by side in a panel
_GAIN, _FEWEST_GAINED = 1.3, 3  # in markers set apart, by which a scale must beat the linear one
_MOST_CANDIDATES = 40
_TICKS = 6


@dataclass(frozen=True)
class Scale:
    """Linear within about `width` of 0 and logarithmic beyond it. An infinite width is plainly linear."""

    width: float = math.inf

    def position(self, x: Any) -> Array:
        return np.asarray(x) if self.width == math.inf else np.arcsinh(np.asarray(x) / self.width)

    def value(self, position: Any) -> Array:
        return np.asarray(position) if self.width == math.inf else np.sinh(position) * self.width

    def apply(self, ax: Any, name: str, low: float, high: float) -> None:
        """To the axis "x" or "y", which is to show the values from `low` to `high`."""
        if self.width == math.inf:
            return
        if low > self.width:
            ax.set(**{f"{name}scale": "log"})
            return
        getattr(ax, f"set_{name}scale")("asinh", linear_width=self.width)
        axis, ticks = getattr(ax, f"{name}axis"), self._ticks(low, high)
        axis.set_ticks(ticks, map(_power_text, ticks))
        axis.set_ticks([], minor=True)

    def _ticks(self, low: float, high: float) -> list[float]:
        """0 and powers of ten, evenly spread and counted from the far end."""
        gap = float(np.ptp(self.position([low, high]))) / _TICKS
        top, stride = math.floor(math.log10(max(-low, high))), math.ceil(gap / math.log(10))
        powers = [10.0**n for n in range(top, math.floor(math.log10(self.width)) - 1, -stride)]
        powers = [x for x in powers if self.position(x) > gap / 3]
        return sorted(x for x in (0.0, *powers, *(-x for x in powers)) if low <= x <= high)


def _power_text(x: float) -> str:
    exponent = round(math.log10(abs(x))) if x else 0
    return f"${x:g}$" if abs(exponent) < 3 else f"${'-' * (x < 0)}10^{{{exponent}}}$"


def legible_scale(groups: Sequence[Array], extent: Sequence[complex] = ()) -> Scale:
    """For real or complex points, of which only those in one group can hide each other."""
    everything = np.concatenate([*groups, extent])
    sizes = abs(np.concatenate([everything.real, everything.imag]))
    sizes = sizes[sizes > 1e-250 * sizes.max(initial=0)]
    if not len(sizes):
        return Scale()

    across = max(_MARKERS_ACROSS, 2 * max(map(len, groups)))  # many markers are drawn smaller

    def apart(scale: Scale) -> int:
        span = max(np.ptp(scale.position(part)) for part in (everything.real, everything.imag)) or 1
        cells = [
            np.round(np.array([scale.position(x.real), scale.position(x.imag)]) * (across / span))
            for x in groups
        ]
        return sum(np.unique(x, axis=1).shape[1] for x in cells)

    top, bottom = math.floor(math.log10(sizes.max())), math.floor(math.log10(sizes.min())) - 1
    exponents = range(top, bottom - 1, -math.ceil((top - bottom) / _MOST_CANDIDATES))
    best = max((Scale(10.0**n) for n in exponents), key=apart)
    linear = apart(Scale())
    return best if apart(best) >= max(_GAIN * linear, linear + _FEWEST_GAINED) else Scale()
