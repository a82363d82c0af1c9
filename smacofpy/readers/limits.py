"""Size limits, which are checked before anything is allocated."""

import math

from ..errors import SmacofError

MAX_BYTES = 2**30
MAX_CELLS = 2**27
_INSTEAD = "load the data yourself and pass the array, or fit from landmarks"


def check_bytes(count: int) -> None:
    if count > MAX_BYTES:
        raise SmacofError(
            f"holds more than the limit of {MAX_BYTES / 2**20:,.0f} MiB, unpacked: {_INSTEAD}"
        )


def check_cells(*shape: int) -> None:
    if math.prod(map(int, shape)) > MAX_CELLS:
        sizes = " x ".join(f"{size:,}" for size in shape)
        raise SmacofError(f"{sizes} values are more than the limit of {MAX_CELLS:,}: {_INSTEAD}")
