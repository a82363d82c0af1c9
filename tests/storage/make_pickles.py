"""Pickle one of each kind of result, for `test_pickles.py` to load in later releases.

Run it from a checkout of the release, so that the release's own code writes the pickles:
``PYTHONPATH=. python path/to/make_pickles.py OUTPUT.zip``.
"""

import io
import json
import pickle
import sys
import warnings
import zipfile
from contextlib import redirect_stdout

import joblib
import numpy as np
import pandas as pd

import smacofpy
from smacofpy import cran
from smacofpy.estimators import MDS
from tests.models.problems import LABELS, MODELS

FEATURES = pd.DataFrame(np.random.default_rng(0).uniform(1, 5, (12, 4)), columns=list("wxyz"))
NEW_FEATURES = FEATURES[:2] + 0.25


def fits():
    for name, model in MODELS.items():
        yield name, model.fit(model.data(0), weightmat=model.weights(0), itmax=6, n_init=1)
    table, mixed = MODELS["ratio"].data(0), FEATURES.assign(kind=list("abc") * 4)
    yield "classical", smacofpy.classical_mds(table)
    yield "unidimensional", smacofpy.unidimensional_scaling(table)
    yield "landmarks", smacofpy.mds(FEATURES, type="ordinal", landmarks=7)
    yield "gower", smacofpy.mds(mixed, metric="gower")
    yield "hellinger", smacofpy.mds(smacofpy.standardize(FEATURES, "hellinger"), metric="euclidean")


def estimators():
    yield "estimator", MDS(type="ordinal").fit(FEATURES)
    yield "estimator-landmarks", MDS(landmarks=7).fit(FEATURES)
    yield "estimator-nan", MDS(metric="nan_euclidean", normalized_stress=True).fit(FEATURES)


def analyses():
    fit = smacofpy.mds(MODELS["ratio"].data(0), eps=1e-14)
    yield "table", smacofpy.datasets.load("ekman")
    yield "procrustes", smacofpy.procrustes(fit, smacofpy.mds(MODELS["ratio"].data(1)))
    yield "covariates", smacofpy.covariates(fit, FEATURES[:9].set_axis(LABELS))
    yield "ellipses", smacofpy.ellipses(fit)
    yield "hessian", smacofpy.hessian(fit)
    yield "jackknife", smacofpy.jackknife(fit)
    yield "permutation_test", smacofpy.permutation_test(fit, n_resamples=5)
    three_way = smacofpy.indscal(MODELS["indscal"].data(0))
    yield "bootstrap", smacofpy.bootstrap(three_way, n_resamples=12)
    yield "inverse", smacofpy.inverse_mds(fit.coordinates[:4])


def cran_results():
    cran.set_seed(1)
    table, subjects = MODELS["ratio"].data(0), list(MODELS["indscal"].data(0).values())
    fit = cran.mds(cran.as_dist(table), type="ordinal")
    yield "mds", fit
    yield "indscal", cran.indscal(subjects, itmax=5)
    yield "smacofSphere", cran.smacofSphere(table, itmax=5)
    yield "smacofConstraint", cran.smacofConstraint(table, "linear", FEATURES.to_numpy()[:9, :3])
    yield "unfolding", cran.unfolding(FEATURES, itmax=5)
    yield "vmu", cran.vmu(FEATURES)
    yield "uniscale", cran.uniscale(table.iloc[:5, :5])
    yield "driftVectors", cran.driftVectors(MODELS["slide"].data(0))
    yield "Procrustes", cran.Procrustes(fit.conf, cran.mds(table).conf)
    yield "biplotmds", cran.biplotmds(fit, FEATURES.to_numpy()[:9])
    yield "confEllipse", cran.confEllipse(cran.mds(table))
    yield "jackmds", cran.jackmds(fit)
    yield "bootmds", cran.bootmds(cran.mds(cran.dist(FEATURES.T)), FEATURES, "euclidean", 5)
    yield "permtest", cran.permtest(fit, nrep=3)
    yield "icExplore", cran.icExplore(table, 4)
    yield "fitCircle", cran.fitCircle(fit.conf["D1"], fit.conf["D2"])
    yield "transPrep", cran.transPrep(np.arange(5.0))


def facts(thing):
    """What a user would read off it. Reading also fills the caches that a pickle then holds."""
    found = {"text": str(thing)}
    if isinstance(thing, smacofpy.Fit):
        found |= {"coordinates": thing.coordinates, "dhat": thing.dhat, "confdist": thing.confdist}
        if thing.options.get("type") == "ordinal" and type(thing) is smacofpy.MDSFit:
            found["placed"] = thing.place(np.linspace(1, 3, thing.nobj))
    elif isinstance(thing, MDS):
        found |= {"stress": thing.stress_, "placed": thing.transform(NEW_FEATURES)}
        found["dissimilarities"] = thing.dissimilarity_matrix_
    return {k: v if isinstance(v, str) else np.asarray(v).tolist() for k, v in found.items()}


def public_names():
    packages = (smacofpy, cran, smacofpy.datasets, smacofpy.testing)
    things = [getattr(package, name) for package in packages for name in package.__all__]
    return sorted({(t.__module__, t.__name__) for t in things if callable(t)})


def main(target):
    warnings.simplefilter("ignore")
    kinds = {"fit": fits, "estimator": estimators, "analysis": analyses, "cran": cran_results}
    expected = {}
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive, redirect_stdout(None):
        for kind, make in kinds.items():
            for name, thing in make():
                expected[f"{kind}/{name}"] = facts(thing)
                archive.writestr(f"{kind}/{name}.pickle", pickle.dumps(thing))
                if kind == "estimator":
                    joblib.dump(thing, buffer := io.BytesIO())
                    archive.writestr(f"{kind}/{name}.joblib", buffer.getvalue())
        archive.writestr("expected.json", json.dumps(expected))
        archive.writestr("names.json", json.dumps(public_names()))
        archive.writestr("pandas-version", pd.__version__)


if __name__ == "__main__":
    main(sys.argv[1])
