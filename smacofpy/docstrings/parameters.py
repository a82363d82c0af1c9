"""The parameters that the models, the analyses and their plots share."""

PARAMETERS = {
    "delta": """\
delta : DataFrame, array or Table of shape (n, n), or a condensed vector
    The dissimilarities among n objects: the larger a value, the less alike the two are.
    One triangle is enough. NaN is a missing value, and zero is a real one. A DataFrame
    may instead list one pair in each row, as two labels and a value.""",
    "ndim": """\
ndim : int
    The number of dimensions of the map.""",
    "type": """\
type : {"ratio", "interval", "ordinal", "mspline"}
    How the data become disparities (dhat), the values that the map's distances should
    match. "ratio" multiplies the data by a constant, and "interval" also adds one.
    "ordinal" keeps only their order, which is non-metric MDS (NMDS). "mspline" passes
    them through a smooth rising curve.""",
    "ties": """\
ties : {"primary", "secondary", "tertiary"}
    How an ordinal fit treats equal dissimilarities. "primary" lets their disparities
    differ, "secondary" keeps them equal, and "tertiary" orders only their mean.""",
    "spline_degree": """\
spline_degree : int
    The degree of the curve's polynomial pieces, if ``type`` is "mspline".""",
    "spline_intKnots": """\
spline_intKnots : int
    The number of interior knots, where those pieces join. More make the curve more
    flexible.""",
    "weightmat": """\
weightmat : like ``delta``, optional
    The weight w of each pair, which is 1 by default. A weight of 0 leaves the pair out.
    Weights are matched by label if both tables have labels.""",
    "init": """\
init : "torgerson", "random", DataFrame or array of shape (n, ndim), or a fit
    The map to start from. "torgerson" is classical scaling. An earlier fit of the same
    model and objects is carried on from where it stopped.""",
    "principal": """\
principal : bool
    Turn the map to its principal axes, so that dimension 1 has the most spread.""",
    "itmax": """\
itmax : int
    The most iterations to take. A fit that reaches it gives a `ConvergenceWarning`.""",
    "eps": """\
eps : float
    Stop when an iteration lowers the squared stress by less than this.""",
    "metric": """\
metric : str or function, optional
    Says that ``delta`` holds measurements, with a row for each object, and how to
    compare two rows. Give a name that SciPy's ``pdist`` knows, such as "euclidean" or
    "braycurtis", or "gower" for columns of mixed kinds, or a function of two rows. The
    manual's page on feature rows lists the other names.""",
    "accelerate": """\
accelerate : bool
    Take quasi-Newton steps, which never raise the loss. They need far fewer iterations
    than plain SMACOF steps, and now and then end in another local minimum.""",
    "best": """\
best : bool
    Search for the lowest stress, instead of stopping in the local minimum nearest to
    ``init``. Several independent searches each disturb their best map and fit again,
    until enough of them agree. ``fit.minima`` then says how sure the result is.""",
    "n_init": """\
n_init : int
    How many random starts to try beside ``init``. The lowest stress wins, and
    ``fit.starts`` lists them all. With ``best``, each begins a search of its own.""",
    "random_state": """\
random_state : int, numpy.random.Generator or None
    The seed of the random numbers. The same seed gives the same result with any number
    of workers. None draws a new seed.""",
    "n_jobs": """\
n_jobs : int, optional
    How many joblib workers share the fits, if there are several. -1 uses every core.""",
    "progress": """\
progress : bool, optional
    Whether to show progress. By default it shows on a terminal, after a second.""",
    "preferred": """\
preferred : {"small", "large"}, optional
    Which numbers mean a strong preference. By default small ones do, as in ranks, and
    headings such as "liking" get a warning. Large ones are reversed first, so that a
    scale from 1 to 7 runs from 7 to 1.""",
    "unranked": """\
unranked : {"missing", "last"}, optional
    For partial rankings: whether the items that a row leaves blank, or marks with a
    code such as 0, are missing or tied for last place.""",
    "new_dissimilarities": """\
new_dissimilarities : DataFrame or array of shape (new, n), or one row
    The dissimilarities from each new object to the n fitted ones, matched by label. NaN
    is missing. If the fit was made from feature rows, give feature rows.""",
    "new_weightmat": """\
weightmat : like ``new_dissimilarities``, optional
    The weight of each new value, which is 1 by default.""",
    "ax": """\
ax : matplotlib.axes.Axes, optional
    Where to draw. By default a new figure is made.""",
    "look": """\
**look
    ``title``, ``figsize``, ``font_size``, ``palette``, ``markers``, ``legend`` and ``notes``, as
    in ``fit.plot``.""",
    "dims": """\
dims : pair of int
    The two dimensions to draw, counting from 0.""",
}
