"""Figures of a result or a study."""

from .figure import plot, save_plot

__all__ = ["plot", "save_plot"]
