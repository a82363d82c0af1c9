"""``from smacofpy.cran import *`` is ``library(smacof)``."""

EXPORTS = """
biplotmds bootmds confEllipse dissWeights driftVectors fitCircle gravity icExplore idioscal indscal
jackmds mds permtest prefscal Procrustes randomstress sim2diss smacofConstraint smacofIndDiff
smacofRect smacofSphere smacofSym stress0 svm_mdsplot symdecomp torgerson transform transPrep
unfolding uniscale vmu
""".split()  # noqa: SIM905


def test_the_star_import_brings_all_31_exports():
    names = {}
    exec("from smacofpy.cran import *", names)
    assert len(set(EXPORTS)) == 31
    assert [name for name in EXPORTS if not callable(names.get(name))] == []
