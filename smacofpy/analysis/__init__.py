"""Reading a map."""
