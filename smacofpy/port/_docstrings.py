"""The parameters that the listings share. `smacofpy.docstrings` says how they are used."""

from ..docstrings import filling

PARAMETERS = {
    "delta": """\
delta : (n, n) array
    The dissimilarities among n objects.""",
    "w": """\
w : (n, n) array, optional
    The weights of the pairs. By default they are 1, with 0 on the diagonal.""",
    "x": """\
x : (n, p) array
    The configuration: a row for each point, and a column for each dimension.""",
    "p": """\
p : int
    The number of dimensions.""",
    "xold": """\
xold : (n, p) array, optional
    The configuration to start from. The default is this paper's `torgerson`.""",
    "itmax": """\
itmax : int
    The most iterations to run.""",
    "eps": """\
eps : float
    Stop when an iteration lowers the stress by less than this.""",
    "verbose": """\
verbose : bool
    Print R's line for each iteration.""",
    "ax": """\
ax : matplotlib.axes.Axes, optional
    Where to draw. The default is a new pyplot figure.""",
    "w_list": """\
w : list of m (n, n) arrays
    Each subject's weights of the pairs.""",
    "delta_list": """\
delta : list of m (n, n) arrays
    Each subject's dissimilarities.""",
    "w_pairs": """\
w : (n (n - 1) / 2,) array
    The weights of the pairs, in the order of R's ``dist`` and SciPy's ``pdist``.""",
    "delta_pairs": """\
delta : (n (n - 1) / 2,) array
    The dissimilarities, in the same order.""",
    "base": """\
base : (n (n - 1) / 2, m) array
    Sets of dissimilarities, one in each column, as `inverseMDS` or `twoPoints` returns
    them.""",
}

filled = filling(PARAMETERS)
