"""Checks as a table or as JSON, and the exit status that goes with them."""

from __future__ import annotations

import json
from typing import Any

import typer

from ..analysis.verification import Verification
from ..results.display import number_text

_NOT_OK = 1  # bad input is 2


def _text(number: Any) -> str | None:
    return None if number is None else number_text(number, 3)


def deliver(verification: Verification, as_json: bool) -> None:
    checks = [
        {
            "name": check.name,
            "status": check.status,
            "residual": _text(check.residual),
            "tolerance": _text(check.tolerance),
            "note": check.note,
        }
        for check in verification.checks
    ]
    data = {"ok": verification.ok, "heading": verification.heading, "checks": checks}
    print(json.dumps(data, indent=2) if as_json else repr(verification))
    if not verification.ok:
        raise typer.Exit(_NOT_OK)
