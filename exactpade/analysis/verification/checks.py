"""Named checks, and the table of them that `verify` and `prove` return."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from flint import arb

from ...backends import values
from ...errors import InputError, excerpt
from ...results.display import brief_text

PASSED, FAILED, NOT_APPLICABLE = "passed", "failed", "not applicable"
_LONGEST_RESIDUAL = 40


@dataclass(frozen=True)
class Check:
    """One property, and whether it holds."""

    name: str
    #: "passed", "failed" or "not applicable".
    status: str
    #: The largest miss: exact, an enclosure, or relative if there is a tolerance. None if not applicable.
    residual: Any = None
    tolerance: Any = None
    #: Why the check does not apply, or where it failed.
    note: str = ""

    @property
    def passed(self) -> bool:
        return self.status == PASSED

    def __reduce__(self) -> tuple[Any, ...]:
        if not isinstance(self.residual, arb):
            return Check, (self.name, self.status, self.residual, self.tolerance, self.note)
        return _with_enclosure, (self.name, self.status, values.encode(self.residual), self.note)


def _with_enclosure(name: str, status: str, encoded: Any, note: str) -> Check:
    return Check(name, status, values.decode(encoded), None, note)


def not_applicable(name: str, reason: str) -> Check:
    return Check(name, NOT_APPLICABLE, note=reason)


@dataclass(frozen=True, repr=False)
class Verification:
    """Checks in a fixed order. Index it by a check's name; its truth value is `ok`."""

    checks: tuple[Check, ...]
    #: What was checked, and what kind of number a residual is.
    heading: str

    @property
    def ok(self) -> bool:
        """Whether no check failed and at least one applied."""
        statuses = {check.status for check in self.checks}
        return PASSED in statuses and FAILED not in statuses

    def __bool__(self) -> bool:
        return self.ok

    def __iter__(self) -> Iterator[Check]:
        return iter(self.checks)

    def __getitem__(self, name: str) -> Check:
        for check in self.checks:
            if check.name == name:
                return check
        names = ", ".join(check.name for check in self.checks)
        raise InputError(f"there is no check named {excerpt(str(name))}; the names are {names}")

    def __repr__(self) -> str:
        rows = [("check", "status", "residual", "tolerance")]
        rows += [(c.name, c.status, _cell(c.residual), _cell(c.tolerance)) for c in self.checks]
        shown = 4 if any(check.tolerance is not None for check in self.checks) else 3
        widths = [max(len(row[column]) for row in rows) for column in range(shown)]
        lines = [self.heading]
        for row, note in zip(rows, ["", *(check.note for check in self.checks)], strict=True):
            cells = [cell.ljust(width) for cell, width in zip(row, widths, strict=False)]
            lines.append("  ".join([*(cells[:2] if row[1] == NOT_APPLICABLE else cells), note]).rstrip())
        counts = {s: sum(c.status == s for c in self.checks) for s in (FAILED, PASSED, NOT_APPLICABLE)}
        tally = ", ".join(f"{count} {status}" for status, count in counts.items() if count)
        return "\n".join([*lines, f"{'ok' if self.ok else 'NOT OK'}: {tally}"])


def _cell(number: Any) -> str:
    text = "" if number is None else brief_text(number, 2)
    return text if len(text) <= _LONGEST_RESIDUAL else text[: _LONGEST_RESIDUAL - 3] + "..."
