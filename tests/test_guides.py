"""The figures that the guides print are those of the programs that they name."""

import re
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.spatial.distance import squareform

import smacofpy
from tests import vegan

GUIDES = Path(__file__).parents[1] / "docs" / "examples"
EKMAN = smacofpy.datasets.load("ekman").frame


def rows_of(page):
    lines = (GUIDES / page).read_text(encoding="utf-8").splitlines()
    return [line.strip("| ").split(" | ") for line in lines if line.startswith("| ")]


def as_printed(text):
    number = re.match(r"\d+\.(\d+)", text)
    return pytest.approx(float(number[0]), abs=0.51 * 10.0 ** -len(number[1]))


@pytest.fixture(scope="module")
def page():
    """The names that the vegan guide's examples set."""
    names, text = {}, (GUIDES / "vegan.md").read_text(encoding="utf-8")
    for code in re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        exec(re.sub(r"^.*\.(plot|to_csv)\(.*$", "", code, flags=re.MULTILINE), names)
    return names


@pytest.fixture(scope="module")
def r(page):
    nmds = "set.seed(1); m <- metaMDS(counts, trace = 0)"
    areas = "summary(ordiellipse(m, env$use, draw = 'none'{}))['Area', ]"
    wide = areas.format(", kind = 'sd', conf = 0.95")
    asked = {
        "stress": f"{nmds}; round(m$stress, 6)",
        "non-metric fit": "round(1 - m$stress^2, 4)",
        "linear fit": "round(cor(m$dhat, m$dist)^2, 4)",
        "r2 of moisture": "f <- envfit(m, env[, 1:3], 0); round(f$vectors$r[1], 4)",
        "r2 of pH": "round(f$vectors$r[2], 4)",
        "r2 of use": "round(f$factors$r, 4)",
        "area of the hay ellipse over the grazed one": f"a <- {wide}; round(a[2] / a[1], 3)",
        "bare ellipse": f"({areas.format('')} / a)[1]",
        "first eigenvalue": "d <- vegdist(wisconsin(counts)); "
        "e <- cmdscale(d, eig = TRUE)$eig; e[1]",
        "second eigenvalue": "e[2]",
        "first axis's share of all eigenvalues": "e[1] / sum(e)",
        "first axis's share of the positive ones": "e[1] / sum(e[e > 0])",
        "F": "adonis2(d ~ use, env, permutations = 1)$F[1]",
        "transformations": "sapply(c(9, 10, 50, 51), function(most) { x <- pmin(as.matrix(counts), "
        "9); x[1, 1] <- most; match(metaMDS(x, try = 0, trymax = 0, trace = 0)$data, "
        "c('x', 'wisconsin(x)', 'wisconsin(sqrt(x))')) })",
        "Ekman": "k <- monoMDS(as.dist(ekman), cmdscale(ekman), smin = 0, sfgrmin = 1e-12, "
        "sratmax = 1, maxit = 5000); round(k$stress, 6)",
    }
    found = vegan.answers("guides", asked, counts=page["counts"], env=page["env"], ekman=EKMAN)
    return {key: value.squeeze() for key, value in found.items()}


def ellipse_areas(page, **options):
    ax = Figure().add_subplot()
    page["fit"].plot(ax=ax, groups=page["env"]["use"], group_shape="ellipse", **options)
    outlines = [own.get_segments()[0].T for own in ax.collections if own.get_label() == "_ellipse"]
    return np.sort([abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2 for x, y in outlines])


