"""Chooses the scale of an axis on which the most markers can be told apart."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...backends.linear import Array

_MARKERS_ACROSS = 25  # that fit side by side in a panel
_GAIN, _FEWEST_GAINED = 1.25, 3  # in markers set apart, by which a scale must beat the linear one
_MOST_CANDIDATES = 40
_TICKS = 6


@dataclass(frozen=True)
class Scale:
    """Linear within about `width` of `origin`, and logarithmic beyond. An infinite width is all linear."""

    width: float = math.inf
    origin: float = 0.0

    @property
    def is_linear(self) -> bool:
        return self.width == math.inf

    def position(self, x: Any) -> Array:
        return np.asarray(x) if self.is_linear else np.arcsinh((np.asarray(x) - self.origin) / self.width)

    def value(self, position: Any) -> Array:
        return np.asarray(position) if self.is_linear else np.sinh(position) * self.width + self.origin

    def apply(self, ax: Any, name: str, low: float, high: float) -> None:
        """To the axis "x" or "y", which is to show the values from `low` to `high`."""
        if self.is_linear:
            return
        getattr(ax, f"set_{name}scale")("function", functions=(self.position, self.value))
        offsets = self._tick_offsets(low, high)
        getattr(ax, f"{name}axis").set_ticks(
            [self.origin + x for x in offsets], map(self._tick_text, offsets)
        )

    def _tick_offsets(self, low: float, high: float) -> list[float]:
        """0 and powers of ten, evenly spread and counted from the far end."""
        gap = float(np.ptp(self.position([low, high]))) / (_TICKS - 2 * bool(self.origin))
        low, high = low - self.origin, high - self.origin
        top, stride = math.floor(math.log10(max(-low, high))), math.ceil(gap / math.log(10))
        powers = [10.0**n for n in range(top, math.floor(math.log10(self.width)) - 1, -stride)]
        # Next to the origin a tick needs room for its text, which is short only for a 1.
        powers = [x for x in powers if math.asinh(x / self.width) > gap * (0.3 if x == 1 else 0.6)]
        return sorted(x for x in (0.0, *powers, *(-x for x in powers)) if low <= x <= high)

    def _tick_text(self, offset: float) -> str:
        exponent = round(math.log10(abs(offset))) if offset else 0
        if abs(exponent) < 3 or (exponent == 3 and self.origin):
            return f"${self.origin + offset:.10g}$"
        sign = "-" if offset < 0 else "+" * bool(self.origin)
        return f"${f'{self.origin:g}' * bool(self.origin)}{sign}10^{{{exponent}}}$"


def legible_scale(groups: Sequence[Array], extent: Sequence[complex] = ()) -> Scale:
    """For real or complex points, of which only those in one group can hide each other."""
    everything = np.concatenate([*groups, extent])
    finely = max(_MARKERS_ACROSS, 3 * max(map(len, groups)))  # which still ranks scales that are all full
    parts = (np.real, np.imag) if everything.imag.any() else (np.real,)

    def apart(scale: Scale, across: int = _MARKERS_ACROSS) -> int:
        span = max(np.ptp(scale.position(part(everything))) for part in parts) or 1
        cells = [np.round([scale.position(part(x)) * (across / span) for part in parts]) for x in groups]
        return sum(np.unique(x, axis=1).shape[1] for x in cells)

    chosen = Scale()
    for origin in (0.0, *(_crowded_point(groups) if len(parts) == 1 else ())):
        best = max(
            _scales_about(origin, everything),
            key=lambda scale: apart(scale) * apart(scale, finely),
            default=chosen,
        )
        if apart(best) >= max(_GAIN * apart(chosen), apart(chosen) + _FEWEST_GAINED):
            chosen = best
    return chosen


def _crowded_point(groups: Sequence[Array]) -> list[float]:
    """A round number near the closest pair of points, such as a branch point at which they cluster."""
    points = np.unique(max(groups, key=len).real)
    return [float(f"{points[np.diff(points).argmin()]:.2g}")] if len(points) > 1 else []


def _scales_about(origin: float, points: Array) -> list[Scale]:
    sizes = abs(np.concatenate([points.real - origin, points.imag]))
    sizes = sizes[sizes > max(1e-250 * sizes.max(initial=0), 1e-14 * abs(origin))]
    if not len(sizes):
        return []
    top, bottom = math.floor(math.log10(sizes.max())), math.floor(math.log10(sizes.min())) - 1
    return [
        Scale(10.0**n, origin) for n in range(top, bottom - 1, -math.ceil((top - bottom) / _MOST_CANDIDATES))
    ]
