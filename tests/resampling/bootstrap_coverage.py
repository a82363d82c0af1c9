"""How often the bootstrap's regions hold the population's map. The figures of docs/resampling.md:

python -m tests.resampling.bootstrap_coverage
"""

import warnings

import numpy as np
from scipy.spatial.distance import pdist, squareform

import smacofpy

POINTS = np.array(
    [[0, 0], [2, 0.3], [4, 0], [4.3, 1.8], [3.6, 3.4], [2, 2], [0.4, 3.2], [-0.5, 1.5]]
)
CORRELATIONS = np.exp(-squareform(pdist(POINTS) ** 2) / 20) * 0.9 + 0.1 * np.eye(8)
PRECISE = {"eps": 1e-10, "accelerate": True}
MANY_SUBJECTS = 4000


def rows(random, count, type="ratio"):
    """A fit and its data. Without a count, the population's."""
    if count is None:
        return smacofpy.mds(smacofpy.sim2diss(CORRELATIONS), type=type, **PRECISE), None
    data = random.multivariate_normal(np.zeros(8), CORRELATIONS, count, method="cholesky")
    return smacofpy.mds(smacofpy.sim2diss(np.corrcoef(data.T)), type=type, **PRECISE), data


def interval_rows(random, count):
    return rows(random, count, "interval")


def _tables(random, count):
    stretches = random.lognormal(0, 0.3, (count or MANY_SUBJECTS, 2))
    return [squareform(pdist(POINTS * t) * random.lognormal(0, 0.15, 28)) for t in stretches]


def mean_of_subjects(random, count):
    tables = _tables(random, count)
    return smacofpy.mds(np.mean(tables, axis=0), **PRECISE), tables


def indscal_subjects(random, count):
    return smacofpy.indscal(_tables(random, count), **PRECISE), None


def coverage(study, count, studies, n_resamples, levels=(0.95, 0.5)):
    """(studies, levels): the share of the objects whose region holds their true place."""
    random = np.random.default_rng(1)
    truth, shares = study(random, None)[0], []
    for seed in range(studies):
        result = smacofpy.bootstrap(
            *study(random, count), n_resamples=n_resamples, random_state=seed
        )
        shares.append([result.covers(truth, level=level).mean() for level in levels])
    return np.array(shares)


if __name__ == "__main__":
    warnings.simplefilter("ignore", smacofpy.SmacofWarning)
    for study, count in [
        *((rows, count) for count in (30, 200)),
        (interval_rows, 200),
        *((mean_of_subjects, count) for count in (8, 30)),
        *((indscal_subjects, count) for count in (8, 30)),
    ]:
        shares = 100 * coverage(study, count, studies=100, n_resamples=100)
        errors = shares.std(axis=0, ddof=1) / np.sqrt(len(shares))
        found = (f"{m:.1f} ± {e:.1f}" for m, e in zip(shares.mean(axis=0), errors, strict=True))
        print(study.__name__, count, *found, sep=" | ", flush=True)
