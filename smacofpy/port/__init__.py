"""The R code of five papers by Jan de Leeuw, in Python: one module a paper.

Names, arguments, shapes and 1-based indices are R's. Where a listing runs, its port returns what
it returns, and a `smacofpy.ListingWarning` names the right model when a known defect harms the
call. Where a listing stops by its own defect, the port does what the paper says.
"""

from . import anarchic, individual, inverse, power, regions

__all__ = ["anarchic", "individual", "inverse", "power", "regions"]
