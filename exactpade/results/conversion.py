"""A result's numbers in SymPy or in floats, and whether rounding them has spoiled the function."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from flint import acb, acb_poly, arb

from ..backends import Backend, Float64, values
from ..backends.precision import BITS_PER_DIGIT, flint_precision
from ..backends.presuming import GENERIC
from ..engines.engine import Engine
from ..engines.escalation import Computed
from ..engines.points import elements_of
from ..engines.proven import Proven
from ..errors import AccuracyWarning, InputError, NotApplicableError, PrecisionError, excerpt, warn
from ..forms.chebyshev import ChebyshevQuotient
from ..forms.form import Form, Infinite
from ..formulas.numbers import Numbers, is_sympy, to_expr
from .report import Report

#: Rounding has spoiled a function if its values lose more bits than this, and more than this share of all.
_TOLERATED_LOSS, _TOLERATED_SHARE = 20, 0.2
_MOST_NODES = 40
#: Where an interval is probed, as shares of its length from either end. None is a likely place for a zero.
_SHARES = GENERIC * np.array([1e-4, 1e-2, 0.1, 0.3, 0.6])
#: Where a series is probed, as shares of the distance from the centre to the nearest pole.
_RADII = np.array([GENERIC / 2, GENERIC, 0.92])
#: How far a half-line is followed, in powers of ten.
_DECADES = 10.0 ** np.arange(7)
#: After so many of Graeffe's squarings, a bound on the smallest root is close to it.
_SQUARINGS = 8


def sympy_number(x: Any, bits: int) -> Any:
    """A number that users got. It is exact if that one is, and else a float of so many bits."""
    import sympy

    if is_sympy(x):
        return x
    value = values.midpoint(x) if isinstance(x, arb | acb) else to_expr(x).value
    real, *imag = (sympy.Rational(int(part.p), int(part.q)) for part in values.parts(value))
    exact = value in (0, 1) or (not to_expr(x).origin and not isinstance(x, arb | acb))
    real, *imag = (
        part if exact or part == 0 else sympy.Float(part, precision=bits) for part in (real, *imag)
    )
    return real + sympy.I * imag[0] if imag else real


def sympy_variable(symbol: Any) -> Any:
    """From a SymPy expression, a name, or None for t."""
    import sympy

    if symbol is None or (isinstance(symbol, str) and symbol.isidentifier()):
        return sympy.Symbol(symbol or "t")
    if isinstance(symbol, str):
        raise InputError(f"symbol must be a name or a SymPy symbol, not {excerpt(symbol)}")
    return symbol


def in_floats(form: Form) -> Form:
    try:
        return form.converted(Float64())
    except (InputError, PrecisionError):
        raise NotApplicableError("the coefficients have free symbols, so they are not floats") from None


def warn_if_spoiled(rounded: Form, engine: Engine, report: Report, method: str) -> None:
    """Compare a form that a user is given with the engine's function, where that was meant to be used."""
    backend = rounded.backend
    if engine.form.backend == backend and type(engine.form) is type(rounded):
        return  # nothing was rounded
    bits, advice = backend.bits or 0, "evaluate the result itself, or export it with to_source"
    with backend.context():
        if not all(backend.finite(array).all() for array in rounded.arrays().values()):
            warn(f"{method}: a coefficient is beyond the range of floats; {advice}", AccuracyWarning)
            return
    points = Numbers("t", _probes(engine, report, rounded))
    with backend.context():
        found = [
            x if isinstance(x, Infinite) else backend.enclose(x)
            for x in rounded.values(elements_of(points, backend))
        ]
    errors = _relative_errors(found, _true_values(engine, points, bits), bits)
    worst = max(range(len(errors)), key=errors.__getitem__, default=None)
    tolerated = min(max(_TOLERATED_LOSS, _TOLERATED_SHARE * bits), bits / 2)
    if worst is not None and errors[worst] > tolerated - bits:
        kept = max(math.floor(-errors[worst] / BITS_PER_DIGIT), 0) if errors[worst] < 0 else 0
        warn(
            f"{method}: the rounded coefficients give {kept or 'no'} correct digit{'s' * (kept > 1)} at "
            f"{points.items[worst]:.3g}, since their terms cancel or underflow; {advice}",
            AccuracyWarning,
        )


