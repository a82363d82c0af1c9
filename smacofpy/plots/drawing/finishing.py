"""Giving a drawing function the options that every plot takes."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any

from matplotlib.axes import Axes

from ...errors import SmacofError
from . import style
from .look import LOOK_OPTIONS, using


def styled(draw: Callable[..., Axes]) -> Callable[..., Axes]:
    """``draw``, with the keywords of `Look` beside its own."""
    own = inspect.signature(draw).parameters
    takes_any = any(parameter.kind is parameter.VAR_KEYWORD for parameter in own.values())

    @wraps(draw)
    def drawn(*arguments: Any, **options: Any) -> Axes:
        given = {name: options.pop(name, None) for name in LOOK_OPTIONS}
        if not takes_any and (unknown := [name for name in options if name not in own]):
            raise SmacofError(
                f"this plot has no option {unknown[0]}; every plot takes {', '.join(LOOK_OPTIONS)}"
            )
        with using(**given) as look:
            ax = draw(*arguments, **options)
            if given["figsize"] is not None:
                ax.figure.figure.set_size_inches(look.inches())
            if look.text_size:
                style.set_text_size(ax, look.text_size)
            if look.title is not None:
                title, size = str(look.title), look.text_size and 1.2 * look.text_size
                font: dict[str, Any] = style.verbatim([title]) | (
                    {"fontsize": size} if size else {}
                )
                # To wrap a text, matplotlib reads what stands between dollar signs as a formula.
                ax.set_title(title, wrap=title.count("$") < 2, **font)
        return ax

    return drawn
