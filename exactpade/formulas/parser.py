"""Formulas from text. Only the grammar and the names below are understood; nothing is executed."""

from __future__ import annotations

import difflib
import functools
import re
from collections.abc import Callable

from ..errors import InputError, LimitError, excerpt
from ..limits import MAX_FORMULA_LENGTH, MAX_NESTING
from . import expressions as ex
from .expressions import Expr
from .literals import parse_literal

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9][0-9_]*+\.?[0-9_]*+|\.[0-9][0-9_]*+)(?:[eE][+-]?[0-9]++)?(?:[jJ](?!\w))?)"
    r"|(?P<name>[^\W\d][\w]*+)|(?P<sign>\*\*|[-+*/^(),])|(?P<space>\s++)|(?P<other>.)",
    re.DOTALL,
)
_TYPOGRAPHY = str.maketrans("−–×·⋅[]", "--***()")
_CONSTANTS = {
    "pi": ex.PI,
    "Pi": ex.PI,
    "π": ex.PI,
    "e": ex.E,
    "E": ex.E,
    "i": ex.IMAGINARY_UNIT,
    "I": ex.IMAGINARY_UNIT,
}
_NOT_FINITE = frozenset({"nan", "inf", "infinity", "oo", "zoo"})
_NAMES = ex.FUNCTION_NAMES | ex.FAMILY_NAMES.keys()
#: Without a bracket after it, a name this short is the variable, and so are the Greek letters.
_NEVER_VARIABLES = frozenset(name for name in _NAMES if len(name) > 2) - {"gamma", "zeta"} | {"ln"}


def parse(text: str, *, constant: bool = False) -> Expr:
    """The tree of a formula in one variable, or in none if it is to be `constant`."""
    if len(text) > MAX_FORMULA_LENGTH:
        raise LimitError(f"the formula is beyond the limit of {MAX_FORMULA_LENGTH} characters")
    parser = _Parser(text, constant)
    tree = parser.sum()
    if parser.kind != "end":
        raise parser.error(f"unexpected {excerpt(parser.token)}")
    return tree


def template(text: str) -> Callable[[Expr], Expr]:
    """One of our own formulas, as a function from the tree of its argument to the tree of its value."""
    return lambda argument: ex.substitute(_parse_once(text), argument)


_parse_once = functools.lru_cache(maxsize=256)(parse)


class _Parser:
    def __init__(self, text: str, constant: bool) -> None:
        self.text, self.constant = text, constant
        self.matches = (m for m in _TOKEN.finditer(text.translate(_TYPOGRAPHY)) if m.lastgroup != "space")
        self.variable: Expr | None = None
        self.depth = 0
        self.kind = self.token = ""
        self.column = 0
        self.advance()

    def advance(self) -> str:
        """Move on, and return the token left behind."""
        previous, self.previous_kind = self.token, self.kind
        match = next(self.matches, None)
        self.kind, self.token = (str(match.lastgroup), match[0]) if match else ("end", "")
        self.column = (match.start() if match else len(self.text)) + 1
        return previous

    def error(self, cause: str, column: int | None = None) -> InputError:
        return InputError(f"{cause} at character {column or self.column} of {excerpt(self.text)}")

    def sum(self) -> Expr:
        terms = [self.product()]
        while self.token in ("+", "-"):
            terms.append(self.product())
        return terms[0] if len(terms) == 1 else ex.add(*terms)

    def product(self) -> Expr:
        factors = [self.power()]
        after_division = False
        while self.token in ("*", "/", "(") or self.kind == "name":
            if self.token in ("*", "/"):
                after_division = self.advance() == "/"
            elif after_division:
                raise self.error("write a/(b*c) or a/b*c, since a/bc could mean either,")
            elif self.previous_kind == "name":
                raise self.error(f"an operator is missing before {excerpt(self.token)}")
            factor = self.power()
            factors.append(ex.inv(factor) if after_division else factor)
        return factors[0] if len(factors) == 1 else ex.mul(*factors)

    def power(self) -> Expr:
        self.depth += 1
        if self.depth > MAX_NESTING + 1:
            raise LimitError(f"the formula is nested beyond the limit of {MAX_NESTING} levels")
        negative = False
        while self.token in ("+", "-"):
            negative ^= self.advance() == "-"
        result = self.atom()
        if self.token in ("^", "**"):
            self.advance()
            result = ex.power(result, self.power())
        self.depth -= 1
        return ex.neg(result) if negative else result

    def atom(self) -> Expr:
        if self.kind == "name":
            return self.named()
        if self.token == "(":
            self.advance()
            return self.closed(self.sum())
        value = parse_literal(self.token) if self.kind == "number" else None
        if value is None:
            raise self.error(
                "the formula ends early" if self.kind == "end" else f"unexpected {excerpt(self.token)}"
            )
        self.advance()
        return ex.number(value)

    def closed(self, inside: Expr) -> Expr:
        if self.token != ")":
            raise self.error("expected ')'")
        self.advance()
        return inside

    def called(self, name: str, column: int) -> Expr:
        """From the opening bracket up to the closing one."""
        lowered = name.lower()
        if lowered not in _NAMES:
            raise self.error(_unknown_function(name), column)
        self.advance()
        first = self.sum()
        if lowered in ex.FAMILY_NAMES:
            if self.advance() != ",":
                raise self.error(f"{name} needs an order and an argument, as in {name}(1, t),", column)
            return ex.call_with_order(ex.FAMILY_NAMES[lowered], first, self.sum())
        if self.token == "," and lowered == "log":
            self.advance()
            return ex.div(ex.call("log", first), ex.call("log", self.sum()))
        return ex.call(lowered, first)

    def named(self) -> Expr:
        column, name = self.column, self.advance()
        lowered = name.lower()
        if name in _CONSTANTS:
            self.previous_kind = "number"  # so that pi(1 + t) is a product
            return _CONSTANTS[name]
        if self.token == "(":
            return self.closed(self.called(name, column))
        if lowered in _NOT_FINITE:
            raise self.error(f"{name} is not a finite number", column)
        if lowered in _NEVER_VARIABLES:
            raise self.error(f"{name} needs an argument in brackets", column)
        if self.constant or not name.isidentifier() or "__" in name:
            raise self.error(f"unknown name {excerpt(name)}", column)
        self.variable = self.variable or ex.variable(name)
        if name != self.variable.value:
            both = f"{excerpt(self.variable.value)} and {excerpt(name)}"
            cause = self.error(f"a formula has one variable, but this has {both}", column)
            raise InputError(f"{cause}; for a parameter, pass sympy.Lambda(variable, expression)")
        return self.variable


def _unknown_function(name: str) -> str:
    if len(name) == 1:
        return f"unknown function {excerpt(name)} (a product needs its *)"
    close = difflib.get_close_matches(
        name.lower()[:30], sorted(_NAMES, key=lambda known: (len(known), known)), 1
    )
    return f"unknown function {excerpt(name)}" + (f" (did you mean {close[0]}?)" if close else "")
