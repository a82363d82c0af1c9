"""Example data sets for multidimensional scaling, with their labels and credits.

`load` gives one by name, and `available` lists them. These six come with the package: "ekman" (14
colours), "gruijter" (9 Dutch parties), "morse" (36 Morse signals), "tea" (switching among 16 teas),
"vegetables" (9 vegetables, compared in pairs) and "wish" (12 nations).

The data sets of CRAN's smacof are under the GPL, so they are read from your own copy of it. `fetch`
downloads one, or the environment variable ``SMACOFPY_DATA`` names one that you have. Without a
copy, asking for them raises `DataUnavailable`.
"""

from .cran import DataUnavailable
from .download import fetch
from .loading import available, load

__all__ = ["DataUnavailable", "available", "fetch", "load"]
