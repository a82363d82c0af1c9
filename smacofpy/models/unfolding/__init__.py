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
    """Map respondents and items together, with each respondent nearest to what they prefer.

    A respondent's place is called their ideal point. This is the model of CRAN's ``unfolding``,
    with another loss: see the notes. The data's unit never matters, and their origin matters only
    in a ratio fit.

    Parameters
    ----------
    delta : array, DataFrame or Table of shape (rows, columns)
        A row for each respondent, and a column for each item. A small value is a strong preference,
        and NaN is missing. A DataFrame may instead list a person, an item and a value in each row,
        or name each person's choices in order.
    $ndim $type
        For ranks, pass "ordinal" with ``conditionality="row"``.
    conditionality : {"unconditional", "matrix", "row"}
        "row" gives each respondent a transformation of their own, for values that cannot be
        compared between respondents. The other two both mean one for the whole table.
    ties : {"primary", "secondary"}
        Whether an ordinal fit lets the disparities of equal values differ, or keeps them equal.
    penalty : float
        How strongly to pull in the points that the data would let drift outwards. 0 switches that
        off.
    circle : {"none", "row", "column"}
        Which side of the table must lie on a circle or sphere. Its centre and radius are fitted.
    fixed : {"none", "row", "column"}
        Which side of the table stays at ``fixed_coord``.
    fixed_coord : DataFrame or array of shape (rows or columns, ndim), optional
        The points of the fixed side. The map is then in their units.
    $spline_degree $spline_intKnots
    weightmat : table like ``delta``, or one number for each row, optional
        The weight w of each value or each respondent, which is 1 by default.
    init : "torgerson", "random", a table of points, a pair of such tables, or a fit
        The map to start from: the rows' points and then the columns'.
    $itmax $eps
        Here that is the penalised stress, ``fit.pstress``.
    $accelerate $best $n_init $random_state $n_jobs $progress $preferred $unranked

    Returns
    -------
    UnfoldingFit
        The ideal points are its ``row_coordinates``, and the items its ``column_coordinates``.
        ``row_correlations`` says how well the map gives each respondent's order.

    See Also
    --------
    vector_model : A direction of preference for each respondent.
    scaled_dimensions : Dimension weights for each column of a table.
    smacofpy.cran.unfolding : CRAN's loss and numbers.

    Notes
    -----
    A ratio fit of the whole table minimises sum w (delta_ij - |x_i - y_j|)^2. Any other fit
    minimises (m + u) (1 + mean d^2)^penalty, where d is the distance from a row to a column.

    Here m is the mean of (dhat - d)^2 over two transformations dhat of the chosen type. One is
    free. The other rises at least as fast as the standardised data, or their ranks, which keeps the
    fit from the useless solution in which all distances are equal. The term u is the misfit that
    ranks are too coarse to show: 1.5 / k^2 for an ordinal transformation of k levels, averaged over
    the rows, and 0 for other types or without a penalty.

    References
    ----------
    $busing2005 $borg2005

    Examples
    --------
    >>> import smacofpy
    >>> ranks = [[1, 2, 3, 4], [2, 1, 3, 4], [3, 1, 2, 4], [4, 2, 1, 3], [4, 3, 2, 1]]
    >>> fit = smacofpy.unfolding(ranks, 1, "ordinal", conditionality="row")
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
