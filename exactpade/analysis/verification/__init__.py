"""Checks a function against the paper's properties, from the numbers that the user holds."""

from .checks import Check, Verification
from .schedule import verify

__all__ = ["Check", "Verification", "verify"]
