"""Plan the copying of people's files into a network: guess, ask, and say what would change.

Nothing here writes. The plugin saves an `ImportPlan`.
"""
