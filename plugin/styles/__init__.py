"""How the layers look and behave in a project: symbols, labels, map tips and forms."""
