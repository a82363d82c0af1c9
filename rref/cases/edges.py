"""Small cases for the kinds of bug that the papers' examples never reach.

Those examples are symmetric, well conditioned and mostly in two dimensions, and they converge.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.spatial.distance import pdist, squareform

from smacofpy.arrays import Floats

from ..recipe import Arguments, Recipe
from .inputs import NO_EARLY_STOP, Random, given
from .inverse import LINE, PENTAGON, draws

anarchic, individual, inverse, power, regions = (
    partial(Recipe, paper) for paper in ("anarchic", "individual", "inverse", "power", "regions")
)

ANARCHIC_FITS = ("asmacof", "bsmacof", "psmacof", "ismacof", "ssmacof", "zsmacof")
INDIVIDUAL_FITS = ("smacofIDIOSCAL", "smacofINDSCAL", "smacofNODIFF")
BRIEF = {"itmax": 6, "eps": NO_EARLY_STOP}
N = 6


def anarchic_fit(function: str, seed: int, n: int = N, symmetric: bool = True) -> Arguments:
    """The required arguments alone."""
    random = Random(seed, n)
    delta = random.delta(symmetric)
    is_near = random.delta(symmetric) < 2.5
    is_near[2, 0] = is_near[0, 2] == symmetric
    own: dict[str, Arguments] = {
        "asmacof": {"f": random.delta(symmetric) / 4},
        "psmacof": {"pattern": np.dstack([is_near, ~is_near])},
        "ismacof": {"delta": np.dstack([delta, delta + random.delta(symmetric) / 2])},
    }
    return {"delta": delta} | own.get(function, {})


def individual_fit(function: str, seed: int) -> Arguments:
    """The required arguments alone."""
    random = Random(seed, N)
    arguments = {"w": [1 - np.eye(N)] * 2, "delta": [random.delta(), random.delta()]}
    b = {} if function == "smacofNODIFF" else {"b": [np.diag(random.positive(2)), np.eye(2)]}
    return arguments | b | {"x": random.points(2)}


def weights_for(arguments: Arguments, w: Floats) -> Floats:
    return np.dstack([w, w.T]) if arguments["delta"].ndim == 3 else w


def cases() -> Iterator[Recipe]:
    yield from asymmetric()
    yield from cutoffs()
    yield from default_starts()
    yield from default_arguments()


def asymmetric() -> Iterator[Recipe]:
    """Every square argument differs from its transpose."""
    for function in ANARCHIC_FITS:
        arguments = anarchic_fit(function, 100, symmetric=False)
        w = weights_for(arguments, Random(101, N).weights(symmetric=False))
        yield anarchic(function, "asymmetric", given(**arguments, w=w, **BRIEF))
    random = Random(102, 5)
    x, delta, w = random.points(2), random.delta(False), random.weights(False)
    problem = given(x=x, delta=delta, w=w)
    yield inverse("second_partials_stress", "asymmetric", problem)
    yield inverse("second_partials_numerical", "asymmetric", problem, tolerance="differences")
    yield inverse("bmat", "asymmetric", problem, patch="undefined-n")
    columns = given(x=x, base=random.positive(10, 2), w=w)
    yield inverse("checkStationary", "asymmetric", columns, patch="bmat-for-b")
    # R's eigen sorts by modulus once it finds asymmetry, which shows on a negative eigenvalue.
    far = random.delta() ** 3
    for label, skew in (("asymmetric", 0.01), ("barely-asymmetric", 1e-11)):
        yield inverse("torgerson", label, given(delta=far * (1 + skew * np.tri(5))))


def cutoffs() -> Iterator[Recipe]:
    """A case on either side of each threshold."""
    # ginv drops what is 1.5e-8 times the largest singular value. Here one object is that weak.
    for side, size in (("kept", 2e-7), ("dropped", 1e-9)):
        tolerance = "near a cutoff" if side == "kept" else "default"
        faint = np.r_[size, np.ones(N - 1)]
        w = (1 - np.eye(N)) * np.outer(faint, faint)
        for function in ANARCHIC_FITS:
            arguments = anarchic_fit(function, 110)
            problem = given(**arguments, w=weights_for(arguments, w), itmax=2, eps=NO_EARLY_STOP)
            yield anarchic(function, f"faint-object-{side}", problem, tolerance=tolerance)
        for function in INDIVIDUAL_FITS:
            arguments = individual_fit(function, 111)
            # These listings leave the weights out of B, so delta carries them.
            arguments |= {"w": [w, w], "delta": [w * delta for delta in arguments["delta"]]}
            problem = given(**arguments, itmax=1, verbose=False)
            yield individual(function, f"faint-object-{side}", problem, tolerance=tolerance)
        for function in INDIVIDUAL_FITS[:2]:
            # Each subject's own step inverts x'Vx, in which this dimension is as weak.
            arguments = individual_fit(function, 112)
            thin = np.array([1, size**0.5])
            arguments |= {"x": arguments["x"] * thin, "b": [np.eye(2), np.eye(2)]}
            problem = given(**arguments, itmax=1, verbose=False)
            yield individual(function, f"thin-dimension-{side}", problem, tolerance=tolerance)
        if side == "kept":  # The stand-in solves exactly, so it drops nothing.
            pairs = given(w=squareform(w), delta=squareform(Random(113, N).delta()), p=2, **BRIEF)
            yield regions("smacofRCU", "faint-object-kept", pairs, tolerance=tolerance)

    # qr passes over a column that is within 1e-7 of those before it.
    wobble = Random(114, 5).points(1)
    for side, size, tolerance in (("kept", 1e-6, "near a cutoff"), ("dropped", 1e-8, "default")):
        x = np.hstack([LINE, LINE + size * wobble])
        problem = given(x=x, draws=draws(x))
        yield inverse("inverseMDS", f"nearly-dependent-{side}", problem, tolerance=tolerance)

    # twoPoints takes an eigenvalue below 1e-10 for 0, whatever the scale.
    for side, size in (("kept", 1e-3), ("dropped", 1e-6)):
        x, y = size * LINE, size * PENTAGON
        yield inverse("twoPoints", f"small-{side}", given(x=x, y=y, draws=(draws(x), draws(y))))

    # Only a distance of exactly 0 is set aside.
    for function in ANARCHIC_FITS:
        arguments = anarchic_fit(function, 115) | ({"f": 0} if function == "asmacof" else {})
        patch = "start-argument" if function == "bsmacof" else None
        problem = given(**arguments, xold=1e-9 * Random(116, N).points(2), **BRIEF)
        yield anarchic(function, "tiny-start", problem, patch=patch)
    for function in INDIVIDUAL_FITS:
        arguments = individual_fit(function, 117)
        arguments["x"] *= 1e-9
        yield individual(function, "tiny-start", given(**arguments, **BRIEF))


def default_starts() -> Iterator[Recipe]:
    """No start is given, and p is not the default."""
    for function in ANARCHIC_FITS:
        for p in (1, 3):
            patch = "one-dimension" if p == 1 and function not in ("asmacof", "bsmacof") else None
            problem = given(**anarchic_fit(function, 120), p=p, **BRIEF)
            yield anarchic(function, f"default-start-p{p}", problem, patch=patch)


def default_arguments() -> Iterator[Recipe]:
    """One run that eps stops and one that itmax stops, with all else left out."""
    for function in ANARCHIC_FITS:
        arguments = anarchic_fit(function, 131 if function == "psmacof" else 161, n=5)
        if function == "ismacof":  # Unlike subjects would not converge within itmax.
            arguments["delta"] = arguments["delta"][:, :, :1] * [1, 1.5]
        yield anarchic(function, "defaults", given(**arguments))
        endless = given(**anarchic_fit(function, 130, n=4), eps=NO_EARLY_STOP)
        yield anarchic(function, "default-itmax", endless)
    for function in INDIVIDUAL_FITS:
        arguments = individual_fit(function, 132)
        yield individual(function, "defaults", given(**arguments))
        yield individual(function, "default-itmax", given(**arguments, eps=NO_EARLY_STOP))
    random = Random(131, 5)
    x, delta, base = random.points(2), random.delta(), random.positive(10, 2)
    # Points on a line leave the second dimension to fade very slowly.
    slow = squareform(pdist(Random(0, 5).points(1))) / 2
    yield power("smacofPO", "default-itmax", given(delta=slow, interval=(1, 1), verbose=False))
    yield power("smacofPO", "default-interval", given(delta=(delta / delta.max()) ** 0.1, itmax=8))
    yield inverse("bmat", "defaults", given(x=x, delta=delta), patch="undefined-n")
    yield inverse("checkStationary", "defaults", given(x=x, base=base), patch="bmat-for-b")
    yield inverse("twoPoints", "defaults", given(x=LINE, y=PENTAGON), view="span")
    yield inverse("inversePlus", "defaults", given(base=np.array([[1.0, 3], [3, 1], [2, 1]])))
    ellipse = given(x=x, h=np.diag(random.positive(10)) + 0.2, f=0.5, eps=0.01)
    yield individual("smacofEllipsesX", "defaults", ellipse)
    h = np.dstack([np.diag(random.positive(3)) + 0.2 for _ in range(2)])
    yield individual("smacofEllipsesTDiag", "defaults", given(b=x[:3].T, h=h, f=0.5, eps=0.01))
