"""The families of recorded cases.

A family is a module here and a folder of ``recorded/``. The module has a subclass of `Case`,
and a function ``read`` that yields its cases.
"""

from . import cran, models, port

# Where two families have a function of one name, the bare name means the earlier one's.
FAMILIES = [port, models, cran]
