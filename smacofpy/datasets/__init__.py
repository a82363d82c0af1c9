"""The papers' data sets, labelled and credited.

Six tables are bundled. The data sets of CRAN's ``smacof`` are under the GPL, so they are read
from your own copy: the one that ``SMACOFPY_DATA`` names, or the one that `fetch` downloads.
"""

from .cran import DataUnavailable
from .download import fetch
from .loading import available, load

__all__ = ["DataUnavailable", "available", "fetch", "load"]
