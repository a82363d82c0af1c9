"""Lists of pairs. Files, DataFrames and sparse matrices all become a `PairList` here."""
