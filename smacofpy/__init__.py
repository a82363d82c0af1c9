"""Multidimensional scaling by SMACOF.

The public names are listed in ``__init__.pyi`` and load on first use, which keeps the import quick.
"""

import sys as _sys

import lazy_loader

from ._moved import MovedModules as _MovedModules

__version__ = "0.1.0"

_sys.meta_path.append(_MovedModules())
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
