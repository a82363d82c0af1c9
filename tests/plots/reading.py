"""What a reader sees in a plot."""


def notes(ax):
    """The small print above it."""
    return " ".join(text.get_text() for child in ax.child_axes for text in child.texts)


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]
