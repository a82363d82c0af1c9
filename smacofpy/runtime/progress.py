"""A progress line on standard error, for work that turns out to be long."""

import sys
import time
from typing import Any, Self

_PATIENCE_SECONDS = 1.0


class Progress:
    """``show`` is True, False, or None for: on a terminal, once a second has passed."""

    def __init__(
        self, title: str, total: int | None, show: bool | None, unit: str = "iteration"
    ) -> None:
        self._title, self._total, self._unit = title, total, unit
        self._due = time.monotonic() + (0 if show else _PATIENCE_SECONDS)
        self._enabled = bool(sys.stderr and sys.stderr.isatty()) if show is None else show
        self._lasting = bool(show)
        self._display: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._display is not None:
            self._display.stop()

    def update(self, done: int, stress: float | None = None) -> None:
        if not self._enabled or time.monotonic() < self._due:
            return
        if self._display is None:
            self._start()
        note = f"{done} of {self._total}" if self._total else f"{self._unit} {done}"
        if stress is not None:
            note += f", stress {stress:.6f}"
        self._display.update(self._task, completed=done, note=note)

    def _start(self) -> None:
        from rich import progress
        from rich.console import Console

        self._display = progress.Progress(
            progress.TextColumn(self._title),
            progress.BarColumn(20),
            progress.TextColumn("{task.fields[note]}"),
            progress.TimeElapsedColumn(),
            console=Console(stderr=True),
            transient=not self._lasting,
            refresh_per_second=4,
            redirect_stdout=False,
        )
        self._task = self._display.add_task("", total=self._total, note="")
        self._display.start()
