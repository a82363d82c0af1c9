"""What all models share: `Fit`, `Problem`, `Search`, and the list of models."""
