"""Unfolding: an ideal point for each respondent, among the things that they judged."""

from typing import Any

import numpy as np

from ...data.preferences.table import Coding, preference_table
from ...errors import SmacofError, warn
from ...fitting.preferences import CODING_FLAGS, check_preferences, joined_start, with_coding
from ...fitting.registry import Flag, model
from ...fitting.search import Search
from ...messages import Arg, Message, Use
from .degeneracy import warn_if_degenerate
from .options import Options, fixed_points, side_number
from .problem import Unfolding
from .result import UnfoldingFit, result_of


@model(
    UnfoldingFit,
    Flag("conditionality", "NAME", "row gives each row its own transformation."),
    Flag("penalty", "X", "how hard far points are pulled in; 0.2 by default.", "number"),
    Flag("circle", "SIDE", "row or column: that side lies on a circle."),
    Flag("fixed", "SIDE", "row or column: that side stays at --fixed-coord."),
    Flag("fixed_coord", "FILE", "a header, then each fixed point's label and place.", "rows"),
    *CODING_FLAGS,
    takes="rectangular",
)
def unfolding(
    delta: Any,
    ndim: int = 2,
    type: str = "ratio",
    *,
    conditionality: str = "unconditional",
    ties: str = "primary",
    penalty: float = 0.2,
    circle: str = "none",
    fixed: str = "none",
    fixed_coord: Any = None,
    spline_degree: int = 2,
    spline_intKnots: int = 2,
    weightmat: Any = None,
    init: Any = "torgerson",
    itmax: int = 10_000,
    eps: float = 1e-9,
    accelerate: bool = True,
    best: bool = False,
    n_init: int = 0,
    random_state: Any = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
    preferred: str | None = None,
    unranked: str | None = None,
) -> UnfoldingFit:
    """Put each row nearest to the columns that it prefers. CRAN's ``unfolding``, with another loss.

    A ratio fit of the whole table minimises sum w (delta_ij - |x_i - y_j|)^2. Any other minimises
    (mean (dhat - d)^2 + u) (1 + mean d^2)^penalty. There dhat rises at least as fast as the
    standardised data, or their ranks, so it cannot go flat; and u is 3 / k^2 for an order of k
    levels. The data's unit never matters, and their origin only in a ratio fit.

    Parameters
    ----------
    delta : array, DataFrame or Table of shape (rows, columns)
        A row for each respondent. A small value is a strong preference, and NaN is missing.
        A DataFrame may also list a person, an item and a value a row, or name choices in order.
    type : "ratio", "interval", "ordinal" or "mspline"
        Ranks are "ordinal", by row.
    conditionality : "unconditional" (or "matrix"), or "row"
        One transformation for the table, or one for each row.
    ties : "primary" or "secondary"
    penalty : float
        Pulls in the points that the data would let drift outwards. 0 switches it off.
    circle : "none", "row" or "column"
        The side that lies on a circle, or a sphere, whose centre and radius are fitted.
    fixed : "none", "row" or "column"
        The side that stays at ``fixed_coord``, a table of points. The map is then in its units.
    preferred : "small" or "large", optional
        Which numbers mean a strong preference. By default small ones do, as in ranks, and headings
        such as "liking" get a warning. Large ones are reversed: 1 to 7 becomes 7 to 1.
    unranked : "missing" or "last", optional
        For partial rankings: whether the items that a row leaves blank, or marks with a code such
        as 0, are missing or tied for last place.
    weightmat : table like ``delta``, or one number for each row, optional
    init : as in `mds`
        A table holds the rows' points and then the columns'. A pair of tables will do too.
    ndim, spline_degree, spline_intKnots, itmax, eps, accelerate
        As in `mds`, but accelerated by default.
    best, n_init, random_state, n_jobs, progress
        As in `mds`.

    Examples
    --------
    >>> ranks = [[1, 2, 3, 4], [2, 1, 3, 4], [3, 1, 2, 4], [4, 2, 1, 3], [4, 3, 2, 1]]
    >>> fit = unfolding(ranks, 1, "ordinal", conditionality="row")
    >>> fit.row_correlations.round(6).tolist()
    [1.0, 1.0, 1.0, 1.0, 1.0]
    """
    options = Options(
        type, ties, spline_degree, spline_intKnots, conditionality, penalty, circle, fixed
    )
    data, coding = preference_table(delta, weightmat, Coding(preferred, unranked))
    init = joined_start(init, data)
    search = Search.of(locals())
    check_preferences(data, options.by_row and type != "ratio")
    if type == "ratio" and (np.sort(data.values) == np.arange(data.values.shape[1])).all():
        warn(
            Message(
                "the rows are ranks from 0, and a ratio fit takes 0 for no distance at all: pass ",
                Use(type="ordinal", conditionality="row"),
                ", which is the same for ranks from 0 and from 1",
            )
        )
    side, held = side_number(fixed), None
    if (side is None) != (fixed_coord is None):
        raise SmacofError(
            Use(fixed=...),
            " names a side, row or column, and ",
            Arg("fixed_coord"),
            " gives its points: pass both, or neither",
        )
    if side is not None:
        held = fixed_points(fixed_coord, (data.labels, data.columns)[side], search.ndim)
    problem = Unfolding(data, options, held)
    fit = result_of(search.solve(problem, "unfolding"), problem, held)
    remedy = Message("The rows may share one order, or none: try ", Use("vector_model"))
    if options.transformed:
        remedy = Message(remedy, ", or a larger ", Arg("penalty"))
    warn_if_degenerate(data, fit._points, fit._distances(), remedy)
    return with_coding(fit, coding)
