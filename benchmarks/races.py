"""Each race is one piece of work, done by us and by peers. Our side is the whole public call."""

from __future__ import annotations

import json
import math
import random
import subprocess
import sys
import warnings
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np
import peers
from measure import Work
from race import Peer, Race, installed

import exactpade as ep

LOG = "log(1+t)/t"


def _log_nodes(k: int) -> list[Any]:
    return ep.nodes.equispaced(k, "-0.9", "1.2")


def _coefficients(r: Any) -> list[Any]:
    return [*r.numerator, *r.denominator]


def _to_digits(digits: int) -> Callable[[Sequence[Any], Sequence[Any]], bool]:
    def number(x: Any) -> Any:
        return mpmath.mpf(str(x).replace(" ", "")) if type(x).__module__.startswith("cypari") else x

    def agree(ours: Sequence[Any], theirs: Sequence[Any]) -> bool:
        with mpmath.workdps(digits + 20):
            pairs = zip(ours, map(number, theirs), strict=True)
            return all(abs(a - b) <= abs(a) * mpmath.mpf(10) ** -digits for a, b in pairs)

    return agree


def _exactly(ours: Sequence[Any], theirs: Sequence[Any]) -> bool:
    sys.set_int_max_str_digits(0)
    return list(map(str, ours)) == list(map(str, theirs))


def proven() -> Race:
    nodes, agree = _log_nodes(100), _to_digits(50)

    def ours() -> list[Any]:
        return _coefficients(ep.rational(LOG, nodes, digits=50))

    def unproven(name: str, fit: Callable[[Any, int], Any], target: float) -> Peer:
        dps = peers.lowest_sufficient(lambda dps: agree(truth, fit(nodes, dps)), 300, 700)
        return Peer(f"{name} at {dps} digits, unproven", lambda: fit(nodes, dps), target)

    truth = ours()
    rivals = [unproven("mpmath `lu_solve`", peers.mpmath_log_fit, 40)]
    if installed("cypari"):
        rivals.append(unproven("PARI `matsolve`", peers.pari_log_fit, 3.5))
    return Race("log(1+t)/t, degree 100, `digits=50`", ours, rivals, agree)


def multiprecision() -> Race:
    nodes = _log_nodes(100)
    return Race(
        "the same in `Multiprecision(500)`",
        lambda: _coefficients(ep.rational(LOG, nodes, backend="mp:500")),
        [Peer("mpmath `lu_solve`", lambda: peers.mpmath_log_fit(nodes, 500), 10)],
        _to_digits(100),
    )


def exact() -> Race:
    rng = random.Random(1)

    def numbers(count: int) -> list[Fraction]:
        found: dict[Fraction, None] = {}
        while len(found) < count:
            found[Fraction(rng.choice([-1, 1]) * rng.randint(1, 99), rng.randint(1, 99))] = None
        return list(found)

    data = numbers(41), numbers(40), numbers(40)
    rivals = [Peer("SymPy `Matrix.LUsolve`", lambda: peers.sympy_fit(*data), 200)]
    if installed("cypari"):
        rivals.append(Peer("PARI `matsolve`", lambda: peers.pari_fit(*data), 6))
    return Race(
        "exact, two-digit random fractions, degree 40",
        lambda: _coefficients(ep.rational(*data)),
        rivals,
        _exactly,
    )


def exact_pade() -> Race:
    def theirs() -> Any:
        return peers.pari()(
            "my(r = bestapprPade(log(1 + x + O(x^202)) / x, 100), d = denominator(r));"
            "concat(Vecrev(numerator(r)), Vecrev(d)) / polcoeff(d, 0)"
        )

    return Race(
        "exact Padé [100/100] of log(1+t)/t",
        lambda: _coefficients(ep.pade(LOG, 100)),
        [Peer("PARI `bestapprPade`", theirs, 10)] if installed("cypari") else [],
        _exactly,
    )


def condition() -> Race:
    nodes, agree = ep.nodes.equispaced(50, "-0.9", "1.25"), _to_digits(3)
    with mpmath.workdps(300):
        matrix = peers.log_matrix(nodes)
    return Race(
        "fit and condition number, degree 50, 300 digits",
        lambda: [ep.rational(LOG, nodes, backend="mp:300").condition()],
        [Peer("mpmath `svd_r` alone", lambda: [peers.condition(matrix, 300)], 10)],
        agree,
    )


def study() -> Race:
    degrees = range(2, 41, 2)
    command = [
        sys.executable,
        "-m",
        "exactpade",
        "study",
        LOG,
        "--interval",
        "-0.9:1.2",
        "--degrees",
        "2:40:2",
        "--json",
    ]
    with mpmath.workdps(200):
        matrices = [peers.log_matrix(ep.nodes.chebyshev(k, "-0.9", "1.2")) for k in degrees]

    def ours() -> list[Any]:
        rows = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["rows"]
        return [mpmath.mpf(row["condition"]) for row in rows if row["backend"] == "mp:200"]

    rival = Peer(
        "mpmath `svd_r` on its 20 matrices alone", lambda: [peers.condition(a, 200) for a in matrices], 1
    )
    return Race("`exactpade study`, degrees 2:40:2, three precisions", ours, [rival], _to_digits(3))


