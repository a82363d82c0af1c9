"""Seeded problems for every model, shared by the tests."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

import smacofpy

N = 9
LABELS = list("ABCDEFGHI")
COLUMNS = list("uvwxyz")
STRETCHES = {"ann": [1, 1], "bob": [2, 1], "cat": [1, 1.6]}
SHEAR = np.array([[1.0, 0.4], [0.0, 1.2]])
_SKEWED = 1 + 0.02 * np.subtract.outer(range(N), range(N))
GROUPS = pd.DataFrame(np.add.outer(range(N), range(N)) % 2, LABELS, LABELS)


def table(values):
    values = np.array(values, dtype=float)
    if values.shape[0] == values.shape[1]:
        np.fill_diagonal(values, 0)
    return pd.DataFrame(values, LABELS, LABELS if values.shape[1] == N else COLUMNS)


def distances(x):
    return cdist(x, x)


def scaled_distances(x, y):
    scales = np.linspace([0.8, 1.2], [1.2, 0.8], len(y))
    return np.linalg.norm((x[:, None] - y) * scales, axis=2)


def by_subject(x, shear=None):
    spaces = {name: x * stretch for name, stretch in STRETCHES.items()}
    if shear is not None:
        spaces["cat"] = spaces["cat"] @ shear
    return {name: distances(space) for name, space in spaces.items()}


def piecewise_distances(x, second):
    return np.where(GROUPS == 0, distances(x), distances(x @ second))


@dataclass(eq=False)
class Model:
    fit: object
    exact: object
    """From a true configuration to data that the model fits perfectly."""
    directed: bool = False
    traits: set = field(default_factory=set)
    unbiased: dict = field(default_factory=dict)
    """The options under which it fits exact data perfectly."""
    columns: object = None
    """From a true configuration to the points of an unfolding table's columns."""

    def points(self, seed, ndim=2):
        return np.random.default_rng(seed).normal(size=(N, ndim)) * np.linspace(1.5, 1, ndim)

    def data(self, seed, noise=0.12):
        rng = np.random.default_rng([seed, 1])

        def disturb(values):
            errors = rng.normal(size=values.shape)
            if not self.directed:
                errors = (errors + errors.T) / np.sqrt(2)
            return table(values * np.exp(noise * errors))

        return each(self.exact(self.points(seed)), disturb)

    def weights(self, seed):
        rng = np.random.default_rng([seed, 2])

        def draw(frame):
            weights = rng.uniform(0.3, 2, frame.shape)
            return table(weights if self.directed else weights + weights.T)

        return each(self.data(seed), draw)

    def start(self, seed, ndim=2):
        """Labelled, and near the truth."""
        points = self.points(seed, ndim)
        labels = LABELS
        if "unfolding" in self.traits:
            points, labels = np.vstack([points, (self.columns or judges)(points)]), LABELS + COLUMNS
        noise = np.random.default_rng([seed, 3]).normal(size=points.shape)
        return pd.DataFrame(points + 0.05 * noise, labels)


def each(data, change):
    return {k: change(v) for k, v in data.items()} if isinstance(data, dict) else change(data)


def judges(x):
    return (x[: len(COLUMNS)] - x[-len(COLUMNS) :]) * 0.7


def hexagon(x):
    """Uneven, and in two dimensions on a circle."""
    angles = np.array([0, 0.9, 2.1, 2.9, 4.2, 5.2])[:, None]
    rays = np.c_[np.cos(angles), np.sin(angles), np.cos(2 * angles), np.cos(3 * angles)]
    return rays[:, : x.shape[1]] * 1.6


def preferences(exact, *traits, columns=judges, unbiased=(), **options):
    """``exact`` makes the data from the distances."""
    fit = partial(fixed_columns if "fixed" in traits else smacofpy.unfolding, accelerate=False)
    return Model(
        partial(fit, **options),
        lambda x: exact(cdist(x, columns(x))),
        True,
        {"unfolding", *traits},
        dict(unbiased),
        columns,
    )


def fixed_columns(delta, ndim=2, **options):
    points = hexagon(np.empty((0, ndim)))[: delta.shape[1]]
    return smacofpy.unfolding(delta, ndim, fixed="column", fixed_coord=points, **options)


def mds(**options):
    return partial(smacofpy.mds, **options)


def piecewise(**options):
    return partial(smacofpy.piecewise_mds, groups=GROUPS, **options)


def bounded(delta, **options):
    return smacofpy.mds(delta, bounds=(0.97 * delta, 1.03 * delta), **options)


def given_constant(delta, **options):
    return smacofpy.additive_mds(delta, 0.2 * delta, **options)


def fixed_piecewise(delta, ndim=2, **options):
    cweights = [np.ones(ndim), np.linspace(1.5, 1, ndim)]
    return piecewise(constraint="fixed", cweights=cweights)(delta, ndim=ndim, **options)


def external(delta, ndim=2, **options):
    """The variables are cubes of the configuration that the exact data of seed 8 come from."""
    values = np.c_[Model.points(None, 8) ** 3, np.random.default_rng(0).normal(size=(N, 2))]
    count = ndim if options.get("constraint") == "diagonal" else max(ndim, 3)
    return smacofpy.constrained_mds(delta, pd.DataFrame(values[:, :count], LABELS), ndim, **options)


