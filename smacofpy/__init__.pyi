from .data.table import Table as Table
from .errors import ConvergenceWarning as ConvergenceWarning
from .errors import DegenerateWarning as DegenerateWarning
from .errors import ListingWarning as ListingWarning
from .errors import SmacofError as SmacofError
from .errors import SmacofWarning as SmacofWarning

__version__: str
from . import datasets as datasets
