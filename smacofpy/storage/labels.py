"""Labels as JSON, keeping their types."""

import datetime
import math
from typing import Any

import numpy as np
import pandas as pd


def encode_labels(index: pd.Index | None) -> dict[str, Any] | None:
    if index is None:
        return None
    names = [_encode(name) for name in index.names]
    if isinstance(index, pd.RangeIndex):
        return {"names": names, "range": [index.start, index.stop, index.step]}
    return {"names": names, "values": [_encode(label) for label in index]}


def decode_labels(saved: dict[str, Any] | None) -> pd.Index | None:
    if saved is None:
        return None
    names = [_decode(name) for name in saved["names"]]
    if "range" in saved:
        return pd.RangeIndex(*saved["range"], name=names[0])
    values = [_decode(label) for label in saved["values"]]
    if len(names) > 1:
        return pd.MultiIndex.from_tuples(values, names=names)
    return pd.Index(values, name=names[0], tupleize_cols=False)


def _encode(label: Any) -> Any:
    if isinstance(label, np.number | np.bool_):
        label = label.item()
    if isinstance(label, float) and not math.isfinite(label):
        return {"float": str(label)}
    if label is None or isinstance(label, int | float):
        return label
    if isinstance(label, tuple):
        return [_encode(part) for part in label]
    if isinstance(label, datetime.datetime):
        return {"time": label.isoformat()}
    # Labels are matched as text, so any other kind still finds its object.
    return str(label)


def _decode(saved: Any) -> Any:
    if isinstance(saved, list):
        return tuple(_decode(part) for part in saved)
    if isinstance(saved, dict):
        return float(saved["float"]) if "float" in saved else pd.Timestamp(saved["time"])
    return saved
