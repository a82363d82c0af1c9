"""A self-contained HTML page of escaped text, tables and figures."""

import base64
import io
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Literal

from ...files import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Tone = Literal["", "good", "note", "bad", "quiet"]

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2024; background: #fff;
       max-width: 72rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h2 { margin-top: 3rem; border-bottom: 1px solid #ccd }
nav a { margin-right: 1.2rem; display: inline-block }
.scroll { overflow-x: auto; margin: .6rem 0 }
table { border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums }
th, td { text-align: left; vertical-align: top; padding: .2rem .7rem;
         border-bottom: 1px solid #e3e5ea }
.number { text-align: right; white-space: nowrap }
.good { color: #17672f } .note { color: #8a5300 } .quiet { color: #5c636e }
.bad { color: #b3261e; font-weight: 600 }
.gallery { display: grid; gap: 1rem;
           grid-template-columns: repeat(auto-fill, minmax(min(21rem, 100%), 1fr)) }
figure { margin: .6rem 0; break-inside: avoid } img { max-width: 100% }
figcaption { font-size: .9rem; color: #5c636e }
summary { cursor: pointer } pre { white-space: pre-wrap }
"""


@dataclass(frozen=True)
class Cell:
    """A table cell with a colour."""

    text: str
    tone: Tone = ""


class Page:
    """Builds one HTML file that refers to nothing outside itself.

    Every argument is plain text, and is escaped. Scripts run only inside `frame`.

    Examples
    --------
    >>> page = Page("Stress")
    >>> page.table(["pair", "residual"], [["A & B", "0.25"]], numbers=[1])
    >>> "<td>A &amp; B</td>" in page.render()
    True
    """

    def __init__(self, title: str) -> None:
        self._title = title
        self._sections: list[str] = []
        self._parts: list[str] = []

    def heading(self, text: str, level: Literal[2, 3, 4] = 2) -> None:
        """Add a heading. Those of level 2 are linked from the top of the page."""
        anchor = ""
        if level == 2:
            self._sections.append(text)
            anchor = f' id="section-{len(self._sections)}"'
        self._parts.append(f"<h{level}{anchor}>{escape(text)}</h{level}>")

    def paragraph(self, text: str, tone: Tone = "") -> None:
        self._parts.append(f"<p{_classes(tone)}>{escape(text)}</p>")

    def preformatted(self, text: str) -> None:
        self._parts.append(f"<pre>{escape(text)}</pre>")

    def table(
        self, header: Sequence[str], rows: Iterable[Sequence[object]], numbers: Iterable[int] = ()
    ) -> None:
        """Add a table, with the columns at the positions ``numbers`` aligned right."""
        right = set(numbers)

        def line(tag: str, values: Sequence[object]) -> str:
            cells = (value if isinstance(value, Cell) else Cell(str(value)) for value in values)
            return "".join(
                f"<{tag}{_classes(cell.tone, 'number' * (i in right))}>{escape(cell.text)}</{tag}>"
                for i, cell in enumerate(cells)
            )

        body = "\n".join(f"<tr>{line('td', row)}</tr>" for row in rows)
        self._parts.append(
            f'<div class="scroll"><table><thead><tr>{line("th", header)}</tr></thead>\n'
            f"<tbody>{body}</tbody></table></div>"
        )

    def figure(self, figure: "Figure", caption: str, format: Literal["svg", "png"] = "svg") -> None:
        """Embed a matplotlib figure. PNG is the smaller choice for thousands of points."""
        import matplotlib

        image = io.BytesIO()
        # Without a fixed salt and date, the same figure gives different bytes each time.
        with matplotlib.rc_context({"svg.hashsalt": "smacofpy"}):
            metadata = {"Date": None} if format == "svg" else None
            figure.savefig(image, format=format, dpi=144, metadata=metadata)
        kind = "svg+xml" if format == "svg" else format
        source = f"data:image/{kind};base64,{base64.b64encode(image.getvalue()).decode()}"
        self._parts.append(
            f'<figure><img src="{source}" width="{round(figure.get_figwidth() * 96)}" '
            f'alt="{escape(caption)}"><figcaption>{escape(caption)}</figcaption></figure>'
        )

    def frame(self, document: str) -> None:
        """Embed another page."""
        self._parts.append(framed(document))

    @contextmanager
    def gallery(self) -> Iterator[None]:
        """Set the figures added inside the block side by side."""
        self._parts.append('<div class="gallery">')
        yield
        self._parts.append("</div>")

    @contextmanager
    def details(self, summary: str, *, open: bool = False) -> Iterator[None]:
        """Fold away what is added inside the block."""
        self._parts.append(f"<details{' open' * open}><summary>{escape(summary)}</summary>")
        yield
        self._parts.append("</details>")

    def render(self) -> str:
        links = "".join(
            f'<a href="#section-{number}">{escape(text)}</a>'
            for number, text in enumerate(self._sections, 1)
        )
        return "\n".join(
            [
                '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
                '<meta name="viewport" content="width=device-width, initial-scale=1">',
                '<link rel="icon" href="data:,">',
                f"<title>{escape(self._title)}</title><style>{_STYLE}</style></head><body>",
                f"<h1>{escape(self._title)}</h1>",
                f"<nav>{links}</nav>" * (len(self._sections) > 1),
                *self._parts,
                "</body></html>\n",
            ]
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page. A failure leaves an earlier file as it was."""
        with replacing(path) as scratch:
            scratch.write_text(self.render(), encoding="utf-8", errors="backslashreplace")


def framed(document: str) -> str:
    """A page whose scripts cannot reach what is around it, be that a report or a notebook."""
    source = document.replace("&", "&amp;").replace('"', "&quot;")
    return (
        '<iframe title="Map" sandbox="allow-scripts allow-downloads" '
        f'style="width: 100%; height: 640px; border: 1px solid #e3e5ea" srcdoc="{source}"></iframe>'
    )


def _classes(*names: str) -> str:
    return f' class="{escape(" ".join(filter(None, names)))}"' if any(names) else ""
