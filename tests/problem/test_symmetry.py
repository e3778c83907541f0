import pytest

from exactpade.problem.problem import state
from exactpade.problem.symmetry import reflection


@pytest.mark.parametrize(
    ("f", "nodes", "options", "expected"),
    [
        ("cos(t)", [], {}, (0, [])),
        ("cos(2*t - 2)", [0, 3, 2, -1], {"center": 1}, (0, [2, 3, 0, 1])),
        ("1/sin(t - pi)", ["pi - 1", "pi + 1"], {"center": "pi"}, (1, [1, 0])),
        ([0, 1, 0], [4.5, 5.5], {"samples": [-2, 2], "center": 5}, (1, [1, 0])),
        ([0, 1, 0], [4.5, 5.5], {"samples": [2, 2], "center": 5}, None),
        ("cos(t)", [0, 2], {"center": 1}, None),
        ("t*cos(t - 1)", [0, 2], {"center": 1}, None),
        ("cos(t - 1)", [-2, 2], {"center": 1}, None),
        ("cos(t - 1)", [0, 2], {"center": 1, "poles": [3, -3]}, None),
        ("1/sqrt(1 + t^2)", [-1, 1, "inf"], {}, None),  # even, but its series at infinity is not
    ],
)
def test_only_a_symmetric_problem_is_taken_as_one(f, nodes, options, expected):
    found = reflection(state(f, nodes, **options, anywhere=True).needing(3, "the test"))
    assert (found and (found[0], list(found[1]))) == expected
