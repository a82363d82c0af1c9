"""Redraw the pictures from the manual's scripts: ``python docs/images/redraw.py [PAGE ...]``.

A picture shows the last figure that the scripts above it drew.
"""

import io
import re
import sys
from contextlib import chdir, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

from matplotlib import pyplot
from PIL import Image

DOCS = Path(__file__).resolve().parents[1]
PART = re.compile(r"^```python\n(.*?)^```|^!\[[^\n]*\]\((\S+\.png)\)", re.MULTILINE | re.DOTALL)
NARROWEST, WIDEST = 480, 900  # pixels


def redraw(page: Path) -> None:
    parts = PART.findall(page.read_text(encoding="utf-8"))
    while parts and not parts[-1][1]:
        parts.pop()
    names = {"__name__": "example"}
    for script, picture in parts:
        if script:
            with redirect_stdout(io.StringIO()):
                exec(compile(script, page.name, "exec"), names)
            continue
        save(page.parent / picture)
        if page.stem == "gallery":  # Its scripts must run by themselves.
            names = {"__name__": "example"}


def save(path: Path) -> None:
    figure = pyplot.gcf()
    assert figure.axes, f"no script draws {path.name}"
    inches = figure.get_figwidth()
    figure.savefig(image := io.BytesIO(), dpi=min(max(90 * inches, NARROWEST), WIDEST) / inches)
    pyplot.close("all")
    path.parent.mkdir(exist_ok=True)
    # A palette keeps the repository small.
    small = (
        Image.open(image)
        .convert("RGB")
        .quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    )
    small.save(path, optimize=True)


if __name__ == "__main__":
    pyplot.switch_backend("agg")
    pages = [Path(name).resolve() for name in sys.argv[1:]] or sorted(DOCS.rglob("*.md"))
    with TemporaryDirectory() as scratch, chdir(scratch):
        for page in pages:
            redraw(page)
