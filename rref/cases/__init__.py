"""The one list of cases behind the live comparison and the fixtures."""

from . import anarchic, individual, inverse, power, regions

CASES = [
    case for paper in (individual, regions, inverse, anarchic, power) for case in paper.cases()
]
