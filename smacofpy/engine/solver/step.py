"""What a model gives the driver."""

from collections.abc import Callable
from typing import NamedTuple

from ...arrays import Floats


class Step(NamedTuple):
    """A model's parameters, its loss there, and where majorization goes next."""

    parameters: Floats
    loss: float
    """sum w (dhat - d)^2."""
    total: float
    """sum w dhat^2, which makes the loss free of scale."""
    gradient: Floats
    """Half the gradient of the loss."""
    update: Floats


Evaluate = Callable[[Floats], Step]
