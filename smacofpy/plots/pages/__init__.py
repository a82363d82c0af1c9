"""HTML pages: the parts of a report, and the map to explore."""
