"""One file a model: its step and its result. Import the functions from ``smacofpy``."""
