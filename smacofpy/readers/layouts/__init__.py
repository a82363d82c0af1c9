"""From cells to a Table, one module a layout. `choosing` finds the one that a file has."""
