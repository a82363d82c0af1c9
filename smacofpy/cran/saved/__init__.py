"""Reading the fits that R saved."""
