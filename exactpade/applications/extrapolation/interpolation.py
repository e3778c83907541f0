"""Convergence acceleration by extrapolation (Brezinski and Redivo-Zaglia, section 7.1)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import arb

from ...aliases import FunctionLike, NumberLike, NumbersLike
from ...backends import Backend, Float64
from ...backends.multiprecision import to_mpmath
from ...backends.precision import bits_for, flint_precision
from ...errors import InputError, NotApplicableError
from ...formulas.expressions import Origin
from ...formulas.numbers import to_expr
from ...results.display import brief_text, number_text
from ...results.internals import ball_of
from .table import Scheme, Table

_SAFETY = 5
_PATIENCE = 6  # columns without a better estimate, after which no more are tried
_BITS_WHEN_EXACT = 2000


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
    degree: int | tuple[int, int] | None = None,
    form: str = "rational",
    center: NumberLike = 0,
    backend: Backend | str | None = None,
    digits: int | None = None,
) -> Extrapolation:
    """The limit of the sequence ``S_n = f(τ_n)`` as the nodes τ_n tend to `limit`.

    T_k^(n) is the value at `limit` of the interpolant of degree k through k nodes from τ_n on, or k + 1 in
    the barycentric form, and T_0^(n) is S_n. The error of an entry is estimated from its distances to its
    neighbours in the table, which noise in the data drives apart.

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
        estimates = _Estimates(scheme)
        k = estimates.best_column() if degree is None else k
        if (
            scheme.highest
            and not estimates.error(k).is_finite()
            and (degree is None or not estimates.is_finite(k))
        ):
            raise NotApplicableError(
                "the interpolants have no finite value at the limit, or the arithmetic cannot "
                "compute it; the sequence may diverge, or try another degree or digits="
            )
        error = _exported(estimates.error(k), scheme)
    return Extrapolation(scheme.entry(k, scheme.last(k)), error, k, scheme.last(k), scheme)


def _exported(error: arb, scheme: Scheme) -> Any:
    if isinstance(scheme.backend, Float64):
        return scheme.backend.convert(error) if error.is_finite() else scheme.backend.infinity()
    return to_mpmath(error, 53) if error.is_finite() else float("inf")


class _Estimates:
    """Of the errors of the last entry in each column."""

    def __init__(self, scheme: Scheme) -> None:
        self.scheme = scheme
        self.rounding = None if scheme.shown_digits is None else bits_for(scheme.shown_digits)
        self.bits = 64 + (self.rounding or _BITS_WHEN_EXACT)
        self.is_rounded = scheme.backend is not None and not scheme.backend.certified
        self.balls: dict[tuple[int, int], Any] = {}

    def ball(self, k: int, n: int) -> Any:
        """None if there is no such entry, and unbounded if the entry is infinite."""
        if (k, n) not in self.balls:
            inside = 0 <= k <= self.scheme.highest and 0 <= n <= self.scheme.last(k)
            entry = self.scheme.entry(k, n) if inside else None
            try:
                self.balls[k, n] = None if entry is None else ball_of(to_expr(entry), self.bits)
            except InputError:
                self.balls[k, n] = arb(0, "inf")
        return self.balls[k, n]

    def is_finite(self, k: int) -> bool:
        own = self.ball(k, self.scheme.last(k))
        return own is not None and own.is_finite()

    def _spread(self, k: int) -> arb:
        """The largest distance to the entry above, and to the last two in the columns on either side."""
        last = self.scheme.last
        own = self.ball(k, last(k))
        places = [(k, last(k) - 1), *((j, last(j) - back) for j in (k - 1, k + 1) for back in (0, 1))]
        neighbours = [x for place in places if (x := self.ball(*place)) is not None]
        if own is None or not neighbours or not all(x.is_finite() for x in (own, *neighbours)):
            return arb.pos_inf()
        with flint_precision(self.bits):
            return max(abs(own - x).abs_upper() for x in neighbours)

    def error(self, k: int) -> arb:
        spread, *earlier = (self._spread(j) for j in range(k, max(k - 3, -1), -1))
        if not spread.is_finite():
            return spread
        with flint_precision(self.bits):
            floor = abs(self.ball(k, self.scheme.last(k))) * arb((1, 2 - (self.rounding or self.bits)))
            if len(earlier) == 2 and spread > floor and all(0 < x < arb.pos_inf() for x in earlier):
                # Noisy entries can agree by chance, so a drop far steeper than the last is doubted.
                spread = spread.max(earlier[0] * (earlier[0] / earlier[1]).min(1) ** 2)
            # Neighbours share most of their data, and so rounding errors, which grow from column to column.
            rounding = floor * 2**k if self.is_rounded else floor if self.rounding else 0
            return (_SAFETY * spread + rounding).abs_upper()

    def best_column(self) -> int:
        best, least = 0, self.error(0)
        for k in range(1, self.scheme.highest + 1):
            if k > best + _PATIENCE or least.is_zero():
                break
            # The first two columns are judged by the same distances, and the sequence itself is the worse.
            if (error := self.error(k)) < (2 * least if k == 1 else least):
                best, least = k, error
        return best
