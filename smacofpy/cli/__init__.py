"""The ``smacofpy`` command."""
