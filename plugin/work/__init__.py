"""What each algorithm does. It runs in a thread, and reaches live layers only through `commit`."""
