"""Read layers and files as tables, and write new ones."""
