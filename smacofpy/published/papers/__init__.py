"""One module a paper, with a function for each example in its ``printed`` file."""
