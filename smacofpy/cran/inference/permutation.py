"""``permtest``."""

from collections.abc import Callable, Iterable, Iterator
from functools import singledispatch, wraps
from typing import Any

import numpy as np

from ...arrays import Floats
from ...data.arguments import whole_number
from ...errors import SmacofError, captured_warnings
from ..inputs import tail_share
from ..models.symmetric import Symmetric
from ..models.three_way import ThreeWay
from ..rbase.containers import Dist
from ..rbase.random_numbers import STREAM
from ..reporting import oddity
from ..results.base import Call, Result
from ..results.fits import Smacof
from .raw_data import CORRELATIONS, RawData, compare
from .refitting import Settings, print_replicate


class Permutations(Result):
    """The result of `permtest`."""

    @classmethod
    def of(cls, stressvec: Floats, stress_obs: float, **fields: Any) -> "Permutations":
        """Adds ``pval`` and ``nrep``. ``fields`` are ``nobj``, ``call`` and any others."""
        nrep, pval = len(stressvec), float(np.mean(stressvec < stress_obs))
        if pval == 0 and nrep < 1000:
            oddity(
                f"pval is 0, which R prints as <0.001, but {nrep} replicates show no less than "
                f"1 / {nrep + 1}",
                "smacofpy.permutation_test gives a valid p-value",
            )
        return cls(stressvec=stressvec, stress_obs=stress_obs, pval=pval, nrep=nrep, **fields)

    def _lines(self) -> list[str]:
        return [
            "SMACOF Permutation Test",
            f"Number of objects: {self.nobj}",
            f"Number of replications (permutations): {self.nrep}",
            "",
            f"Observed stress value: {round(self.stress_obs, 3):g}",
            f"p-value: {f'{round(self.pval, 3):g}' if self.pval >= 0.001 else '<0.001'}",
        ]

    def _draw(self, canvas: Any, alpha: float = 0.05) -> None:  # type: ignore[override]
        from ..plots.tools import draw_permutations

        draw_permutations(self, canvas, tail_share(alpha))


def _generic(default: Callable[..., Permutations]) -> Any:
    """``singledispatch``, except that ``object`` may be passed by name, as in R."""
    methods = singledispatch(default)

    @wraps(methods)
    def dispatch(object: Any, *arguments: Any, **options: Any) -> Permutations:
        return methods.dispatch(type(object))(object, *arguments, **options)

    return dispatch


@_generic
def permtest(
    object: Any,
    data: Any = None,
    method_dat: str = "pearson",
    nrep: int = 100,
    verbose: bool = True,
    *,
    method: Any = "corr",
    n_jobs: int | None = None,
) -> Permutations:
    """R's ``permtest``: the fit's call again, on shuffled data. `set_seed` repeats R's draws.

    Parameters
    ----------
    object : a fit of one symmetric table, or from `unfolding`
    data : table with one column an object, optional
        Shuffle its columns, in place of the dissimilarities.
    method_dat : str
        How two columns are compared: pearson, spearman, kendall, euclidean, maximum, manhattan,
        canberra or binary. For unfolding it is "rows" (the default there) or "full".
    method : str or float
        How `sim2diss` converts the correlations.
    n_jobs : int, optional
        joblib workers for the refits of an `mds` fit. They do not change the result.

    Returns
    -------
    ``stressvec`` (nrep,), ``stress_obs``, ``nobj``, ``nrep``, and ``pval``: the share of
    ``stressvec`` below ``stress_obs``.

    Examples
    --------
    >>> from smacofpy.cran import mds, runif, set_seed
    >>> set_seed(1)
    >>> permtest(mds(runif(28)), nrep=20, verbose=False).pval
    0.6
    """
    call = Call.of(permtest, locals())
    if isinstance(object, ThreeWay) or not isinstance(object, Smacof):
        raise SmacofError(
            f"permtest needs a fit of one table from smacofpy.cran, and object is a "
            f"{type(object).__name__}. smacofpy.permutation_test takes the top level's fits, "
            "three-way ones too"
        )
    nrep, word = whole_number(nrep, "nrep", 1), "Permutation" * bool(verbose)
    if data is None:
        values = np.asarray(object.delta)
        tables = (values[STREAM.permutation(len(values))] for _ in range(nrep))
        _warn_if_weighted(values, np.asarray(object.weightmat))
    else:
        raw = RawData.of(data, method_dat, method, object.conf.index)
        raw.refuse_constant(raw.values, 1)
        tables = (_from_shuffled(raw) for _ in range(nrep))
    if isinstance(object, Symmetric):
        settings = Settings.of(object, "permtest")
        cases = (settings.case(object, table, k) for k, table in enumerate(tables, 1))
        stresses = [refit.stress for refit in settings.refits(cases, nrep, n_jobs, word)]
    else:
        stresses = list(_one_by_one(object, tables, word))
    return Permutations.of(np.array(stresses), object.stress, nobj=object.nobj, call=call)


def _from_shuffled(raw: RawData) -> Floats:
    """R permutes the later columns together, and afresh for each row of the table."""
    rows = []
    for i in range(len(raw.labels) - 1):
        column, others = raw.values[:, i], raw.values[STREAM.permutation(len(raw.values)), i + 1 :]
        if raw.method_dat in CORRELATIONS:
            column = np.where(np.isnan(others).any(axis=1), np.nan, column)
        rows.append(compare(column, others, raw.method_dat))
    return raw.dissimilarities(np.concatenate(rows))


def _one_by_one(fit: Smacof, tables: Iterable[Floats], word: str) -> Iterator[float]:
    if not fit.get("call"):
        raise SmacofError("object has no call to repeat: fit it again with smacofpy.cran")
    quiet = {"verbose": False} if "verbose" in fit.call.with_defaults() else {}
    for number, table in enumerate(tables, 1):
        with captured_warnings():
            stress = fit.call.again(delta=Dist(table, fit.delta.labels), **quiet).stress
        if word:
            print_replicate(word, number, stress)
        yield stress


def _warn_if_weighted(values: Floats, weights: Floats) -> None:
    present = ~np.isnan(values)
    if np.ptp(weights[present]) > 0:
        oddity(
            "R shuffles the dissimilarities and leaves their weights in place, which is wrong "
            "if the weights derive from the data",
            "In smacofpy.permutation_test each weight travels with its value",
        )
