"""Each limit in docs/limits.md that an argument can exceed is where the page says."""

import itertools

import pytest

import exactpade as ep

UNIT = (0, 1)
R = ep.pade("exp(t)", 1)


@pytest.mark.parametrize(
    ("limit", "beyond"),
    [
        (2000, lambda n: ep.pade("exp(t)", n)),
        (4000, lambda n: R**n),
        (10_000, lambda n: ep.rational("exp(t)", [1], order=n)),
        (100_000, lambda n: ep.nodes.equispaced(n, *UNIT)),
        (100_000, lambda n: ep.pade("exp(t)", 1, digits=n)),
        (100, lambda n: ep.pade("exp(t)", n, method="determinant")),
        (300, lambda n: ep.pade("exp(t)", n, method="biorthogonal")),
        (10_000, lambda n: ep.piecewise("exp(t)", [[1]] * n)),
        (400, lambda n: ep.approximate("exp(t)", interval=UNIT, degree=n)),
        (2000, lambda n: ep.approximate("exp(t)", interval=UNIT, digits=n)),
        (150, lambda n: ep.minimax("exp(t)", UNIT, n)),
        (25, lambda n: ep.minimax("exp(t)", UNIT, 1, agreement=n)),
        (100_000, lambda n: ep.pade("t".ljust(n - 2) + "+1", 1)),
        (1_000_000, lambda n: ep.pade(f"zeta(t + {n}i)", 1, digits=15)),
        (1000, lambda n: ep.pade(f"besselj({n}, t)", 1)),
        (30, lambda n: ep.pade(f"expint({n}, 1 + t)", 1)),
        (5, ep.prove),
        (30, lambda n: ep.error_bound(R, "exp(t)", UNIT, digits=n)),
    ],
)
def test_a_limit_is_named_when_it_is_exceeded(limit, beyond):
    with pytest.raises(ep.InputError, match=rf"\b({limit}|{limit:,})\b"):
        beyond(limit + 1)


def test_an_endless_generator_of_growing_numbers_is_refused():
    with pytest.raises(ep.LimitError, match="endless"):
        ep.RationalFunction([1], (1 << 1000 * n for n in itertools.count()))
