import sympy

import exactpade as ep


def test_a_report_names_points_as_they_were_given():
    a, b = sympy.symbols("a b")
    assert "2 at a" in repr(ep.multipoint({a: [1, 2], b: [3, 1], 0: [5]}).report)
    assert "2 at 0.1" in repr(ep.multipoint({0: [1, 2, 3], 0.1: [3, 1]}).report)
