"""The dock, for one station at a time, and its dialogs."""
