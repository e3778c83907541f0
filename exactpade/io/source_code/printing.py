"""What all languages share: infix expressions, and assignments folded into lines of a readable length."""

from __future__ import annotations

import re
import textwrap
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, NamedTuple

from ...backends import values
from ...errors import InputError, excerpt
from ..decimals import decimal_text, numeric
from .routine import ARGUMENT, GUARD_DIGITS, LOCALS, Precision, Routine, Term, as_double

_LINE_WIDTH = 96
_SUM, _PRODUCT, _ATOM = range(3)


class _Printed(NamedTuple):
    text: str
    #: How tightly it holds together: `_SUM`, `_PRODUCT` or `_ATOM`.
    binding: int

    def bracketed(self, needed: bool) -> str:
        return f"({self.text})" if needed else self.text


class Language(ABC):
    """Prints a function called `name`, of a variable called `variable`."""

    RESERVED: ClassVar[frozenset[str]]
    NAME: ClassVar[str] = r"[A-Za-z][A-Za-z0-9_]{0,29}"
    IGNORES_CASE: ClassVar[bool] = False
    #: Whether the function takes a complex argument although its numbers are real.
    TAKES_COMPLEX: ClassVar[bool] = False
    COMMENT: ClassVar[str]
    ON_CIRCLE: ClassVar[str]
    REAL_PART: ClassVar[str]
    CALL: ClassVar[str] = "{}({})"

    def __init__(self, name: str, variable: str) -> None:
        self._check(name, "name", [variable, *LOCALS])
        self._check(variable, "variable", [])
        self.name, self.variable = name, variable
        #: What each name of a routine is called in the code.
        self.names = {ARGUMENT: variable}
        self.avoid([name, variable])

    def _check(self, name: Any, argument: str, taken: Sequence[str]) -> None:
        if not isinstance(name, str) or not re.fullmatch(self.NAME, name):
            raise InputError(
                f"{argument} must be a letter and then letters or digits, at most 30 in all, "
                f"not {excerpt(str(name))}"
            )
        if self._folded(name) in {*self.RESERVED, *(self._folded(str(other)) for other in taken)}:
            raise InputError(f"{argument} {excerpt(name)} has another meaning in {type(self).__name__} code")

    def _folded(self, name: str) -> str:
        return name.lower() if self.IGNORES_CASE else name

    def avoid(self, taken: Iterable[str]) -> None:
        """Call our local variables by names that the user's are not."""
        folded = set(map(self._folded, taken))
        for local in LOCALS:
            self.names[local] = local
            while self.names[local] in folded:
                self.names[local] += "0"

    # Numbers

    @abstractmethod
    def precision(self, digits: int | None, is_rational: bool) -> Precision:
        """That of the code, for a result with so many digits, or an exact one."""

    def number(self, value: Any, precision: Precision) -> str:
        """It may begin with a minus sign, and have a division in it."""
        if precision.exact:
            parts = list(map(self.rational, values.parts(value)))
        elif precision.digits is None:
            double = as_double(value)
            parts = list(map(self.double, [double.real, double.imag] if double.imag else [double.real]))
        else:
            rounded = numeric(value, precision.digits + GUARD_DIGITS)
            parts = [self.precise(part, precision.digits) for part in values.parts(rounded)]
        return self.complex(parts[0], parts[1], precision).replace("+ -", "- ") if parts[1:] else parts[0]

    def double(self, value: float) -> str:
        return repr(value)

    def rational(self, value: Any) -> str:
        return str(value)

    def precise(self, value: Any, digits: int) -> str:
        return decimal_text(value, digits + GUARD_DIGITS)

    def complex(self, real: str, imag: str, precision: Precision) -> str:
        return f"({real} + {imag}*I)"

    # Expressions

    def text(self, term: Term, precision: Precision) -> str:
        return self._printed(term, precision, {}).text

    def assignments(self, routine: Routine) -> list[tuple[str, str]]:
        """A step that uses the one before it once, and replaces it, shares its line if there is room."""
        lines: list[tuple[str, _Printed]] = []
        for variable, term in routine.steps:
            uses = sum(part.op == "name" and part.args[0] == variable for part in term.walk())
            if lines and lines[-1][0] == variable and uses == 1:
                folded = self._printed(term, routine.precision, dict(lines[-1:]))
                if len(folded.text) <= _LINE_WIDTH:
                    lines[-1] = variable, folded
                    continue
            lines.append((variable, self._printed(term, routine.precision, {})))
        return [(self.names[variable], printed.text) for variable, printed in lines]

    def cases(self, routine: Routine) -> list[tuple[str, str]]:
        return [
            (self.text(bound, routine.precision), self.text(call, routine.precision))
            for bound, call in routine.cases
        ]

    def locals(self, routine: Routine) -> str:
        return ", ".join(dict.fromkeys(self.names[variable] for variable, _ in routine.steps))

    def _printed(self, term: Term, precision: Precision, known: dict[str, _Printed]) -> _Printed:
        match term.op:
            case "name":
                return known.get(term.args[0]) or _Printed(self.names[term.args[0]], _ATOM)
            case "number":
                text = self.number(term.args[0], precision)
                return _Printed(text, _PRODUCT if re.fullmatch(r"-.*|\d+/\d+", text) else _ATOM)
            case "call":
                return _Printed(self.CALL.format(term.args[0], self.variable), _ATOM)
            case "on circle":
                return _Printed(self.ON_CIRCLE.format(self.variable), _ATOM)
        operands = [self._printed(arg, precision, known) for arg in term.args]
        if term.op == "real part":
            return _Printed(self.REAL_PART.format(operands[0].text), _ATOM)
        return _infix(term.op, *operands)

    # The whole

    @abstractmethod
    def code(self, routine: Routine) -> tuple[list[str], list[list[str]]]:
        """The lines that go below the comment, and those of each function."""

    def program(self, routine: Routine, remarks: Sequence[str]) -> str:
        preamble, functions = self.code(routine)
        wrapped = [
            line for remark in remarks for line in textwrap.wrap(remark, _LINE_WIDTH, break_on_hyphens=False)
        ]
        head = [*map(self.COMMENT.format, wrapped), *preamble]
        return "\n\n".join(map("\n".join, [head, *functions])) + "\n"


def _infix(op: str, left: _Printed, right: _Printed) -> _Printed:
    """The brackets keep the order of the operations, and no two operators meet, which Fortran forbids."""
    if op in "*/":
        operands = left.bracketed(left.binding == _SUM), right.bracketed(right.binding != _ATOM)
        return _Printed(op.join(operands), _PRODUCT)
    text = right.bracketed(right.binding == _SUM)
    if text.startswith("-"):
        op, text = "-" if op == "+" else "+", text[1:]
    return _Printed(f"{left.text} {op} {text}", _SUM)


def indented(lines: Iterable[str]) -> list[str]:
    return [f"    {line}" if line else line for line in lines]
