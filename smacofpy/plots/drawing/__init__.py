"""What every plot is built from: colours, points, labels and the outlines of groups."""
