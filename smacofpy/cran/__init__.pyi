# No module here may have the name of an export: importing it would hide the export.
from .containers import as_dist as as_dist
from .containers import as_matrix as as_matrix
from .data_sets import data as data
from .generator import rnorm as rnorm
from .generator import runif as runif
from .generator import sample as sample
from .generator import set_seed as set_seed
from .generics import plot as plot
from .generics import residuals as residuals
from .generics import summary as summary
from .one_table import mds as mds
from .one_table import smacofSym as smacofSym
from .permutation import permtest as permtest
from .reporting import OddityWarning as OddityWarning
