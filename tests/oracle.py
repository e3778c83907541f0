"""A rational function with Gaussian-rational coefficients, analysed by SymPy and mpmath alone."""

from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import mpmath
import sympy
from random_problems import polynomial, t
from support import to_mp

DIGITS = 140


def exactly(x):
    """A float, an mpmath number or a SymPy number as the rational that it is."""
    if isinstance(x, sympy.Basic):
        return x

    def part(y):
        if isinstance(y, float):
            return sympy.Rational(Fraction(y))
        sign, mantissa, exponent, _ = y._mpf_
        return (-1) ** sign * int(mantissa) * sympy.Rational(2) ** int(exponent)

    return part(x.real) + sympy.I * part(x.imag)


class Oracle:
    """Use it at `DIGITS` digits of mpmath. The polynomials are in t itself."""

    def __init__(self, top, bottom):
        common = top.gcd(bottom)
        self.top, self.bottom = top.quo(common), bottom.quo(common)

    @classmethod
    def of_coefficients(cls, r):
        parts = (polynomial(map(exactly, part)) for part in (r.numerator, r.denominator))
        return cls(*(part.shift(-sympy.expand(exactly(r.center))) for part in parts))

    @classmethod
    def of_weights(cls, r, power=1):
        top = bottom = polynomial([0])
        product = polynomial([1])
        for node, weight, value in zip(r.nodes, r.weights, r.values, strict=True):
            factor, term = polynomial([-exactly(node), 1]) ** power, product.mul_ground(exactly(weight))
            top, bottom = top * factor + term.mul_ground(exactly(value)), bottom * factor + term
            product *= factor
        return cls(top, bottom)

    @classmethod
    def of_chebyshev_sums(cls, r):
        low, high = map(exactly, r.interval)
        x = polynomial([-(low + high) / (high - low), 2 / (high - low)])
        return cls(
            *(
                sum(
                    (
                        sympy.chebyshevt_poly(n, t, polys=True).compose(x) * exactly(c)
                        for n, c in enumerate(part)
                    ),
                    polynomial([0]),
                )
                for part in (r.chebyshev_numerator, r.chebyshev_denominator)
            )
        )

    @property
    def degree(self):
        return max(self.top.degree(), 0), self.bottom.degree()

    @cached_property
    def poles(self):
        """Each with its multiplicity."""
        return _roots(self.bottom)

    @cached_property
    def zeros(self):
        return _roots(self.top)

    @cached_property
    def _numeric(self):
        return [_descending(part) for part in (self.top, self.bottom)]

    def taylor(self, x, terms, skipped=0):
        """Of the function times ``(t − x)**skipped``."""
        top, bottom = (_shifted(part, to_mp(x), terms + skipped) for part in self._numeric)
        found = []
        for n in range(terms):
            known = sum(found[m] * bottom[skipped + n - m] for m in range(n))
            found.append((top[n] - known) / bottom[skipped])
        return found

    def __call__(self, x):
        return self.taylor(x, 1)[0]

    @cached_property
    def terms(self):
        """(pole, power, coefficient)."""
        return [
            (pole, power, c)
            for pole, count in self.poles
            for power, c in enumerate(self.taylor(pole, count, count)[::-1], 1)
        ]

    def polynomial_part(self, center):
        whole = self.top.quo(self.bottom).shift(center)
        return [] if whole.is_zero else _descending(whole)[::-1]

    def distance_from_poles(self, a, b):
        a, b = to_mp(a), to_mp(b)
        shares = [min(max(((pole - a) / (b - a)).real, 0), 1) for pole, _ in self.poles]
        gaps = [abs(a + s * (b - a) - pole) for s, (pole, _) in zip(shares, self.poles, strict=True)]
        return min(gaps, default=mpmath.inf)

    def integral(self, a, b):
        a, b = to_mp(a), to_mp(b)
        primitive = _descending(self.top.quo(self.bottom).integrate())
        total = _shifted(primitive, b, 1)[0] - _shifted(primitive, a, 1)[0]
        for pole, power, c in self.terms:
            if power == 1:
                total += c * mpmath.log((b - pole) / (a - pole))
            else:
                total += c * ((b - pole) ** (1 - power) - (a - pole) ** (1 - power)) / (1 - power)
        return total


