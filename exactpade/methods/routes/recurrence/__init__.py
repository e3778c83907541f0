"""Every square problem in O(k²) operations on balls, by an order basis (Beckermann and Labahn).

The pairs (N, D) that meet some of the conditions form a module with a basis of two. A further condition is
met by taking a multiple of one member from the other, and multiplying the first by a linear factor. Each
pivot is proven not to be zero, and the degrees at the end prove the system regular.
"""

from .prediction import expected_loss
from .singular import in_block, own_quotient, reproduced
from .solution import lowest_solution, solve

__all__ = ["expected_loss", "in_block", "lowest_solution", "own_quotient", "reproduced", "solve"]
