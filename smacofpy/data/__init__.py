"""Labelled input: tables, their validation, readers and conversions. Internal."""