def poles() -> Race:
    agree = _to_digits(50)
    denominator = ep.rational(LOG, ep.nodes.equispaced(50, "-0.9", "1.25"), digits=150).denominator

    def ours() -> Any:
        return ep.RationalFunction([1], denominator, digits=50).poles()

    def theirs(extra_bits: int) -> Any:
        with mpmath.workdps(51):
            return sorted(
                mpmath.polyroots(denominator[::-1], maxsteps=1000, extraprec=extra_bits), key=mpmath.re
            )

    truth = ours()
    extra = peers.lowest_sufficient(lambda tens: agree(truth, theirs(10 * tens)), 4, 36) * 10
    rival = Peer(f"mpmath `polyroots`, {extra} extra bits", lambda: theirs(extra), 20)
    return Race("poles, degree 50, 50 digits", ours, [rival], agree)


def _closely(ours: Any, theirs: Any) -> bool:
    return bool(np.allclose(ours, theirs, rtol=1e-7, atol=1e-10))


def barycentric_values() -> Race | None:
    if not installed("scipy"):
        return None
    import scipy.interpolate

    t, samples = np.linspace(-1, 1, 10**6) * 0.999, np.linspace(-1, 1, 2000)
    with warnings.catch_warnings(action="ignore"):  # AAA stops at the degree asked for, unconverged
        aaa = scipy.interpolate.AAA(samples, np.abs(samples), rtol=0, max_terms=21, clean_up=False)
    data = aaa.support_points, aaa.support_values
    r = ep.barycentric(None, *data, weights=aaa.weights)
    rivals = [Peer("SciPy `AAA.__call__`", lambda: aaa(t), 2)]
    if installed("baryrat"):
        import baryrat

        theirs = baryrat.BarycentricRational(*data, aaa.weights)
        rivals.append(Peer("baryrat", lambda: theirs(t), 3))
    return Race("float64 barycentric, degree 20, 10⁶ points", lambda: r(t), rivals, _closely)


def quotient_values() -> Race:
    t, exact = np.linspace(-1, 1, 10**6), ep.pade("exp(t)", 20)
    top, bottom = (np.array(part, dtype=float) for part in (exact.numerator, exact.denominator))
    r = ep.RationalFunction(top, bottom)
    rival = Peer(
        "two `numpy.polyval` calls", lambda: np.polyval(top[::-1], t) / np.polyval(bottom[::-1], t), 2
    )
    return Race("float64 quotient, degree 20, 10⁶ points", lambda: r(t), [rival], _closely)


def float_pade() -> Race | None:
    if not installed("scipy"):
        return None
    import scipy.interpolate

    series = np.array([1 / math.factorial(n) for n in range(21)])

    def theirs() -> Any:
        with warnings.catch_warnings(action="ignore"):  # it finds its matrix ill-conditioned
            return [part.coeffs[::-1] for part in scipy.interpolate.pade(series, 10)]

    def ours() -> Any:
        r = ep.pade(series, 10)
        return r.numerator, r.denominator

    rival = Peer("`scipy.interpolate.pade`", theirs, 1)
    return Race(
        "float64 Padé [10/10] of exp", ours, [rival], lambda a, b: bool(np.allclose(a, b, rtol=1e-4, atol=0))
    )


def proven_values() -> Race:
    t, nodes = np.linspace(-0.9, 1.2, 10**5), ep.nodes.chebyshev(8, "-0.9", "1.2")
    r = ep.rational(LOG, nodes, digits=15)
    rounded = ep.RationalFunction(*(np.array(part, dtype=float) for part in (r.numerator, r.denominator)))
    rival = Peer("our float64 result, unproven", lambda: rounded(t), 1 / 60)
    return Race("a `digits=15` result of degree 8 at 10⁵ floats", lambda: r(t), [rival], _closely)


def complex_fit() -> Race | None:
    if not installed("scipy"):
        return None
    import scipy.interpolate

    z = 1j * np.linspace(-5, 5, 1000)
    g = np.exp(-z / 2) / np.sqrt(z + 2)

    def theirs() -> Any:
        with warnings.catch_warnings(action="ignore"):  # AAA stops at the degree asked for, unconverged
            return scipy.interpolate.AAA(z, g, rtol=0, max_terms=11)

    def ours() -> Any:
        with warnings.catch_warnings(action="ignore"):
            return ep.rational(None, z, g, order=0, degree=10)

    return Race(
        "float64 fit of degree 10 to 1,000 complex samples",
        ours,
        [Peer("SciPy `AAA` at that degree", theirs, 1 / 2)],
        lambda a, b: bool(np.allclose(a(z), b(z), atol=1e-6)),
    )


def start() -> Race:
    def running(script: str) -> Work:
        return lambda: subprocess.run([sys.executable, "-c", script], check=False).returncode

    # The bare import defers everything, so the race includes what a first fit needs.
    ours = running("import exactpade; exactpade.rational")
    rival = Peer("`import sympy`", running("import sympy"), 1.5)
    return Race(
        "`import exactpade` and load `rational`, in a new process", ours, [rival], lambda a, b: a == b == 0
    )


RACES = [
    proven,
    multiprecision,
    exact,
    exact_pade,
    condition,
    study,
    poles,
    barycentric_values,
    quotient_values,
    float_pade,
    complex_fit,
    proven_values,
    start,
]
