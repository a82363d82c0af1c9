"""The recipes of the port's recorded cases."""

from . import anarchic, edges, individual, inverse, power, regions

_MODULES = (individual, regions, inverse, anarchic, power, edges)

CASES = [case for module in _MODULES for case in module.cases()]