def _true_values(engine: Engine, points: Numbers, bits: int) -> list[Any]:
    def operation(form: Form) -> Computed:
        return Computed(form.values(elements_of(points, form.backend)))

    try:
        return Proven(engine.refiner, 1).prove(operation, bits).results
    except PrecisionError:  # the data are too uncertain for there to be anything to spoil
        return []


def _relative_errors(found: Sequence[Any], true: Sequence[Any], bits: int) -> list[float]:
    """Binary logarithms. Near a zero an error counts beside the usual size of the function."""
    sizes = sorted(values.log2_size(x) for x in true if not isinstance(x, Infinite))
    errors = []
    with flint_precision(bits):
        for x, y in zip(found, true, strict=False):
            if isinstance(y, Infinite) or (not isinstance(x, Infinite) and (x - y).contains(0)):
                errors.append(-math.inf)
            elif isinstance(x, Infinite):
                errors.append(math.inf)
            else:
                size = max(values.log2_size(y), sizes[len(sizes) // 2])
                errors.append(values.log2_size((x - y).abs_lower()) - size)
    return errors


def _probes(engine: Engine, report: Report, rounded: Form) -> Any:
    """On the interval if there is one; else between the nodes; else around the centre."""
    form = engine.form
    ends = in_floats(form).arrays()["interval"] if isinstance(form, ChebyshevQuotient) else None
    ends = getattr(report, "interval", None) if ends is None else ends
    nodes = _some_nodes(form, report)
    if ends is not None:
        points = _on_interval(*map(float, ends))
    elif len(nodes) > 1:
        points = nodes[:-1] + GENERIC * np.diff(nodes)
    else:
        directions = [1, -1] if rounded.backend.is_real(rounded.coefficients()[1]) else [1, 1j, -1, -1j]
        center = _floats(rounded.backend, rounded.arrays()["center"])
        points = center + np.outer(directions, _RADII).ravel() * _reach(rounded)
    return points[np.isfinite(points)]


def _floats(backend: Backend, elements: Any) -> Any:
    with backend.context():
        return Float64().convert_all(map(backend.portable, elements))


def _some_nodes(form: Form, report: Report) -> Any:
    """In ascending order if they are real, the first and the last among them."""
    with np.errstate(all="ignore"):
        own = form.arrays().get("nodes")
        given = report._recipe.nodes() if own is None else None
        nodes = _floats(form.backend, own) if given is None else np.array([*map(_rough, given.items)])
    nodes = np.unique(nodes.real) if not nodes.imag.any() else nodes
    return nodes[np.linspace(0, len(nodes) - 1, min(len(nodes), _MOST_NODES)).astype(int)]


def _rough(node: Any) -> complex:
    try:
        return complex(
            node if isinstance(node, np.number) else Numbers("nodes", (node,)).elements(Float64())[0]
        )
    except InputError:  # it is beyond the range of floats
        return complex(math.nan)


def _on_interval(low: float, high: float) -> Any:
    anchor = next((end for end in (low, high) if math.isfinite(end)), 0.0)
    below = [low] if math.isfinite(low) else anchor - _DECADES
    above = [high] if math.isfinite(high) else anchor + _DECADES
    pieces = pairwise(sorted({anchor, *below, *above}))
    return np.concatenate([np.append(a + _SHARES * (b - a), b - _SHARES * (b - a)) for a, b in pieces])


def _reach(form: Form) -> float:
    """About the distance from the centre to the nearest pole, or to the nearest zero of a polynomial."""
    backend = form.backend
    top, bottom = form.coefficients()
    with backend.context():
        balls = [backend.enclose(c) for c in (bottom if len(bottom) > 1 else top)]
    while balls and balls[0].is_zero():
        del balls[0]
    if len(balls) < 2:
        return 1.0
    with flint_precision((backend.bits or 0) + _SQUARINGS * len(balls)):
        polynomial = acb_poly(balls)
        for _ in range(_SQUARINGS):  # each squares the roots
            polynomial = acb_poly((polynomial * polynomial(acb_poly([0, -1]))).coeffs()[::2])
        first, *rest = (values.log2_size(c.abs_upper()) for c in polynomial.coeffs())
    exponent = min((first - size) / power for power, size in enumerate(rest, 1)) / 2**_SQUARINGS
    return float(arb(2) ** exponent)
