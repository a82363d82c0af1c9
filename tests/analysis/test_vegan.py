"""Eigenvalues, measures of fit, covariates, scores and group shapes, beside vegan's."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import smacofpy
from smacofpy.plots.drawing.groups import OutlinedGroups
from tests import vegan
from tests.analysis.community import COUNTS, ENV, POINTS

ADD = {None: "FALSE", "lingoes": '"lingoes"', "cailliez": '"cailliez"'}
PCOA = "wcmdscale(vegdist(counts), eig = TRUE, add = {})"
ENVFIT = "envfit(x, env, choices = 1:{}, permutations = 0)"
TIGHT = "smin = 0, sfgrmin = 1e-12, sratmax = 1, maxit = 5000"
NMDS = f"m <- monoMDS(vegdist(counts), as.matrix(x[, 1:2]), {TIGHT})"
PCA = "m <- rda(counts[1:20, ]); size <- sqrt(19 * m$tot.chi)"
BY_USE = "x[, 1:2], env$use, draw = 'none'"
# Blocks that follow the first axis, so that shuffles within them keep much of its gradient.
BLOCKS = (POINTS.D1.rank() // 3).rename("transect").to_frame()
ASKED = {
    **{f"{k} values": f"{PCOA.format(add)}$eig" for k, add in ADD.items()},
    **{f"{k} points": f"{PCOA.format(add)}$points[, 1:3]" for k, add in ADD.items()},
    **{f"{k} constant": f"{PCOA.format(add)}$ac" for k, add in ADD.items() if k},
    "shares": "m <- dbrda(counts ~ 1, distance = 'bray'); m$CA$eig / m$tot.chi",
    "projected": f"{PCA}; predict(m, counts[21:24, ], 'wa', scaling = 1, const = size)[, 1:2]",
    **{f"arrows {k}": f"{ENVFIT.format(k)}$vectors$arrows" for k in (1, 2, 3)},
    **{f"centroids {k}": f"{ENVFIT.format(k)}$factors$centroids" for k in (1, 2, 3)},
    **{f"r2 {k}": f"f <- {ENVFIT.format(k)}; c(f$vectors$r, f$factors$r)" for k in (1, 2, 3)},
    "p": "set.seed(1); f <- envfit(x, env, 9999); c(f$vectors$pvals, f$factors$pvals)",
    "p in strata": "set.seed(1); f <- envfit(x, env, 9999, strata = blocks$transect); "
    "c(f$vectors$pvals, f$factors$pvals)",
    "scores": "wascores(x, counts)",
    "expanded": "wascores(x, counts, expand = TRUE)",
    "hull": f"summary(ordihull({BY_USE}))['Area', ]",
    "ellipse": f"summary(ordiellipse({BY_USE}, kind = 'sd', conf = 0.9))['Area', ]",
    "goodness": f"{NMDS}; with(m, round(c(cor(diss, dist)^2, 1 - stress^2, cor(dhat, dist)^2), 5))",
}


@pytest.fixture(scope="module")
def r():
    return vegan.answers("explaining", ASKED, counts=COUNTS, env=ENV, x=POINTS, blocks=BLOCKS)


@pytest.mark.parametrize("correction", ADD)
@pytest.mark.slow
def test_principal_coordinates(r, correction):
    fit = smacofpy.classical_mds(COUNTS, 3, metric="braycurtis", correction=correction)
    # vegan leaves out the zeros.
    assert_allclose(
        fit.eigenvalues[abs(fit.eigenvalues) > 1e-8], r[f"{correction} values"], atol=1e-10
    )
    assert_allclose(abs(fit.coordinates), abs(r[f"{correction} points"]), atol=1e-9)
    assert_allclose(fit.constant, r.get(f"{correction} constant", 0), atol=1e-10)
    if correction is None:
        assert_allclose(fit.explained, r["shares"][:3])


def test_new_rows_are_projected(r):
    placed = smacofpy.classical_mds(COUNTS[:20], metric="euclidean").place(COUNTS[20:])
    assert_allclose(abs(placed), abs(r["projected"]), atol=1e-8)


def test_measures_of_fit(r):
    options = {"metric": "braycurtis", "init": POINTS.iloc[:, :2], "eps": 1e-14, "accelerate": True}
    assert_allclose(
        smacofpy.mds(COUNTS, type="ordinal", **options).goodness, r["goodness"], atol=1e-5
    )


@pytest.mark.parametrize("ndim", [1, 2, 3])
def test_covariates(r, ndim):
    found = smacofpy.covariates(POINTS, ENV[::-1], dims=range(ndim), n_resamples=0)
    assert_allclose(found.r2, r[f"r2 {ndim}"])
    assert_allclose(found.arrows, r[f"arrows {ndim}"].reshape(3, ndim))
    centroids = found.centroids.sort_index().loc[["use", "owner"]]
    assert_allclose(centroids, r[f"centroids {ndim}"].reshape(5, ndim))


def test_p_values_agree_within_their_sampling_error(r):
    found = smacofpy.covariates(POINTS, ENV, n_resamples=9999).pvalue
    assert (abs(found - r["p"]) <= 4 * np.sqrt(2 * r["p"] * (1 - r["p"]) / 9999)).all()


def test_p_values_in_strata_agree_within_their_sampling_error(r):
    found = smacofpy.covariates(POINTS, ENV.join(BLOCKS), n_resamples=9999, strata="transect")
    wanted = r["p in strata"]
    error = 4 * np.sqrt(2 * wanted * (1 - wanted) / 9999)
    assert (abs(found.pvalue - wanted) <= error).all()
    assert (abs(r["p"] - wanted) > error).sum() >= 2, "these strata make no difference"


def test_weighted_averages(r):
    assert_allclose(smacofpy.weighted_averages(POINTS, COUNTS[::-1]), r["scores"])
    assert_allclose(smacofpy.weighted_averages(POINTS, COUNTS, expand=True), r["expanded"])


@pytest.mark.parametrize("shape", ["hull", "ellipse"])
def test_the_areas_of_group_shapes(r, shape):
    ax = Figure().add_subplot()
    for _, own in POINTS.groupby(ENV.use):
        OutlinedGroups(ENV.use, shape, 0.9).draw(ax, own.to_numpy()[:, :2], "red")
    outlines = [drawn.get_segments()[0].T for drawn in ax.collections]
    areas = [abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2 for x, y in outlines]
    # A polygon of 100 sides stands for the ellipse.
    assert_allclose(areas, r[shape] * (np.sinc(1 / 50) if shape == "ellipse" else 1))
