"""Froissart's doublets: poles that a zero nearly cancels, which noise in a series puts near its circle."""

from __future__ import annotations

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


def warn_of_doublets(result: RationalFunction, problem: Problem) -> None:
    """Only a list of coefficients or a sampled callable can be noisy, and exact ones kept exact are not."""
    form, origin = form_of(result), problem.origin
    is_inexact = origin & Origin.ROUNDED or form.backend.bits is not None
    is_noisy = origin & Origin.ESTIMATED or (isinstance(problem.source, Coefficients) and is_inexact)
    if is_noisy and not origin & Origin.PARAMETER and (count := count_doublets(form)):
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
    with np.errstate(all="ignore"):
        poles = _roots(bottom)
        powers = poles[:, None] ** np.arange(len(top))
        # Newton's step from a pole towards the nearest zero, with what rounding may hide of it.
        values = np.abs(powers @ top) + np.abs(powers) @ np.abs(top) * _ROUNDING
        gaps, radii = values / np.abs(powers[:, :-1] @ (top[1:] * np.arange(1, len(top)))), np.abs(poles)
        if not (gaps < _CLOSE * radii).any():
            return 0
        distances = np.abs(poles[:, None] - poles) + np.diag(radii)
        is_doublet = gaps < _CLOSE * distances.min(axis=1)
    return int(np.count_nonzero(is_doublet & (radii < _DISC * radii[~is_doublet].min(initial=np.inf))))


def _roots(polynomial: Array) -> Array:
    """As the reciprocal eigenvalues of a companion matrix, to favour the small roots. Empty on overflow."""
    companion = np.eye(len(polynomial) - 1, k=-1, dtype=polynomial.dtype)
    companion[0] = polynomial[1:] / -polynomial[0]
    try:
        return 1 / np.linalg.eigvals(companion)
    except np.linalg.LinAlgError:
        return polynomial[:0]
