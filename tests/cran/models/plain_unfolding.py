"""R's unfolding in plain loops and whole matrices. It shares no code with the package."""

import numpy as np
from scipy.interpolate import BSpline
from scipy.optimize import nnls


def pooled(values, weights):
    pools = []
    for value, weight in zip(values, weights, strict=True):
        pools.append([value, weight, 1])
        while len(pools) > 1 and pools[-2][0] > pools[-1][0]:
            (b, v, k), (a, u, j) = pools.pop(), pools.pop()
            pools.append([(a * u + b * v) / (u + v), u + v, j + k])
    return np.array([value for value, _, count in pools for _ in range(count)])


def fitted(xi, delta, w, type, ties, degree, knots):
    levels, root = np.unique(delta), np.sqrt(w)
    if type == "interval":
        return np.polyval(np.polyfit(delta, xi, 1, w=root), delta)
    if type == "mspline":
        knots = min(knots, len(levels) - 1)
        places = np.arange(1, knots + 1) / (knots + 1) * (len(levels) + 1)
        inner = np.interp(places, np.arange(1, len(levels) + 1), levels)
        every = np.r_[[levels[0]] * (degree + 1), inner, [levels[-1]] * (degree + 1)]
        splines = BSpline.design_matrix(delta, every, degree).toarray()
        basis = np.array([splines[:, k:].sum(axis=1) for k in range(splines.shape[1])]).T
        return basis @ nnls(root[:, None] * basis, root * xi, maxiter=1000)[0]
    if ties == "secondary":
        means = [np.average(xi[delta == v], weights=w[delta == v]) for v in levels]
        return pooled(means, [w[delta == v].sum() for v in levels])[np.searchsorted(levels, delta)]
    order, result = np.lexsort((xi, delta)), np.empty(len(xi))
    result[order] = pooled(xi[order], w[order])
    return result


def projected(z):
    lengths = np.linalg.norm(z, axis=1, keepdims=True)
    return z / lengths * lengths.mean()


def multiple(f, z):
    return f * np.sum(f * z) / np.sum(f * f)


def guttman(w, u, t, f):
    """With the columns centred, or a multiple of f."""
    r = np.diag(1 / w.sum(axis=1))
    c, right = np.diag(w.sum(axis=0)) - w.T @ r @ w, t + w.T @ r @ u
    y = (
        np.linalg.pinv(c, 1e-12) @ right
        if f is None
        else f * np.sum(f * right) / np.sum(f * (c @ f))
    )
    return r @ (u + w @ y), y


def unfolding(
    delta,
    ndim=2,
    type="ratio",
    conditionality="unconditional",
    lambda_=0.5,
    omega=1,
    circle="none",
    weightmat=None,
    init=None,
    fixed="none",
    fixed_coord=None,
    ties="primary",
    relax=True,
    itmax=10000,
    eps=1e-6,
    spline_degree=2,
    spline_intKnots=2,
):
    n, m = delta.shape
    w = np.where(np.isnan(delta), 0.0, 1.0 if weightmat is None else weightmat)
    total, by_row = w.sum(), conditionality == "row"
    groups = [np.arange(n)[:, None] + 0 * w == i for i in range(n)] if by_row else [w >= 0]
    h = delta.copy()
    for g in groups:
        h[g & np.isnan(delta)] = np.nanmean(delta[g])
        if by_row:
            h[g] *= np.sqrt(total / np.sum(w[g] * h[g] ** 2))
    groups = [g & (w > 0) for g in groups]
    e = -0.5 * (np.eye(n) - 1 / n) @ h**2 @ (np.eye(m) - 1 / m)
    f, centre = fixed_coord, 0
    if fixed != "none" and circle == "none":
        centre = f.mean(axis=0)
        f = f - centre
    if init is not None:
        x, y = f if fixed == "row" else init[0], f if fixed == "column" else init[1]
    elif fixed == "row":
        x, y = f, e.T @ f @ np.linalg.inv(f.T @ f)
    elif fixed == "column":
        x, y = e @ f @ np.linalg.inv(f.T @ f), f
    else:
        x = np.linalg.svd(e)[0][:, :ndim]
        y = e.T @ x
    k = abs(np.sum(e * (x @ y.T)) / np.sum((x @ y.T) ** 2))
    x, y = (z * np.sqrt(k) / np.linalg.norm(z) for z in (x, y))
    x, y = projected(x) if circle == "row" else x, projected(y) if circle == "column" else y

    def loss():
        mu = [np.average(h[g], weights=w[g]) for g in groups]
        v = [np.sum(w[g] * (h[g] - mean) ** 2) for g, mean in zip(groups, mu, strict=True)]
        p = [1 + omega * w[g].sum() * mu[i] ** 2 / v[i] for i, g in enumerate(groups)]
        raw = np.sum(w * (h - d) ** 2)
        return raw, mu, v, p, np.sqrt((raw / total) ** lambda_ * sum(p))

    d = np.linalg.norm(x[:, None] - y, axis=2)
    raw, mu, v, p, psi = loss()
    for step in range(1, itmax + 1):
        b = np.where(d < eps, 0, w * h / np.maximum(d, eps))
        u, t = np.diag(b.sum(axis=1)) @ x - b @ y, np.diag(b.sum(axis=0)) @ y - b.T @ x
        if circle != "none":
            r, c = w.sum(axis=1)[:, None], w.sum(axis=0)[:, None]
            size = 2 * max(r.max(), c.max())
            x, y = x + (u - r * x + w @ y) / size, y + (t - c * y + w.T @ x) / size
            x = projected(x) if circle == "row" else multiple(f, x) if fixed == "row" else x
            y = projected(y) if circle == "column" else multiple(f, y) if fixed == "column" else y
        else:
            new = guttman(w.T, t, u, f)[::-1] if fixed == "row" else guttman(w, u, t, f)
            x, y = (2 * new[0] - x, 2 * new[1] - y) if relax and step > 100 else new
        d = np.linalg.norm(x[:, None] - y, axis=2)
        for i, g in enumerate(groups):
            if type == "ratio":
                h[g] = delta[g]
                continue
            least, big = max(eps, h[g].min()), omega + sum(p)
            a, rest = lambda_ * sum(p) * v[i] / raw, 1 + sum(p) - p[i]
            xi = (
                a * d[g] + rest * mu[i] + (h[g] > eps) * big * (h[g] - mu[i] + mu[i] * h[g] / least)
            )
            xi /= a + rest + omega + big * mu[i] / least
            h[g] = fitted(xi, delta[g], w[g], type, ties, spline_degree, spline_intKnots)
        old, (raw, mu, v, p, psi) = psi, loss()
        skipped = step == 1 and by_row and type == "ratio"
        if not skipped and 2 * (old - psi) <= eps * (old + psi + 1e-15):
            break
    if fixed != "none":
        shift = centre * np.sum(f * (x if fixed == "row" else y)) / np.sum(f * f)
        x, y = x + shift, y + shift
    scale = np.sqrt(total / np.sum(w * d**2))
    return {
        "niter": step,
        "pstress": psi,
        "stress": np.sqrt(1 - np.sum(w * h * d) ** 2 / np.sum(w * h**2) / np.sum(w * d**2)),
        "points": scale * np.vstack([x, y]),
        "dhat": np.where(w > 0, scale * h, np.nan),
    }
