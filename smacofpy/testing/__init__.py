"""R's recorded answers, for testing your own MDS code against them.

`cases` gives calls that R has answered, each as a `Case` with its arguments and R's answers.
`assert_matches_r` checks your function against them, and `export` writes them as JSON for other
languages. None of these needs R.

If you have R, `compare` runs your own data through both a paper's R code and our port of it.
Without R it raises `RUnavailable`. The outcome is a `Comparison`, which holds a `Difference` for
each field of the result.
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
