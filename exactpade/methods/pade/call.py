"""The function `pade`."""

from __future__ import annotations

from ...aliases import FunctionLike, NumberLike, NumbersLike
from ...backends import Backend, Float64
from ...errors import InputError, NotApplicableError
from ...problem.problem import Problem, state
from ...problem.sources import center_for
from ...results.rational import RationalFunction
from ..common.degrees import DegreeLike, balanced_degree, check_degree, degrees_in
from ..common.fitting import fit
from ..multipoint.counting import count_for_pade
from ..rational import RationalInterpolation
from . import robust
from .approximant import Pade
from .doublets import check_for_noise
from .shortcut import plainly_regular


def pade(
    f: FunctionLike,
    degree: DegreeLike | None = None,
    denominator_degree: int | None = None,
    *,
    tol: NumberLike | None = None,
    center: NumberLike = 0,
    poles: NumbersLike = (),
    zeros: NumbersLike = (),
    reciprocal: bool = False,
    method: str = "auto",
    backend: Backend | str | None = None,
    digits: int | None = None,
) -> RationalFunction:
    """The Padé approximant [p/q], which matches p + q + 1 Taylor coefficients.

    If the system is singular the result is the reduced approximant, and ``report.order`` tells how many
    coefficients it matches.

    Parameters
    ----------
    degree, denominator_degree
        ``k``, ``(p, q)``, ``"p/q"``, or p and q as two arguments. The numerator's degree comes first, unlike
        in SciPy. If f is a list of coefficients the degree may be left out: all are then used, and p is q
        or q + 1.
    tol
        The size of the noise in the coefficients, relative to their 2-norm. Both degrees are then lowered to
        what the coefficients support, as in Gonnet, Güttel and Trefethen's "Robust Padé approximation via
        SVD". Without it, noise leaves poles that zeros nearly cancel, and an `AccuracyWarning` says so.

    The other arguments are those of `rational`.

    Examples
    --------
    >>> print(pade("exp(t)", 2, 1))
    (1 + 2/3*t + 1/6*t**2)/(1 - 1/3*t)
    >>> print(pade([1, 1, "1/2"]))
    (1 + 1/2*t)/(1 - 1/2*t)
    >>> pade([1 + 1e-10 * (n * n % 7) for n in range(21)], 10, tol=1e-8).degree
    (0, 1)
    """
    wanted = _degree_given(degree, denominator_degree)
    has_no_option = (
        tol is digits is None
        and reciprocal is False
        and (backend is None or (isinstance(backend, str | Float64) and backend in ("float64", Float64())))
        and (type(center), type(poles), type(zeros), type(method)) == (int, tuple, tuple, str)
        and (center, poles, zeros, method) == (0, (), (), "auto")
    )
    if wanted and has_no_option and (result := plainly_regular(f, *wanted)) is not None:
        return result
    tolerance = None if tol is None else robust.check_tolerance(tol)
    problem = state(
        f, center=center_for(f, center), poles=poles, zeros=zeros, reciprocal=reciprocal, anywhere=True
    )
    problem, wanted = count_for_pade(problem, wanted)
    wanted = wanted or _degree_of_all_terms(problem)
    p, q = wanted[::-1] if problem.reciprocal else wanted
    if problem.expansions:  # the centre is infinity
        if tolerance:
            raise NotApplicableError('tol does not go with center="inf"; take the series in 1/t about 0')
        return fit(RationalInterpolation(problem, method, p, q), RationalFunction, backend, digits)
    problem = problem.needing(p + q + 1, f"degree {wanted}")
    if tolerance:
        problem, p, q = robust.lowered(problem, p, q, tolerance)
    result = fit(Pade(problem, method, p, q), RationalFunction, backend, digits)
    if tolerance is None:
        check_for_noise(result)
    return result


def _degree_given(degree: DegreeLike | None, denominator_degree: int | None) -> tuple[int, int] | None:
    if denominator_degree is None:
        return None if degree is None else check_degree(degree)
    if degree is None or len(first := degrees_in(degree)) != 1:
        raise InputError("denominator_degree goes with one whole number before it, the numerator's degree")
    return check_degree((*first, denominator_degree))


def _degree_of_all_terms(problem: Problem) -> tuple[int, int]:
    terms = problem.available_terms
    if terms is None:
        raise InputError("degree: it is required unless f is a list of coefficients")
    return balanced_degree(max(terms - 1, 0), f"{terms} coefficients")
