"""Multidimensional scaling (MDS): draw a map in which similar things lie close together.

You give a table of dissimilarities, or measurements to compute them from, and get a point for each
object. Ecologists call this ordination. Its best-known kinds are non-metric MDS (NMDS) and
principal coordinates analysis (PCoA). The models here are fitted by Jan de Leeuw's SMACOF methods.

>>> import smacofpy
>>> colours = smacofpy.datasets.load("ekman")  # or smacofpy.read("table.xlsx")
>>> fit = smacofpy.mds(colours, type="ordinal")  # NMDS
>>> round(fit.stress, 3), fit.coordinates.shape
(0.023, (14, 2))

``fit.plot()`` draws the map. Call ``help`` on any name below for its arguments and an example.

**Get the data ready**

* `read`: a `Table` from a text, Excel or R file, or from another program's output.
* `datasets`: example data.
* `sim2diss`: dissimilarities from similarities or correlations.
* `standardize`: Hellinger, Wisconsin and other transformations of counts.
* `graph_distances`: dissimilarities from a network.

**Map one table**

* `mds`, also named `smacofSym`: metric MDS, or with ``type="ordinal"`` NMDS. Start here.
* `classical_mds`: PCoA, with its eigenvalues. `torgerson` gives its coordinates alone.
* `sparse_mds`: very many objects, with only some pairs observed.
* `robust_mds`: a map that a few wrong values cannot spoil.
* `sammon`, `power_stress`, `minkowski_mds`: other losses, and city-block distances.
* `constrained_mds`, `spherical_mds`, `unidimensional_scaling`: a map that known variables must
  explain, a map on a circle or sphere, and the best order on a line.
* `additive_mds`, `power_mds`, `nested_mds`, `piecewise_mds`: an added constant, a power of the
  data, one dimension at a time, and weights for groups of pairs.

**Map other kinds of data**

* `indscal`, `idioscal`, `smacofIndDiff`: a table for each of several subjects.
* `unfolding`, `vector_model`: people's ranks or ratings of items.
* `slide_vector`, `drift_vectors`, `scaled_dimensions`: asymmetric tables.

**Read a map**

* `Fit`: what every model returns. It can plot, save, and place new objects. `load` opens a saved
  one.
* `covariates`: arrows and centroids for other variables, as vegan's ``envfit``.
* `weighted_averages`: species scores.
* `procrustes`: turn one map to match another.

**Judge a map**

* `stress_by_dimension`: how many dimensions it needs.
* `permutation_test`: whether it fits better than chance.
* `bootstrap`, `jackknife`, `ellipses`: how sure each point's place is.
* `hessian`: whether it is a local minimum.
* `inverse_mds`: which other data would give the same map.

**Come from other software**

* `cran`: R's smacof package, with R's names and numbers.
* `estimators`: MDS as a scikit-learn estimator, in ``smacofpy.estimators``.
* `port`: the R code of five papers by De Leeuw, line by line. Its main functions, such as
  ``smacofPO``, can be called from here too.
* `testing`: R's recorded answers, to test your own code against.

Input that cannot be used raises `SmacofError`. Every warning is a `SmacofWarning`, such as
`ConvergenceWarning`, `DegenerateWarning` and `ListingWarning`.
"""

import sys as _sys

# The public names are listed in __init__.pyi. They load on first use, so the import is quick.
import lazy_loader

from ._moved import MovedModules as _MovedModules

__version__ = "0.1.0"

_sys.meta_path.append(_MovedModules())
_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> object:
    if name not in __all__ and not name.startswith("_"):
        from .data.other_names import our_call

        if (ours := our_call(name)) is not None:
            raise AttributeError(f"smacofpy has no {name!r}: here that is smacofpy.{ours}")
    return _load(name)
