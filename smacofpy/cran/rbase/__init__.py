"""What scripts need of base R: ``dist`` objects, lists and random numbers."""
