"""Make the continuous, strictly rising rating of a pool, and of a station through time."""
