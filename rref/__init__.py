"""The harness that runs the papers' own R listings, to check `smacofpy.port` against them.

``rref.call("anarchic", "asmacof", delta, 0, p=3)`` calls one of them with NumPy arguments.
"""

from .listings import RUnavailable
from .session import call

__all__ = ["RUnavailable", "call"]