class PeriodicOracle:
    """``Re G(exp(iθ))``, which is ``(G(z) + G*(1/z))/2`` if G* has the conjugates of G's coefficients."""

    def __init__(self, analytic):
        self.analytic = Oracle.of_coefficients(analytic)
        top, bottom = self.analytic.top, self.analytic.bottom
        length = max(self.analytic.degree) + 1
        other_top, other_bottom = (
            polynomial([0] * (length - len(c)) + [*map(sympy.conjugate, c)])
            for c in (top.all_coeffs(), bottom.all_coeffs())
        )
        self.in_z = Oracle(top * other_bottom + other_top * bottom, bottom * other_bottom * 2)

    def __call__(self, angle):
        return self.in_z(mpmath.expj(to_mp(angle)))

    def conjugate(self, angle):
        return self.analytic(mpmath.expj(to_mp(angle))).imag

    def derivative(self, angle, order):
        """Of order 1 or 2, by the chain rule."""
        z = mpmath.expj(to_mp(angle))
        _, first, second = self.in_z.taylor(z, 3)
        return 1j * z * first if order == 1 else -z * first - 2 * z**2 * second

    @cached_property
    def poles(self):
        return _angles(self.in_z.poles)

    @cached_property
    def zeros(self):
        return _angles(self.in_z.zeros)

    def integral(self, a, b):
        """``∫ R(z)/(iz) dz`` along short chords, which is right if no pole is near the circle."""
        integrand = Oracle(self.in_z.top, self.in_z.bottom * polynomial([0, sympy.I]))
        corners = map(mpmath.expj, mpmath.linspace(a, b, 4 * (b - a)))
        return sum(integrand.integral(*ends) for ends in pairwise(corners))


def _angles(roots):
    """With real parts in (−π, π], in the documented order."""
    tiny = mpmath.mpf(10) ** -60
    found = [
        -1j * mpmath.log(mpmath.chop(z, tiny)) for z, count in roots if abs(z) > tiny for _ in range(count)
    ]
    return sorted(found, key=lambda angle: (mpmath.nint(angle.real / tiny), angle.imag))


def _descending(part):
    def number(c):
        return mpmath.mpc(*(mpmath.mpf(int(x.numerator)) / int(x.denominator) for x in (c.x, c.y)))

    return [number(c) for c in part.set_domain(sympy.QQ_I).rep.to_list()] or [mpmath.mpf(0)]


def _shifted(descending, x, terms):
    """Taylor coefficients at x, by repeated synthetic division."""
    rest, found = list(descending), []
    for _ in range(terms):
        for at in range(1, len(rest)):
            rest[at] += rest[at - 1] * x
        found.append(rest.pop() if rest else mpmath.mpf(0))
    return found


def _roots(part):
    """In the documented order."""
    found = [
        (root, count)
        for factor, count in (part.sqf_list()[1] if part.degree() > 0 else [])
        for root in _simple_roots(_descending(factor))
    ]
    return sorted(found, key=lambda root: (mpmath.nint(root[0].real * 10**60), root[0].imag))


def _simple_roots(descending):
    """By Weierstrass's iteration."""
    monic = [c / descending[0] for c in descending]
    points = [mpmath.mpc("0.4", "0.9") ** n * 2 for n in range(len(monic) - 1)]
    for _ in range(1000):
        steps = []
        for at, z in enumerate(points):
            steps.append(
                _shifted(monic, z, 1)[0] / mpmath.fprod(z - w for w in points[:at] + points[at + 1 :])
            )
            points[at] -= steps[-1]
        if all(abs(step) < (1 + abs(z)) * 10 ** (30 - DIGITS) for step, z in zip(steps, points, strict=True)):
            return points
    raise AssertionError("the reference roots did not converge")
