"""The open project's network, kept read in the background, and the jobs run on it."""
