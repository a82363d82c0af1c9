from functools import cache

from smacofpy.published import outcomes

recomputed = cache(outcomes.recompute)


def keep_only(monkeypatch, name, example):
    """Make ``reproduce`` run one example of a paper, and return the record for a test to change."""
    record = outcomes.read_printed(name)
    record["examples"] = {example: record["examples"][example]}
    monkeypatch.setattr(outcomes, "read_printed", lambda _: record)
    return record
