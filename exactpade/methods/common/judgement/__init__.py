"""The judging of rank, noise, common factors and missed conditions, for every construction.

A construction writes its equations, and needs to know nothing of the arithmetic that solves them:

1. `Solved` holds the solution, with its rank and without its rounding noise.
2. `Conditions` tells what a function made from that solution attains.
3. `judge` cancels the function's common factor, and gives the facts for the report.
"""

from .conditions import Attained, Conditions, QuotientConditions
from .solved import Solved
from .verdict import facts_for, judge
from .wording import describe_counts

__all__ = ["Attained", "Conditions", "QuotientConditions", "Solved", "describe_counts", "facts_for", "judge"]
