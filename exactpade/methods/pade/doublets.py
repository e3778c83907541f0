"""Froissart's doublets: poles that a zero nearly cancels, with which an approximant matches noise.

A clean series can have such a pair too, so a doublet must pass three tests, all of them made in floats:

1. The zero is far closer to the pole than the centre and the other poles are.
2. The pole adds little to any coefficient. The innermost poles of a divergent series fail this.
3. The approximant of the next lower degrees does not have the pole. A true pole fails this, however weak.
"""

from __future__ import annotations

import numpy as np

from ...backends import Float64
from ...backends.linear import Array
from ...errors import AccuracyWarning, ExactPadeError, warn
from ...formulas.expressions import Origin
from ...problem.sources import Coefficients
from ...results.internals import form_of, recipe_of
from ...results.rational import RationalFunction
from .approximant import Pade, contact_system

_FLOATS = Float64()
_CLOSE = 1e-3  # a gap, beside the pole's distance from the centre and from the other poles
_LITTLE = 1e-2  # beside the largest coefficient


def check_for_noise(result: RationalFunction) -> None:
    """Only a list of coefficients or a sampled callable can have any, and not exact ones kept exact."""
    recipe, form = recipe_of(result), form_of(result)
    is_inexact = recipe.origin & Origin.ROUNDED or form.backend.bits is not None
    is_listed = isinstance(recipe.problem.source, Coefficients)
    if (
        recipe.origin & Origin.ESTIMATED or (is_listed and is_inexact)
    ) and not recipe.origin & Origin.PARAMETER:
        warn_of_doublets(
            recipe, *(form if form.backend == _FLOATS else form.converted(_FLOATS)).coefficients()
        )


def warn_of_doublets(recipe: Pade, top: Array, bottom: Array) -> None:
    """`top` and `bottom` are the recipe's approximant in floats."""
    if min(len(top), len(bottom)) < 2:
        return
    poles, descending = _roots(bottom), top[::-1].tolist()
    mirrored = top.dtype.kind == bottom.dtype.kind == "f"  # so the poles below the axis tell nothing new
    if any(_has_zero_near(descending, z) for z in poles if z.imag >= 0 or not mirrored):
        try:
            with _FLOATS.context():
                count = _count(recipe, top, bottom, np.array(poles))
        except ExactPadeError:  # the series is beyond floats
            return
        if count:
            warn(
                f"{count} of the poles {'has' if count == 1 else 'have'} a zero right beside: such doublets "
                "mostly come from noise in the coefficients; pass tol=, the relative size of the noise, to "
                "lower the degree to what they support",
                AccuracyWarning,
            )


def _count(recipe: Pade, top: Array, bottom: Array, poles: Array) -> int:
    series, radii = recipe.problem.data(_FLOATS).series, np.abs(poles)

    def slopes(polynomial: Array) -> Array:
        return np.abs(np.polyval(np.polyder(polynomial[::-1]), poles))

    heights = np.abs(_FLOATS.evaluate(top, poles)) + _FLOATS.epsilon() * _FLOATS.evaluate(np.abs(top), radii)
    distances = np.abs(poles[:, None] - poles) + np.diag(radii)
    is_close = heights / slopes(top) < _CLOSE * distances.min(axis=1)
    # A pole z with the residue a adds −a/z^(n+1) to c_n.
    shares = heights / slopes(bottom) / np.minimum(radii, radii ** len(series))
    suspects = poles[is_close & (shares < _LITTLE * np.abs(series).max())].tolist()
    if not (suspects and recipe.p and recipe.q > 1):
        return len(suspects)
    lower = _FLOATS.solve(contact_system(_FLOATS, series[:-2], recipe.p - 1, recipe.q - 1)).unknowns
    return sum(not _has_zero_near([*lower[::-1].tolist(), 1], z) for z in suspects)


def _has_zero_near(descending: list[complex], point: complex) -> bool:
    """As the length of Newton's step tells."""
    value = slope = 0j
    for coefficient in descending:
        slope = slope * point + value
        value = value * point + coefficient
    try:
        return abs(value) < _CLOSE * abs(slope * point)
    except OverflowError:
        return False


def _roots(polynomial: Array) -> list[complex]:
    """As the reciprocal eigenvalues of a companion matrix, to favour the small roots. Empty on overflow."""
    lowest = 0 if polynomial[0] else int(np.argmax(polynomial != 0))  # that coefficient is 1
    companion = np.eye(len(polynomial) - lowest - 1, k=1, dtype=polynomial.dtype)
    companion[:, :1] = -polynomial[lowest + 1 :, None]
    try:
        return [1 / x for x in np.linalg.eigvals(companion).tolist() if x]
    except np.linalg.LinAlgError:
        return []
