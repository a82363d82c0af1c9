"""``--metadata`` and ``--color-by``: a table about the objects, with a label in each row."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

import smacofpy

from ...analysis.covariates import Covariates
from ...data.arguments import one_of, whole_number
from ...data.labels import label_keys, listing, warn_of_spellings
from ...data.pair_lists.pair_list import PairList
from ...data.table import Table
from ...errors import SmacofError, warn
from ...fitting.fit import Fit
from ...readers.metadata import Column
from .request import flag
from .side_files import SideFiles


@dataclass(frozen=True)
class Metadata:
    """Read before the fit, so that a mistake in it costs no time."""

    given: dict[str, Any]
    table: pd.DataFrame | None = None
    groups: pd.Series | None = None

    @classmethod
    def of(cls, given: dict[str, Any], labels: pd.Index, files: SideFiles) -> "Metadata":
        table = groups = None
        whole_number(given.get("permutations", 0), "--permutations", 0)
        _axes(given, given.get("ndim", 2))
        if "group_shape" in given:
            from ...plots.drawing.groups import SHAPES

            one_of(given["group_shape"], "--group-shape", SHAPES)
        for name in ("metadata", "color_by"):
            if name not in given:
                continue
            try:
                columns = files.metadata(name, label_keys(labels))
                _warn_of_absent(columns[0], label_keys(labels), name)
                if name == "metadata":
                    table = _typed(columns, given, labels)
                if name == "color_by" or ("color_column" in given and "color_by" not in given):
                    groups = _groups(columns, given, labels)
            except SmacofError as error:
                raise SmacofError(f"{flag(name)} {given[name]}: ", error.message) from None
        if groups is not None and {"palette", "markers"} & set(given):
            from ...plots.drawing.points import check_look

            check_look(groups)
        return cls(given, table, groups)

    def explain(self, fit: Fit, data: Table | PairList) -> "Explanation":
        given, found, scores = self.given, None, None
        if self.table is not None:
            columns = self.table[covariate_columns(given) or self.table.columns]
            found = smacofpy.covariates(fit, columns, **covariate_options(given, fit.ndim))
        if "scores" in given:
            scores = smacofpy.weighted_averages(fit, data, expand=True)
        shape, title = given.get("group_shape"), given.get("title")
        return Explanation(self.table, self.groups, shape, found, scores, title)


@dataclass(frozen=True)
class Explanation:
    """What is known of a fit's objects beside their dissimilarities."""

    metadata: pd.DataFrame | None
    groups: pd.Series | None
    group_shape: str | None
    covariates: Covariates | None
    scores: pd.DataFrame | None
    title: str | None = None

    def tables(self) -> dict[str, pd.DataFrame]:
        found = {}
        if self.covariates is not None:
            found["covariates"] = self.covariates.table.rename_axis("column").reset_index()
            if len(self.covariates.centroids):
                found["centroids"] = self.covariates.centroids.reset_index()
        if self.scores is not None:
            found["scores"] = self.scores.rename_axis("label").reset_index()
        return found

    def plot_options(self, dims: Iterable[int] = (0, 1)) -> dict[str, Any]:
        """For the map of these axes that shows all of it. Coloured groups need no centroids too."""
        found = self.covariates
        if found is not None and not set(dims) <= set(found.dims):
            found = None
        if found is not None and self.groups is not None:
            names = found.table.index
            found = found.select((names != self.groups.name) | names.isin(found.arrows.index))
        return {"covariates": found, "scores": self.scores, "title": self.title}


def covariate_columns(given: dict[str, Any]) -> list[str]:
    """The columns that `covariates` is given, or none for all."""
    chosen = given.get("covariate", [])
    return list(
        dict.fromkeys([*chosen, given["strata"]] if chosen and "strata" in given else chosen)
    )


