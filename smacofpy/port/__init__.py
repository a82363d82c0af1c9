"""The R code of five papers by Jan de Leeuw, in Python: one module a paper.

Names, arguments, shapes and 1-based indices are R's. Where a listing runs, its port returns what
it returns, and a `smacofpy.ListingWarning` names the right model when a known defect harms the
call. Where a listing stops by its own defect, the port does what the paper says.

* `individual`: INDSCAL and IDIOSCAL, with their ellipses (2019).
* `regions`: pseudo-confidence ellipses for MDS (2017).
* `anarchic`: additive constants, piecewise MDS, the slide vector and scaled dimensions (2016).
* `power`: a power of the dissimilarities (2024).
* `inverse`: the data for which a map is stationary (2012).

Use these to follow a paper, or to check its numbers. For your own data, the models of `smacofpy`
itself are faster, and have none of those defects.
"""

from . import anarchic, individual, inverse, power, regions

__all__ = ["anarchic", "individual", "inverse", "power", "regions"]
