"""CRAN's methods as their descriptions state them, in plain loops and whole matrices.

Nothing here uses smacofpy. Pairs are vectors, and NaN is missing.
"""

import math
from itertools import combinations

import numpy as np
from scipy import stats
from scipy.interpolate import BSpline
from scipy.optimize import nnls
from scipy.spatial.distance import pdist, squareform


class Draws:
    def __init__(self, seed, rounding=False):
        z = [seed % 2**32]
        while len(z) < 676:
            z.append((69069 * z[-1] + 1) % 2**32)
        self.bits, self.rounding = np.random.MT19937(), rounding
        state = {"key": np.array(z[52:], np.uint32), "pos": 624}
        self.bits.state = {"bit_generator": "MT19937", "state": state}

    def uniform(self):
        return self.bits.random_raw() / 2**32

    def start(self, n, p, low=-1):
        return np.array([[low + (1 - low) * self.uniform() for _ in range(n)] for _ in range(p)]).T

    def index(self, m):
        if self.rounding:
            return int(m * self.uniform())
        b = math.ceil(math.log2(m))
        while True:
            value = 0
            for _ in range(b // 16 + 1):
                value = 65536 * value + int(65536 * self.uniform())
            if value % 2**b < m:
                return value % 2**b

    def permutation(self, m):
        pool, out = list(range(m)), []
        while pool:
            k = self.index(len(pool))
            out.append(pool[k])
            pool[k] = pool[-1]
            pool.pop()
        return out


def square(pairs):
    return squareform(pairs, checks=False)


def laplacian(pairs):
    return np.diag(square(pairs).sum(axis=1)) - square(pairs)


def b_matrix(w, dhat, d):
    return laplacian(np.where(d > 1e-12, w * dhat / np.maximum(d, 1e-12), 0))


def normalise(v, w):
    return v * np.sqrt(len(v) / np.sum(w * v**2))


def polar(m):
    u, _, vt = np.linalg.svd(m)
    return u @ vt


def filled(delta):
    return np.where(np.isnan(delta), np.nanmean(delta), delta)


def classical(delta, p):
    table = square(delta) ** 2
    j = np.eye(len(table)) - 1 / len(table)
    values, vectors = np.linalg.eigh(-j @ table @ j / 2)
    return vectors[:, ::-1][:, :p] * np.sqrt(np.maximum(values[::-1][:p], 0))


def isotonic(y, w):
    blocks = []
    for block in zip(y, w, np.ones(len(y), int), strict=True):
        blocks.append(block)
        while len(blocks) > 1 and blocks[-2][0] > blocks[-1][0]:
            (b, v, m), (a, u, k) = blocks.pop(), blocks.pop()
            blocks.append(((a * u + b * v) / (u + v), u + v, k + m))
    return np.concatenate([[value] * count for value, _, count in blocks])


def regress(x, d, w, type, ties, constant):
    if type == "ratio":
        return x
    if type == "interval":
        return np.polyval(np.polyfit(x, d, 1, w=np.sqrt(w)), x)
    levels, block = np.unique(x, return_inverse=True)
    if type == "mspline":
        at = np.array([1, 2]) / 3 * (len(levels) + 1)
        inner = np.interp(at, np.arange(1, len(levels) + 1), levels)
        splines = BSpline.design_matrix(x, np.r_[[x.min()] * 3, inner, [x.max()] * 3], 2).toarray()
        basis = np.array([splines[:, k:].sum(axis=1) for k in range(1 - constant, 5)]).T
        return basis @ nnls(np.sqrt(w)[:, None] * basis, np.sqrt(w) * d)[0]
    if ties == "primary":
        order = np.lexsort((d, x))
        return isotonic(d[order], w[order])[order.argsort()]
    means = np.bincount(block, w * d) / np.bincount(block, w)
    fitted = isotonic(means, np.bincount(block, w))
    return fitted[block] if ties == "secondary" else d + (fitted - means)[block]


def disparities(delta, d, w, type, ties, constant=True):
    dhat, used = np.zeros(len(d)), w > 0
    dhat[used] = regress(delta[used], d[used], w[used], type, ties, constant)
    return normalise(dhat, w)


def weights(delta, weightmat):
    return np.where(np.isnan(delta), 0, 1.0 if weightmat is None else weightmat)


def mds(delta, ndim=2, type="ratio", weightmat=None, init=None, ties="primary", **more):
    w = weights(delta, weightmat)
    x = classical(filled(delta), ndim) if init is None else init
    dhat, inverse = normalise(np.nan_to_num(delta), w), np.linalg.pinv(laplacian(w), 1e-10)
    x = x * np.sum(w * pdist(x) * dhat) / np.sum(w * pdist(x) ** 2)
    losses = [np.mean(w * (dhat - pdist(x)) ** 2)]
    while len(losses) <= more.get("itmax", 1000):
        guttman = inverse @ b_matrix(w, dhat, pdist(x)) @ x
        x = 2 * guttman - x if more.get("relax") else guttman
        dhat = disparities(delta, pdist(x), w, type, ties)
        losses.append(np.mean(w * (dhat - pdist(x)) ** 2))
        if losses[-2] - losses[-1] < more.get("eps", 1e-6):
            break
    dhat[np.isnan(delta)] = np.nan
    return {"conf": x, "dhat": dhat, "stress": np.sqrt(losses[-1]), "niter": len(losses) - 1}


def three_way(deltas, ws, x, constraint, type, itmax):
    m, (n, p) = len(deltas), x.shape
    ws = [weights(delta, w) for delta, w in zip(deltas, ws, strict=True)]
    dhats = [normalise(np.nan_to_num(deltas[k]), ws[k]) for k in range(m)]
    vs, ts = [laplacian(w) for w in ws], [np.eye(p)] * m
    x = x * np.sum(np.multiply(ws, dhats) * pdist(x)) / np.sum(ws * pdist(x) ** 2)

    def loss():
        return sum(np.sum(ws[k] * (dhats[k] - pdist(x @ ts[k])) ** 2) for k in range(m))

    losses = [loss()]
    while len(losses) <= itmax:
        pulls = [b_matrix(ws[k], dhats[k], pdist(x @ ts[k])) @ x @ ts[k] for k in range(m)]
        if constraint == "idioscal":
            ts = [np.linalg.solve(x.T @ vs[k] @ x, x.T @ pulls[k]) for k in range(m)]
        if constraint == "indscal":
            ts = [np.diag(np.diag(x.T @ pulls[k]) / np.diag(x.T @ vs[k] @ x)) for k in range(m)]
        system = sum(np.kron(ts[k] @ ts[k].T, vs[k]) for k in range(m))
        right = sum(pulls[k] @ ts[k].T for k in range(m))
        x = (np.linalg.pinv(system, 1e-10) @ right.T.ravel()).reshape(p, n).T
        dhats = [
            disparities(deltas[k], pdist(x @ ts[k]), ws[k], type, "primary", False)
            for k in range(m)
        ]
        losses.append(loss())
        if losses[-2] - losses[-1] < 1e-6:
            break
    stress = np.sqrt(losses[-1] / np.size(deltas))
    return {"gspace": x, "cweights": ts, "stress": stress, "niter": len(losses) - 1}


def stress0(delta, init, type, weightmat):
    w = weights(delta, weightmat)
    d = pdist(init)
    d = d * np.sum(w * d * normalise(np.nan_to_num(delta), w)) / np.sum(w * d**2)
    return np.sqrt(np.mean(w * (disparities(delta, d, w, type, "primary", False) - d) ** 2))


def matched(x, y):
    xc, yc = x - x.mean(axis=0), y - y.mean(axis=0)
    t = polar(yc.T @ xc)
    moved = np.trace(xc.T @ yc @ t) / np.trace(yc.T @ yc) * y @ t
    return moved + (x - moved).mean(axis=0)


def size(matrix):
    return np.abs(matrix).sum(axis=0).max() ** 2


def dissimilarity(x, y, method):
    rows, present = len(x), ~np.isnan(x + y)
    x, y = x[present], y[present]
    correlations = {"pearson": stats.pearsonr, "spearman": stats.spearmanr}
    if method in (correlations := correlations | {"kendall": stats.kendalltau}):
        return np.sqrt(1 - correlations[method](x, y)[0])
    either = (x != 0) | (y != 0)
    return {
        "euclidean": np.sqrt(rows * np.mean((x - y) ** 2)),
        "manhattan": rows * np.mean(abs(x - y)),
        "maximum": abs(x - y).max(),
        "canberra": rows * np.mean(abs(x - y)[either] / (abs(x) + abs(y))[either]),
        "binary": np.mean((x * y == 0)[either]),
    }[method]


def table(data, method):
    return np.array([dissimilarity(x, y, method) for x, y in combinations(data.T, 2)])


def permuted_table(data, method, draws):
    pairs = []
    for i in range(data.shape[1] - 1):
        block = np.c_[data[:, i], data[draws.permutation(len(data)), i + 1 :]]
        if method in ("pearson", "spearman", "kendall"):
            block = block[~np.isnan(block).any(axis=1)]
        pairs += [dissimilarity(block[:, 0], other, method) for other in block.T[1:]]
    return np.array(pairs)


def jackknife(delta, conf, weightmat, **options):
    n, maps = len(conf), []
    for i in range(n):
        rest = [
            squareform(np.delete(np.delete(square(v), i, 0), i, 1), checks=False)
            for v in (delta, weightmat)
        ]
        fit = mds(rest[0], conf.shape[1], weightmat=rest[1], **options)
        maps.append(np.insert(fit["conf"], i, 0, axis=0))
    ks, losses = [polar(x.T @ maps[-1]) for x in maps], [np.inf]
    while len(losses) < 2 or losses[-2] - losses[-1] >= 1e-6:
        y0 = (n - 1) / (n * (n - 2)) * sum(maps[i] @ ks[i] for i in range(n))
        for i in range(n):
            ks[i] = polar(maps[i].T @ sum(maps[j] @ ks[j] for j in range(n) if j != i))
        ys = [maps[i] @ ks[i] - y0[i] / (n - 1) for i in range(n)]
        for i in range(n):
            ys[i][i] = y0[i]
        losses.append(sum(np.sum((y - y0) ** 2) for y in ys))
    y0, ys = y0 @ ks[-1].T, [y @ ks[-1].T for y in ys]
    total = sum(map(size, ys))
    return {
        "loss": losses[-1],
        "niter": len(losses) - 1,
        "stab": 1 - sum(size(y - y0) for y in ys) / total,
        "cross": 1 - n * size(conf @ polar(conf.T @ y0) - y0) / total,
    }


def ellipse(deltas, ws, x, ts, constraint):
    m, (n, p) = len(deltas), x.shape
    deltas = [normalise(np.nan_to_num(deltas[k]), ws[k]) for k in range(m)]
    deltas = np.array(deltas) * np.sqrt(2 / np.sum(np.array(ws) * np.square(deltas)))
    vs, losses = [laplacian(w) for w in ws], [np.inf]

    def loss():
        return sum(np.sum(ws[k] * (deltas[k] - pdist(x @ ts[k])) ** 2) for k in range(m))

    def b(k):
        return b_matrix(ws[k], deltas[k], pdist(x @ ts[k]))

    while len(losses) <= 100 and (len(losses) < 2 or losses[-2] - losses[-1] >= 1e-6):
        losses.append(loss())
        left = sum(np.kron(ts[k] @ ts[k].T, vs[k]) for k in range(m))
        right = sum(np.kron(ts[k] @ ts[k].T, b(k)) for k in range(m))
        x = (np.linalg.pinv(left, 2**-26) @ right @ x.T.ravel()).reshape(p, n).T
        if constraint != "identity":
            losses[-1] = loss()
            parts = [(x.T @ vs[k] @ x, x.T @ b(k) @ x) for k in range(m)]
            if constraint == "indscal":
                parts = [(np.diag(np.diag(v)), np.diag(np.diag(pull))) for v, pull in parts]
            ts = [np.linalg.solve(*parts[k]) @ ts[k] for k in range(m)]
    h = 0
    for k in range(m):
        for pair, (i, j) in enumerate(combinations(range(n), 2)):
            e = np.eye(n)[i] - np.eye(n)[j]
            a, d = np.kron(ts[k] @ ts[k].T, np.outer(e, e)), np.linalg.norm(e @ x @ ts[k])
            ax, ratio = a @ x.T.ravel(), deltas[k][pair] / d
            h = h + ws[k][pair] * ((1 - ratio) * a + ratio / d**2 * np.outer(ax, ax))
    return {"X": x, "h": h, "s": loss()}


def drift(table, x):
    skew, n = (table - table.T) / 2, len(x)
    arrows = []
    for i in range(n):
        others = [j for j in range(n) if j != i and not np.isnan(skew[j, i])]
        pulls = [skew[j, i] * (x[j] - x[i]) / np.linalg.norm(x[j] - x[i]) for j in others]
        arrows.append(np.mean(pulls, axis=0))
    return np.array(arrows)
