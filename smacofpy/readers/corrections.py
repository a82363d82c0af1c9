"""What is done to every layout's result: the caller's corrections, and the record of it all."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..data.pair_lists.pair_list import PairList
from ..data.readings import amended
from ..data.similarity_signs import with_signs
from .formats.source import Contents
from .label_files import relabelled
from .layouts.choosing import Found
from .options import BY_ROWS, Options


def corrected(
    found: Found, options: Options, contents: Contents, file: str, name: str, titles: list[str]
) -> Found:
    reading = found.readings[0]
    square = reading.layout not in (*BY_ROWS, "long", "orderings")
    remarks = [*contents.remarks, *reading.remarks]
    if options.label_file:
        found = _with_labels(found, options, square)
    if options.negative is not None:
        found = _without_negatives(found, options.negative)
        remarks.append(f"negative values set to {options.negative:g}")
    remarks += [f"blanks set to {options.blank:g}"] if options.blank is not None else []
    remarks += [f"{options.half} half only"] if options.half else []
    remarks += ["transposed"] if options.transpose and not square else []
    part = name if contents.parts and not file.startswith(f"{name}.") else None
    found = amended(found, file=file, part=part, format=contents.format, remarks=tuple(remarks))
    if (most := contents.similarities_hint) is not None:
        reason = f"this format ({contents.format}) holds similarities"
        found = amended(found, similar=reason, conversion=most)
    words = getattr(contents.tables[name], "titles", ()), titles, reading.values[:1]
    return with_signs(found, file, words, square)


def _with_labels(found: Found, options: Options, square: bool) -> Found:
    labels, where = relabelled(list(found.labels), options)
    found = amended(found, labels=(where,))
    if isinstance(found, PairList):
        return replace(found, labels=pd.Index(labels))

    def labelled(frame: pd.DataFrame) -> pd.DataFrame:
        rows = list(frame.index)
        own = labels if rows == found.labels else relabelled(rows, options)[0]
        return frame.set_axis(own).set_axis(own if square else frame.columns, axis=1)

    weights = found.weights and {key: labelled(frame) for key, frame in found.weights.items()}
    return replace(found, frames={k: labelled(v) for k, v in found.frames.items()}, weights=weights)


def _without_negatives(found: Found, instead: float) -> Found:
    if isinstance(found, PairList):
        return replace(found, values=np.where(found.values < 0, instead, found.values))
    return replace(found, frames={k: v.mask(v < 0, instead) for k, v in found.frames.items()})
