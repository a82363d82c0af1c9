"""CRAN's smacof package in Python, under R's names and with R's numbers.

Use it to move a script from R: ``from smacofpy.cran import *`` takes the place of
``library(smacof)``. A dot in an argument's name becomes an underscore, so ``spline.degree`` is
``spline_degree``, and ``fit$conf`` is ``fit.conf``. After `set_seed`, the random numbers are R's
too. For new work, the functions of `smacofpy` itself do more.

>>> from smacofpy import cran, datasets
>>> round(cran.mds(datasets.load("ekman"), type="ordinal").stress, 3)
0.023

**Fit a map (an ordination)**

* `mds`, also named `smacofSym`: metric MDS of one table, or with ``type="ordinal"`` NMDS.
* `cmdscale`, `torgerson`: classical scaling, which is principal coordinates analysis (PCoA).
* `smacofIndDiff`, `indscal`, `idioscal`: a table for each of several subjects.
* `unfolding` (also named `smacofRect` and `prefscal`) and `vmu`: preferences.
* `smacofConstraint`, `smacofSphere`, `uniscale`: a map under a constraint, on a sphere, or on a
  line.
* `driftVectors`: an asymmetric table.

**Look at a result**

* `plot`, `summary`, `residuals`, `coef`: R's generic functions.
* `biplotmds`, `svm_mdsplot`, `fitCircle`: other variables, classes or a circle on a map.
* `Procrustes`: turn one map to match another.
* `read_fit`: read a fit that R saved.

**Judge a map**

* `permtest`, `randomstress`: its stress beside that of shuffled or random data.
* `bootmds`, `jackmds`, `confEllipse`: how sure each point's place is.
* `icExplore`: the other solutions that random starts reach.
* `stress0`: the stress of any given map.

**Get the data ready**

* `data`, `attr`: the package's data sets, and their attributes.
* `sim2diss`, `gravity`, `dist`: dissimilarities from similarities, counts or measurements.
* `as_dist`, `as_matrix`, `symdecomp`: change a table's form, or split an asymmetric one.
* `dissWeights`: weights for the pairs.
* `transPrep`, `transform`: the optimal transformation of one vector.
* `set_seed`, `runif`, `rnorm`, `sample`: R's random numbers.

An `OddityWarning` says that R's way of doing something harms your call. You still get R's numbers.
A `MendedDefectWarning` says that a mistake of R's is mended here, so the numbers can differ.
"""

import lazy_loader

# The public names are listed in __init__.pyi.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