def covariate_options(given: dict[str, Any], ndim: int) -> dict[str, Any]:
    names = {"permutations": "n_resamples", "seed": "random_state", "strata": "strata"}
    options = {keyword: given[name] for name, keyword in names.items() if name in given}
    return {"dims": _axes(given, ndim), **options}


def _axes(given: dict[str, Any], ndim: int) -> tuple[int, ...]:
    """Counted from 0. The default is those that the report shows."""
    text = given.get("covariate_axes")
    if text is None or text.lower() == "all":
        return tuple(range(ndim if text else min(ndim, 3)))
    known = {f"{prefix}{s + 1}": s for s in range(ndim) for prefix in ("", "D")}
    axes = tuple(known.get(word.strip().upper(), -1) for word in text.split(","))
    if -1 in axes or len(set(axes)) < len(axes):
        raise SmacofError(
            f"--covariate-axes is {text!r}, and must be all, or different axes from 1 to {ndim} "
            "with commas between, such as 1,2. For a map with more axes, raise --ndim"
        )
    return axes


def _warn_of_absent(column: Column, keys: list[str], name: str) -> None:
    if absent := [key for key in keys if key not in column.text.index]:
        fate = "grey" if name == "color_by" else "left out of the covariates"
        warn(f"{flag(name)} has no row for {listing(absent)}, which will be {fate}")


def _in_order(column: Column, labels: pd.Index) -> tuple[pd.Series, pd.Series | None]:
    """Each label's text, with NaN for what is missing; and the numbers, if all of it is numbers."""
    found: dict[Any, str] = {}
    for label, cell in column.text.fillna("").items():
        if found.setdefault(label, cell) != cell:
            raise SmacofError(f"{label} is in both {found[label]} and {cell}: keep one row")

    def ordered(cells: pd.Series) -> pd.Series:
        once = cells[~cells.index.duplicated()]
        return once.reindex(label_keys(labels)).rename(column.name or None)

    return ordered(column.text), None if column.numbers is None else ordered(column.numbers)


def _codes(text: pd.Series, numbers: pd.Series | None) -> pd.Series:
    """Numbers that name categories stay as they were typed, in numerical order."""
    if numbers is None:
        return text
    order = text.loc[numbers.dropna().sort_values().index].unique()
    return text.where(numbers.notna()).astype(pd.CategoricalDtype(order))


def _typed(columns: list[Column], given: dict[str, Any], labels: pd.Index) -> pd.DataFrame:
    names = [column.name for column in columns]
    if not all(names) or len(set(names)) < len(names):
        raise SmacofError("it needs a header that gives each column a name of its own")
    for option in ("covariate", "factor", "strata"):
        if unknown := [name for name in pd.Series(given.get(option)) if name not in names]:
            raise SmacofError(f"{flag(option)} is {unknown[0]!r}: give one of {listing(names, 20)}")
    table = {}
    for name, column in zip(names, columns, strict=True):
        text, numbers = _in_order(column, labels)
        if numbers is None:
            warn_of_spellings(list(text.dropna().unique()), f"--metadata, column {name!r}")
        coded = column.categorical or name in given.get("factor", [])
        table[name] = _codes(text, numbers) if numbers is None or coded else numbers
    return pd.DataFrame(table)


def _groups(columns: list[Column], given: dict[str, Any], labels: pd.Index) -> pd.Series:
    from ...plots.drawing.points import MOST_GROUP_NUMBERS, groups_by_row

    names, column = [one.name for one in columns], given.get("color_column")
    if column not in names and (column is not None or len(names) > 1):
        raise SmacofError(
            f"give --color-column one of {listing(names, 20)}"
            if any(names)
            else "it has no header that names its columns: add one, and pick with --color-column"
        )
    chosen = columns[0 if column is None else names.index(column)]
    text, numbers = _in_order(chosen, labels)
    coded = chosen.categorical or column in given.get("factor", [])
    measured = text.nunique() > MOST_GROUP_NUMBERS and not coded
    return groups_by_row(
        numbers if numbers is not None and measured else _codes(text, numbers), labels
    )
