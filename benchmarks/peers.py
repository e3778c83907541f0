"""The paper's square system in other libraries, written as a careful user of each would."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import mpmath
import sympy

_PARI_FIT = """(c, x, y) -> my(k = #x, A = matrix(k, k), r = vectorv(k), w, S, b);
    for(i = 1, k, w = powers(x[i], k); S = vector(k + 1); S[1] = c[1] - y[i];
        for(n = 1, k, S[n + 1] = S[n] + c[n + 1] * w[n + 1]);
        r[i] = -S[k + 1]; for(j = 1, k, A[i, j] = w[j + 1] * S[k - j + 1]));
    b = concat(1, matsolve(A, r)~);
    concat(Vecrev(Polrev(b) * Polrev(c) % 'x^(k + 1), k + 1), b)""".replace("\n", " ")


@cache
def pari() -> Any:
    from cypari import pari

    pari.allocatemem(2**26, 2**31, silent=True)
    return pari


@cache
def _pari_fit() -> Any:
    return pari()(_PARI_FIT)


def system(series: Sequence[Any], nodes: Sequence[Any], values: Sequence[Any]) -> list[list[Any]]:
    rows = []
    for t, f in zip(nodes, values, strict=True):
        powers, sums = [1], [series[0] - f]
        for c in series[1:]:
            powers.append(powers[-1] * t)
            sums.append(sums[-1] + c * powers[-1])
        rows.append([power * total for power, total in zip(powers, reversed(sums), strict=True)])
    return rows


def _coefficients(series: Sequence[Any], unknowns: Sequence[Any]) -> list[Any]:
    bottom = [1, *unknowns]
    return [sum(bottom[j] * series[n - j] for j in range(n + 1)) for n in range(len(series))] + bottom


def log_data(nodes: Sequence[Any]) -> tuple[list[Any], list[Any], list[Any]]:
    """Those of log(1+t)/t at mpmath's current precision."""
    points = [mpmath.mpmathify(t) for t in nodes]
    series = [mpmath.mpf((-1) ** n) / (n + 1) for n in range(len(nodes) + 1)]
    return series, points, [mpmath.log1p(t) / t for t in points]


def mpmath_log_fit(nodes: Sequence[Any], dps: int) -> list[Any]:
    with mpmath.workdps(dps):
        data = log_data(nodes)
        rows = system(*data)
        return _coefficients(data[0], mpmath.lu_solve([row[1:] for row in rows], [-row[0] for row in rows]))


def log_matrix(nodes: Sequence[Any]) -> Any:
    return mpmath.matrix([row[1:] for row in system(*log_data(nodes))])


def condition(matrix: Any, dps: int) -> Any:
    with mpmath.workdps(dps):
        singular = mpmath.svd_r(matrix, compute_uv=False)
        return max(singular) / min(singular)


def pari_log_fit(nodes: Sequence[Any], dps: int) -> Any:
    pari().set_real_precision(dps)
    points = pari()(f"[{','.join(map(str, nodes))}] * 1.")
    series = pari()(f"vector({len(nodes) + 1}, n, (-1.)^(n - 1) / n)")
    return _pari_fit()(series, points, pari()("v -> [log(1 + t) / t | t <- v]")(points))


def pari_fit(*data: Sequence[Any]) -> Any:
    return _pari_fit()(*(pari()(f"[{','.join(map(str, part))}]") for part in data))


def sympy_fit(*data: Sequence[Any]) -> list[Any]:
    series, nodes, values = ([sympy.Rational(x) for x in part] for part in data)
    rows = sympy.Matrix(system(series, nodes, values))
    return _coefficients(series, list(rows[:, 1:].LUsolve(-rows[:, 0])))


def lowest_sufficient(delivers: Callable[[int], bool], low: int, high: int) -> int:
    """The lowest precision that delivers, to within 2%, by bisection. A refusal does not deliver."""
    while high - low > max(high // 50, 1):
        middle = (low + high) // 2
        try:
            enough = delivers(middle)
        except (ZeroDivisionError, mpmath.libmp.NoConvergence):
            enough = False
        low, high = (low, middle) if enough else (middle, high)
    return high
