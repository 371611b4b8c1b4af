"""The import window: people's files, what is guessed about each, and a drawing of it."""
