"""Argument checks for the port. Arrays come back as new float arrays; places count from 1."""

import math
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import SmacofError
from .rbase import eigen

# The listings cube distances, which overflows above this.
_LARGEST = 1e100


def numeric(name: str, value: Any, *, signed: bool = True) -> Floats:
    """Finite real numbers of any shape, which are non-negative unless ``signed``."""
    try:
        if value is None or np.iscomplexobj(value):
            raise TypeError("it is None or complex")
        array = np.array(value, dtype=float, order="C")
    except (TypeError, ValueError) as error:
        raise SmacofError(
            f"{name} is not a rectangular array of real numbers ({error}): pass numbers only, "
            "with any labels in a DataFrame's index"
        ) from error
    if np.ma.is_masked(value):
        array[np.ma.getmaskarray(value)] = np.nan
    missing = "the listings take no missing values: fill it in, or use a model such as smacofpy.mds"
    _refuse(name, array, np.isnan(array), missing)
    _refuse(name, array, np.abs(array) > _LARGEST, "use finite values below 1e100 in size")
    if not signed:
        _refuse(name, array, array < 0, "it must not be negative: correct or shift the values")
    return array


def _refuse(name: str, array: Floats, bad: Any, remedy: str) -> None:
    if np.any(bad):
        place = tuple(np.argwhere(bad)[0])
        where = f"[{', '.join(str(i + 1) for i in place)}] (counting from 1)" if place else ""
        raise SmacofError(f"{name}{where} is {array[place]:g}; {remedy}")


def wrong_shape(name: str, array: Floats, wanted: str) -> SmacofError:
    """The error for an array that is not ``wanted``."""
    found = " x ".join(map(str, array.shape))
    described = {0: "is one number", 1: f"is a vector of {found}"}.get(array.ndim, f"is {found}")
    return SmacofError(f"{name} {described}: pass {wanted}")


def shaped(name: str, value: Any, shape: tuple[int, ...], *, signed: bool = True) -> Floats:
    """An array of a shape that the other arguments fix. A vector serves for one column."""
    array = numeric(name, value, signed=signed)
    if array.shape != shape and (*array.shape, 1) != shape:
        wanted = " x ".join(map(str, shape))
        raise wrong_shape(name, array, f"{wanted} values, to fit the other arguments")
    return array.reshape(shape)


def square(name: str, value: Any, *, signed: bool = False) -> Floats:
    """An n x n matrix over two or more objects."""
    array = numeric(name, value, signed=signed)
    if array.ndim != 2 or array.shape[0] != array.shape[1] or len(array) < 2:
        raise wrong_shape(name, array, "a square matrix over at least 2 objects")
    return array


def matrix(name: str, value: Any, rows: int | None = None) -> Floats:
    """A matrix with at least one entry. A vector is one column."""
    array = numeric(name, value)
    if array.ndim not in (1, 2) or array.size == 0 or rows not in (None, len(array)):
        size = "at least one entry" if rows is None else f"{rows} rows, to fit the other arguments"
        raise wrong_shape(name, array, f"a matrix with {size}")
    return array.reshape(len(array), -1)


def configuration(name: str, value: Any) -> Floats:
    """The coordinates of two or more points, one a row."""
    array = matrix(name, value)
    if len(array) < 2:
        raise wrong_shape(name, array, "at least 2 points, one a row")
    return array


def weights(value: Any, shape: tuple[int, ...]) -> Floats:
    """Non-negative weights, n x n or n x n x m. None is 1 off the diagonal."""
    off_diagonal = ~np.eye(shape[0], dtype=bool)
    w = np.zeros(shape)
    w[off_diagonal] = 1
    if value is not None:
        w = shaped("w", value, shape, signed=False)
    some_weight(w[off_diagonal])
    return w


def some_weight(w: Floats) -> None:
    """Refuse pair weights that leave nothing to fit."""
    if not w.any():
        raise SmacofError("w is 0 for every pair: give at least one pair a positive weight")


def listed(name: str, value: Any, count: int | None = None) -> list[Any]:
    """The members of an R list: a sequence, a dict, a Table, or an array along its first axis."""
    value = getattr(value, "frames", value)
    if isinstance(value, Mapping):
        value = list(value.values())
    if not (isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 3) or len(value) == 0:
        raise SmacofError(f"{name} must be a list of matrices: for one matrix, pass [{name}]")
    if count not in (None, len(value)):
        raise SmacofError(f"{name} is a list of {len(value)}: pass {count}, one for each subject")
    return list(value)


