import math
import random
from fractions import Fraction

import flint
import mpmath
import pytest

from exactpade.backends.bounds import bound_text


def test_a_printed_bound_is_safe_and_close():
    rng = random.Random(0)
    for _ in range(300):
        x, digits = rng.random() * 10.0 ** rng.randint(-30, 30), rng.randint(1, 12)
        low, high = (Fraction(bound_text(x, digits, upper=upper)) for upper in (False, True))
        assert low <= x <= high and high - low <= low / 10 ** (digits - 1)


@pytest.mark.parametrize(
    ("bound", "low", "high"),
    [
        (0.5, "0.5", "0.5"),
        (1000.0, "1e+3", "1e+3"),
        (0.0, "0", "0"),
        (0.99999, "0.999", "1"),
        (mpmath.mpf("1.2345e-7"), "1.23e-7", "1.24e-7"),
        (mpmath.mpf("1.2345e-10000000000"), "1.23e-10000000000", "1.24e-10000000000"),
        (flint.arb(0, 0.25), "0", "0.251"),  # FLINT rounds a radius up
        (flint.acb(-3, 4), "5", "5"),
        (math.inf, "0", "inf"),
    ],
)
def test_particular_bounds(bound, low, high):
    assert (bound_text(bound, upper=False), bound_text(bound)) == (low, high)
