"""R's recorded answers, for your own regression tests.

`cases` gives calls with their arguments and R's answers, `assert_matches_r` holds your function
to them, and `export` writes them as JSON for other languages. None of these needs R. With R,
`compare` runs your own data through the port and through the paper's listing.
"""

from .case import Case
from .catalogue import assert_matches_r, cases
from .comparison import Comparison, Difference
from .exporting import export
from .live import RUnavailable, compare

__all__ = [
    "Case",
    "Comparison",
    "Difference",
    "RUnavailable",
    "assert_matches_r",
    "cases",
    "compare",
    "export",
]
