"""Small print above a plot, such as the stress, or what was left out."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

_GAP = 3  # points


def add_note(ax: Axes, text: str, first: bool = False, **font: Any) -> None:
    strips = (child.get_axes_locator() for child in ax.child_axes)  # type: ignore[attr-defined]
    strip = next((own for own in strips if isinstance(own, _Strip)), None) or _Strip(ax)
    if text not in strip.notes:
        strip.notes.insert(0 if first else len(strip.notes), text)
    if not text.isascii() or len(strip.notes) == 1:
        strip.text.set(**font)
    strip.text.set_text("; ".join(strip.notes))


class _Strip:
    """Keeps invisible Axes around the notes, which it breaks into lines of the plot's width.

    matplotlib lifts a title above such child Axes, even one that the user sets later.
    """

    def __init__(self, ax: Axes) -> None:
        self.ax, self.notes = ax, list[str]()
        child = ax.inset_axes((0, 1, 1, 0.01), label="notes", navigate=False, xticks=[], yticks=[])
        child.set_axis_off()
        child.set_axes_locator(self)
        place: dict[str, Any] = {"xycoords": ax.transAxes, "textcoords": "offset points"}
        self.text = child.annotate("", (1, 1), (0, _GAP), ha="right", va="bottom", **place)

    def __call__(self, _: Any, renderer: Any) -> Bbox:
        def fits(line: str) -> bool:
            self.text.set_text(line)
            return bool(self.text.get_window_extent(renderer).width <= room)

        # A very narrow plot must not make the notes so tall that it shrinks further.
        room = max(self.ax.bbox.width, 1.5 * self.ax.figure.dpi)
        lines: list[str] = []
        for note in self.notes:
            if lines and fits(joined := f"{lines[-1]}; {note}"):
                lines[-1] = joined
                continue
            first, *words = [note] if fits(note) else note.split()
            lines.append(first)
            for word in words:
                lines[-1:] = [both] if fits(both := f"{lines[-1]} {word}") else [lines[-1], word]
        self.text.set_text("\n".join(lines))
        box, top = self.ax.bbox, self.text.get_window_extent(renderer).y1
        strip = Bbox.from_extents(box.x0, box.y1, box.x1, top + _GAP * self.ax.figure.dpi / 72)
        return strip.transformed(self.ax.figure.transSubfigure.inverted())
