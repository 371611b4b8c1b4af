"""`make test` takes a sample of the costly trials, and `make test-long` takes them all."""

import os

IS_LONG = "WEIR_RATING_LONG" in os.environ


def seeds(sample, whole):
    """The seeds of this run's trials. Each draws a random case, so the first few are a sample."""
    return range(whole if IS_LONG else sample)
