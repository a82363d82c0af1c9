"""Preferences as surveys and elections record them, made into a row for each respondent."""
