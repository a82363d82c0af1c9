"""The saved form of a fit: a zip of JSON and NumPy arrays. docs/saving.md defines it."""

from .archive import load, save

__all__ = ["load", "save"]
