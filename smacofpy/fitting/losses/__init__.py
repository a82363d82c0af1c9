"""What the models with other losses share: their targets, their problem and their result."""
