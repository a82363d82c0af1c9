"""Resampling an ordinal fit, beside the same call with its replicates fitted singly in NumPy."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from unittest import mock

import numpy as np

import smacofpy
from smacofpy import cran
from smacofpy.engine.solver import batch

from .measure import Row, compiling, show, timed


def calls() -> dict[str, Callable[[], Any]]:
    morse = smacofpy.datasets.load("morse")
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(200, 4)) @ rng.normal(size=(4, 36)) + rng.normal(size=(200, 36))
    tables = morse, smacofpy.sim2diss(np.corrcoef(rows.T))
    ours, items = (smacofpy.mds(table, type="ordinal") for table in tables)
    theirs, their_items = (cran.mds(table, type="ordinal") for table in tables)
    return {
        "`permutation_test` of Morse": partial(smacofpy.permutation_test, ours),
        "`jackknife` of Morse": partial(smacofpy.jackknife, ours),
        "`bootstrap` of 200 cases of 36 items": partial(smacofpy.bootstrap, items, rows),
        "`cran.permtest` of Morse": partial(cran.permtest, theirs, verbose=False),
        "`cran.jackmds` of Morse": partial(cran.jackmds, theirs),
        "`cran.bootmds` of those items": partial(cran.bootmds, their_items, rows),
        "`cran.icExplore` of Morse": partial(cran.icExplore, morse, type="ordinal"),
        "`cran.randomstress`, n = 36": partial(cran.randomstress, 36, 2, type="ordinal"),
    }


def compare() -> Iterator[Row]:
    cran.set_seed(1)
    for name, call in calls().items():
        with compiling("always"):
            seconds = timed(call)[0]
        with compiling("never"), mock.patch.object(batch, "worth_batching", return_value=False):
            slow = timed(call, 1, warm=False)[0]
        yield Row(name, show(seconds), f"singly {show(slow)}", f"{slow / seconds:.1f}x")
