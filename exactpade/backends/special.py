"""The named functions at one number: rigorously on balls, and exactly where the value is rational."""

from __future__ import annotations

from typing import Any

from flint import acb, acb_series, arb, ctx, fmpq, fmpz

from ..errors import LimitError
from ..limits import MAX_EXPONENT
from .pair import ComplexPair, pair
from .precision import flint_precision
from .values import MAX_EXPONENT_BITS, parts, real_if_possible

_ARB_METHODS = {
    name: name
    for name in "sqrt exp log sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh erf gamma".split()  # noqa: SIM905
} | {"zeta": "zeta", "lambertw": "lambertw", "airyai": "airy_ai", "airybi": "airy_bi", "abs": "__abs__"}
_ARB_DERIVATIVES = {"airyaiprime": "airy_ai", "airybiprime": "airy_bi"}
FUNCTIONS = frozenset(_ARB_METHODS) | frozenset(_ARB_DERIVATIVES)
_REAL_ON_PART_OF_THE_LINE = frozenset({"sqrt", "log", "asin", "acos", "acosh", "atanh", "lambertw"})

_AT_ZERO = dict.fromkeys(["sin", "tan", "sinh", "tanh", "asin", "atan", "asinh", "atanh"], 0)
_AT_ZERO |= {"erf": 0, "lambertw": 0, "exp": 1, "cos": 1, "cosh": 1}
_ZERO_AT_ONE = frozenset({"log", "acos", "acosh"})
_LARGEST_EXACT_FACTORIAL = 10_000
_LARGEST_ZETA_HEIGHT = 10**6  # Arb's time grows with the imaginary part


def integer_power(base: Any, exponent: int) -> Any:
    """By squaring: FLINT's floats have no ``**``, and its balls give NaN for a base around zero."""
    if exponent < 0:
        return 1 / integer_power(base, -exponent)
    result = base * 0 + 1
    for bit in bin(exponent)[2:]:
        result = result * result * base if bit == "1" else result * result
    return result


def _check_cost(name: str, x: Any) -> None:
    if name == "zeta" and abs(x.imag) > _LARGEST_ZETA_HEIGHT:
        raise LimitError(f"zeta is limited to imaginary parts up to {_LARGEST_ZETA_HEIGHT}")


def ball_apply(name: str, x: Any) -> Any:
    """The principal value; not finite at a singularity."""
    _check_cost(name, x)
    if name in _ARB_DERIVATIVES:
        return getattr(x, _ARB_DERIVATIVES[name])(derivative=1)
    value = getattr(x, _ARB_METHODS[name])()
    if name in _REAL_ON_PART_OF_THE_LINE and not value.is_finite():
        value = getattr(acb(x), _ARB_METHODS[name])()
    return real_if_possible(value)


def ball_power(base: Any, exponent: Any) -> Any:
    if base.contains(0) and exponent.real > 0 and exponent.imag == 0 and not base.is_zero():
        radius = arb(0, (base.abs_upper() ** exponent.real).abs_upper())
        return acb(radius, radius)
    return real_if_possible(acb(base) ** acb(exponent))


def ball_taylor(name: str, x: Any, terms: int) -> list[Any]:
    """Taylor coefficients of gamma or zeta at `x`; for zeta at 1, without its pole."""
    _check_cost(name, x)
    with flint_precision(ctx.prec, terms):
        argument = acb_series([x, 1], prec=terms)
        series = argument.gamma() if name == "gamma" else argument.zeta(deflate=bool(x == 1))
        coefficients = [series[n] for n in range(terms)]
    return [c.real for c in coefficients] if type(x) is arb else coefficients


def height(x: Any) -> int:
    """The bits it takes to write a rational or a pair of them."""
    return max(int(part.height_bits()) for part in parts(x))


def _rational_root(x: fmpq, degree: int) -> fmpq | None:
    if degree > height(x):
        return x if x in (0, 1) else None
    root = fmpq(x.p.root(degree), x.q.root(degree))
    return root if root**degree == x else None


def _rational_sqrt(x: Any) -> Any:
    if isinstance(x, fmpq):
        root = _rational_root(abs(x), 2)
        return root if root is None or x >= 0 else pair(fmpq(0), root)
    modulus = rational_apply("abs", x)
    real = None if modulus is None else _rational_root((modulus + x.real) / 2, 2)
    return None if real is None else pair(real, x.imag / (2 * real))


def rational_power(base: Any, exponent: Any) -> Any:
    """The principal value of ``base**exponent`` if it is a Gaussian rational, else None."""
    if base == 1 or exponent == 0:
        return fmpq(1)
    if base == 0:
        if not parts(exponent)[0] > 0:
            raise ZeroDivisionError("zero to a negative power")
        return base
    if isinstance(exponent, ComplexPair):
        return None
    if exponent.q == 2:
        base = _rational_sqrt(base)
    elif exponent.q != 1:
        base = _rational_root(base, int(exponent.q)) if isinstance(base, fmpq) and base > 0 else None
    if base is None:
        return None
    if height(base) == 1 and integer_power(base, 4) == 1:
        return integer_power(base, int(exponent.p % 4))
    if abs(exponent.p) * max(height(base) - 1, 1) > MAX_EXPONENT_BITS:
        raise LimitError(f"an exact power would be beyond the limit of {MAX_EXPONENT} digits")
    return integer_power(base, int(exponent.p))


def rational_apply(name: str, x: Any) -> Any:
    """The value at a Gaussian rational, if it is known to be one too, else None."""
    if name == "sqrt":
        return _rational_sqrt(x)
    if name == "abs":
        return abs(x) if isinstance(x, fmpq) else _rational_root(x.real**2 + x.imag**2, 2)
    if not isinstance(x, fmpq) or x.q != 1:
        return None
    singular = {"log": x == 0, "gamma": x <= 0, "zeta": x == 1, "atanh": abs(x) == 1}
    if singular.get(name):
        raise ZeroDivisionError(f"{name} is singular at {x}")
    if x == 0 and name in _AT_ZERO:
        return fmpq(_AT_ZERO[name])
    if x == 1 and name in _ZERO_AT_ONE:
        return fmpq(0)
    if name == "gamma" and x <= _LARGEST_EXACT_FACTORIAL:
        return fmpq(fmpz.fac_ui(int(x) - 1))
    if name == "zeta" and -_LARGEST_EXACT_FACTORIAL <= x <= 0:
        return fmpq(-1, 2) if x == 0 else fmpq.bernoulli(1 - int(x)) / (x - 1)
    return None
