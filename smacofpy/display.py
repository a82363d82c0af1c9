"""Showing tables of numbers, on a terminal and in Jupyter."""

import html
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd


def number_format(values: Any) -> str:
    """One format for a block of numbers, which gives the largest five digits."""
    largest = np.max(np.abs(values), where=np.isfinite(values), initial=0.0) or 1.0
    if not 1e-4 <= largest < 1e9:
        return "z.4e"
    return f"z.{max(0, 4 - int(np.floor(np.log10(largest))))}f"


def notebook_html(text: str, tables: Iterable[pd.DataFrame]) -> str:
    """The classes keep MathJax from reading a label's dollar signs as a formula."""
    parts = ["<p>" + html.escape(text).replace("\n", "<br>") + "</p>"]
    for table in tables:
        pattern = "{:" + number_format(table.select_dtypes("number").to_numpy(float)) + "}"
        parts.append(table.to_html(max_rows=20, max_cols=20, float_format=pattern.format, border=0))
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
