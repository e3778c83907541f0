"""Series and samples from users' files.

`load` turns a file of any format into a `Table`; `series` and `samples` decide what its columns mean.
Wherever two readings are plausible, the answer is an error that names the option that settles it.
"""

from .samples import read_samples
from .series import read_series

__all__ = ["read_samples", "read_series"]
