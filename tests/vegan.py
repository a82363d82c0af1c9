"""R's vegan as a peer: live where it is installed, and from fixtures/vegan elsewhere.

``SMACOFPY_RECORD=1 pytest FILE`` records the answers that FILE asks for.
"""

import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest

RECORDED = Path(__file__).parents[1] / "fixtures" / "vegan"
_ABSENT = 77
_START = f"""
if (!requireNamespace("vegan", quietly = TRUE)) quit(status = {_ABSENT})
suppressMessages(library(vegan))
writeLines(paste(R.version.string, "with vegan", packageVersion("vegan")), "version")
.keep <- function(value, file) {{
  if (is.data.frame(value)) value <- as.matrix(value)
  shape <- if (is.array(value)) dim(value) else length(value)
  writeBin(as.double(c(length(shape), shape, value)), file)
}}
"""


def answers(name, expressions, **tables):
    """An array for each of a dict of R expressions, in which the DataFrames go by their names.

    Text columns are factors, and a ``dist`` is a condensed vector. R starts once a call, so ask
    from a fixture of module scope. ``name`` names the recording, which a live run also checks.
    """
    path, live = RECORDED / f"{name}.json", _live(expressions, tables)
    if live is None and os.environ.get("SMACOFPY_STRICT") == "1":
        pytest.fail("R with vegan is not installed")
    if live and os.environ.get("SMACOFPY_RECORD") == "1":
        _record(path, expressions, *live)
    saved = json.loads(path.read_text())["answers"] if path.exists() else {}
    stale = f"{path.name} is out of date: run this test with SMACOFPY_RECORD=1"
    assert {key: answer["r"] for key, answer in saved.items()} == expressions, stale
    recorded = {key: np.array(answer["value"], dtype=float) for key, answer in saved.items()}
    if live is None:
        return recorded
    for key, value in live[1].items():
        # The signs of eigenvectors differ between machines.
        np.testing.assert_allclose(
            abs(recorded[key]), abs(value), rtol=1e-7, atol=1e-9, err_msg=f"{key}: {stale}"
        )
    return live[1]


def _live(expressions, tables):
    if not shutil.which("Rscript"):
        return None
    with tempfile.TemporaryDirectory() as scratch:
        folder, lines = Path(scratch), [_START]
        for name, table in tables.items():
            table.to_csv(folder / f"{name}.csv", na_rep="NA")
            lines.append(
                f'{name} <- read.csv("{name}.csv", row.names = 1, check.names = FALSE, '
                "stringsAsFactors = TRUE)"
            )
        lines += [f'.keep({{{code}}}, "{k}")' for k, code in enumerate(expressions.values())]
        (folder / "ask.R").write_text("\n".join(lines))
        done = subprocess.run(["Rscript", "ask.R"], cwd=folder, capture_output=True, text=True)
        if done.returncode == _ABSENT:
            return None
        assert done.returncode == 0, done.stderr
        values = {key: _array(folder / str(k)) for k, key in enumerate(expressions)}
        return (folder / "version").read_text().strip(), values


def _array(path):
    numbers = np.fromfile(path)
    first = 1 + int(numbers[0])
    # R's NA is a signalling NaN, on which NumPy's arithmetic warns.
    values = np.where(np.isnan(numbers[first:]), np.nan, numbers[first:])
    return values.reshape(numbers[1:first].astype(int), order="F")


def _record(path, expressions, version, values):
    lines = [
        f"{json.dumps(key)}: {json.dumps({'r': expressions[key], 'value': value.tolist()})}"
        for key, value in values.items()
    ]
    path.parent.mkdir(exist_ok=True)
    path.write_text(f'{{"made_by": "{version}", "answers": {{\n' + ",\n".join(lines) + "\n}}\n")
