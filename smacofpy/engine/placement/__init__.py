"""Placing single points against others that stay where they are."""
