"""Convergence acceleration by extrapolation (Brezinski and Redivo-Zaglia, section 7.1)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import arb

from ...aliases import FunctionLike, NumberLike, NumbersLike
from ...backends import Backend, Float64
from ...backends.multiprecision import to_mpmath
from ...errors import NotApplicableError
from ...formulas.expressions import Origin
from ...methods.common.degrees import DegreeLike
from ...results.display import brief_text, number_text
from .settling import warn_of_unsettled
from .table import Scheme, Table
from .table_errors import TableErrors


@dataclass(frozen=True, eq=False, repr=False)
class Extrapolation:
    """An estimate of the limit of a sequence."""

    value: Any
    #: An estimate of the distance from `value` to the limit, and no bound. None if there are free symbols.
    error: Any
    #: The value is ``table[degree][start]``.
    degree: int
    start: int
    _scheme: Scheme

    @cached_property
    def table(self) -> Table:
        return self._scheme.table()

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._scheme, self.degree, self.start, self.error)

    def __float__(self) -> float:
        return float(self.value)

    def __repr__(self) -> str:
        digits = self._scheme.shown_digits
        value = brief_text(self.value, 17) if digits is None else number_text(self.value, digits)
        error = "" if self.error is None else f", error about {brief_text(self.error, 2)}"
        return f"<Extrapolation {value}{error}, from T_{self.degree}^({self.start})>"


def _restored(scheme: Scheme, k: int, n: int, error: Any) -> Extrapolation:
    """Balls do not pickle, so the value is computed again."""
    return Extrapolation(scheme.entry(k, n), error, k, n, scheme)


def extrapolate(
    f: FunctionLike | None,
    nodes: NumbersLike,
    values: NumbersLike | None,
    limit: NumberLike,
    *,
    degree: DegreeLike | None = None,
    form: str = "rational",
    center: NumberLike = 0,
    backend: Backend | str | None = None,
    digits: int | None = None,
) -> Extrapolation:
    """The limit of the sequence ``S_n = f(τ_n)`` as the nodes τ_n tend to `limit`.

    T_k^(n) is the value at `limit` of the interpolant of degree k through k nodes from τ_n on, or k + 1 in
    the barycentric form, and T_0^(n) is S_n. The error of an entry is estimated from its distances to its
    neighbours in the table, which noise in the data drives apart, and from how it has drifted as nodes were
    added. If the entries are hardly steadier than a slowly converging sequence, an `AccuracyWarning` says
    that it has not settled. For a sequence without nodes, such as the sums of a series, use `accelerate`.

    Parameters
    ----------
    f
        As in `exactpade.rational`. With None no series is used, and T_k^(n) interpolates 2k + 1 values.
    nodes, values
        The sequence, with the nodes nearest to the limit last. The values may be None if f can be evaluated.
    limit
        A number, or ±infinity.
    degree
        The last column of the table, ``k`` or ``(p, q)``, whose last entry is then the value. By default the
        table goes as far as the data allow, up to 40, and the value is the entry with the least estimated
        error among those that use the last node.
    form
        "rational" or "barycentric".
    center, backend, digits
        As in `exactpade.rational`.

    Examples
    --------
    >>> nodes = [f"1 - 1/{n}" for n in range(2, 8)]
    >>> round(float(extrapolate("log(1+t)/t", nodes, None, 1).value), 12)
    0.69314718056
    """
    scheme = Scheme.of(f, nodes, values, limit, degree, form, center, backend, digits)
    k, error = scheme.highest, None
    if not scheme.origin & Origin.PARAMETER:
        estimates = TableErrors(scheme)
        k = estimates.best_column() if degree is None else k
        if (
            scheme.highest
            and not estimates.scatter(k).is_finite()
            and (degree is None or not estimates.is_finite(k))
        ):
            raise NotApplicableError(
                "the interpolants have no finite value at the limit, or the arithmetic cannot "
                "compute it; the sequence may diverge, or try another degree or digits="
            )
        estimate, is_settled = estimates.error(k)
        if not is_settled:
            warn_of_unsettled()
        error = _exported(estimate, scheme)
    return Extrapolation(scheme.entry(k, scheme.last(k)), error, k, scheme.last(k), scheme)


def _exported(error: arb, scheme: Scheme) -> Any:
    if isinstance(scheme.backend, Float64):
        return scheme.backend.convert(error) if error.is_finite() else scheme.backend.infinity()
    return to_mpmath(error, 53) if error.is_finite() else float("inf")
