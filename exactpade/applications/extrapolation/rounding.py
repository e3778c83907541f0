"""How a sequence was rounded, read from its digits: neither mpmath's numbers nor a table's record that."""

from __future__ import annotations

import math
from collections.abc import Iterator
from decimal import Decimal

from flint import fmpq, fmpz

from ...backends import values
from ...backends.precision import BITS_PER_DIGIT, users_mpmath_bits
from ...formulas.expressions import Origin
from ...formulas.numbers import Numbers

FLOAT_BITS = 53
_FLOAT_DIGITS = 15
_SAMPLE = 100
_FEWEST_ALIKE = 4
# Shorter numbers, such as 1.75, are taken to be exact.
_FEWEST_BITS = 20
_FEWEST_DIGITS = 4


def rounded_bits(sums: Numbers) -> int | None:
    """The relative precision of the sums; None if they are exact."""
    trees = [tree for tree in sums.take(range(min(len(sums), _SAMPLE))) if tree.op == "number"]
    numbers = list(dict.fromkeys(part for tree in trees for part in values.parts(tree.value) if part))
    are_floats = bool(sums.origin & Origin.FLOAT)
    found = []
    if sums.origin & Origin.ROUNDED:
        lengths = [_significant_bits(x) for x in numbers]
        nominal = FLOAT_BITS if are_floats else max([users_mpmath_bits(), *lengths])
        found.append(_common_length(lengths, _FEWEST_BITS, slack=3) or nominal)
    if are_floats:
        found.append(FLOAT_BITS)
    if not sums.origin & Origin.MPMATH and any(x.q != 1 for x in numbers):
        found += _decimal_precisions([_as_decimal(x, are_floats) for x in numbers], are_floats)
    return min(found, default=None)


def _decimal_precisions(decimals: list[tuple[int, int] | None], are_floats: bool) -> Iterator[int]:
    """In bits, if the numbers were written with a fixed count of digits, or of decimal places."""
    written = [x for x in decimals if x is not None]
    if len(written) < len(decimals) or (are_floats and max(written)[0] > _FLOAT_DIGITS):
        return
    lengths, places = map(list, zip(*written, strict=True))
    if digits := _common_length(lengths, _FEWEST_DIGITS, slack=1):
        yield math.floor((digits - 1) * BITS_PER_DIGIT)
    if most := _common_length(places, _FEWEST_DIGITS, slack=0):
        yield max(math.floor((lengths[-1] + most - places[-1] - 1) * BITS_PER_DIGIT), 1)


def _common_length(lengths: list[int], least: int, slack: int) -> int | None:
    """Rounded numbers are mostly as long as the longest, while exact sums grow longer and longer."""
    longest = max(lengths, default=0)
    alike = sum(length >= longest - slack for length in lengths)
    is_common = least <= longest and alike >= _FEWEST_ALIKE and 2 * alike > len(lengths)
    return longest if is_common else None


def _significant_bits(x: fmpq) -> int:
    numerator = abs(int(x.p))
    return (numerator // (numerator & -numerator)).bit_length()


def _as_decimal(x: fmpq, is_float: bool) -> tuple[int, int] | None:
    """The significant digits and the places of the decimal that x was read from, if there is one."""
    if is_float:
        x = fmpq(*Decimal(repr(values.nearest_float(x))).as_integer_ratio())
    shift = x.q.bit_length()
    if (scaled := abs(x) * fmpz(10) ** shift).q != 1:
        return None
    text = str(scaled.p)
    digits = len(text.rstrip("0"))
    return digits, shift - (len(text) - digits)
