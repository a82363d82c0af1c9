"""Calling the model that a command line asks for."""

import math
from typing import Any

import numpy as np

import smacofpy

from ...data.dissimilarities import Dissimilarities
from ...data.features import feature_rows, from_features
from ...data.labels import listing
from ...data.symmetric import symmetric
from ...data.table import Table
from ...engine import kernels
from ...errors import SmacofError
from ...fitting.fit import Fit
from .inputs import Inputs
from .request import MODELS, SUBJECT_MODELS

_SAME_NAME = (
    *("ndim", "type", "ties", "spline_degree", "itmax", "eps", "accelerate", "landmarks"),
    *("principal", "normalize", "constraint", "unfolding", "interval", "scale"),
)
KEYWORDS = {name: name for name in _SAME_NAME} | {
    "spline_knots": "spline_intKnots",
    "starts": "n_init",
    "seed": "random_state",
    "jobs": "n_jobs",
}


class ClassicalFit(Fit):
    """`torgerson`'s coordinates with their data, so that they can be reported like a fit."""

    def summary(self) -> str:
        return f"{super().summary().splitlines()[0]}\nstress {self.stress:.6f}, without iterating"


def fit_model(model: str, table: Table, given: dict[str, Any], inputs: Inputs) -> Fit:
    _check_tables(model, table)
    options = {keyword: given[name] for name, keyword in KEYWORDS.items() if name in given}
    options |= _from_files(model, table, given, inputs)
    delta: Any = table
    metric = given.get("metric", "euclidean")
    if model in SUBJECT_MODELS:
        options["constraint"] = model
        if "features" in given:
            found = {
                k: from_features(feature_rows(rows), metric) for k, rows in table.frames.items()
            }
            delta = {subject: data.frame(data.values) for subject, data in found.items()}
    elif "landmarks" in given:
        options["metric"] = metric
    elif "features" in given:
        delta = from_features(feature_rows(table), metric)
    if model == "torgerson":
        if table.weights:
            raise SmacofError("the data come with weights, which torgerson cannot use: choose mds")
        return _classical(symmetric(delta), **options)
    return getattr(smacofpy, MODELS[model].function)(delta, **options)


def _check_tables(model: str, table: Table) -> None:
    count = len(table.frames)
    if count == 1 and model in SUBJECT_MODELS:
        raise SmacofError(
            f"--model {model} needs the tables of two or more subjects: give several files, a "
            "workbook with a sheet each, or a pair list with a subject column"
        )
    if count > 1 and model not in SUBJECT_MODELS:
        raise SmacofError(
            f"--model {model} fits one table, and there are {count} ({listing(table.subjects)}): "
            "give one file, pick a table with --select, or fit all with --model indscal"
        )


def _from_files(model: str, table: Table, given: dict[str, Any], inputs: Inputs) -> dict[str, Any]:
    options: dict[str, Any] = {}
    if "weights" in given:
        if table.weights:
            raise SmacofError("the data have a weight column already: drop it, or --weights")
        options["weightmat"] = inputs.weights(table.subjects)
    if "init" in given:
        options["init"] = inputs.start()
    if "bounds" in given:
        options["bounds"] = [inputs.number_or_table(text) for text in given["bounds"]]
    if given.get("constant", "estimate") != "estimate":
        options["constant"] = inputs.number_or_table(given["constant"])
    if model == "piecewise":
        if "groups" not in given:
            raise SmacofError("--model piecewise needs --groups, a table of each pair's group")
        options["groups"] = inputs.pair_groups()
    if "cweights" in given:
        options["cweights"] = inputs.rows(given["cweights"], labels="both")
    return options


def _classical(data: Dissimilarities, ndim: int = 2) -> Fit:
    points = smacofpy.torgerson(data, ndim).to_numpy()
    raw_stress = float(np.nansum((data.values - kernels.distances(points[None])[0]) ** 2))
    stress = np.array([math.sqrt(raw_stress / data.row_squares)])
    options = {"ndim": ndim, "init": "torgerson"}
    return ClassicalFit(
        "torgerson", stress, raw_stress, True, options, data, {"points": points}, stress
    )
