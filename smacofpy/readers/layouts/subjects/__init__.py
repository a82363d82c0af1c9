"""Several subjects in one table, without a column that says whose each line is."""
