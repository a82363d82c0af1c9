"""The numbers and figures of the papers, behind ``smacofpy reproduce``.

``printed/<paper>.toml`` holds what a paper prints, example by example. ``papers/<paper>.py`` has
a function of the same name for each example, which never sees the printed values.
A file that has ``within`` holds R's recomputed values instead, and that is their tolerance.
"""