def shaped_list(
    name: str, value: Any, shape: tuple[int, ...], count: int | None = None, *, signed: bool = True
) -> list[Floats]:
    """A list of arrays of one shape."""
    members = enumerate(listed(name, value, count), 1)
    return [shaped(f"{name}[[{k}]]", member, shape, signed=signed) for k, member in members]


def layers(name: str, value: Any) -> Floats:
    """An n x n x m array of non-negative numbers. A Table's subjects become the last axis."""
    array = numeric(name, value, signed=False)
    if hasattr(value, "frames"):
        array = np.dstack(list(array)) if array.ndim == 3 else array[:, :, None]
    if array.ndim != 3 or array.shape[0] != array.shape[1] or len(array) < 2 or array.size == 0:
        raise wrong_shape(name, array, "an n x n x m array, such as np.dstack(matrices)")
    return array


def order(name: str, length: int, *, diagonal: bool) -> int:
    """The n of a lower triangle that is packed into ``length`` values."""
    n = (math.isqrt(1 + 8 * length) - 1) // 2
    if length == 0 or n * (n + 1) // 2 != length:
        raise SmacofError(
            f"{name} has {length} values, which fill no lower triangle: pass "
            f"n (n {'+' if diagonal else '-'} 1) / 2 values, such as {(n + 1) * (n + 2) // 2}"
        )
    return n if diagonal else n + 1


def whole(name: str, value: Any, least: int = 1, most: float = math.inf) -> int:
    """A whole number in a range. As in R, 2.0 is whole."""
    if not (_is_number(value) and least <= value <= most and float(value).is_integer()):
        limits = f"of at least {least}" if most == math.inf else f"from {least} to {most}"
        raise SmacofError(f"{name} is {value!r}: pass a whole number {limits}")
    return int(value)


def non_negative(name: str, value: Any) -> float:
    """One finite number that is not negative."""
    if not (_is_number(value) and 0 <= value < math.inf):
        raise SmacofError(f"{name} is {value!r}: pass one finite number that is not negative")
    return float(value)


def stopping_rule(itmax: Any, eps: Any) -> None:
    """Refuse a rule that cannot be tested or would never stop. A negative eps runs to itmax."""
    if not _is_number(eps) or math.isnan(eps):
        raise SmacofError(f"eps is {eps!r}: pass a number, such as 1e-10")
    if not (_is_number(itmax) and itmax == math.inf and eps > 0):
        whole("itmax", itmax)


def matrices(name: str, value: Any) -> list[Floats]:
    """A list of matrices of any shapes."""
    return [matrix(f"{name}[[{j}]]", member) for j, member in enumerate(listed(name, value), 1)]


def apart(name: str, d: Floats, w_delta: Floats) -> None:
    """Refuse coincident points where they put a kink in stress."""
    kinks = np.argwhere(np.triu((d == 0) & (w_delta != 0), 1))
    if len(kinks):
        i, j = kinks[0] + 1
        raise SmacofError(
            f"points {i} and {j} of {name} (counting from 1) coincide although their "
            "dissimilarity is not 0, so stress has no derivatives there: move them apart"
        )


def plane(s: Any, t: Any, p: int) -> tuple[int, int]:
    """Two different dimensions among p, counting from 1."""
    if p < 2:
        raise SmacofError(f"an ellipse needs 2 dimensions and there is {p}: fit at least 2")
    s, t = whole("s", s, 1, p), whole("t", t, 1, p)
    if s == t:
        raise SmacofError(f"s and t are both {s}: choose two different dimensions")
    return s, t


def definite_blocks(h: Floats, n: int, s: int, t: int) -> None:
    """Refuse a Hessian, np x np or p x p x n, unless each of n points has an ellipse in s and t."""
    columns = np.array([s - 1, t - 1])
    for i in range(n):
        layer, places = (h[:, :, i], columns) if h.ndim == 3 else (h, n * columns + i)
        if (least := eigen(layer[np.ix_(places, places)]).values.min()) <= 0:
            raise SmacofError(
                f"the Hessian block of point {i + 1} (counting from 1) has the eigenvalue "
                f"{least:g}, so it bounds no ellipse: take the Hessian at a local "
                "minimum, where every point has a positive weight"
            )


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)
