"""Say what is to be written to a layer. The stores then write it."""
