"""The command and the Python script with which a report's reader repeats the analysis."""
