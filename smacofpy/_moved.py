"""The modules that pickles of earlier releases name, and where their contents are now.

A pickle names each class and function by its module. When one that can be pickled moves, add its
module here; ``tests/storage/test_pickles.py`` loads the pickles of each release.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "cran.asymmetry": "cran.models.drift",
    "cran.circles": "cran.tools.circles",
    "cran.comparing": "cran.tools.comparing",
    "cran.constraints": "cran.models.constrained",
    "cran.containers": "cran.rbase.containers",
    "cran.conversions": "cran.tools.conversions",
    "cran.curvature": "cran.inference.confidence_ellipses",
    "cran.data_sets": "cran.tools.data_sets",
    "cran.fits": "cran.results.fits",
    "cran.generator": "cran.rbase.random_numbers",
    "cran.generics": "cran.results.generics",
    "cran.line": "cran.models.unidimensional",
    "cran.one_table": "cran.models.symmetric",
    "cran.optimal_scaling": "cran.tools.optimal_scaling",
    "cran.permutation": "cran.inference.permutation",
    "cran.preferences": "cran.models.unfolding",
    "cran.random_starts": "cran.inference.random_starts",
    "cran.raw_data": "cran.inference.raw_data",
    "cran.resampling": "cran.inference.resampling",
    "cran.saved_fits": "cran.saved.fits",
    "cran.spheres": "cran.models.spherical",
    "cran.three_way": "cran.models.three_way",
    "cran.vectors": "cran.models.vector_model",
    "data.features": "data.feature_rows.features",
    "data.metrics": "data.feature_rows.metrics",
    "data.mixed": "data.feature_rows.mixed",
    "data.similarities": "data.inputs.similarities",
    "data.standardizing": "data.feature_rows.standardizing",
    "engine.transformations": "engine.disparities.transformations",
    "plots.explorer": "plots.pages.explorer",
    "plots.labels": "plots.drawing.labels",
}


class MovedModules:
    """An import hook, which Python asks only about modules that it could not find."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        return ModuleSpec(name, self) if package == __package__ and old in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        new = MOVED[module.__name__.partition(".")[2]]
        sys.modules[module.__name__] = import_module(f".{new}", __package__)
