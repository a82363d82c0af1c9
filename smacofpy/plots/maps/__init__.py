"""Maps of a fit's points, and what is drawn on top of them."""
