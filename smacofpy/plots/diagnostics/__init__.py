"""Charts of how well a map fits its data."""
