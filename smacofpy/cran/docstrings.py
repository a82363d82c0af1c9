"""The parameters that cran's functions share. `smacofpy.docstrings` says how they are used."""

from .. import docstrings

_AS_IN_THE_MODELS = ("ndim", "type", "ties", "principal", "spline_degree", "spline_intKnots")

PARAMETERS = {
    **{name: docstrings.PARAMETERS[name] for name in _AS_IN_THE_MODELS},
    "delta": """\
delta : (n, n) table, ``dist`` object or vector of pairs
    The dissimilarities among n objects. As in R, only a table's lower triangle is read.
    NaN is missing.""",
    "subjects_delta": """\
delta : list or dict of m tables, ``dist`` objects or vectors of pairs
    The dissimilarities of each of m subjects, among the same n objects in the same
    order.""",
    "weightmat": """\
weightmat : like ``delta``, optional
    The weight w of each pair, which is 1 by default. As in R, weights are matched by
    position and not by label.""",
    "subjects_weightmat": """\
weightmat : like ``delta``, or one table for all subjects, optional
    The weight w of each pair, matched by position. It is 1 by default.""",
    "init": """\
init : "torgerson", "random" or (n, ndim) table
    The map to start from: classical scaling, random points that `set_seed` repeats, or
    your own, matched by position.""",
    "verbose": """\
verbose : bool
    Print the loss after each iteration.""",
    "relax": """\
relax : bool
    Take steps of twice the length, which often needs fewer iterations.""",
    "modulus": """\
modulus : int
    As in R, this has no effect.""",
    "itmax": """\
itmax : int
    The most iterations to take.""",
    "eps": """\
eps : float
    Stop when an iteration lowers the loss by less than this.""",
    "n_jobs": """\
n_jobs : int, optional
    How many joblib workers share the fits of `mds`. They do not change the result. R
    does not have this argument.""",
    "method_dat": """\
method_dat : str
    How two columns of ``data`` are compared: "pearson", "spearman", "kendall",
    "euclidean", "maximum", "manhattan", "canberra" or "binary".""",
    "conversion": """\
method : str or float
    How `sim2diss` turns those correlations into dissimilarities.""",
    "diag": """\
diag : bool
    Whether the result prints with its diagonal.""",
    "upper": """\
upper : bool
    Whether the result prints with its upper triangle.""",
}

filled = docstrings.filling(PARAMETERS)
