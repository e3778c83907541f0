"""Seeded problems with rational or Gaussian-rational data, and their solutions by SymPy alone."""

import random
import warnings
from dataclasses import dataclass

import sympy
from sympy import I, Rational
from sympy.polys.matrices import DomainMatrix

import exactpade as ep

t = sympy.Symbol("t")
_REAL_NODES = [*map(Rational, ["-3", "-2", "-3/2", "-1", "-1/2", "1/2", "1", "3/2", "2", "3", "5"])]


class Draws(random.Random):
    """One seed in three is complex. One in two draws only 0, ±1 and 2, which makes degeneracies common."""

    def __init__(self, seed):
        super().__init__(seed)
        self.is_complex, self.is_coarse = seed % 3 == 0, seed % 2 == 0

    def real(self):
        if self.is_coarse:
            return Rational(self.choice([0, 0, 1, 1, -1, 2]))
        return Rational(self.randint(-30, 30), self.randint(1, 7))

    def numbers(self, count):
        return [self.real() + (I * self.real() if self.is_complex else 0) for _ in range(count)]

    def nodes(self, count):
        return self.sample(_REAL_NODES + [I, -I, 1 + I] * self.is_complex, count)


def quietly(build, *arguments, **options):
    """Degenerate problems warn, which other tests check."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ep.ExactPadeWarning)
        return build(*arguments, **options)


def polynomial(coefficients):
    return sympy.Poly(list(coefficients)[::-1], t, domain=sympy.QQ_I)


def lowest_terms(top, bottom):
    """Ascending coefficients, the denominator's lowest being 1."""
    common = top.gcd(bottom)
    top, bottom = top.quo(common), bottom.quo(common)
    return tuple(tuple(part.quo_ground(bottom.terms()[-1][1]).all_coeffs()[::-1]) for part in (top, bottom))


@dataclass
class Solved:
    quotient: tuple
    unknowns: list
    rank: int
    unattained: tuple


def _moore_penrose(rows):
    """From the factorisation A = CF of full rank: x = F*(C*AF*)⁻¹C*b."""

    def exact(matrix):
        return DomainMatrix.from_Matrix(matrix.expand()).convert_to(sympy.QQ_I).to_dense()

    whole = sympy.Matrix(rows)
    a, b = whole[:, 1:], -whole[:, 0]
    echelon, columns = exact(a).rref()
    if not columns:
        return [1] + [0] * a.cols, 0
    left, right = exact(a[:, list(columns)].H), exact(echelon.to_Matrix()[: len(columns), :].H)
    x = right * (left * exact(a) * right).inv() * left * exact(b)
    return [1, *x.to_Matrix()], len(columns)


def _solved(top, bottom, unknowns, rank, nodes, values):
    quotient = lowest_terms(top, bottom)
    above, below = map(polynomial, quotient)
    missed = [x for x, f in zip(nodes, values, strict=True) if (above - below.mul_ground(f)).eval(x) != 0]
    return Solved(quotient, unknowns, rank, tuple(missed))


def _partial_sum(series, n, x):
    return sum(c * x**m for m, c in enumerate(series[: max(n + 1, 0)]))


def solve_rational(series, nodes, values, p, q):
    rows = [
        [x**j * (_partial_sum(series, p - j, x) - f) for j in range(q + 1)]
        for x, f in zip(nodes, values, strict=True)
    ]
    bottom, rank = _moore_penrose(rows)
    top = (polynomial(series) * polynomial(bottom)).rem(polynomial([0] * (p + 1) + [1]))
    return _solved(top, polynomial(bottom), bottom, rank, nodes, values)


def solve_barycentric(series, nodes, values):
    rows = [
        [
            (f - _partial_sum(series, j - 1, x)) * sympy.expand_complex(1 / x) ** j
            for x, f in zip(nodes, values, strict=True)
        ]
        for j in range(1, len(series) + 1)
    ]
    weights, rank = _moore_penrose(rows)
    top = bottom = polynomial([0])
    for x, f, w in zip(nodes, values, weights, strict=True):
        term = sympy.prod([polynomial([-y, 1]) for y in nodes if y != x]).mul_ground(w)
        top, bottom = top + term.mul_ground(f), bottom + term
    return _solved(top, bottom, weights, rank, nodes, values)


def rational_data(draws, degree, terms, count):
    """A random rational function in lowest terms, with its series, and nodes and values off its poles."""
    top, bottom = polynomial(draws.numbers(degree + 1)), polynomial([1, *draws.numbers(degree)])
    nodes = [x for x in draws.nodes(count + degree) if bottom.eval(x) != 0][:count]
    values = [sympy.expand_complex(top.eval(x) / bottom.eval(x)) for x in nodes]
    inverse = bottom.invert(polynomial([0] * terms + [1]))
    return lowest_terms(top, bottom), [(top * inverse).nth(n) for n in range(terms)], nodes, values
