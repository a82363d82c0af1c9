"""CRAN's smacof under R's names, with R's numbers. docs/cran.md is its manual.

``from smacofpy.cran import *`` is R's ``library(smacof)``. The names are in ``__init__.pyi``.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
