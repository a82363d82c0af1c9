"""``permtest``."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np

from ...arrays import Floats, Integers
from ...data.arguments import whole_number
from ...errors import SmacofError, captured_warnings, errors_begin_with
from ...runtime.parallel import run_tasks
from ..docstrings import filled
from ..inputs import match_arg
from ..models.symmetric import Symmetric
from ..models.three_way import ThreeWay
from ..models.unfolding import Rectangular
from ..rbase.containers import Dist
from ..rbase.random_numbers import STREAM
from ..reporting import mended, oddity
from ..results.base import Call, Result, require_result
from ..results.fits import Smacof
from .raw_data import CORRELATIONS, RawData, compare_columns
from .refitting import RefitSettings, reported


class Permutations(Result):
    """The result of `permtest`."""

    @classmethod
    def of(cls, refits: Iterable[Any], word: str, fit: Result, **fields: Any) -> "Permutations":
        """Adds ``pval`` and ``nrep``. ``fields`` are ``nobj``, ``call`` and any others."""
        stressvec, stress_obs = np.array([r.stress for r in reported(word, refits)]), fit.stress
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


@filled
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
    """Test a fit's stress by repeating its call on shuffled data.

    This is R's ``permtest``. After `set_seed` it makes R's shuffles.

    Parameters
    ----------
    object : result
        A fit of one symmetric table, or from `unfolding`.
    data : table with a column for each object, optional
        The raw data that the dissimilarities came from. Each column is then shuffled, instead of
        the dissimilarities.
    $method_dat
        For an unfolding, "rows" shuffles within each row, as the default does, and "full" shuffles
        the whole table.
    nrep : int
        How many shuffled tables to fit.
    verbose : bool
        Print a line for each of them.
    $conversion $n_jobs

    Returns
    -------
    Result
        ``stressvec`` (nrep,) holds the stress of each shuffled table, and ``stress_obs`` that of
        the fit. ``pval`` is the share of ``stressvec`` below ``stress_obs``. It also has ``nobj``
        and ``nrep``, and for an unfolding ``congmat``.

    See Also
    --------
    randomstress : The stress of random tables.
    smacofpy.permutation_test : Test the stress against that of shuffled data.

    References
    ----------
    $mair2022

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.set_seed(1)
    >>> cran.permtest(cran.mds(cran.runif(28)), nrep=20, verbose=False).pval
    0.6
    """
    call = Call.of(permtest, locals())
    wanted = "a cran fit of one table (smacofpy.permutation_test takes three-way ones too)"
    kinds = () if isinstance(object, ThreeWay) else Smacof | Rectangular
    require_result(object, kinds, "permtest", wanted)
    nrep, word = whole_number(nrep, "nrep", 1), "Permutation" * bool(verbose)
    if isinstance(object, Rectangular):
        scheme = "rows" if method_dat == "pearson" else method_dat
        by_row = match_arg(scheme, "method_dat", ("rows", "full")) == "rows"
        shuffles = [(k + 1, _shuffled_cells(object.nind, object.nobj, by_row)) for k in range(nrep)]
        task = partial(_refit_unfolding, object)
        refits = run_tasks(task, shuffles, n_jobs=n_jobs, progress=False, title="")
        uneven = np.ptp(object.weightmat.to_numpy()[object.obsdiss.notna()]) > 0
        defects = {
            "R leaves the weights in place while their cells move": uneven,
            "R counts missing cells as 0": object.obsdiss.isna().any(axis=None),
        }
        mended("permtest", defects)
        congmat = np.array([refit.congvec for refit in refits])
        return Permutations.of(refits, word, object, nobj=object.nind, congmat=congmat, call=call)
    if data is None:
        values = np.asarray(object.delta)
        tables = (values[STREAM.permutation(len(values))] for _ in range(nrep))
        _warn_if_weighted(values, np.asarray(object.weightmat))
        weighted = object.get("call") and object.call.arguments.get("weightmat") is not None
        gaps = weighted and np.isnan(values).any()
        mended("permtest", {"R fits missing pairs as zeros once they have moved": gaps})
    else:
        raw = RawData.of(data, method_dat, method, object.conf.index)
        raw.refuse_constant(raw.values, 1)
        tables = (_from_shuffled(raw) for _ in range(nrep))
    if isinstance(object, Symmetric):
        settings = RefitSettings.of(object, "permtest")
        cases = (settings.case(object, table, k) for k, table in enumerate(tables, 1))
        found = settings.refits(cases, nrep, n_jobs)
    else:
        labels = object.delta.labels
        found = (_refit(object, k, delta=Dist(t, labels)) for k, t in enumerate(tables, 1))
    return Permutations.of(found, word, object, nobj=object.nobj, call=call)


def _from_shuffled(raw: RawData) -> Floats:
    """R permutes the later columns together, and afresh for each row of the table."""
    rows = []
    for i in range(len(raw.labels) - 1):
        column, others = raw.values[:, i], raw.values[STREAM.permutation(len(raw.values)), i + 1 :]
        if raw.method_dat in CORRELATIONS:
            column = np.where(np.isnan(others).any(axis=1), np.nan, column)
        rows.append(compare_columns(column, others, raw.method_dat))
    return raw.dissimilarities(np.concatenate(rows))


def _shuffled_cells(n: int, m: int, by_row: bool) -> Integers:
    """Where each cell comes from. R counts a whole table's cells down its columns."""
    cells = np.arange(n * m).reshape(n, m)
    if by_row:
        return np.array([row[STREAM.permutation(m)] for row in cells])
    return cells.T.flat[STREAM.permutation(n * m)].reshape(m, n).T


def _refit_unfolding(fit: Rectangular, replicate: tuple[int, Integers]) -> Result:
    number, order = replicate
    delta, weights = (np.asarray(table).take(order) for table in (fit.obsdiss, fit.weightmat))
    found = _refit(fit, number, delta=delta, weightmat=weights)
    return Result(stress=found.stress, congvec=found.congvec)


def _refit(fit: Result, number: int, **tables: Any) -> Any:
    if not fit.get("call"):
        raise SmacofError("object has no call to repeat: fit it again with smacofpy.cran")
    quiet = {"verbose": False} if "verbose" in fit.call.with_defaults() else {}
    with captured_warnings(), errors_begin_with(f"permutation {number} cannot be fitted: "):
        return fit.call.again(**tables, **quiet)


def _warn_if_weighted(values: Floats, weights: Floats) -> None:
    present = ~np.isnan(values)
    if np.ptp(weights[present]) > 0:
        oddity(
            "R shuffles the dissimilarities and leaves their weights in place, which is wrong "
            "if the weights derive from the data",
            "In smacofpy.permutation_test each weight travels with its value",
        )
