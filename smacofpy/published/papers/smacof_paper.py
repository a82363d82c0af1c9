"""The worked examples of Mair, Groenen and De Leeuw (2022), through `smacofpy.cran`."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ... import cran
from ...cran.rbase.random_numbers import seeded
from ..computed import Computed, Drawing
from ..picture import BLUE

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_UNLABELLED = {"label": False}


def intelligence() -> Computed:
    tests = cran.data("intelligence")[[f"T{k}" for k in range(1, 9)]]
    delta = cran.sim2diss(tests.set_axis(tests.columns))
    fits = {
        kind: cran.mds(delta, type=kind) for kind in ("ratio", "interval", "ordinal", "mspline")
    }
    shepards = [_plot(fit, plot_type="Shepard") for fit in fits.values()]
    return Computed(_stress_and_iterations(fits), [_plot(fits["interval"]), *shepards])


def wish() -> Computed:
    delta = 7 - cran.data("wish")
    classical = cran.mds(delta)
    with seeded(123):
        fits = [cran.mds(delta, init="random") for _ in range(100)]
    with seeded(123):
        explored = cran.icExplore(delta, nrep=100)
    best = int(np.argmin([fit.stress for fit in fits]))
    values = {
        "stress, classical start": classical.stress,
        "stress, first random": fits[0].stress,
        "stress, best random": fits[best].stress,
        "number of the best": best + 1,
        "icExplore, least": np.min(explored.stressvec),
        "icExplore, mean": np.mean(explored.stressvec),
    }
    return Computed(values, [_plot(classical), _plot(fits[best]), _plot(explored)])


def random_tables() -> Computed:
    with seeded(123):
        stresses = cran.randomstress(9, 2, nrep=500)

    def histogram(ax: "Axes") -> None:
        ax.hist(stresses, 20, color=BLUE, edgecolor="white")
        ax.set(xlabel="Stress", ylabel="Tables")

    return Computed(
        {"mean": stresses.mean(), "standard deviation": stresses.std(ddof=1)}, [histogram]
    )


def lawler() -> Computed:
    fit = cran.mds(cran.sim2diss(cran.data("Lawler"), to_dist=True))
    with seeded(123):
        test = cran.permtest(fit, nrep=500, verbose=False)
    values = {"stress": fit.stress, "p": test.pval, "mean permuted stress": test.stressvec.mean()}
    return Computed(values, [_plot(fit), _plot(test)])


def faces() -> Computed:
    fit = cran.mds(cran.data("FaceExp"), type="ordinal")
    biplot = cran.biplotmds(fit, _face_scales(fit).iloc[:, :1])
    values = {
        "stress": fit.stress,
        "coefficients": np.transpose(biplot.coefficients),
        "R squared": np.ravel(biplot.R2vec)[0],
    }
    return Computed(values, [_plot(biplot, vecscale=0.5)])


def faces_constrained() -> Computed:
    delta = cran.data("FaceExp")
    free = cran.mds(delta, type="ordinal")
    scales = _face_scales(free)

    def constrained(constraint: str, external: Any, kind: str) -> Any:
        return cran.smacofConstraint(
            delta, constraint, external, type="ordinal", init=free.conf, constraint_type=kind
        )

    fits = {
        kind: constrained("diagonal", scales.iloc[:, [0, 2]], kind)
        for kind in ("interval", "ordinal")
    }
    weights = {f"C, {kind}": [np.diag(fit.C)] for kind, fit in fits.items()}
    fits["unrestricted"] = constrained("unrestricted", scales, "interval")
    return Computed(_stress_and_iterations(fits) | weights, [_plot(fit) for fit in fits.values()])


def portrait_values() -> Computed:
    ratings = cran.data("PVQ40agg")
    delta, angles = ratings.max(axis=None) + 1 - ratings, np.radians(np.arange(0, 360, 36))
    circle = np.c_[np.cos(angles), np.sin(angles)]
    free = cran.unfolding(delta, type="ordinal")
    fixed = cran.unfolding(delta, type="ordinal", fixed="column", fixed_coord=circle)
    vectors = cran.vmu(ratings)
    values = _stress_and_iterations({"": free, "fixed": fixed}) | {
        "pstress": free.pstress,
        "VAF": vectors.VAF,
    }
    maps = [_plot(fit, label_conf_rows=_UNLABELLED) for fit in (free, fixed)]
    return Computed(values, [*maps, _plot(vectors)])


def individual_values() -> Computed:
    delta = cran.data("indvalues")
    fits = {"": cran.unfolding(delta), "circle": cran.unfolding(delta, circle="column")}
    return Computed(
        _stress_and_iterations(fits),
        [_plot(fit, label_conf_rows=_UNLABELLED) for fit in fits.values()],
    )


def plato() -> Computed:
    fit = cran.uniscale(cran.dist(cran.data("Plato7").T), verbose=False)
    return Computed({"stress": fit.stress, "order": fit.conf.rank()}, [_plot(fit)])


def republicans() -> Computed:
    fit = cran.mds(cran.gravity(cran.data("GOPdtm")).gravdiss, type="ordinal")
    return Computed(_stress_and_iterations({"": fit}), [_plot(fit, plot_type="bubbleplot")])


def morse() -> Computed:
    drift = cran.driftVectors(cran.data("morse2"), type="ordinal")
    return Computed(_stress_and_iterations({"": drift}), [_plot(drift)])


def vaziri_xu() -> Computed:
    tables = cran.data("VaziriXu")
    artificial, real = (
        cran.mds(cran.sim2diss(tables[name]), type="ordinal") for name in ("artificialR", "realR")
    )
    match = cran.Procrustes(artificial.conf, real.conf)
    values = {
        "stress, artificial": artificial.stress,
        "stress, real": real.stress,
        "congcoef": match.congcoef,
        "dilation": match.dilation,
    }
    return Computed(values, [_plot(match)])


def rectangles() -> Computed:
    delta, design = cran.data("rectangles"), cran.data("rect_constr")
    fit = cran.mds(delta, type="ordinal", init=design)
    match = cran.Procrustes(design, fit.conf)
    values = {
        "stress of the design": cran.stress0(delta, design).stress,
        "stress": fit.stress,
        "congcoef": match.congcoef,
    }
    return Computed(values, [_plot(match)])


def _face_scales(fit: Any) -> Any:
    return cran.data("FaceScale").set_axis(fit.conf.index)


def _stress_and_iterations(fits: dict[str, Any]) -> dict[str, Any]:
    return {
        f"{quantity}, {name}" if name else quantity: fit[field]
        for name, fit in fits.items()
        for quantity, field in (("stress", "stress"), ("iterations", "niter"))
    }


def _plot(result: Any, **options: Any) -> Drawing:
    """Untitled, since the report gives each figure a caption."""
    return lambda ax: result.plot(ax=ax, main="", **options)
