"""R's random numbers: the Mersenne Twister, with R's seeding and R's use of its output."""

import copy
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...arrays import Floats, Integers
from ...data.arguments import whole_number
from ...data.coerce import labelled
from ...errors import SmacofError
from ..docstrings import filled
from ..inputs import match_arg
from .weighted_sampling import by_aliases, by_inversion, needs_aliases

_WORDS, _SCRAMBLES = 624, 52
# Past this many elements, R draws a sample of up to half of them by rejecting repeats.
_POOL_UP_TO = 10**7
_MOST_ELEMENTS = 2**31 - 1


class Stream:
    """The one stream. Outputs that a draw looked at and did not use wait for the next."""

    def __init__(self) -> None:
        self.seed(secrets.randbits(32), "Rejection")

    def seed(self, seed: int, sample_kind: str) -> None:
        words = [seed % 2**32]
        for _ in range(_SCRAMBLES + _WORDS - 1):
            words.append((69069 * words[-1] + 1) % 2**32)
        self._bits = np.random.MT19937(0)
        key = np.array(words[_SCRAMBLES:], dtype=np.uint32)
        self._bits.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": _WORDS}}
        self._unused = np.empty(0, np.int64)
        self._rounding = sample_kind == "Rounding"

    def _peek(self, count: int) -> NDArray[np.int64]:
        if count > len(self._unused):
            fresh = self._bits.random_raw(count - len(self._unused)).astype(np.int64)
            self._unused = np.concatenate([self._unused, fresh])
        return self._unused[:count]

    def _consume(self, count: int) -> None:
        self._unused = self._unused[count:]

    def uniforms(self, count: int) -> Floats:
        outputs = self._peek(count)
        self._consume(count)
        return np.where(outputs == 0, 0.5 / (2**32 - 1), outputs / 2**32)

    def _candidates(self, bits: int, count: int) -> tuple[NDArray[np.int64], int]:
        """The next numbers of this many bits, unused as yet, and the outputs that each takes."""
        digits = bits // 16 + 1
        high = self._peek(count * digits) >> 16
        return (high if digits == 1 else high[::2] << 16 | high[1::2]) & (2**bits - 1), digits

    def indices(self, below: int, count: int) -> Integers:
        """With replacement, from 0."""
        if self._rounding:
            return (below * self.uniforms(count)).astype(np.int64)
        found = np.empty(0, np.int64)
        while len(found) < count:
            drawn, digits = self._candidates((below - 1).bit_length(), count - len(found))
            self._consume(len(drawn) * digits)
            found = np.concatenate([found, drawn[drawn < below]])
        return found

    def weighted_indices(self, chances: Floats, count: int, replace: bool) -> Integers:
        """From 0, with these chances."""
        if not (replace and needs_aliases(chances)):
            return by_inversion(chances, self.uniforms(count), replace)
        if self._rounding:
            slots, uniforms = np.divmod(len(chances) * self.uniforms(count), 1)
        else:
            draws = [np.r_[self.indices(len(chances), 1), self.uniforms(1)] for _ in range(count)]
            slots, uniforms = np.reshape(draws, (count, 2)).T
        return by_aliases(chances, slots.astype(np.int64), uniforms)

    def _shrinking_indices(self, below: int, count: int) -> list[int]:
        """One index below each of ``below``, ``below - 1``, ..."""
        if self._rounding:
            return (np.arange(below, below - count, -1) * self.uniforms(count)).astype(int).tolist()
        found: list[int] = []
        while len(found) < count:
            bits = (below - 1).bit_length()
            # Draw no more than will all be used, and stop before the number of bits would fall.
            drawn, digits = self._candidates(bits, min(count - len(found), below - 2**bits // 2))
            self._consume(len(drawn) * digits)
            for index in drawn.tolist():
                if index < below:
                    found.append(index)
                    below -= 1
        return found

    def permutation(self, length: int, count: int | None = None) -> Integers:
        """Without replacement, from 0."""
        count = length if count is None else count
        if length > _POOL_UP_TO and count <= length / 2:
            seen: dict[int, None] = {}
            while len(seen) < count:
                seen |= dict.fromkeys(self.indices(length, count - len(seen)).tolist())
            return np.array(list(seen), dtype=np.int64)
        pool, taken = list(range(length)), []
        for index in self._shrinking_indices(length, count):
            taken.append(pool[index])
            pool[index] = pool[-1]
            pool.pop()
        return np.array(taken, dtype=np.int64)


STREAM = Stream()


@filled
def set_seed(seed: int | None, sample_kind: str = "Rejection") -> None:
    """Seed the random numbers of every function in `smacofpy.cran`, as R's ``set.seed`` does.

    The same seed then gives the same draws as in R. NumPy's generators are left alone.

    Parameters
    ----------
    seed : int or None
        The seed. None seeds afresh.
    sample_kind : {"Rejection", "Rounding"}
        How `sample`, and the functions that resample, choose. "Rounding" repeats results from R
        before 3.6. Pass it at every call.

    See Also
    --------
    runif : Uniform random numbers.
    rnorm : Normal random numbers.
    sample : Random elements of a vector.

    References
    ----------
    $matsumoto1998

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.set_seed(1)
    >>> cran.sample(10).tolist()
    [9, 4, 7, 1, 2, 5, 3, 10, 6, 8]
    """
    kind = match_arg(sample_kind, "sample_kind", ("Rejection", "Rounding"))
    if seed is not None and not (isinstance(seed, Real) and abs(float(seed)) < 2**31):
        raise SmacofError(f"seed is {seed!r}, and must be a whole number within ±{2**31 - 1}")
    STREAM.seed(secrets.randbits(32) if seed is None else int(seed), kind)


@contextmanager
def seeded(seed: int | None, sample_kind: str = "Rejection") -> Iterator[None]:
    """The caller's own draws go on afterwards from where they were."""
    state = copy.deepcopy(vars(STREAM))
    try:
        set_seed(seed, sample_kind)
        yield
    finally:
        vars(STREAM).update(state)


def runif(n: int, min: Any = 0, max: Any = 1) -> Floats:
    """Draw uniform random numbers, the same as R's ``runif`` after the same `set_seed`.

    Parameters
    ----------
    n : int
        How many to draw.
    min, max : float or vector
        Their limits. As in R, a vector is recycled.

    Returns
    -------
    ndarray of shape (n,)
        The numbers.

    See Also
    --------
    set_seed : Repeat R's random numbers.
    rnorm : Normal random numbers.
    sample : Random elements of a vector.

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.set_seed(123)
    >>> cran.runif(2).round(7).tolist()
    [0.2875775, 0.7883051]
    """
    low, high = _recycled(n, min=min, max=max)
    if (high < low).any():
        raise SmacofError(f"min is {min!r} and max is {max!r}: min may not be the larger")
    # As in R, a value that is certain uses no draw.
    free = high > low
    low[free] += (high - low)[free] * STREAM.uniforms(int(free.sum()))
    return low


def rnorm(n: int, mean: Any = 0, sd: Any = 1) -> Floats:
    """Draw normal random numbers, the same as R's ``rnorm`` after the same `set_seed`.

    Parameters
    ----------
    n : int
        How many to draw.
    mean, sd : float or vector
        Their mean and standard deviation. As in R, a vector is recycled.

    Returns
    -------
    ndarray of shape (n,)
        The numbers. Each is made from two uniform ones, by inversion.

    See Also
    --------
    set_seed : Repeat R's random numbers.
    runif : Uniform random numbers.
    sample : Random elements of a vector.

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.set_seed(123)
    >>> cran.rnorm(2).round(7).tolist()
    [-0.5604756, -0.2301775]
    """
    from scipy.special import ndtri

    values, spread = _recycled(n, mean=mean, sd=sd)
    if (spread < 0).any():
        raise SmacofError(f"sd is {sd!r}, and may not be negative")
    free = spread > 0
    coarse, fine = STREAM.uniforms(2 * int(free.sum())).reshape(-1, 2).T
    values[free] += spread[free] * ndtri((np.floor(2**27 * coarse) + fine) / 2**27)
    return values


def _recycled(n: int, **parameters: Any) -> list[Floats]:
    count, vectors = whole_number(n, "n", 0), []
    for name, value in parameters.items():
        vector = np.asarray(value)
        if vector.dtype.kind not in "fiu" or vector.size == 0 or not np.isfinite(vector).all():
            raise SmacofError(f"{name} is {value!r}, and must be one or more finite numbers")
        vectors.append(np.resize(vector.astype(float), count))
    return vectors


def sample(x: Any, size: int | None = None, replace: bool = False, prob: Any = None) -> Any:
    """Draw elements of a vector, the same as R's ``sample`` after the same `set_seed`.

    Parameters
    ----------
    x : vector, or number
        What to draw from. A single number stands for 1, 2, ..., x. A Series keeps its labels. Of a
        DataFrame, as in R, the columns are drawn.
    size : int, optional
        How many to draw. The default is the length of x.
    replace : bool
        Whether an element can be drawn again.
    prob : vector, optional
        A weight for each element, to which its chance is proportional.

    Returns
    -------
    ndarray, Series or DataFrame
        The elements, in the order in which they were drawn.

    See Also
    --------
    set_seed : Repeat R's random numbers.
    runif : Uniform random numbers.

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.set_seed(123)
    >>> cran.sample(["a", "b", "c"], 5, replace=True).tolist()
    ['c', 'c', 'c', 'b', 'c']
    """
    counted = isinstance(x, Real | Integral) and float(x) >= 1
    if counted and not float(x) <= _MOST_ELEMENTS:
        raise SmacofError(f"x is {x!r}, and can be at most {_MOST_ELEMENTS}")
    if not counted and not isinstance(x, pd.Series | pd.DataFrame):
        x = np.asarray(x).ravel(order="F")
    length = int(x) if counted else x.shape[-1]
    count = length if size is None else whole_number(size, "size", 0)
    if count > length and not (replace and length):
        raise SmacofError(
            f"size is {count}, but x has {length} elements" + ": pass replace=True" * bool(length)
        )
    if prob is not None:
        chances = _chances(prob, length, 1 if replace else max(count, 1))
        drawn = STREAM.weighted_indices(chances, count, bool(replace))
    else:
        drawn = STREAM.indices(length, count) if replace else STREAM.permutation(length, count)
    return drawn + 1 if counted else x.take(drawn, axis=x.ndim - 1)


def _chances(prob: Any, length: int, least_positive: int) -> Floats:
    weights = labelled(prob, "prob").values.ravel(order="F").astype(float)
    if len(weights) != length:
        raise SmacofError(f"prob has {len(weights)} weights, and x has {length} elements")
    if (wrong := ~np.isfinite(weights) | (weights < 0)).any():
        raise SmacofError(f"prob holds {weights[wrong][0]:g}: weights are finite, and at least 0")
    if (positive := np.count_nonzero(weights)) < least_positive:
        raise SmacofError(f"prob has {positive} positive weights, and needs {least_positive}")
    # R adds them up from left to right, and the last bit can change Walker's table.
    return weights / np.cumsum(weights)[-1]


def random_start(n: int, ndim: int, low: float = -1.0) -> Floats:
    """Uniform up to 1, filled column by column."""
    return runif(n * ndim, low, 1).reshape(ndim, n).T.copy()
