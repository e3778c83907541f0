"""One result of every kind, for the tests of what is stored and written."""

import mpmath
import numpy as np

import exactpade as ep

ROOT, BUMP = "sqrt(1+t)", "1/(2+t+t^2)"
KINDS = {
    "rational": lambda **o: ep.rational(ROOT, [3, 8], **o),
    "least squares": lambda **o: ep.rational(ROOT, [3, 8, 15], degree=(2, 1), **o),
    "complex": lambda **o: ep.rational([1, "i", "1/3"], [1, "2+i"], [2, "1-i"], center="-1/2", **o),
    "irrational": lambda **o: ep.rational("exp(t)", [1], **o),
    "floats": lambda **o: ep.rational(np.array([1, 0.5, -0.125]), [3.0, 8.0], [2.0, 3 + 0.1j], **o),
    "known factors": lambda **o: ep.rational(
        "t*sqrt(1+t)/(t-5)", [3, 8], poles=[5], zeros=[0], reciprocal=True, **o
    ),
    "pade": lambda **o: ep.pade("exp(t)", (9, 8), **o),
    "constant": lambda **o: ep.pade([5], 0, **o),
    "pade type": lambda **o: ep.pade_type("exp(t)", [7, -1], **o),
    "barycentric": lambda **o: ep.barycentric(f"{ROOT}/(t-5)", [3, 8, 15], poles=[5], **o),
    "shepard": lambda **o: ep.barycentric(None, [0, 1, 3], [1, 2, -1], weights="shepard", **o),
    "own weights": lambda **o: ep.barycentric(None, [0, 1, 3], [1, 2, -1], weights=[1, -2, "1/3"], **o),
    "given": lambda **o: ep.RationalFunction([1, 2], [3, 4, 5], center=1, **o),
    "reduced": lambda **o: ep.RationalFunction([2, -3, 1], [3, -4, 1], **o).reduced(),
    "doublet removed": lambda **o: ep.RationalFunction(["1.000001", -1], [2, -3, 1], **o).reduced(1e-4),
    "chebyshev": lambda **o: ep.chebyshev(
        [1, "1/2", "1/5", "1/9", "1/20"], [1, 3], [1, 2], interval=(0, 4), **o
    ),
    "chebyshev formula": lambda **o: ep.chebyshev("1/(t^2+16/9)", ["1/2"], **o),
    "fourier": lambda **o: ep.fourier([0, 0, 0], [0, 1, "-1/2"], ["pi/2", "-pi/2"], ["3/4", "-3/4"], **o),
    "chebyshev sum": lambda **o: ep.chebyshev(np.polynomial.Chebyshev([8, 4, 1, 1]), ["1/2"], **o),
    "analytic part": lambda **o: KINDS["fourier"](**o).analytic,
    "piecewise": lambda **o: ep.piecewise(ROOT, [["-3/4", "-5/9"], [3, 8]], **o),
    "poles removed": lambda **o: ep.remove_poles(ep.rational(BUMP, [-2], **o), BUMP, (-3, 3)),
}
#: These choose their own arithmetic.
OTHERS = {
    "sampled": lambda: ep.rational(lambda t: mpmath.besselj(0, t), [1, 2], digits=20),
    "mpmath data": lambda: ep.pade([1, mpmath.mpf(1) / 3, 1], 1),
    "zero by symmetry": lambda: ep.rational("cos(t)", [-1, 1], digits=20),
    "chebyshev nodes": lambda: ep.rational("exp(t)", ep.nodes.chebyshev(4, 0, 1)),
}
POINTS = ["-1/3", "1/4", 1, "7/2"]
