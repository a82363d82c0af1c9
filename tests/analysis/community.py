"""A simulated community: species with Gaussian responses to two gradients."""

import numpy as np
import pandas as pd

_random = np.random.default_rng(3)
_sites = _random.uniform(-1, 1, (24, 2)).round(2)
_optima = _random.uniform(-1.1, 1.1, (12, 2))
_expected = 30 * np.exp(-np.sum((_sites[:, None] - _optima) ** 2, axis=2) / 0.7)
SITES = [f"s{k}" for k in range(1, 25)]
COUNTS = pd.DataFrame(_random.poisson(_expected), SITES, [f"sp{k}" for k in range(1, 13)])
ENV = pd.DataFrame(
    {
        "moisture": _sites[:, 0],
        "pH": (6 + _sites[:, 1] + _random.normal(0, 0.4, 24)).round(2),
        "noise": _random.normal(size=24).round(2),
        "use": pd.cut(_sites.sum(axis=1), 3, labels=["grazed", "hay", "wild"]).astype(str),
        "owner": _random.choice(["a", "b"], 24),
    },
    SITES,
)
# A map that does not hang on rounding, as a fitted one would.
POINTS = pd.DataFrame(
    (np.c_[_sites, np.zeros(24)] + _random.normal(0, 0.2, (24, 3))).round(3),
    SITES,
    ["D1", "D2", "D3"],
)
