import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy

import exactpade as ep

FAMILIES = [
    (ep.nodes.chebyshev(3, -1, 1), np.array([-1, 0, 1]) * 3**0.5 / 2),
    (ep.nodes.equispaced(3, "-1/2", 1), np.array([-0.5, 0.25, 1])),
    (ep.nodes.equispaced(2, 0.5, "pi"), np.array([0.5, np.pi])),
    (ep.nodes.roots_of_unity(3), np.exp(2j * np.pi * np.arange(3) / 3)),
]


@pytest.mark.parametrize(("nodes", "floats"), FAMILIES)
@pytest.mark.parametrize("f", [np.exp, np.arctan, np.log1p, np.real, np.imag, np.sinc, np.isfinite, np.conj])
def test_numpy_functions_of_a_family(nodes, floats, f):
    assert np.allclose(f(nodes), f(floats)) and np.allclose(f(nodes[1:]), f(floats[1:]))
    assert np.allclose(nodes, floats)


@pytest.mark.parametrize(("nodes", "floats"), FAMILIES)
def test_numpy_functions_of_single_nodes_and_of_arrays_of_them(nodes, floats):
    def f(t):
        return np.exp(-(t**2) / 2) * np.cos(1 + 3 * t)

    assert np.allclose([f(node) for node in nodes], f(floats))
    assert np.allclose(f(np.array(nodes)).astype(complex), f(floats))


def test_arithmetic_keeps_the_nodes_exact():
    nodes = ep.nodes.equispaced(3, "1/3", 1)
    assert nodes == [Fraction(1, 3), Fraction(2, 3), 1] and repr(nodes[0]) == "Fraction(1, 3)"
    assert pickle.loads(pickle.dumps(nodes)) == nodes
    for changed in (np.array(nodes), np.multiply(nodes, 3), np.concatenate([nodes, [2]]), np.sort(nodes)):
        assert ep.rational("1/(1+t)", changed).denominator == (sympy.Integer(1), 1)


def test_values_from_numpy_make_a_float_fit():
    nodes = ep.nodes.chebyshev(4, "0.1", 1)
    r = ep.rational([1, 1, "1/2", "1/6", "1/24"], nodes, np.exp(nodes))
    assert r(0.5) == pytest.approx(np.exp(0.5), rel=1e-8)
