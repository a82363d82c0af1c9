"""Whether a fit is a local minimum, a saddle, or not yet converged."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Floats
from ..engine.stress import dense
from ..fitting.fit import Fit
from ..fitting.loss import LossForm
from ..runtime.threads import serial_blas
from .derivatives import Derivatives
from .flat import complement, flat_directions, span

Verdict = Literal["local minimum", "saddle", "not yet converged"]

# Curvatures are relative to the majorizer's, and gains to sum w dhat^2.
FLAT = 1e-6
STATIONARY = 1e-12
SMALL_GAIN = 1e-5
_SMALL_SHARE_OF_STRESS = 1e-3
_LANCZOS_STEPS = 25
_DIFFERENCE_STEP = 1e-8


class Judgement(NamedTuple):
    verdict: Verdict
    least_curvature: float
    gain: float
    flat: int
    undetermined: int


def judge(fit: Fit, derivatives: Derivatives, matrix: Floats) -> Judgement:
    """From the eigenvalues of the Hessian across the model's flat directions."""
    form = derivatives.form
    used = form.estimated
    root = np.sqrt(derivatives.all_scales[used])
    basis = complement(flat_directions(form)[used] * root[:, None]) / root[:, None]
    values, vectors = np.linalg.eigh(basis.T @ matrix[np.ix_(used, used)] @ basis)
    slopes = derivatives.gradient[used] @ basis @ vectors
    gain = float(np.sum(slopes**2 / np.maximum(np.abs(values), FLAT))) / 2
    small = max(SMALL_GAIN * derivatives.total, _SMALL_SHARE_OF_STRESS * fit.raw_stress)
    # Off a stationary point even a flat direction shows some curvature, about as much as the slope.
    uncertain_up_to = max(FLAT, 10 * np.sqrt(derivatives.next_gain))
    verdict: Verdict = "local minimum"
    if gain > (small if fit.converged else STATIONARY * derivatives.total):
        verdict = "not yet converged"
    elif values[0] < -FLAT:
        verdict = "saddle" if values[0] < -uncertain_up_to else "not yet converged"
    undetermined = int(np.sum(np.abs(values) <= FLAT))
    return Judgement(verdict, float(values[0]), gain, len(root) - len(values), undetermined)


def probe_curvature(derivatives: Derivatives) -> float:
    """An upper bound on the least curvature in the points, without forming the Hessian.

    A fixed number of Lanczos steps keeps the cost at O(n^2), which SciPy's ``eigsh`` cannot
    promise. Each product with the Hessian is a difference of two gradients.
    """
    form = derivatives.form.points_only()
    gradient, root = _gradient_function(form), np.sqrt(derivatives.scales.ravel())
    known = span(flat_directions(form) * root[:, None]).T
    first = len(known)
    steps = min(_LANCZOS_STEPS, len(root) - first)
    known = np.vstack([known, np.zeros((steps, len(root)))])
    images = []
    vector = np.random.default_rng(0).normal(size=len(root))
    with serial_blas():
        here = gradient(form.points)
        for row in range(first, first + steps):
            for _ in range(2):
                vector = vector - (known @ vector) @ known
            if np.linalg.norm(vector) < FLAT:
                break
            known[row] = vector / np.linalg.norm(vector)
            move = (known[row] / root).reshape(form.points.shape)
            length = _DIFFERENCE_STEP * np.abs(form.points).max() / np.sqrt(np.mean(move**2))
            vector = (gradient(form.points + length * move) - here).ravel() / (length * root)
            images.append(vector)
    small = known[first : first + len(images)] @ np.transpose(images)
    return float(np.linalg.eigvalsh(small + small.T)[0]) / 2


def _gradient_function(form: LossForm) -> Callable[[Floats], Floats]:
    if form.directed:
        return lambda points: Derivatives(replace(form, points=points)).slopes
    # The engine's kernels are many times faster than tiles. They need distances scaled to about 1.
    scales = np.array([1 / form.size])
    offsets = [
        np.broadcast_to(term.offsets, term.dhat.shape) / form.size**2
        if np.any(term.offsets)
        else None
        for term in form.terms
    ]

    def gradient(points: Floats) -> Floats:
        total = np.zeros(points.shape)
        for term, own in zip(form.terms, offsets, strict=True):
            space = (points @ term.transform / form.size)[None]
            weights = None if term.weights is None else term.weights[None]
            found = dense.stress(space, term.dhat[None], scales, weights, own)
            total += found.gradients[0] @ term.transform.T
        return 2 * form.size * total

    return gradient
