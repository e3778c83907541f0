"""Froissart's doublets: poles that a zero nearly cancels, which noise in a series puts near its circle."""

from __future__ import annotations

import math

import numpy as np

from ...backends import Float64
from ...backends.linear import Array
from ...errors import AccuracyWarning, warn
from ...forms.quotient import Quotient
from ...formulas.expressions import Origin
from ...problem.problem import Problem
from ...problem.sources import Coefficients
from ...results.internals import form_of
from ...results.rational import RationalFunction

_CLOSE = 1e-3  # the gap of a doublet, beside its distance from the centre and from the other poles
_DISC = 1.25  # how far beyond the nearest ordinary pole a doublet still counts as in the disc of convergence
_ROUNDING = 2.0**-52


def may_be_noisy(problem: Problem, result: RationalFunction) -> bool:
    """Only a list of coefficients or a sampled callable can be, and exact ones kept exact are not."""
    origin = problem.origin
    is_inexact = origin & Origin.ROUNDED or form_of(result).backend.bits is not None
    is_listed = isinstance(problem.source, Coefficients)
    return bool(origin & Origin.ESTIMATED or (is_listed and is_inexact)) and not origin & Origin.PARAMETER


def warn_of_doublets(result: RationalFunction) -> None:
    if count := count_doublets(form_of(result)):
        warn(
            f"{count} of the poles in the disc of convergence {'has' if count == 1 else 'have'} a zero right "
            "beside: such doublets mostly come from noise in the coefficients; pass tol=, the relative size "
            "of the noise, to lower the degree to what they support",
            AccuracyWarning,
        )


def count_doublets(function: Quotient) -> int:
    """How many poles within the disc of convergence have a zero right beside them, as far as floats tell."""
    top, bottom = (
        function if function.backend.dtype is not object else function.converted(Float64())
    ).coefficients()
    if min(len(top), len(bottom)) < 2:
        return 0
    poles, descending = _roots(bottom), top[::-1].tolist()
    mirrored = top.dtype.kind == bottom.dtype.kind == "f"  # so the poles below the axis tell nothing new
    upper = [pole for pole in poles if pole.imag >= 0] if mirrored else poles
    if all(_gap_to_a_zero(descending, pole) >= _CLOSE * abs(pole) for pole in upper):
        return 0
    gaps = np.array([_gap_to_a_zero(descending, pole) for pole in poles])
    points, radii = np.array(poles), np.abs(poles)
    with np.errstate(all="ignore"):
        # Rounding may hide so much of each gap.
        hidden = (
            _ROUNDING
            * np.polyval(np.abs(descending), radii)
            / np.abs(np.polyval(np.polyder(descending), points))
        )
        distances = np.abs(points[:, None] - points) + np.diag(radii)
        is_doublet = gaps + hidden < _CLOSE * distances.min(axis=1)
    return int(np.count_nonzero(is_doublet & (radii < _DISC * radii[~is_doublet].min(initial=np.inf))))


def _gap_to_a_zero(descending: list[complex], point: complex) -> float:
    """The length of Newton's step."""
    value = slope = 0j
    for coefficient in descending:
        value, slope = value * point + coefficient, slope * point + value
    try:
        return abs(value / slope)
    except ArithmeticError:
        return math.inf


def _roots(polynomial: Array) -> list[complex]:
    """As the reciprocal eigenvalues of a companion matrix, to favour the small roots. Empty on overflow."""
    lowest = 0 if polynomial[0] else int(np.argmax(polynomial != 0))  # that coefficient is 1
    companion = np.eye(len(polynomial) - lowest - 1, k=-1, dtype=polynomial.dtype)
    companion[:1] = -polynomial[lowest + 1 :]
    try:
        return [1 / x for x in np.linalg.eigvals(companion).tolist() if x]
    except np.linalg.LinAlgError:
        return []
