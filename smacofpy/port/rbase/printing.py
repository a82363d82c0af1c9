"""Text as R prints it, on a console of 80 columns."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

_CONSOLE_WIDTH = 80


def formatC(
    x: float, digits: int | None = None, width: int | None = None, format: str = "f", flag: str = ""
) -> str:
    """R's ``formatC`` for the formats "d" and "f".

    >>> formatC(7, digits=3, format="d"), formatC(math.inf, digits=6, width=10)
    ('   7', '       Inf')
    """
    if width is None:
        width = 1 if digits is None else digits + 1
    elif width == 0:
        width = digits or 0
    if math.isinf(x):
        return ("Inf" if x > 0 else "-Inf").rjust(width)
    precision = "" if format == "d" else f".{4 if digits is None else digits}"
    return f"%{flag}{width}{precision}{format}" % x


def cat(*parts: str) -> None:
    """R's ``cat(..., "\\n")``, which leaves a space before the line break."""
    print(*parts, "")


def print_strings(cells: NDArray[np.str_], names: Sequence[Sequence[str]] = ()) -> None:
    """R's ``print(noquote(cells))``. ``names`` labels the axes of a vector or matrix."""
    if cells.ndim > 2:
        for reversed_index in np.ndindex(cells.shape[:1:-1]):
            index = reversed_index[::-1]
            print(", , " + ", ".join(str(i + 1) for i in index), end="\n\n")
            print_strings(cells[:, :, *index])
            print()
    elif cells.ndim == 2:
        print(*_matrix_lines(cells, names), sep="\n")
    else:
        print(*_vector_lines(cells.ravel().tolist(), names), sep="\n")


def _vector_lines(cells: list[str], names: Sequence[Sequence[str]]) -> Iterator[str]:
    width = max(map(len, [*cells, *(names[0] if names else ())]))
    margin = 0 if names else len(f"[{len(cells)}]")
    count = max((_CONSOLE_WIDTH - margin) // (width + 1), 1)
    for first in range(0, len(cells), count):
        part = slice(first, first + count)
        if names:
            for row in (names[0], cells):
                yield "".join(f"{cell:>{width}} " for cell in row[part])
        else:
            yield f"[{first + 1}]".rjust(margin) + "".join(f" {c:<{width}}" for c in cells[part])


def _matrix_lines(cells: NDArray[np.str_], names: Sequence[Sequence[str]]) -> Iterator[str]:
    n, m = cells.shape
    rows, heads = names or (
        [f"[{i + 1},]".rjust(len(f"[{n + 1},]")) for i in range(n)],
        [f"[,{j + 1}]" for j in range(m)],
    )
    margin = _padded(["", *rows])
    block = margin
    for head, column in zip(heads, cells.T, strict=True):
        texts = _padded([head, *column])
        if block is not margin and len(block[0]) + 1 + len(texts[0]) >= _CONSOLE_WIDTH:
            yield from block
            block = margin
        block = [f"{line} {text}" for line, text in zip(block, texts, strict=True)]
    yield from block


def _padded(texts: list[str]) -> list[str]:
    width = max(map(len, texts))
    return [text.ljust(width) for text in texts]
