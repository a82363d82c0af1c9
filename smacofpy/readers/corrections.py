"""What is done to every layout's result: the caller's corrections, and the record of it all."""

import os
from dataclasses import replace

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..data.table import Table
from .formats.source import Contents
from .label_files import relabelled
from .layouts.choosing import Found, amended, reading_of
from .layouts.pairs import PairList
from .options import BY_ROWS, Options
from .similarities import JUDGED_OBJECTS, Sign, sign_in_values, sign_in_words


def finished(
    found: Found, options: Options, contents: Contents, file: str, name: str, titles: list[str]
) -> Found:
    reading = reading_of(found)
    square = reading.layout not in (*BY_ROWS, "long")
    remarks = [*contents.remarks, *reading.remarks]
    if options.label_file:
        found = _with_labels(found, options, square)
        found = amended(found, labels=(os.path.basename(options.label_file),))
    if options.negative is not None:
        found = _without_negatives(found, options.negative)
        remarks.append(f"negative values set to {options.negative:g}")
    remarks += [f"blanks set to {options.blank:g}"] if options.blank is not None else []
    remarks += [f"{options.half} half only"] if options.half else []
    remarks += ["transposed"] if options.transpose and not square else []
    smallest, largest = _range(found, square)
    sign: Sign | None = None
    if contents.similarities_hint is not None:
        sign = f"this format ({contents.format}) holds similarities", contents.similarities_hint
    elif square and reading.layout != "card-sort":
        said = getattr(contents.tables[name], "titles", ()), titles, reading.values[:1]
        texts = [contents.format, file, name, *(text for group in said for text in group)]
        sign = sign_in_words(*said) or sign_in_values(_corner(found), smallest, largest, texts)
    return amended(
        found,
        file=file,
        part=name if contents.parts and not file.startswith(f"{name}.") else None,
        format=contents.format,
        remarks=tuple(remarks),
        smallest=smallest,
        largest=largest,
        similar=sign and sign[0],
        conversion=sign and sign[1],
    )


def _with_labels(found: Found, options: Options, square: bool) -> Found:
    if isinstance(found, PairList):
        return replace(found, labels=relabelled(found.labels, options))

    def labelled(frame: pd.DataFrame) -> pd.DataFrame:
        labels = relabelled(list(frame.index), options)
        return frame.set_axis(labels).set_axis(labels if square else frame.columns, axis=1)

    weights = found.weights and {key: labelled(frame) for key, frame in found.weights.items()}
    return replace(found, frames={k: labelled(v) for k, v in found.frames.items()}, weights=weights)


def _without_negatives(found: Found, instead: float) -> Found:
    if isinstance(found, PairList):
        return replace(found, values=np.where(found.values < 0, instead, found.values))
    return replace(found, frames={k: v.mask(v < 0, instead) for k, v in found.frames.items()})


def _range(found: Found, square: bool) -> tuple[float, float]:
    """Of the values off the diagonal."""
    if isinstance(found, Table):
        arrays = [frame.select_dtypes(float).to_numpy() for frame in found.frames.values()]
        masks = [~np.eye(len(array), dtype=bool) if square else np.True_ for array in arrays]
    else:
        arrays, masks = [found.values], [found.first != found.second]
    low, high = (
        end.reduce(
            [
                end.reduce(a, None, where=m, initial=np.nan)
                for a, m in zip(arrays, masks, strict=True)
            ]
        )
        for end in (np.fmin, np.fmax)
    )
    return float(low), float(high)


def _corner(found: Found) -> Floats:
    """The first subject's values for the first few objects."""
    if isinstance(found, Table):
        return next(iter(found.frames.values())).to_numpy()[:JUDGED_OBJECTS, :JUDGED_OBJECTS]
    size = min(JUDGED_OBJECTS, len(found.labels))
    inside = (found.first < size) & (found.second < size) & (found.layers == 0)
    corner = np.full((size, size), np.nan)
    corner[found.first[inside], found.second[inside]] = found.values[inside]
    return corner
