"""Series whose sums are known in closed form or from tables: the nth term, from n = 1, and the sum."""

from itertools import accumulate

import mpmath as mp
from mpmath import catalan, cos, e, euler, exp, factorial, log, mpf, pi, sin, sqrt, zeta


def _steps(sequence):
    return lambda n: sequence(n) - (sequence(n - 1) if n > 1 else 0)


def _iterates(n, x=1):
    for _ in range(int(n)):
        x = cos(x)
    return x


def _euler_sum(x):
    """The Borel sum of Σ n!(−x)^n."""
    return exp(1 / x) * mp.e1(1 / x) / x


ALTERNATING = {
    "Leibniz": (lambda n: (-1) ** (n - 1) / (2 * n - 1), lambda: pi / 4),
    "log 2": (lambda n: (-1) ** (n - 1) / n, lambda: log(2)),
    "Catalan": (lambda n: (-1) ** (n - 1) / (2 * n - 1) ** 2, lambda: +catalan),
    "eta(1/2)": (lambda n: (-1) ** (n - 1) / sqrt(n), lambda: mp.altzeta(0.5)),
    "alternating log n/n": (lambda n: (-1) ** n * log(n) / n, lambda: euler * log(2) - log(2) ** 2 / 2),
}
LINEAR = {
    "geometric": (lambda n: mpf("0.9") ** n, lambda: mpf(9)),
    "two geometric": (lambda n: mpf("0.95") ** n + mpf("-0.5") ** n, lambda: 19 - mpf(1) / 3),
    "log 10": (lambda n: mpf("0.9") ** n / n, lambda: log(10)),
    "log 100": (lambda n: mpf("0.99") ** n / n, lambda: log(100)),
    "dilogarithm": (lambda n: 1 / (2**n * n**2), lambda: pi**2 / 12 - log(2) ** 2 / 2),
    "fixed point of cos": (_steps(_iterates), lambda: mp.findroot(lambda x: cos(x) - x, 0.7)),
    "complex logarithm": (lambda n: mp.mpc("0.5", "0.7") ** n / n, lambda: -log(mp.mpc("0.5", "-0.7"))),
}
FAST = {
    "e": (lambda n: 1 / factorial(n - 1), lambda: +e),
    "exp(-10)": (lambda n: mpf(-10) ** (n - 1) / factorial(n - 1), lambda: exp(-10)),
    "exp(15)": (lambda n: mpf(15) ** (n - 1) / factorial(n - 1), lambda: exp(15)),
    "sin 3, with zero terms": (lambda n: mp.sinpi(n / 2) * 3**n / factorial(n), lambda: sin(3)),
}
LOGARITHMIC = {
    "zeta(2)": (lambda n: n**-2, lambda: zeta(2)),
    "zeta(3)": (lambda n: n**-3, lambda: zeta(3)),
    "zeta(1.5)": (lambda n: n**-1.5, lambda: zeta(1.5)),
    "zeta(1.125)": (lambda n: n**-1.125, lambda: zeta(1.125)),
    "telescoping": (lambda n: 1 / (n * (n + 1)), lambda: mpf(1)),
    "coth": (lambda n: 1 / (n**2 + 25), lambda: (5 * pi * mp.coth(5 * pi) - 1) / 50),
    "Euler's constant": (_steps(lambda n: mp.harmonic(n) - log(n)), lambda: +euler),
    "compound interest": (_steps(lambda n: (1 + 1 / n) ** n), lambda: +e),
    "Stirling": (_steps(lambda n: factorial(n) / (n / e) ** n / sqrt(n)), lambda: sqrt(2 * pi)),
}
OSCILLATING = {
    "sawtooth": (lambda n: sin(n) / n, lambda: (pi - 1) / 2),
    "slow parabola": (lambda n: cos(n / 4) / n**2, lambda: pi**2 / 6 - pi / 8 + mpf(1) / 64),
    "on the unit circle": (lambda n: mp.expj(2 * n) / n, lambda: -log(1 - mp.expj(2))),
}
DIVERGENT = {
    "Euler's": (lambda n: (-1) ** (n - 1) * factorial(n - 1), lambda: _euler_sum(mpf(1))),
    "Euler's at 1/10": (lambda n: mpf(-10) ** (1 - n) * factorial(n - 1), lambda: _euler_sum(mpf("0.1"))),
    "Grandi's": (lambda n: (-1) ** (n - 1) + 0 * n, lambda: mpf(1) / 2),
    "1 - 2 + 3": (lambda n: (-1) ** (n - 1) * n, lambda: mpf(1) / 4),
    "log 4": (lambda n: -(mpf(-3) ** n) / n, lambda: log(4)),
}
#: No transformation here fits these, so they test the estimate and the warning alone.
HARD = {
    "1/(n log² n)": (
        lambda n: 1 / ((n + 1) * log(n + 1) ** 2),
        lambda: mpf("2.10974280123689197447925719761655"),
    ),
    "log n/n²": (lambda n: log(n) / n**2, lambda: -zeta(2, derivative=1)),
    "H_n/n²": (lambda n: mp.harmonic(n) / n**2, lambda: 2 * zeta(3)),
    "two powers": (lambda n: n**-2 + n**-1.5, lambda: zeta(2) + zeta(1.5)),
    "a small slow part": (lambda n: n**-2 + n**-1.25 / 10**6, lambda: zeta(2) + zeta(1.25) / 10**6),
    "alternating and monotonic": (lambda n: (-1) ** n / n + n**-2, lambda: zeta(2) - log(2)),
    "1/log n": (_steps(lambda n: 1 + 1 / log(n + 1)), lambda: mpf(1)),
    "nth root of n": (_steps(lambda n: n ** (1 / n)), lambda: mpf(1)),
    "exp(-sqrt n)": (_steps(lambda n: 1 - exp(-sqrt(n))), lambda: mpf(1)),
    "primes": (lambda n: n**-2 if mp.libmp.isprime(int(n)) else 0 * n, lambda: mp.primezeta(2)),
}
#: These look like a series that some transformation fits, and are not.
MISLEADING = {
    "a turn ahead": (_steps(lambda n: 1 + cos(log(n)) / n**0.125), lambda: mpf(1)),
    "a turn far ahead": (_steps(lambda n: 1 + cos(0.75 * log(n)) / sqrt(n)), lambda: mpf(1)),
    "chirp": (_steps(lambda n: 1 + cos(sqrt(n) + 1) / n), lambda: mpf(1)),
    "opposite powers": (lambda n: n**-3 - n**-1.5 / 1000, lambda: zeta(3) - zeta(1.5) / 1000),
    "geometric, less a power": (lambda n: 0.75**n - n**-1.5 / 100, lambda: 3 - zeta(1.5) / 100),
    "geometric and a trace": (lambda n: 0.5**n + n**-1.25 / 10**7, lambda: 1 + zeta(1.25) / 10**7),
    "alternating and a trace": (
        lambda n: (-1) ** n / n + n**-1.5 / 10**7,
        lambda: zeta(1.5) / 10**7 - log(2),
    ),
    "squares": (lambda n: 2**-n if mp.isint(sqrt(n)) else 0 * n, lambda: (mp.jtheta(3, 0, 0.5) - 1) / 2),
    "powers of 2": (lambda n: 1 / n if int(n).bit_count() == 1 else 0 * n, lambda: mpf(2)),
    "cubes": (lambda n: 1 / n if n in (1, 8, 27, 64) else 0 * n, lambda: zeta(3)),
    "every fifth": (lambda n: n**-2 if n % 5 == 0 else 0 * n, lambda: zeta(2) / 25),
    "signs in pairs": (lambda n: (-1) ** int((n - 1) / 2) / n, lambda: pi / 4 + log(2) / 2),
    "complex power": (lambda n: n ** mp.mpc(-1.5, 2), lambda: zeta(mp.mpc(1.5, -2))),
    "shifted power": (lambda n: (n + 5.5) ** -2.75, lambda: zeta(2.75, 6.5)),
}
REGULAR = ALTERNATING | LINEAR | FAST | LOGARITHMIC | OSCILLATING | DIVERGENT
SERIES = REGULAR | HARD | MISLEADING


def partial_sums(name, count, digits=None):
    """Summed in mpmath at so many digits, or else in floats."""
    with mp.workdps(digits or 30):
        terms = [SERIES[name][0](mpf(n)) for n in range(1, count + 1)]
        return list(accumulate(terms if digits else (complex(x) if x.imag else float(x.real) for x in terms)))


def distance(name, value):
    with mp.workdps(120):
        return abs(value - SERIES[name][1]())
