"""Results in JSON files, bit for bit, with their problems and reports."""

from .files import load, save

__all__ = ["load", "save"]
