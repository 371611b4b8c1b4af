"""Read a series of stages, from a file or from the network, in parts of a bounded size."""