@pytest.mark.slow
def test_the_vegan_guide_prints_vegans_numbers_and_ours(page, r):
    fit, values = page["fit"], page["pcoa"].eigenvalues.to_numpy()
    small, large = ellipse_areas(page)
    ours = {
        "stress": fit.stress,
        "non-metric fit": fit.goodness["nonmetric_r2"],
        "linear fit": fit.goodness["linear_r2"],
        **page["found"].r2.add_prefix("r2 of "),
        "area of the hay ellipse over the grazed one": small / large,
        "first eigenvalue": values[0],
        "second eigenvalue": values[1],
        "first axis's share of all eigenvalues": page["pcoa"].explained["D1"],
        "first axis's share of the positive ones": values[0] / values.clip(0).sum(),
    }
    printed = {name: cells for name, *cells in rows_of("vegan.md") if re.match(r"\d\.", cells[0])}
    assert printed.keys() == ours.keys()
    for name, (theirs, own, *scikit_bio) in printed.items():
        assert r[name] == as_printed(theirs), name
        assert all(ours[name] == as_printed(cell) for cell in [own, *scikit_bio]), (
            name,
            ours[name],
        )


def test_the_vegan_guides_advice(page, r):
    assert r["transformations"].tolist() == [1, 2, 2, 3]
    share = ellipse_areas(page, group_level=0.3935)[0] / ellipse_areas(page)[0]
    assert share == pytest.approx(r["bare ellipse"], rel=1e-3)
    # PERMANOVA's pseudo-F, from the distances in the order in which the guide hands them over.
    squares, use = squareform(page["fit"].delta) ** 2, page["env"]["use"][page["fit"].labels]
    within = sum(squares[use == k][:, use == k].sum() / (use == k).sum() for k in set(use))
    assert (squares.sum() / 30 - within) / (within / 28) == pytest.approx(r["F"])
    assert r["F"] == as_printed("11.913")


def scikit_learn(fit, **options):
    from sklearn.manifold import smacof

    start = fit.coordinates.to_numpy(copy=True)
    return smacof(EKMAN.to_numpy(), init=start, n_init=1, eps=1e-14, max_iter=2000, **options)[1]


def papers(fit):
    """The stresses of the three ways of summing, in the table's order."""
    delta, x, w = EKMAN.to_numpy(), fit.coordinates.to_numpy(), 1 - np.eye(14)
    whole = smacofpy.asmacof(delta, 0, xold=x).stress
    assert smacofpy.smacofPO(delta, (1, 1), x, verbose=False).stress == pytest.approx(whole)
    pairs = smacofpy.smacofNODIFF([w], [delta], x, verbose=False)["s"]
    half = smacofpy.smacofEllipseRC(1, 2, w, delta, 2, 0.01).stress
    plt.close("all")
    return whole, pairs, half


@pytest.mark.filterwarnings("ignore::smacofpy.ListingWarning")
def test_each_conversion_of_stress(r):
    version = tuple(map(int, pytest.importorskip("sklearn").__version__.split(".")[:2]))
    ratio = smacofpy.mds(EKMAN, best=True)
    ordinal = smacofpy.mds(EKMAN, type="ordinal", best=True)
    tied = smacofpy.mds(EKMAN, type="ordinal", ties="secondary", best=True)
    cran = smacofpy.cran.mds(EKMAN, init=ratio.conf)
    theirs = [
        *(
            (ratio, k)
            for k in (ratio.stress, ratio.raw_stress, *papers(ratio), cran.stress, cran.rss)
        ),
        (ordinal, r["Ekman"]),
        (ordinal, 1 - r["Ekman"] ** 2),
        (ratio, scikit_learn(ratio)),
        (ratio, scikit_learn(ratio, normalized_stress=True)),
        (tied, scikit_learn(tied, metric=False)),
    ]
    rows = [
        row for row in rows_of("judging.md") if len(row) == 4 and "s" in row[2] and row[2][0] == "`"
    ]
    for (*name, formula, printed), (fit, figure) in zip(rows, theirs, strict=True):
        names = {"s": fit.stress, "N": len(fit.delta), "D": (fit.delta**2).sum()}
        if name[0] == "scikit-learn" and version < (1, 7):
            continue  # The table says that it is for later versions.
        assert eval(formula.strip("`"), names) == pytest.approx(figure, abs=1e-6), name
        assert figure == as_printed(printed), name
