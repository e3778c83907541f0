"""The value of a tree at a point, in a given arithmetic or to a given accuracy."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from ..backends import Backend, Ball, Exact, special, values
from ..backends.pair import ComplexPair
from ..backends.precision import digits_for
from ..errors import ExactPadeError, LimitError, PrecisionError
from ..limits import MAX_EXPONENT
from . import expressions as ex
from .expressions import Expr

#: How much further than needed the precision is raised before a number that may be zero is taken as zero.
ZERO_MARGIN_BITS = 3400
_GUARD_BITS = 32


def evaluate(node: Expr, backend: Backend, point: Any = None, known: dict[Expr, Any] | None = None) -> Any:
    """Raises `ZeroDivisionError` at a singularity; a ball is then not finite instead."""
    known = {} if known is None else known
    match node.op:
        case "number" | "symbolic":
            return backend.convert(node.value)
        case "variable":
            return point
        case "ball":
            return backend.convert(values.decode(node.value))
        case "pi":
            return backend.pi()
    if node not in known:
        first, *rest = [evaluate(argument, backend, point, known) for argument in node.args]
        known[node] = _operate(node, backend, first, rest)
    return known[node]


def _operate(node: Expr, backend: Backend, result: Any, rest: list[Any]) -> Any:
    match node.op:
        case "add":
            return sum(rest, result)
        case "mul":
            for factor in rest:
                result = result * factor
            return result
        case "inv":
            return 1 / result
        case "pow":
            whole = ex.whole_exponent(node)
            return backend.power(result, rest[0]) if whole is None else backend.integer_power(result, whole)
    return backend.apply(node.op, result)


@dataclass(frozen=True)
class RationalsThenBalls(Ball):
    """Keeps real rationals exact for as long as it can, so that ``sqrt(t + 0.9)`` is 0 at −0.9."""

    def convert(self, value: Any) -> Any:
        return value if isinstance(value, fmpq) else super().convert(value)

    def apply(self, name: str, x: Any) -> Any:
        value = special.rational_apply(name, x) if isinstance(x, fmpq) else None
        return super().apply(name, values.to_ball(x)) if value is None else self.convert(value)

    def power(self, base: Any, exponent: Any) -> Any:
        return super().power(values.to_ball(base), values.to_ball(exponent))

    def integer_power(self, base: Any, exponent: int) -> Any:
        if isinstance(base, fmpq) and abs(exponent) * special.height(base) > 4 * self.bits:
            base = values.to_ball(base)
        return special.integer_power(base, exponent)


def enclose(
    compute: Callable[[int], list[Any]], bits: int, *, settle_zeros: bool, uncertain: bool = False
) -> list[Any]:
    """Call ``compute(dps)`` with ever more digits until its balls have `bits` bits each.

    With `settle_zeros`, a ball that still holds zero at the end has its midpoint set to zero. If the inputs
    are `uncertain`, more digits cannot help and none are tried.
    """
    extra = _GUARD_BITS
    while True:
        last = uncertain or extra > bits + ZERO_MARGIN_BITS
        try:
            found = compute(digits_for(bits + extra))
        except PrecisionError:
            if last:
                raise
            extra *= 8
            continue
        balls = [x for x in found if isinstance(x, values.BALL)]
        unsettled = [x for x in balls if values.straddles_zero(x)]
        worst = min((x.rel_accuracy_bits() for x in balls if not x.contains(0)), default=bits)
        if not all(x.is_finite() for x in balls) or (unsettled and (settle_zeros or extra < bits)):
            wanted = 8 * extra
        elif worst < bits:
            wanted = extra + bits - worst + _GUARD_BITS
        else:
            wanted = 0
        if last or not wanted:
            return [_checked(x, settle_zeros and not uncertain) for x in found]
        extra = min(wanted, bits + ZERO_MARGIN_BITS + 1)


def _checked(x: Any, settle_zeros: bool) -> Any:
    if not isinstance(x, values.BALL) or not x.is_finite():
        return x
    if not x.contains(0) and abs(values.log2_size(x)) > values.MAX_EXPONENT_BITS:
        raise LimitError(f"a value is beyond the limit of 1e±{MAX_EXPONENT}")
    return values.without_noise(x) if settle_zeros else x


def enclose_constant(node: Expr, bits: int, *, settle_zeros: bool = True) -> Any:
    """A ball, or the rational itself."""
    if node.op == "number":
        return node.value

    def compute(dps: int) -> list[Any]:
        backend = RationalsThenBalls(dps)
        with backend.context():
            return [evaluate(node, backend)]

    return enclose(compute, bits, settle_zeros=settle_zeros, uncertain=bool(node.origin & ex.Origin.BALL))[0]


def constant(node: Expr, backend: Backend) -> Any:
    """The backend's element for a tree without a variable, as accurate as the backend can hold."""
    if backend.bits is None:
        return evaluate(node, backend)
    value = enclose_constant(node, backend.bits, settle_zeros=not backend.certified)
    if isinstance(value, values.BALL) and not value.is_finite():
        raise ZeroDivisionError("the number is not finite")
    return backend.convert(value)


def is_zero(node: Expr) -> bool | None:
    """Whether a constant is zero; None if that cannot be proven either way."""
    if not node.origin & ex.Origin.PARAMETER:
        value = enclose_constant(node, 128, settle_zeros=False)
        if isinstance(value, fmpq | ComplexPair) or not values.straddles_zero(value):
            return bool(value == 0)
        if not enclose_constant(node, ZERO_MARGIN_BITS, settle_zeros=False).contains(0):
            return False
    try:
        exact = Exact()
        with exact.context():
            return exact.is_zero(evaluate(node, exact))
    except ExactPadeError:
        return None
