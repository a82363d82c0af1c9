"""The papers' own R listings, run through rpy2 for `compare` and ``smacofpy check --live``."""
