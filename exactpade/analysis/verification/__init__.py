"""Checks a function against the paper's properties, from the numbers that the user sees."""

from .checklist import verify
from .checks import Check, Verification

__all__ = ["Check", "Verification", "verify"]
