"""What ``--out`` writes for a fit: tables, plots, the saved fit and the HTML report."""

import re
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ... import __version__
from ...display import number_format
from ...errors import SmacofWarning
from ...fitting.fit import Fit
from ...models import every_model
from ...plots.drawing.finishing import styled
from ...plots.drawing.look import FIGURE_SIZE, look
from ...plots.kinds import KINDS, kinds_for
from ...plots.pages.html import Page
from . import results
from .folder import write_csv
from .metadata import Explanation
from .resampling import CAPTIONS, Resamplings

if TYPE_CHECKING:
    from ...stability.regions import Ellipses

MOST_RESIDUALS = 100_000
_MOST_REPORTED_ROWS, _REPORTED_PAIRS = 500, 20
_MOST_VECTOR_PAIRS = 1000
_MOST_EXPLORED = 200_000
_FIELDS = [name for model in every_model().values() for name in model.fields]
_WEIGHTS = [name for name in _FIELDS if name.endswith("_weights")]
OUTPUT_NAME = re.compile(
    rf"({'|'.join([*KINDS, *_WEIGHTS, *CAPTIONS])}|coordinates|ellipses|origin|basis|vertices|rays"
    r"|covariates|centroids|scores|explained|outliers)(_\d+)*\.(csv|png|pdf|svg)|fit\.smacof"
    r"|inputs\.json"
)
_SMALL_FIGURE = (4.8, 4.2)
Drawing = Callable[[Axes], Any]


def new_page(title: str, summary: str, remarks: list[str]) -> Page:
    page = Page(title)
    page.preformatted(summary)
    for remark in remarks:
        page.paragraph(f"Warning: {remark}", "note")
    return page


def add_repeat(page: Page, command: str, script: str) -> None:
    page.heading("Repeat this analysis")
    page.paragraph(
        f"This report was made by smacofpy {__version__}. To make it again, paste this command in "
        "the folder where it was first run:"
    )
    page.preformatted(command)
    page.paragraph(
        "In that folder, this Python script gives the same numbers. It is repeat.py too."
    )
    page.preformatted(script)


def write_fit(
    fit: Fit,
    page: Page,
    folder: Path,
    known: Explanation,
    regions: "Ellipses | None",
    resampled: Resamplings,
) -> list[str]:
    """Fill the folder and the page, and return a note on each thing that was left out."""
    tables, residuals = results.tables(fit) | known.tables(), fit.residuals(MOST_RESIDUALS)
    tables |= resampled.tables()
    for name, table in {**tables, "residuals": residuals}.items():
        write_csv(table, folder / f"{name}.csv")
    notes = []
    if (observed := np.count_nonzero(~np.isnan(fit.delta))) > len(residuals):
        notes.append(f"residuals.csv has the worst {len(residuals):,} of {observed:,} pairs")
    kinds = []
    for kind in (kind for kind in kinds_for(fit) if not fit.inside.refusal(kind)):
        if fit.delta.size <= (most := KINDS[kind].reported_up_to):
            kinds.append(kind)
        elif most:
            notes.append(f"no {kind} plot: it is slow past {most:,} pairs")
    if reason := fit.inside.refusal("save"):
        notes.append(f"no fit.smacof: {reason}")
    else:
        fit.save(folder / "fit.smacof")
    maps = [kind for kind in kinds if KINDS[kind].is_map]
    vector = fit.delta.size <= _MOST_VECTOR_PAIRS and fit.nobj <= _MOST_VECTOR_PAIRS

    page.heading("Map")
    if fit.nobj <= _MOST_EXPLORED:
        dims = sorted(known.covariates.dims)[:3] if known.covariates else []
        dims = dims if len(dims) > 1 else list(range(min(fit.ndim, 3)))
        shown = {"groups": known.groups, "metadata": known.metadata, **known.plot_options(dims)}
        page.frame(fit.explore(dims=dims, group_shape=known.group_shape, **shown).html)
    else:
        notes.append(f"no map to explore: browsers are slow past {_MOST_EXPLORED:,} points")
    for name, caption, draw in _drawings(fit, maps, known):
        add_plot(page, folder / name, caption, draw, vector)
    if known.covariates is not None:
        page.heading("Covariates")
        page.paragraph(results.covariate_lines(known.covariates)[0], "quiet")
        add_table(page, tables["covariates"])
    page.heading("Fit")
    page.paragraph(results.goodness_line(fit))
    with page.gallery(), warnings.catch_warnings():
        # Warnings from the refits would be mistaken for the fit's own.
        warnings.simplefilter("ignore", SmacofWarning)
        for name, caption, draw in _drawings(fit, [k for k in kinds if k not in maps], known):
            add_plot(page, folder / name, caption, draw, vector, _SMALL_FIGURE)
    if regions is not None:
        page.heading("Regions of near-equal stress")
        page.preformatted(regions.summary())
        caption = "How far each point can move, with all else held."
        add_plot(
            page, folder / "ellipses", caption, partial(regions.plot, groups=known.groups), vector
        )
        write_csv(results.outline_table(regions), folder / "ellipses.csv")
    for name, found in resampled:
        page.heading(name.replace("_", " ").capitalize())
        page.preformatted(found.summary())
        add_plot(page, folder / name, CAPTIONS[name], found.plot, vector)
    page.heading("Worst pairs")
    add_table(page, residuals.head(_REPORTED_PAIRS))
    page.heading("Tables")
    for name, table in tables.items():
        with page.details(f"{name}.csv", open=name == "coordinates" and len(table) <= 50):
            add_table(page, table)
    with page.details("options"):
        page.table(["option", "value"], fit.options.items())
    for note in notes:
        page.paragraph(f"Note: {note}.", "quiet")
    return notes


