"""Poles that an approximant has and the function does not: finding them, and removing them."""

from .detection import SpuriousPole, spurious_poles
from .regions import Disc, Rectangle
from .removal import RemovalReport, Step, remove_poles
from .signs import same_sign_weights, sign_changes

__all__ = [
    "Disc",
    "Rectangle",
    "RemovalReport",
    "SpuriousPole",
    "Step",
    "remove_poles",
    "same_sign_weights",
    "sign_changes",
    "spurious_poles",
]
