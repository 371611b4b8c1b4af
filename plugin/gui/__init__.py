"""The panel, for the network or one station at a time, and its dialogs."""
