"""The works that docstrings cite. The bibliography lists them too."""

REFERENCES = {
    "borg2005": """\
* Borg, I., and Groenen, P. J. F. (2005). *Modern Multidimensional Scaling*, 2nd edition.
  Springer. https://doi.org/10.1007/0-387-28981-X""",
    "busing2005": """\
* Busing, F. M. T. A., Groenen, P. J. F., and Heiser, W. J. (2005). Avoiding degeneracy in
  multidimensional unfolding by penalizing on the coefficient of variation. *Psychometrika*
  70, 71-98. https://doi.org/10.1007/s11336-001-0908-1""",
    "cailliez1983": """\
* Cailliez, F. (1983). The analytical solution of the additive constant problem.
  *Psychometrika* 48, 305-308. https://doi.org/10.1007/BF02294026""",
    "carroll1970": """\
* Carroll, J. D., and Chang, J.-J. (1970). Analysis of individual differences in
  multidimensional scaling via an N-way generalization of "Eckart-Young" decomposition.
  *Psychometrika* 35, 283-319. https://doi.org/10.1007/BF02310791""",
    "deleeuw1977": """\
* De Leeuw, J. (1977). Applications of convex analysis to multidimensional scaling. In
  *Recent Developments in Statistics*, 133-145. North-Holland.""",
    "deleeuw1980": """\
* De Leeuw, J., and Heiser, W. J. (1980). Multidimensional scaling with restrictions on the
  configuration. In *Multivariate Analysis V*, 501-522. North-Holland.""",
    "deleeuw1986": """\
* De Leeuw, J., and Meulman, J. J. (1986). A special jackknife for multidimensional scaling.
  *Journal of Classification* 3, 97-112. https://doi.org/10.1007/BF01896814""",
    "deleeuw1997": """\
* De Leeuw, J., and Groenen, P. J. F. (1997). Inverse multidimensional scaling. *Journal of
  Classification* 14, 3-21.""",
    "deleeuw2009": """\
* De Leeuw, J., and Mair, P. (2009). Multidimensional scaling using majorization: SMACOF in
  R. *Journal of Statistical Software* 31(3). https://doi.org/10.18637/jss.v031.i03""",
    "inverse_paper": """\
* De Leeuw, J. (2012). *On Inverse Multidimensional Scaling*. UCLA Department of Statistics
  Papers. https://escholarship.org/uc/item/1hn5c0wj""",
    "anarchic_paper": """\
* De Leeuw, J. (2016). *Multidimensional Scaling with Anarchic Distances*. Working paper,
  version 23.""",
    "regions_paper": """\
* De Leeuw, J. (2017). *Pseudo Confidence Regions for MDS*. Working paper.""",
    "individual_paper": """\
* De Leeuw, J. (2019). *Individual Differences Multidimensional Scaling*. Working paper,
  updated in 2022.""",
    "power_paper": """\
* De Leeuw, J. (2024). *Smacof at 50: A Manual. Non-linear Smacof with Power Functions*.
  Working paper.""",
    "jongman1987": """\
* Jongman, R. H. G., ter Braak, C. J. F., and van Tongeren, O. F. R. (1987). *Data Analysis
  in Community and Landscape Ecology*. Pudoc.""",
    "kruskal1964a": """\
* Kruskal, J. B. (1964). Multidimensional scaling by optimizing goodness of fit to a
  nonmetric hypothesis. *Psychometrika* 29, 1-27. https://doi.org/10.1007/BF02289565""",
    "kruskal1964b": """\
* Kruskal, J. B. (1964). Nonmetric multidimensional scaling: a numerical method.
  *Psychometrika* 29, 115-129. https://doi.org/10.1007/BF02289694""",
    "lingoes1971": """\
* Lingoes, J. C. (1971). Some boundary conditions for a monotone analysis of symmetric
  matrices. *Psychometrika* 36, 195-203. https://doi.org/10.1007/BF02291398""",
    "mair2022": """\
* Mair, P., Groenen, P. J. F., and De Leeuw, J. (2022). More on multidimensional scaling and
  unfolding in R: smacof version 2. *Journal of Statistical Software* 102(10).
  https://doi.org/10.18637/jss.v102.i10""",
    "matsumoto1998": """\
* Matsumoto, M., and Nishimura, T. (1998). Mersenne twister: a 623-dimensionally
  equidistributed uniform pseudo-random number generator. *ACM Transactions on Modeling and
  Computer Simulation* 8, 3-30. https://doi.org/10.1145/272991.272995""",
    "torgerson1952": """\
* Torgerson, W. S. (1952). Multidimensional scaling: I. Theory and method. *Psychometrika*
  17, 401-419. https://doi.org/10.1007/BF02288916""",
    "zielman1993": """\
* Zielman, B., and Heiser, W. J. (1993). Analysis of asymmetry by a slide-vector.
  *Psychometrika* 58, 101-114.""",
}
