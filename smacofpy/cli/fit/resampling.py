"""``--bootstrap``, ``--jackknife`` and ``--permutation-test``."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import pandas as pd

import smacofpy

from ...data.arguments import whole_number
from ...errors import SmacofError
from ...fitting.fit import Fit
from .request import RESAMPLING, Request, flag

if TYPE_CHECKING:
    from ...resampling.bootstrap import Bootstrap
    from ...resampling.jackknife import Jackknife
    from ...resampling.permutation import PermutationTest

CAPTIONS = {
    "bootstrap": "Each region holds its point's true place with the stated confidence.",
    "jackknife": "Each ray shows where a point moves when one other object is left out.",
    "permutation_test": "The stress of shuffled data. That of the real data should lie well below.",
}
_LEAST_BOOTSTRAP_RESAMPLES = 10


def check_resampling(request: Request, tables: int) -> None:
    """Refuse what cannot be done, before the fit has cost any time."""
    given = request.given
    if "resamples" in given:
        least = _LEAST_BOOTSTRAP_RESAMPLES if "bootstrap" in given else 1
        whole_number(given["resamples"], "--resamples", least)
    if not 0 < given.get("confidence", 0.5) < 1:
        said = f"--confidence is {given['confidence']:g}"
        raise SmacofError(f"{said}, and must lie between 0 and 1, such as 0.95")
    has_cases = tables > 1 or "features" in given or request.takes == "rectangular"
    if "bootstrap" in given and not has_cases:
        raise SmacofError(
            "--bootstrap draws subjects, respondents or feature columns, and one table of "
            "dissimilarities has none. Give the raw data with --features (and --transpose, if the "
            "objects are its columns), or a table for each subject. Or use --jackknife"
        )


def keywords(name: str, given: dict[str, Any]) -> dict[str, Any]:
    """Those of the function ``name``."""
    names = {"jobs": "n_jobs"}
    if name != "jackknife":
        names |= {"resamples": "n_resamples", "seed": "random_state"}
    if name == "bootstrap":
        names |= {"confidence": "level"}
    return {keyword: given[option] for option, keyword in names.items() if option in given}


@dataclass(frozen=True)
class Resamplings:
    """The results of those that were asked for."""

    bootstrap: "Bootstrap | None" = None
    jackknife: "Jackknife | None" = None
    permutation_test: "PermutationTest | None" = None

    @classmethod
    def of(cls, fit: Fit, given: dict[str, Any]) -> "Resamplings":
        found: dict[str, Any] = {}
        for name in (name for name in RESAMPLING if name in given):
            function = _bootstrap if name == "bootstrap" else getattr(smacofpy, name)
            try:
                found[name] = function(fit, **keywords(name, given))
            except SmacofError as error:
                raise SmacofError(f"{flag(name)}: ", error.message) from None
        return cls(**found)

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        return ((name, found) for name, found in vars(self).items() if found is not None)

    def lines(self) -> list[str]:
        return [line for _, found in self for line in found.summary().split("\n")]

    def tables(self) -> dict[str, pd.DataFrame]:
        """With the labels in the first column."""
        tables = {}
        if (drawn := self.bootstrap) is not None:
            errors = drawn.standard_errors.add_prefix("standard error of ")
            tables["bootstrap"] = pd.concat([drawn.coordinates, errors], axis=1)
        if (left := self.jackknife) is not None:
            table = left.spread.to_frame()
            # In unfolding only the rows are left out, and a column may share a row's label.
            influence = left.influence.set_axis(_places(left.influence.index, table.index))
            tables["jackknife"] = table.assign(
                influence=influence.reindex(range(len(table))).values
            )
        tables = {name: table.rename_axis("label").reset_index() for name, table in tables.items()}
        if self.permutation_test is not None:
            null = self.permutation_test.replicate_stress
            tables["permutation_test"] = null.rename("stress").reset_index()
        return tables

    def document(self) -> dict[str, Any]:
        parts = {
            "bootstrap": ("level", "coordinates", "standard_errors", "covariances"),
            "jackknife": ("stability", "spread", "influence"),
            "permutation_test": ("pvalue", "stress"),
        }
        document = {}
        for name, found in self:
            document[name] = {part: getattr(found, part) for part in parts[name]}
            document[name]["replicate_stress"] = found.replicate_stress
            document[name]["problems"] = found.problems.reset_index().to_dict("records")
            if name != "permutation_test":
                document[name]["labels"] = found.coordinates.index
        return document


def _places(some: pd.Index, labels: pd.Index) -> list[int]:
    """The first position of each of some labels."""
    first = {label: place for place, label in reversed(list(enumerate(labels)))}
    return [first[label] for label in some]


def _bootstrap(fit: Fit, **options: Any) -> "Bootstrap":
    if (features := fit.inside.data.features) is None:
        return smacofpy.bootstrap(fit, **options)
    if features.categories and any(features.categories):
        raise SmacofError("columns of categories cannot be drawn: use --jackknife")
    columns = pd.DataFrame(features.rows, fit.labels).T
    return replace(smacofpy.bootstrap(fit, columns, **options), _units="feature columns")