def _drawings(fit: Fit, kinds: list[str], known: Explanation) -> Iterator[tuple[str, str, Drawing]]:
    for kind in kinds:
        options: dict[str, Any] = {}
        if KINDS[kind].is_map and KINDS[kind].of_objects:
            options = {"groups": known.groups, "group_shape": known.group_shape}
        if kind != "configuration":
            yield kind, KINDS[kind].caption, partial(fit.plot, kind, **options)
            continue
        views = [(0, 1), (0, 2), (1, 2)] if fit.ndim > 2 else [tuple(range(fit.ndim))]
        views += [tuple(sorted(known.covariates.dims)[:2])] if known.covariates else []
        for number, dims in enumerate(dict.fromkeys(views)):
            draw = partial(fit.plot, kind, dims=dims, **options, **known.plot_options(dims))
            axes = [str(s + 1) for s in dims]
            caption = f"The map in dimension{'s' * (len(axes) > 1)} {' and '.join(axes)}."
            if number:
                yield "_".join([kind, *axes]), caption, draw
            else:
                yield kind, KINDS[kind].caption, draw


def add_plot(
    page: Page,
    stem: Path,
    caption: str,
    draw: Drawing,
    vector: bool,
    size: tuple[float, float] = FIGURE_SIZE,
) -> None:
    figure = Figure(look().inches(size), layout="constrained")
    styled(draw)(figure.add_subplot())
    figure.savefig(f"{stem}.png", dpi=look().dpi)
    figure.set_layout_engine("none")  # the layout is settled, and costs a drawing each time
    dpi = max(300, look().dpi)  # of the marks that are too many to keep as vectors
    figure.savefig(f"{stem}.pdf", dpi=dpi, metadata={"CreationDate": None})
    with matplotlib.rc_context({"svg.hashsalt": "smacofpy"}):  # the same bytes each time
        figure.savefig(f"{stem}.svg", dpi=dpi, metadata={"Date": None})
    page.figure(figure, caption, "svg" if vector else "png")


def add_table(page: Page, table: pd.DataFrame) -> None:
    shown = table.head(_MOST_REPORTED_ROWS)
    numbers = [k for k, dtype in enumerate(table.dtypes) if dtype.kind == "f"]
    patterns = {k: number_format(table.iloc[:, k].to_numpy()) for k in numbers}
    rows = (
        ["" if pd.isna(cell) else format(cell, patterns.get(k, "")) for k, cell in enumerate(row)]
        for row in shown.itertuples(index=False)
    )
    page.table([str(name) for name in table.columns], rows, numbers)
    if len(shown) < len(table):
        page.paragraph(f"The first {len(shown)} of {len(table):,} rows.", "quiet")
