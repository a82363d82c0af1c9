"""Validated, labelled tables and their conversions. Knows no files."""
