"""Best approximation on an interval, with proven bounds on its error from both sides."""

from .best import minimax

__all__ = ["minimax"]
