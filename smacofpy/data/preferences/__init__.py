"""Tables with a row for each respondent: ranks, ratings, and lists of choices."""
