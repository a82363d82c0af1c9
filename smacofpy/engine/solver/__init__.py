"""The one driver of every model, its acceleration, and its compiled form for many fits."""
