"""The numbers and figures of the papers, behind ``smacofpy reproduce``.

``printed/<paper>.toml`` holds what a paper prints, example by example. ``papers/<paper>.py`` has
a function of the same name for each example, which computes it and never sees the printed values.
``outcomes`` runs those functions and gives the verdicts: ``digits`` compares the numbers for it,
and ``figures`` the figures. ``summary`` and ``report`` show the verdicts.

The file of the smacof paper holds values that R recomputed, and a ``tolerance`` for them.
"""
