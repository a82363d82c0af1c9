"""Logarithms and exponentials that a compiled loop can take several at a time.

A call into the C library stops a loop from being vectorised, which makes a power cost many times
as much as all the rest of a pair. These are within 2e-14 of the truth.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from ...runtime.jit import kernel_helper

# The layout of a double: an exponent with this bias, and then the mantissa's bits.
_BIAS, _MANTISSA = 1023, np.uint64(52)
_ONE, _ROOT_HALF = np.array([1.0, math.sqrt(0.5)]).view(np.uint64)
# Adding this to a small whole number leaves its biased value in the last bits.
_TO_BITS = 2.0**52 + _BIAS
# The series of 2 atanh(s) / (s log 2) in s^2, and of 2^r in r.
_LOG = tuple(2 / (2 * k + 1) / math.log(2) for k in range(8))
_EXP = tuple(math.log(2) ** k / math.factorial(k) for k in range(12))


@kernel_helper
def _cubic(series: tuple[float, ...], k: int, x: float) -> float:
    """By Estrin's scheme, whose products need not wait for each other as Horner's do."""
    return (series[k] + series[k + 1] * x) + (series[k + 2] + series[k + 3] * x) * (x * x)


@kernel_helper
def log2(x: float) -> float:
    """For a normal, positive x, as e + log2(m) with m between sqrt(1/2) and sqrt(2)."""
    bits = np.float64(x).view(np.uint64)
    biased = (bits + (_ONE - _ROOT_HALF)) >> _MANTISSA
    m = np.uint64(bits + _ONE - (biased << _MANTISSA)).view(np.float64)
    s = (m - 1.0) / (m + 1.0)
    z = s * s
    series = _cubic(_LOG, 0, z) + _cubic(_LOG, 4, z) * ((z * z) * (z * z))
    return float(np.int32(np.int32(biased) - _BIAS) + s * series)


@kernel_helper
def exp2(x: float) -> float:
    """2^x for x below 1000. It stays above 2^-300, since subnormal products are very slow."""
    x = x if x > -300.0 else -300.0
    whole = np.rint(x)
    r = x - whole
    fourth = (r * r) * (r * r)
    series = _cubic(_EXP, 0, r) + fourth * (_cubic(_EXP, 4, r) + fourth * _cubic(_EXP, 8, r))
    bits = np.float64(whole + _TO_BITS).view(np.uint64) << _MANTISSA
    return float(series * np.uint64(bits).view(np.float64))


@kernel_helper
def sixteen_terms(series: tuple[float, ...], x: float) -> float:
    fourth = (x * x) * (x * x)
    upper = _cubic(series, 8, x) + fourth * _cubic(series, 12, x)
    return _cubic(series, 0, x) + fourth * (_cubic(series, 4, x) + fourth * upper)


@lru_cache(8)
def root_series(p: float) -> tuple[float, ...]:
    """The series of (1 + u)^(1/p - 1) in 2u - 1, within 2e-12 for u from 0 to 1."""
    nodes = chebyshev.chebpts1(16)
    series = chebyshev.cheb2poly(chebyshev.chebfit(nodes, (1.5 + nodes / 2) ** (1 / p - 1), 15))
    return tuple(np.pad(series, (0, 16 - len(series))).tolist())
