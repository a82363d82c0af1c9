"""The manual's site: ``sphinx-build -W docs site``. The reference is made from the public names."""

import importlib
import inspect
import re
from pathlib import Path
from typing import Any

import smacofpy

project, release = "smacofpy", smacofpy.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme, html_title, html_show_copyright = "furo", "smacofpy", False
myst_heading_anchors = 3
smartquotes = False  # Quoted values, such as "ordinal", must paste into code.
default_role = "py:obj"
autodoc_member_order, autodoc_typehints = "bysource", "none"
# Our types are prose, which must not be taken for names to link to.
napoleon_use_param = napoleon_use_rtype = add_module_names = False
napoleon_use_ivar = True

PAPERS = ("individual", "regions", "anarchic", "power", "inverse")
PUBLIC = [
    "smacofpy",
    *(f"smacofpy.{name}" for name in ("datasets", "estimators", "cran", "testing", "port")),
    *(f"smacofpy.port.{paper}" for paper in PAPERS),
]


def reference(name: str) -> str:
    """Functions first. The port's stand under their papers alone."""
    module, lines = importlib.import_module(name), [name, "=" * len(name)]
    lines.append(f"\n.. automodule:: {name}")
    members = {key: getattr(module, key) for key in sorted(module.__all__, key=str.lower)}
    for key, member in sorted(members.items(), key=lambda item: inspect.isclass(item[1])):
        if not callable(member) or (name == "smacofpy" and ".port." in member.__module__):
            continue
        if key != member.__name__:
            lines.append(f"\n.. function:: {key}\n\n   Another name of `{member.__name__}`.")
        elif inspect.isclass(member):
            lines += class_reference(member)
        else:
            lines.append(f"\n.. autofunction:: {key}")
    if name == "smacofpy.cran":  # Its results' class has no public name.
        lines.append(f"\n.. autoclass:: {name}.results.base.Result()\n   :members: plot, summary")
    return "\n".join(lines) + "\n"


def class_reference(kind: type) -> list[str]:
    """What a class inherits is listed with it, unless that has a reference of its own."""
    # Results come from functions, so their constructors are no part of the interface.
    called = "" if kind.__name__ in ("Table", "MDS") else "()"
    described = [
        base.__name__
        for base in kind.__mro__[1:]
        if base.__name__ in smacofpy.__all__ or not base.__module__.startswith("smacofpy")
    ]
    return [
        f"\n.. autoclass:: {kind.__name__}{called}\n   :members:",
        f"   :inherited-members: {', '.join(described)}",
        f"   :exclude-members: {', '.join(hidden(kind))}",
    ]


def hidden(kind: type) -> list[str]:
    """What is internal, scikit-learn's, or in the docstring's list of attributes already."""
    routing = [name for name in vars(kind) if name.endswith("_request")]
    return ["inside", "dissimilarity_matrix_", *routing, *getattr(kind, "__dataclass_fields__", ())]


def keep_bars(*event: Any) -> None:
    """In our docstrings |x| is a length, and never one of reStructuredText's substitutions."""
    lines = event[-1]
    for number, line in enumerate(lines):
        if line.lstrip().startswith(">>>"):
            return
        lines[number] = re.sub(r"(``.*?``)|\|", lambda found: found[1] or r"\|", line)


def setup(app: Any) -> None:
    app.connect("autodoc-process-docstring", keep_bars, priority=400)


folder = Path(__file__).with_name("reference")
folder.mkdir(exist_ok=True)
for public in PUBLIC:
    (folder / f"{public}.rst").write_text(reference(public), encoding="utf-8")
