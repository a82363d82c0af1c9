"""NumPy's .npy files."""

import io

import numpy as np
import pandas as pd
from numpy.lib import format as npy_format

from ...arrays import Floats
from ...data.pairs import object_count, pair_count
from ...errors import SmacofError
from ..labels import numbered
from ..limits import check_cells
from ..options import option
from .compression import blaming_damage
from .source import Contents, Source


def recognises(source: Source) -> bool:
    return source.head.startswith(b"\x93NUMPY")


def read(source: Source) -> Contents:
    arrays = _tables(_load(source.content), source.options.layout)
    frames = [pd.DataFrame(array, *map(numbered, array.shape)) for array in arrays]
    return Contents("NumPy", source.named(frames))


def _tables(array: Floats, layout: str | None) -> list[Floats]:
    """The tables in a condensed vector, a matrix or a stack of matrices."""
    if array.ndim == 1:
        return [array[:, None] if layout == "rectangular" else _from_condensed(array)]
    if array.ndim == 2:
        return [array]
    first, middle, last = array.shape
    r_order = np.moveaxis(array, 2, 0)
    if layout == "rectangular" or first != middle:
        return list(array)
    subjects_last = middle != last or (_is_symmetric(r_order) and not _is_symmetric(array))
    return list(r_order if subjects_last else array)


def _load(content: bytes) -> Floats:
    with blaming_damage("is cut short or damaged ({}): save the array again"):
        stream = io.BytesIO(content)
        old = npy_format.read_magic(stream) == (1, 0)
        read_header = npy_format.read_array_header_1_0 if old else npy_format.read_array_header_2_0
        shape, _, dtype = read_header(stream)
        if dtype.kind not in "biuf":
            raise SmacofError(
                f"holds values of type {dtype}, not real numbers, and objects are never "
                "unpickled: save the array with numpy.save(path, array.astype(float))"
            )
        if not 1 <= len(shape) <= 3 or 0 in shape:
            raise SmacofError(
                f"holds an array of shape {shape}: save a condensed vector, a matrix or a "
                "stack of matrices"
            )
        check_cells(*shape)
        return np.load(io.BytesIO(content), allow_pickle=False).astype(float)


def _from_condensed(vector: Floats) -> Floats:
    size = object_count(len(vector))
    if pair_count(size) != len(vector):
        raise SmacofError(
            f"holds a vector of {len(vector)} values, which is not n(n - 1)/2 for any n: save "
            f"the output of pdist or, for one feature, give ",
            option("layout", "rectangular"),
        )
    return unfold_condensed(vector, size)


def unfold_condensed(vector: Floats, size: int) -> Floats:
    """The square table of a vector in the order of pdist and R's dist. It has no diagonal."""
    check_cells(size, size)
    square = np.full((size, size), np.nan)
    upper = np.triu(np.ones((size, size), bool), 1)
    square[upper] = square.T[upper] = vector
    return square


def _is_symmetric(stack: Floats) -> bool:
    return np.allclose(stack, stack.swapaxes(1, 2), equal_nan=True)
