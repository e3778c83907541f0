"""Cancels fractional powers within a product, so that ``besselj(1/3, t)/t^(1/3)`` is seen to be analytic."""

from __future__ import annotations

import functools
from dataclasses import replace

from flint import fmpq

from ..backends import named_functions as functions
from . import expressions as ex
from .expressions import Expr

#: Before the name of J or I, it stands for that function over ``x**order``. Only a series understands it.
REDUCED = "reduced "


def with_powers_cancelled(formula: Expr, branching: Expr) -> Expr | None:
    """The same function with the powers of the argument of `branching` gathered; None if none cancel."""
    base = _split_scale(branching.args[0])[1]
    cancelled: list[Expr] = []

    @functools.cache
    def factored(node: Expr) -> tuple[fmpq, Expr]:
        """The exponent and the rest, in ``node = base**exponent·rest``."""
        if node.varies and node.op in ("mul", "inv"):
            exponents, rests = zip(*map(factored, node.args), strict=True)
            total = sum(exponents, fmpq(0))
            if total.q == 1 and any(exponent.q > 1 for exponent in exponents):
                cancelled.append(node)
            return (total, ex.mul(*rests)) if node.op == "mul" else (-total, ex.inv(rests[0]))
        if node.varies and (exponent := _exponent(node)) is not None:
            scale, argument = _split_scale(node.args[0])
            if ex.written_alike(argument, base):
                rest = ex.power(scale, ex.number(exponent))
                is_bessel = node.op not in ("pow", "sqrt")
                return exponent, ex.mul(rest, replace(node, op=REDUCED + node.op)) if is_bessel else rest
        return fmpq(0), replace(node, args=tuple(map(rebuilt, node.args))) if node.varies else node

    @functools.cache
    def rebuilt(node: Expr) -> Expr:
        exponent, rest = factored(node)
        if exponent.q > 1:  # a power that is left stays as it was written
            return replace(node, args=tuple(map(rebuilt, node.args)))
        return ex.mul(ex.power(base, ex.number(exponent)), rest) if exponent else rest

    found = rebuilt(formula)
    return found if cancelled else None


def _exponent(node: Expr) -> fmpq | None:
    """The fractional power of its argument that the node is, but for an entire factor."""
    is_bessel = functions.family(node.op) in ("besselj", "besseli")
    exponent = functions.order(node.op) if is_bessel else ex.rational_exponent(node)
    return exponent if exponent is not None and exponent.q > 1 else None


def _split_scale(node: Expr) -> tuple[Expr, Expr]:
    """A positive rational factor, which changes no branch, and the rest."""
    scale = node.args[0].rational if node.op == "mul" else None
    if isinstance(scale, fmpq) and scale > 0:
        return node.args[0], ex.mul(*node.args[1:])
    return ex.ONE, node
