"""The recipes of the port's recorded cases."""

from . import anarchic, individual, inverse, power, regions

CASES = [
    case for paper in (individual, regions, inverse, anarchic, power) for case in paper.cases()
]
