"""How far exact numbers may swell before they are refused."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ...errors import LimitError

MAX_FIELD_DEGREE = 64
MAX_CYCLOTOMIC_DEGREE = 128  # these fields need no factorisation
MAX_NORM_DEGREE = 256  # of a polynomial that is factored to find a field or a root
_SMALL_FIELD_DEGREE = 16
MAX_GENERATORS = 40
MAX_GENERATOR_POWER = 5_000
MAX_POLYNOMIAL_TERMS = 20_000
MAX_TERM_PRODUCTS = 20_000_000  # in one multiplication, or in one elimination
MAX_NUMBER_BITS = 4_000_000  # of all the coefficients of one number
MAX_INVERSE_BITS = 30_000_000  # estimated, of all the coefficients of an algebraic inverse


def require(within_limit: bool, what: str) -> None:
    """Refuse unless `within_limit`; `what` names the thing that would be needed."""
    if not within_limit:
        raise LimitError(
            f"exact arithmetic on these data would need {what}; pass digits= for a proven numerical result"
        )


#: The highest degree of a field in which different algebraic numbers may meet.
joint_degree_limit: ContextVar[int] = ContextVar("joint_degree_limit", default=MAX_CYCLOTOMIC_DEGREE)


@contextmanager
def in_small_fields() -> Iterator[None]:
    """For work that is worth a second, but not the minute that the largest fields can take."""
    token = joint_degree_limit.set(_SMALL_FIELD_DEGREE)
    try:
        yield
    finally:
        joint_degree_limit.reset(token)
