"""One file or folder a model: its step, its result, and what it says of itself."""

import importlib
import pkgutil

import smacofpy

from ..fitting.registry import REGISTERED, Model


def every_model() -> dict[str, Model]:
    """By the name of the fitting function. A model joins the list when its file is imported."""
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    return dict(sorted(REGISTERED.items()))


def models_with_plot(kind: str) -> str:
    """Their functions, for a message."""
    own = {k: m for k, m in every_model().items() if kind in m.plots}
    names = [n for key, m in own.items() for n in (m.names if len(m.names) > 1 else [key])]
    return ", ".join(sorted(set(names) & set(dir(smacofpy))))
