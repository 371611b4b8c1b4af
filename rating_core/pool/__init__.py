"""The geometry of the pool: A, P, Ap and Pe from a survey."""
