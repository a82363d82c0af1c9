"""Calling the model that a command line asks for."""

import inspect
from typing import Any

from ...data.feature_rows.features import feature_rows, from_features
from ...data.labels import listing
from ...data.pair_lists.pair_list import PairList
from ...data.table import Table
from ...errors import SmacofError, captured_warnings
from ...fitting.fit import Fit
from ...fitting.minima import QUICK_LOOK
from .inputs import Inputs
from .request import KEYWORDS, Choice, flag

# The most dissimilarities for which the quick look stays under half a second.
_QUICK_LOOK_UP_TO = 2500


def model_options(
    choice: Choice, table: Table | PairList, given: dict[str, Any], inputs: Inputs
) -> dict[str, Any]:
    """The keywords of the model's function, with the tables that flags name read."""
    if isinstance(table, Table):
        _check_tables(choice, table)
    model = choice.model
    options = {
        keyword: given[name]
        for name, keyword in KEYWORDS.items()
        if name in choice.flags & set(given)
    }
    if "weights" in given:
        if table.weights is not None:
            raise SmacofError("the data have a weight column already: drop it, or --weights")
        options["weightmat"] = (
            inputs.weights(table.subjects) if isinstance(table, Table) else inputs.listed_weights()
        )
    if "init" in given:
        options["init"] = inputs.start()
    for own in model.flags:
        default = model.keywords[own.keyword].default
        if given.get(own.keyword, default) != default:
            options[own.keyword] = inputs.value(own, given[own.keyword])
        elif default is inspect.Parameter.empty:
            raise SmacofError(f"--model {choice.name} needs {flag(own.keyword)}, {own.help[:-1]}")
    if "similarities" in given and "preferred" in model.keywords:
        options["preferred"] = "small"  # The conversion has settled it.
    return options


def fit_model(
    choice: Choice, table: Table | PairList, given: dict[str, Any], options: dict[str, Any]
) -> Fit:
    model = choice.model
    delta: Any = table
    metric = given.get("metric", "euclidean")
    recipe = {name: given[name] for name in ("standardize", "pseudocount") if name in given}
    if "landmarks" in given:
        delta, options = feature_rows(table, metric, **recipe), options | {"metric": metric}
    elif "features" in given and model.takes == "subjects":
        assert isinstance(table, Table)
        rows = {k: feature_rows(frame, metric, **recipe) for k, frame in table.frames.items()}
        found = {subject: from_features(own, metric) for subject, own in rows.items()}
        delta = {subject: data.frame(data.values) for subject, data in found.items()}
    elif "features" in given:
        delta = from_features(feature_rows(table, metric, **recipe), metric)
    return model.function(delta, **options, **model.names[choice.name])


def better_map(fit: Fit, choice: Choice) -> list[str]:
    """A line that points to ``--best``, if a quick look at a small table finds a lower stress."""
    small = fit.delta.size <= _QUICK_LOOK_UP_TO and fit.nobj == len(fit.inside.points)
    if "best" not in choice.flags or fit.minima is not None or not (small and fit.converged):
        return []
    try:
        with captured_warnings():
            found = fit.inside.refitting.refit(init=fit, n_init=0, n_jobs=1, best=QUICK_LOOK)
    except SmacofError:  # The look would be slow, or has failed. The fit itself is sound.
        return []
    own, lower = fit.history[-1], found.history[-1]
    if own - lower < max(1e-3 * own, 1e-4):
        return []
    loss = fit.inside.showing.loss_name.lower()
    return [f"a better map exists, with {loss} {lower:.6f} or less against {own:.6f}: add --best"]


def _check_tables(choice: Choice, table: Table) -> None:
    name, count, several = choice.name, len(table.frames), choice.model.takes == "subjects"
    if count == 1 and several:
        raise SmacofError(
            f"--model {name} needs the tables of two or more subjects: give several files, a "
            "workbook with a sheet each, or a pair list with a subject column"
        )
    if count > 1 and not several:
        raise SmacofError(
            f"--model {name} fits one table, and there are {count} ({listing(table.subjects)}): "
            "give one file, pick a table with --select, or fit all with --model indscal"
        )
    if table.weights and "weights" not in choice.flags:
        raise SmacofError(f"the data come with weights, which {name} cannot use: choose mds")