def with_uniqueness(x):
    squares = np.linspace(0.3, 0.9, N) ** 2
    return np.sqrt(distances(x) ** 2 + np.add.outer(squares, squares))


def on_sphere(x):
    return 2 * x / np.linalg.norm(x, axis=1, keepdims=True)


NEGATIVE = {"negative disparities"}
MODELS = {
    "ratio": Model(mds(), distances),
    "interval": Model(mds(type="interval"), lambda x: 2 + distances(x), traits=NEGATIVE),
    "primary": Model(mds(type="ordinal"), lambda x: distances(x) ** 2),
    "secondary": Model(mds(type="ordinal", ties="secondary"), lambda x: distances(x) ** 0.5),
    "tertiary": Model(mds(type="ordinal", ties="tertiary"), distances, traits=NEGATIVE),
    "mspline": Model(mds(type="mspline"), lambda x: 1 + distances(x)),
    "sparse": Model(partial(smacofpy.sparse_mds, accelerate=False), distances),
    "bounds": Model(bounded, distances),
    "indscal": Model(smacofpy.indscal, by_subject),
    "joint": Model(partial(smacofpy.indscal, normalize="joint"), by_subject),
    "idioscal": Model(smacofpy.idioscal, partial(by_subject, shear=SHEAR)),
    "ordinal-indscal": Model(partial(smacofpy.indscal, type="ordinal"), by_subject),
    "identity": Model(
        partial(smacofpy.smacofIndDiff, constraint="identity"),
        lambda x: dict.fromkeys(STRETCHES, distances(x)),
        traits={"equal subjects"},
    ),
    "additive": Model(smacofpy.additive_mds, lambda x: np.hypot(distances(x), 0.8)),
    "given-constant": Model(given_constant, distances),
    "nested": Model(smacofpy.nested_mds, lambda x: distances(x[:, :1]), traits={"stagewise"}),
    "piecewise": Model(piecewise(), lambda x: piecewise_distances(x, np.diag([1.5, 1]))),
    "piecewise-full": Model(piecewise(constraint="full"), lambda x: piecewise_distances(x, SHEAR)),
    "piecewise-fixed": Model(fixed_piecewise, lambda x: piecewise_distances(x, np.diag([1.5, 1]))),
    "slide": Model(smacofpy.slide_vector, lambda x: cdist(x + np.array([0.4, 0.2]), x), True),
    "drift": Model(smacofpy.drift_vectors, lambda x: distances(x) * _SKEWED, True),
    "scaled": Model(smacofpy.scaled_dimensions, lambda x: scaled_distances(x, x), True),
    "unfolding": Model(
        smacofpy.scaled_dimensions, lambda x: scaled_distances(x, judges(x)), True, {"unfolding"}
    ),
    "ideal-points": preferences(np.copy),
    "ranks-by-row": preferences(
        np.square, "penalised", unbiased={"penalty": 0}, type="ordinal", conditionality="row"
    ),
    "ratings-on-circle": preferences(
        lambda d: 2 + d, "penalised", columns=hexagon, type="interval", circle="column"
    ),
    "fixed-columns": preferences(
        lambda d: d * np.linspace(1, 2, N)[:, None],
        *("penalised", "fixed", "unitless"),
        columns=hexagon,
        conditionality="row",
    ),
    "vectors": Model(
        smacofpy.vector_model, lambda x: 20 - x @ hexagon(x).T, True, {"unfolding", "unitless"}
    ),
    "external": Model(partial(external, constraint_type="ordinal"), distances),
    "diagonal": Model(
        partial(external, constraint="diagonal", type="interval"), lambda x: 1 + distances(x**3)
    ),
    "unique": Model(partial(smacofpy.constrained_mds, constraint="unique"), with_uniqueness),
    "sphere": Model(
        lambda delta, ndim=2, **options: smacofpy.spherical_mds(delta, max(ndim, 2), **options),
        lambda x: distances(on_sphere(x)),
    ),
    "power": Model(
        partial(smacofpy.power_mds, scale="max"), lambda x: distances(x) ** 0.7, traits={"unitless"}
    ),
    "sammon": Model(
        partial(smacofpy.sammon, accelerate=False), distances, traits={"weighted by 1 / delta"}
    ),
    "estimated-power": Model(
        partial(smacofpy.power_stress, distance_power="estimate", delta_power=2, accelerate=False),
        lambda x: distances(x) ** 0.7,
    ),
    "ordinal-s-stress": Model(
        partial(
            smacofpy.power_stress, distance_power=2, delta_power=2, type="ordinal", accelerate=False
        ),
        lambda x: distances(x) ** 0.5,
    ),
    "minkowski": Model(
        partial(smacofpy.minkowski_mds, p=1.5, type="interval", accelerate=False),
        lambda x: 1 + cdist(x, x, "minkowski", p=1.5),
    ),
    "robust": Model(partial(smacofpy.robust_mds, accelerate=False), distances, traits={"robust"}),
}
